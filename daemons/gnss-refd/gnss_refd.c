#include "gnss-refd/gnss_refd.h"

#include "gnss-refd/barometer.h"
#include "gnss-refd/station.h"
#include "node/duties.h"
#include "node/gnss_messages.h"

#include <stdlib.h>

struct gnss_refd {
    struct commons commons;
    size_t count;
    struct station **stations;
    struct barometer *barometers;
};

static void destroy(void *state)
{
    struct gnss_refd *refd = state;
    for (size_t i = 0; i < refd->count; i++)
        station_destroy(refd->stations[i]);
    free(refd->stations);
    free(refd->barometers);
    cairn_mhss_destroy(refd->commons.check.mhss);
    cairn_navigation_destroy(refd->commons.navigation);
    cairn_arena_release(&refd->commons.arena);
    free(refd);
}

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    const struct cairn_site *site = cairn_node_site(node);
    const struct gnss_refd_options *options = cairn_node_argument(node);
    struct gnss_refd *refd = CAIRN_NEW(struct gnss_refd);
    refd->commons.node = node;
    refd->commons.uncalibrated = options && options->uncalibrated;
    refd->commons.navigation = cairn_navigation_create();
    refd->commons.check.mhss = cairn_mhss_create();
    cairn_navigation_subscribe(node, refd->commons.navigation);
    refd->stations = cairn_alloc(cairn_site_count(site, "station"), sizeof(void *));
    refd->barometers = cairn_alloc(cairn_site_count(site, "station"), sizeof *refd->barometers);
    CAIRN_EACH_SECTION (section, site, "station") {
        struct station *station = station_create(&refd->commons, section, error);
        if (!station) {
            destroy(refd);
            return NULL;
        }
        for (size_t i = 0; i < refd->count; i++)
            station_introduce(refd->stations[i], station);
        barometer_start(&refd->barometers[refd->count], node, section);
        refd->stations[refd->count++] = station;
    }
    return refd;
}

static bool wanted(const struct cairn_site *site)
{
    return cairn_site_needs(site, "gnss-refd");
}

static void finish(void *state)
{
    const struct gnss_refd *refd = state;
    for (size_t i = 0; i < refd->count; i++)
        station_flush(refd->stations[i]);
    for (size_t i = 0; i < refd->count; i++)
        station_finish(refd->stations[i]);
}

const struct cairn_node_type gnss_refd_node = {
    .name = "gnss-refd",
    .summary = "Makes and monitors GNSS corrections for a site's stations.",
    .create = create,
    .destroy = destroy,
    .wanted = wanted,
    .finish = finish,
};
