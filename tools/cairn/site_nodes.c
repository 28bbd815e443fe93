#include "cairn/site_nodes.h"

#include "core/memory.h"
#include "core/url.h"
#include "fusiond/fusiond.h"
#include "gnss-refd/gnss_refd.h"
#include "ionod/ionod.h"
#include "pld/pld.h"
#include "radar-biasd/radar_biasd.h"
#include "report/truth.h"
#include "sensord/sensord.h"
#include "webd/layout.h"

#include <stdlib.h>
#include <string.h>

const struct cairn_node_type *const site_nodes[] = {
    &sensord_node, &ionod_node, &gnss_refd_node, &pld_node, &fusiond_node, &radar_biasd_node, NULL,
};

/* Against the flow of data, so that each daemon's subscribers are ready before it is. */
size_t site_programs(const struct cairn_site *site, const char **programs)
{
    size_t count = 0;
    programs[count++] = "busd";
    if (cairn_site_count(site, "record"))
        programs[count++] = "recordd";
    if (cairn_site_count(site, "web"))
        programs[count++] = "webd";
    for (size_t i = CAIRN_COUNT(site_nodes) - 1; i-- > 0;)
        if (site_nodes[i]->wanted(site))
            programs[count++] = site_nodes[i]->name;
    return count;
}

bool site_nodes_add(struct cairn_batch *batch, const struct cairn_site *site,
                    struct cairn_error *error)
{
    for (const struct cairn_node_type *const *type = site_nodes; *type; type++)
        if ((*type)->wanted(site) && !cairn_batch_add(batch, *type, NULL, error))
            return false;
    return true;
}

/* The files that no node of the batch reads: true positions, and what the page draws. */
static bool check_displays(const struct cairn_site *site, struct cairn_error *error)
{
    CAIRN_EACH_SECTION (section, site, NULL) {
        struct cairn_truth truth = {0};
        bool good = cairn_truth_load(&truth, section, error);
        cairn_truth_release(&truth);
        if (!good)
            return false;
    }
    char *layout = layout_describe(site, error);
    bool good = layout != NULL;
    free(layout);
    return good;
}

bool site_nodes_check(const struct cairn_site *site, struct cairn_log log,
                      struct cairn_error *error)
{
    struct cairn_batch *batch = cairn_batch_create(site, log);
    bool good = site_nodes_add(batch, site, error);
    cairn_batch_destroy(batch);
    return good && check_displays(site, error);
}

bool site_is_recorded(const struct cairn_site *site, struct cairn_error *error)
{
    size_t sensors = 0;
    CAIRN_EACH_SECTION (section, site, NULL) {
        if (!*cairn_section_name(section))
            continue;
        sensors++;
        for (size_t i = 0; cairn_section_item(section, "input", i); i++)
            if (cairn_is_url(cairn_section_item(section, "input", i))) {
                cairn_error_set(
                    error,
                    "this input is live, and this command reads only files: use `cairn run`");
                return cairn_section_blame(section, "input", i, error);
            }
        bool borrows = strcmp(cairn_section_kind(section), "walker") == 0 &&
                       cairn_section_has(section, "ranges_from");
        if (!cairn_section_has(section, "input") && !borrows) {
            cairn_error_set(error, "the section has no input to process");
            return cairn_section_blame(section, NULL, 0, error);
        }
    }
    return sensors ||
           cairn_fail(error, "the site has nothing to process: add a section such as [rover ship]");
}
