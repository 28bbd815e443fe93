/* Numbers as they are published, without digits that mean nothing. */
#ifndef CAIRN_CORE_ROUNDING_H
#define CAIRN_CORE_ROUNDING_H

#include <math.h>

static inline double cairn_rounded(double value, double per_unit)
{
    return round(value * per_unit) / per_unit + 0.0; /* which turns -0 into 0 */
}

/* For a bound: to a thousandth, and never downwards. */
static inline double cairn_rounded_up(double bound)
{
    return ceil(bound * 1000) / 1000;
}

#endif
