#include "radar-biasd/radar_biasd.h"

#include "core/map.h"
#include "core/memory.h"
#include "node/duties.h"
#include "radar-biasd/radar.h"

#include <stdlib.h>

/* The node's state is its radars, then NULL. */
static void destroy(void *state)
{
    for (struct radar **radar = state; *radar; radar++)
        radar_destroy(*radar);
    free(state);
}

static bool check_state_files(const struct cairn_site *site, struct cairn_error *error)
{
    struct cairn_map owners = {0}; /* by path */
    bool good = true;
    CAIRN_EACH_SECTION (section, site, "radar") {
        const char *path = cairn_section_text(section, "state_file");
        if (!path || !good)
            continue;
        const char **owner = cairn_map_obtain(&owners, path, sizeof *owner);
        if (*owner) {
            cairn_error_set(error, "radar %s has the same state_file", *owner);
            good = cairn_section_blame(section, "state_file", 0, error);
        }
        *owner = cairn_section_name(section);
    }
    cairn_map_release(&owners);
    return good;
}

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    const struct cairn_site *site = cairn_node_site(node);
    if (!check_state_files(site, error))
        return NULL;
    struct radar **radars = cairn_alloc(cairn_site_count(site, "radar") + 1, sizeof(void *));
    struct radar **next = radars;
    CAIRN_EACH_SECTION (section, site, "radar") {
        *next = radar_create(node, section, error);
        if (!*next++) {
            destroy(radars);
            return NULL;
        }
    }
    return radars;
}

static bool wanted(const struct cairn_site *site)
{
    return cairn_site_needs(site, "radar-biasd");
}

static void finish(void *state)
{
    for (struct radar **radar = state; *radar; radar++)
        radar_finish(*radar);
}

const struct cairn_node_type radar_biasd_node = {
    .name = "radar-biasd",
    .summary = "Calibrates radars on aids to navigation.",
    .create = create,
    .destroy = destroy,
    .wanted = wanted,
    .finish = finish,
};
