/* A position from ranges to fixed transmitters and a measured height, as an integrity problem. */
#ifndef CAIRN_INTEGRITY_TRANSMITTERS_H
#define CAIRN_INTEGRITY_TRANSMITTERS_H

#include "integrity/height.h"

/* One place is kept for the height. */
#define CAIRN_TRANSMITTER_RANGES (CAIRN_MEASUREMENTS - 1)

struct cairn_ranging {
    bool clock; /* the ranges share an unknown offset, as LTE's do and two-way UWB's do not */
    struct cairn_trust trust;
    struct cairn_height height;
    size_t count;
    struct cairn_vec3 transmitters_m[CAIRN_TRANSMITTER_RANGES]; /* ECEF */
    double ranges_m[CAIRN_TRANSMITTER_RANGES];
};

struct cairn_ranging_fix {
    struct cairn_frame frame;
    double nearest_m; /* the shortest range: levels that approach it have left the linear model */
    /* Transmitters near one plane fit a mirror image too. Where it is: east, north, up; or zero. */
    struct cairn_vec3 mirror_m, mirror_if_height_fails_m;
};

/*
 * The best fit, and its problem: the ranges in order and then the height, less any that are marked
 * in `excluded`, which may be NULL. False if there is no solution.
 */
bool cairn_ranging_solve(const struct cairn_ranging *ranging, const bool *excluded,
                         struct cairn_ranging_fix *fix, struct cairn_problem *problem);

#endif
