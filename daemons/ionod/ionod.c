#include "ionod/ionod.h"

#include "ionod/iono_station.h"
#include "node/duties.h"
#include "node/gnss_messages.h"

#include <stdlib.h>

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    struct space_weather *weather = space_weather_create(node, error);
    if (!weather)
        return NULL;
    const struct cairn_site *site = cairn_node_site(node);
    struct iono_commons *commons = CAIRN_NEW(struct iono_commons);
    commons->node = node;
    commons->weather = weather;
    commons->navigation = cairn_navigation_create();
    cairn_navigation_subscribe(node, commons->navigation);
    commons->pair_jury = cairn_jury_create();
    commons->step_jury = cairn_jury_create();
    commons->stations = cairn_alloc(cairn_site_count(site, "station"), sizeof *commons->stations);
    CAIRN_EACH_SECTION (section, site, "station")
        iono_station_open(&commons->stations[commons->count++], commons, section);
    return commons;
}

static void destroy(void *state)
{
    struct iono_commons *commons = state;
    for (size_t i = 0; i < commons->count; i++)
        iono_station_close(&commons->stations[i]);
    free(commons->stations);
    cairn_jury_destroy(commons->pair_jury);
    cairn_jury_destroy(commons->step_jury);
    cairn_navigation_destroy(commons->navigation);
    space_weather_destroy(commons->weather);
    cairn_arena_release(&commons->arena);
    free(commons);
}

static bool wanted(const struct cairn_site *site)
{
    return cairn_site_needs(site, "ionod");
}

const struct cairn_node_type ionod_node = {
    .name = "ionod",
    .summary = "Watches the ionosphere at a site's stations, and advises gnss-refd.",
    .create = create,
    .destroy = destroy,
    .wanted = wanted,
};
