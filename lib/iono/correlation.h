/* The lagged correlation of a site's gradients with a space-weather index. */
#ifndef CAIRN_IONO_CORRELATION_H
#define CAIRN_IONO_CORRELATION_H

#include "core/statistics.h"
#include "iono/weather.h"

#include <stdbool.h>

/* Over a century of hours. */
#define CAIRN_BINS_LIMIT 1000000

/* Gradients, by the span of UTC that they fall in. Set `span`, and zero the rest. */
struct cairn_gradient_bins {
    cairn_time span;
    int64_t first; /* the number of bins[0], counted from 1970 */
    size_t count, capacity;
    struct cairn_moments *bins; /* to free() */
};

/* In any order. False if the times are spread over more bins than the limit. */
bool cairn_gradient_bins_add(struct cairn_gradient_bins *bins, cairn_time time, double slope);

/* NaN where there are too few bins, or one side does not vary. */
struct cairn_correlation {
    size_t count; /* of bins that have both */
    double r;
    double low, high; /* 95%, by Fisher's transform, which takes the bins as independent */
};

/*
 * Pearson's r between each bin's root-mean-square gradient and the index's most disturbed value
 * `lag` bins earlier, signed so that a storm is positive.
 */
struct cairn_correlation cairn_correlate(const struct cairn_gradient_bins *bins,
                                         const struct cairn_weather *weather,
                                         enum cairn_index index, int lag);

#endif
