#include "predict/orbits.h"

#include "core/memory.h"
#include "core/statistics.h"
#include "gnss/orbit.h"

#include <stdlib.h>
#include <string.h>

struct satellite {
    struct cairn_ephemeris *sets; /* in order of toe, one for each */
    size_t count, capacity;

    /* GLONASS's orbits are integrated, so each goes on from where it last was. */
    const struct cairn_ephemeris *carried_from;
    struct cairn_ephemeris carried;
};

struct cairn_orbits {
    size_t count;
    struct satellite sats[CAIRN_RANGING_SATS];
};

struct cairn_orbits *cairn_orbits_create(void)
{
    return CAIRN_NEW(struct cairn_orbits);
}

void cairn_orbits_destroy(struct cairn_orbits *orbits)
{
    for (size_t sat = 0; orbits && sat < CAIRN_COUNT(orbits->sats); sat++)
        free(orbits->sats[sat].sets);
    free(orbits);
}

/* The place of the first set whose toe is not before the time. */
static size_t first_from(const struct satellite *satellite, cairn_time time)
{
    size_t low = 0;
    for (size_t high = satellite->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (satellite->sets[middle].id.toe < time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool cairn_orbits_add(struct cairn_orbits *orbits, const struct cairn_ephemeris *set)
{
    struct satellite *satellite = &orbits->sats[set->sat];
    size_t place = first_from(satellite, set->id.toe);
    satellite->carried_from = NULL;
    if (place < satellite->count && satellite->sets[place].id.toe == set->id.toe) {
        if (!cairn_ephemeris_healthy(set))
            satellite->sets[place] = *set;
        return true;
    }
    if (orbits->count == CAIRN_ORBITS_SETS)
        return false;
    satellite->sets =
        cairn_grow(satellite->sets, &satellite->capacity, satellite->count + 1, sizeof *set);
    memmove(satellite->sets + place + 1, satellite->sets + place,
            (satellite->count++ - place) * sizeof *set);
    satellite->sets[place] = *set;
    orbits->count++;
    return true;
}

cairn_time cairn_orbits_middle(const struct cairn_orbits *orbits)
{
    if (!orbits->count)
        return 0;
    double *times_s = cairn_alloc(orbits->count, sizeof *times_s);
    size_t count = 0;
    for (size_t sat = 0; sat < CAIRN_COUNT(orbits->sats); sat++)
        for (size_t i = 0; i < orbits->sats[sat].count; i++)
            times_s[count++] = cairn_seconds(orbits->sats[sat].sets[i].id.toe);
    cairn_time middle = llround(cairn_median(times_s, count)) * CAIRN_SECOND;
    free(times_s);
    return middle;
}

static const struct cairn_ephemeris *nearest_set(const struct satellite *satellite, cairn_time time)
{
    if (!satellite->count)
        return NULL;
    const struct cairn_ephemeris *set = satellite->sets + first_from(satellite, time);
    if (set == satellite->sets + satellite->count ||
        (set > satellite->sets && time - set[-1].id.toe < set->id.toe - time))
        set--;
    return llabs(set->id.toe - time) <= CAIRN_ORBITS_REACH ? set : NULL;
}

static struct cairn_vec3 position_m(struct satellite *satellite, const struct cairn_ephemeris *set,
                                    cairn_time time)
{
    if (set->id.message != CAIRN_FDMA)
        return cairn_orbit_state(set, time).position_m;
    if (satellite->carried_from != set) {
        /* The pull of the Sun and Moon turns with the orbit: held fixed, it does harm. */
        satellite->carried_from = set;
        satellite->carried = *set;
        satellite->carried.glonass.acceleration_m_s2 = (struct cairn_vec3){0, 0, 0};
    }
    satellite->carried = cairn_orbit_rebase(&satellite->carried, time);
    return satellite->carried.glonass.position_m;
}

void cairn_orbits_at(struct cairn_orbits *orbits, cairn_time time,
                     struct cairn_orbits_snapshot *snapshot)
{
    snapshot->time = time;
    snapshot->count = 0;
    for (size_t sat = 0; sat < CAIRN_COUNT(orbits->sats); sat++) {
        const struct cairn_ephemeris *set = nearest_set(&orbits->sats[sat], time);
        if (set)
            snapshot->sats[snapshot->count++] =
                (struct cairn_orbiter){set, position_m(&orbits->sats[sat], set, time)};
    }
}
