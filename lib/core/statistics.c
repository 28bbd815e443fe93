#include "core/statistics.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

double cairn_median(double *values, size_t count)
{
    return count ? gsl_stats_median(values, 1, count) : (double)NAN;
}

void cairn_moments_merge(struct cairn_moments *into, const struct cairn_moments *from)
{
    into->count += from->count;
    into->sum += from->sum;
    into->squares += from->squares;
}

double cairn_moments_deviation(const struct cairn_moments *moments)
{
    if (moments->count <= 0)
        return NAN;
    double mean = moments->sum / moments->count;
    return sqrt(fmax(moments->squares / moments->count - mean * mean, 0));
}
