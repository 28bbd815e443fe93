#include "pld/pld.h"

#include "core/map.h"
#include "node/duties.h"
#include "node/gnss_messages.h"
#include "pld/rover.h"

#include <stdlib.h>

struct pld {
    struct rover_commons commons;
    struct cairn_map sources; /* of struct source *, by station */
    size_t count;
    struct rover **rovers;
};

static struct source *source_of(struct pld *pld, const struct cairn_section *rover)
{
    const char *station = cairn_section_text(rover, "station");
    if (!station)
        return NULL;
    struct source **source = cairn_map_obtain(&pld->sources, station, sizeof(void *));
    if (!*source)
        *source = source_create(pld->commons.node, station);
    return *source;
}

static void destroy(void *state);

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    const struct cairn_site *site = cairn_node_site(node);
    struct pld *pld = CAIRN_NEW(struct pld);
    pld->commons.node = node;
    pld->commons.navigation = cairn_navigation_create();
    pld->commons.workshop.mhss = cairn_mhss_create();
    pld->commons.sbas = sbas_service_create(node);
    pld->commons.traffic = traffic_create(node);
    cairn_navigation_subscribe(node, pld->commons.navigation);
    pld->rovers = cairn_alloc(cairn_site_count(site, "rover"), sizeof(void *));
    CAIRN_EACH_SECTION (section, site, "rover") {
        struct rover *rover = rover_create(&pld->commons, section, source_of(pld, section), error);
        if (!rover) {
            destroy(pld);
            return NULL;
        }
        pld->rovers[pld->count++] = rover;
    }
    return pld;
}

static void destroy_source(void *context, const char *station, void *source)
{
    (void)context;
    (void)station;
    source_destroy(*(struct source **)source);
}

static void destroy(void *state)
{
    struct pld *pld = state;
    for (size_t i = 0; i < pld->count; i++)
        rover_destroy(pld->rovers[i]);
    free(pld->rovers);
    cairn_map_each(&pld->sources, destroy_source, NULL);
    cairn_map_release(&pld->sources);
    sbas_service_destroy(pld->commons.sbas);
    traffic_destroy(pld->commons.traffic);
    cairn_mhss_destroy(pld->commons.workshop.mhss);
    cairn_navigation_destroy(pld->commons.navigation);
    cairn_arena_release(&pld->commons.arena);
    free(pld);
}

static bool wanted(const struct cairn_site *site)
{
    return cairn_site_needs(site, "pld");
}

static void finish(void *state)
{
    const struct pld *pld = state;
    for (size_t i = 0; i < pld->count; i++)
        rover_finish(pld->rovers[i]);
}

const struct cairn_node_type pld_node = {
    .name = "pld",
    .summary = "Computes positions with protection levels for a site's rovers.",
    .create = create,
    .destroy = destroy,
    .wanted = wanted,
    .finish = finish,
};
