#include "radar-biasd/radar_biasd.h"

#include "core/memory.h"
#include "node/duties.h"
#include "radar-biasd/radar.h"

#include <stdlib.h>
#include <string.h>

/* The node's state is its radars, then NULL. */
static void destroy(void *state)
{
    for (struct radar **radar = state; *radar; radar++)
        radar_destroy(*radar);
    free(state);
}

static bool has_own_state_file(const struct cairn_site *site, const struct cairn_section *section,
                               struct cairn_error *error)
{
    const char *path = cairn_section_text(section, "state_file");
    for (const struct cairn_section *other = section;
         path && (other = cairn_site_next(site, "radar", other));) {
        const char *others = cairn_section_text(other, "state_file");
        if (others && strcmp(others, path) == 0) {
            cairn_error_set(error, "radar %s has the same state_file", cairn_section_name(section));
            return cairn_section_blame(other, "state_file", 0, error);
        }
    }
    return true;
}

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    const struct cairn_site *site = cairn_node_site(node);
    struct radar **radars = cairn_alloc(cairn_site_count(site, "radar") + 1, sizeof(void *));
    struct radar **next = radars;
    CAIRN_EACH_SECTION (section, site, "radar") {
        *next =
            has_own_state_file(site, section, error) ? radar_create(node, section, error) : NULL;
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
