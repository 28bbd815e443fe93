/* A position from one round of ranges to anchors. */
#ifndef CAIRN_FUSION_MULTILATERATION_H
#define CAIRN_FUSION_MULTILATERATION_H

#include "core/timescale.h"
#include "fusion/rotation.h"

#include <stdbool.h>
#include <stddef.h>

#define CAIRN_ROUND_RANGES 16

struct cairn_anchor_range {
    cairn_time time;
    size_t anchor; /* any number that tells anchors apart */
    struct cairn_vec3 anchor_m;
    double range_m;
};

struct cairn_tag_model {
    double height_m; /* NaN if it is unknown */
    double range_sigma_m;
};

enum cairn_tag_result {
    CAIRN_TAG_TOO_FEW,
    CAIRN_TAG_COLLINEAR,    /* seen from above, so that the tag may be on either side */
    CAIRN_TAG_INCONSISTENT, /* the position is filled in, but the ranges do not fit it */
    CAIRN_TAG_FIXED,
};

struct cairn_tag_fix {
    enum cairn_tag_result result;
    struct cairn_vec3 position_m;
    struct cairn_mat3 covariance_m2;
    double chi_square;
    size_t used;
};

/*
 * Linearised least squares, refined by Gauss-Newton. From five ranges on, one that does not fit is
 * left out. A tag of unknown height is taken to be below anchors that are all in one plane.
 * There are at most CAIRN_ROUND_RANGES.
 */
struct cairn_tag_fix cairn_multilaterate(const struct cairn_anchor_range *ranges, size_t count,
                                         struct cairn_tag_model tag);

/*
 * When ranges fit no place, any one of them may have been lengthened by a blocked path, and the tag
 * is then where the others put it. This is the mean square of those places about `claimed_m`, each
 * weighted by how well the others fit. It is zero unless the ranges' `fix` is INCONSISTENT.
 */
struct cairn_mat3 cairn_blockage_doubt(const struct cairn_anchor_range *ranges,
                                       const struct cairn_tag_fix *fix, struct cairn_tag_model tag,
                                       struct cairn_vec3 claimed_m);

#endif
