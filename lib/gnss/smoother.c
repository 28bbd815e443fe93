#include "gnss/smoother.h"

#include <math.h>

/* Code noise and multipath are taken as a first-order Gauss-Markov process with this time. */
#define MULTIPATH_TIME_S 15.0
#define CONVERGED_VARIANCE (MULTIPATH_TIME_S / (MULTIPATH_TIME_S + 100))

static void start(struct cairn_smoother *smoother, struct cairn_smoother_step step)
{
    *smoother = (struct cairn_smoother){
        .started = isfinite(step.carrier_m),
        .range_m = step.code_m,
        .carrier_m = step.carrier_m,
        .variance = 1,
        .covariance = 1,
    };
}

bool cairn_smoother_update(struct cairn_smoother *smoother, struct cairn_smoother_step step)
{
    if (!smoother->started || !isfinite(step.carrier_m) || !(step.elapsed_s > 0)) {
        start(smoother, step);
        return true;
    }
    smoother->range_m += step.carrier_m - smoother->carrier_m;
    smoother->carrier_m = step.carrier_m;
    smoother->innovation_m = step.code_m - smoother->range_m;

    bool outlier = !(fabs(smoother->innovation_m) <= step.outlier_m);
    if (outlier && (smoother->outliers & 3)) {
        double innovation_m = smoother->innovation_m;
        start(smoother, step);
        smoother->innovation_m = innovation_m;
        return true;
    }
    smoother->outliers = smoother->outliers << 1 | outlier;

    double a = 0;
    if (!outlier) {
        smoother->span_s += step.elapsed_s;
        double window_s = fmin(smoother->span_s + step.elapsed_s, step.time_constant_s);
        a = window_s > step.elapsed_s ? step.elapsed_s / window_s : 1;
    }
    double carried = (1 - a) * exp(-step.elapsed_s / MULTIPATH_TIME_S) * smoother->covariance;
    smoother->range_m += a * smoother->innovation_m;
    smoother->lag_s = (1 - a) * (smoother->lag_s + step.elapsed_s);
    smoother->variance = a * a + (1 - a) * (1 - a) * smoother->variance + 2 * a * carried;
    smoother->covariance = a + carried;
    return !outlier;
}

double cairn_smoother_inflation(const struct cairn_smoother *smoother)
{
    return smoother->variance > CONVERGED_VARIANCE
               ? sqrt(smoother->variance * (1 / CONVERGED_VARIANCE))
               : 1;
}
