#include "fusiond/fusiond.h"

#include "fusiond/vehicle_unit.h"
#include "fusiond/walker_unit.h"
#include "node/duties.h"
#include "node/gnss_messages.h"

#include <stdlib.h>

struct fusiond {
    struct cairn_arena arena;
    struct vehicle_commons commons;
    size_t walker_count, vehicle_count;
    struct vehicle_unit **vehicles;
    struct walker_unit **walkers;
};

static void destroy(void *state)
{
    struct fusiond *fusiond = state;
    for (size_t i = 0; i < fusiond->walker_count; i++)
        walker_unit_destroy(fusiond->walkers[i]);
    for (size_t i = 0; i < fusiond->vehicle_count; i++)
        vehicle_unit_destroy(fusiond->vehicles[i]);
    free(fusiond->walkers);
    free(fusiond->vehicles);
    cairn_navigation_destroy(fusiond->commons.navigation);
    cairn_arena_release(&fusiond->arena);
    free(fusiond);
}

static bool add_units(struct fusiond *fusiond, struct cairn_node *node, struct cairn_error *error)
{
    const struct cairn_site *site = cairn_node_site(node);
    fusiond->walkers = cairn_alloc(cairn_site_count(site, "walker"), sizeof(void *));
    CAIRN_EACH_SECTION (section, site, "walker") {
        struct walker_unit *unit = walker_unit_create(node, section, &fusiond->arena, error);
        if (!unit)
            return false;
        fusiond->walkers[fusiond->walker_count++] = unit;
    }
    fusiond->vehicles = cairn_alloc(cairn_site_count(site, "vehicle"), sizeof(void *));
    CAIRN_EACH_SECTION (section, site, "vehicle") {
        struct vehicle_unit *unit = vehicle_unit_create(&fusiond->commons, section, error);
        if (!unit)
            return false;
        fusiond->vehicles[fusiond->vehicle_count++] = unit;
    }
    if (fusiond->vehicle_count)
        cairn_navigation_subscribe(node, fusiond->commons.navigation);
    return true;
}

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    struct fusiond *fusiond = CAIRN_NEW(struct fusiond);
    fusiond->commons = (struct vehicle_commons){node, cairn_navigation_create(), &fusiond->arena};
    if (add_units(fusiond, node, error))
        return fusiond;
    destroy(fusiond);
    return NULL;
}

static bool wanted(const struct cairn_site *site)
{
    return cairn_site_needs(site, "fusiond");
}

static void finish(void *state)
{
    const struct fusiond *fusiond = state;
    for (size_t i = 0; i < fusiond->walker_count; i++)
        walker_unit_finish(fusiond->walkers[i]);
    for (size_t i = 0; i < fusiond->vehicle_count; i++)
        vehicle_unit_finish(fusiond->vehicles[i]);
}

const struct cairn_node_type fusiond_node = {
    .name = "fusiond",
    .summary = "Tracks walkers by foot IMU and UWB, and vehicles by GNSS and inertial navigation.",
    .create = create,
    .destroy = destroy,
    .wanted = wanted,
    .finish = finish,
};
