/*
 * Where satellites will be, from ephemerides or almanacs carried far beyond their validity: good
 * for visibility and geometry, never for ranging.
 */
#ifndef CAIRN_PREDICT_ORBITS_H
#define CAIRN_PREDICT_ORBITS_H

#include "gnss/ephemeris.h"

#include <stddef.h>

/* A set is not used further than this from its reference time. */
#define CAIRN_ORBITS_REACH (180 * CAIRN_DAY)

#define CAIRN_ORBITS_SETS 500000

struct cairn_orbiter {
    const struct cairn_ephemeris *set; /* the nearest in time, whose health is taken to last */
    struct cairn_vec3 position_m;
};

struct cairn_orbits_snapshot {
    cairn_time time;
    size_t count;
    struct cairn_orbiter sats[CAIRN_RANGING_SATS]; /* in order of satellite */
};

struct cairn_orbits;

struct cairn_orbits *cairn_orbits_create(void);
void cairn_orbits_destroy(struct cairn_orbits *orbits);

/* The set must have no flaw. False if there is no room. Adding invalidates snapshots. */
bool cairn_orbits_add(struct cairn_orbits *orbits, const struct cairn_ephemeris *set);

/* The median of the sets' reference times; 0 if there is none. */
cairn_time cairn_orbits_middle(const struct cairn_orbits *orbits);

/* Every satellite that has a set within reach, healthy or not. It is quickest in time order. */
void cairn_orbits_at(struct cairn_orbits *orbits, cairn_time time,
                     struct cairn_orbits_snapshot *snapshot);

#endif
