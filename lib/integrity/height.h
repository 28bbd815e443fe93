/* A measured height, as one more measurement of an integrity problem. */
#ifndef CAIRN_INTEGRITY_HEIGHT_H
#define CAIRN_INTEGRITY_HEIGHT_H

#include "core/geodesy.h"
#include "integrity/problem.h"

/* What is assumed of a measurement. */
struct cairn_trust {
    double sigma_m, bias_m, prior;
};

/* A height above the ellipsoid, as from a barometer. */
struct cairn_height {
    double height_m; /* NaN if there is none */
    struct cairn_trust trust;
};

/* Appends the height to a problem whose residuals refer to the frame's origin, if there is room. */
void cairn_problem_add_height(struct cairn_problem *problem, const struct cairn_frame *frame,
                              struct cairn_height height);

#endif
