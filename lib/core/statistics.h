/* Summaries of samples. */
#ifndef CAIRN_CORE_STATISTICS_H
#define CAIRN_CORE_STATISTICS_H

#include <stddef.h>

/* Reorders `values`. NaN when there are none. */
double cairn_median(double *values, size_t count);

/* Sums for a standard deviation. Zeroed, they are ready. */
struct cairn_moments {
    double count, sum, squares;
};

static inline void cairn_moments_add(struct cairn_moments *moments, double value)
{
    moments->count += 1;
    moments->sum += value;
    moments->squares += value * value;
}

void cairn_moments_merge(struct cairn_moments *into, const struct cairn_moments *from);

/* Of the population; NaN when there are no values. */
double cairn_moments_deviation(const struct cairn_moments *moments);

#endif
