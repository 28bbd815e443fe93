#include "integrity/level.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_errno.h>
#include <math.h>

#define TOLERANCE_M 1e-4
#define MOST_STEPS 100

/* Tails that together hold less than this share of the risk are counted without being computed. */
#define NEGLIGIBLE_SHARE 1e-5

struct equation {
    const struct cairn_tail *tails;
    size_t count;
    double risk;
};

double cairn_tail_sigmas(double probability)
{
    return probability < 0.5 ? gsl_cdf_ugaussian_Qinv(probability) : 0;
}

/* The logarithm is nearly straight in the level, so the root is found in a few steps. */
static double log_excess(double level_m, void *context)
{
    const struct equation *equation = context;
    double sum = NEGLIGIBLE_SHARE * equation->risk;
    for (const struct cairn_tail *t = equation->tails; t < equation->tails + equation->count; t++) {
        double sigmas = (level_m - t->offset_m) / t->sigma_m;
        sum += t->weight * (sigmas > 0 ? erfc(sigmas * M_SQRT1_2) / 2 : 1);
    }
    return log(sum / equation->risk);
}

/* Keeps the tails that hold more than `share` at that level, and returns how many there are. */
static size_t prune(struct cairn_tail *tails, size_t count, double level_m, double share)
{
    size_t kept = 0;
    double weight = NAN;
    double far = 0;
    for (size_t i = 0; i < count; i++) {
        if (tails[i].weight != weight) {
            weight = tails[i].weight;
            far = cairn_tail_sigmas(share / weight);
        }
        if (weight > share && level_m - tails[i].offset_m <= far * tails[i].sigma_m)
            tails[kept++] = tails[i];
    }
    return kept;
}

/* The level at which no tail holds more than `share`. */
static double level_of_each(const struct equation *equation, double share)
{
    double level_m = 0;
    double weight = NAN;
    double sigmas = 0;
    for (const struct cairn_tail *t = equation->tails; t < equation->tails + equation->count; t++) {
        if (t->weight <= share)
            continue;
        if (t->weight != weight) {
            weight = t->weight;
            sigmas = cairn_tail_sigmas(share / weight);
        }
        double own_m = t->offset_m + sigmas * t->sigma_m;
        level_m = own_m > level_m ? own_m : level_m;
    }
    return level_m;
}

double cairn_level_m(gsl_root_fsolver *solver, struct cairn_tail *tails, size_t count, double risk)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(tails[i].offset_m + tails[i].sigma_m) || !(tails[i].sigma_m > 0))
            return NAN;
    if (!(risk > 0 && 2 * risk < tails[0].weight))
        return NAN;

    /* One tail alone holds the risk at the lower end; at the upper, each holds under 1/count. */
    struct equation equation = {tails, count, risk};
    double lower_m = level_of_each(&equation, risk) * (1 - 1e-9);
    equation.count = prune(tails, count, lower_m, NEGLIGIBLE_SHARE * risk / (double)count);
    double upper_m = level_of_each(&equation, risk / (double)(equation.count + 1)) * (1 + 1e-9);
    gsl_function function = {log_excess, &equation};
    if (!isfinite(upper_m) ||
        gsl_root_fsolver_set(solver, &function, lower_m, upper_m) != GSL_SUCCESS)
        return NAN;
    for (int step = 0; step < MOST_STEPS && upper_m - lower_m > TOLERANCE_M; step++) {
        if (gsl_root_fsolver_iterate(solver) != GSL_SUCCESS)
            return NAN;
        lower_m = gsl_root_fsolver_x_lower(solver);
        upper_m = gsl_root_fsolver_x_upper(solver);
    }
    return upper_m;
}
