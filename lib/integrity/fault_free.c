#include "integrity/fault_free.h"

#include "integrity/level.h"

#define SBAS_K_HORIZONTAL 6.18
#define SBAS_K_VERTICAL 5.33

/* GBAS leaves the rest of the risk to the ground monitors. */
#define GBAS_SHARE 0.25
#define GBAS_RECEIVER_FAULT_PRIOR 1e-5

/*
 * One sigma along the ellipse's major axis, and vertically; `inflation` is by measurement, or NULL.
 */
static struct cairn_levels sigmas(const struct cairn_subsets *subsets, const double *inflation)
{
    const struct cairn_gain *gain = &subsets->gain;
    double east = 0;
    double north = 0;
    double both = 0;
    double up = 0;
    for (size_t i = 0; i < subsets->count; i++) {
        double factor = inflation ? inflation[i] : 1;
        east += factor * cairn_square(gain->rows[CAIRN_EAST][i]);
        north += factor * cairn_square(gain->rows[CAIRN_NORTH][i]);
        both += factor * gain->rows[CAIRN_EAST][i] * gain->rows[CAIRN_NORTH][i];
        up += factor * cairn_square(gain->rows[CAIRN_UP][i]);
    }
    return (struct cairn_levels){sqrt((east + north) / 2 + hypot((east - north) / 2, both)),
                                 sqrt(up)};
}

/* The radius, in major-axis sigmas, outside which an ellipse holds at most this probability. */
static double circle_sigmas(double probability)
{
    return probability < 1 ? sqrt(-2 * log(probability)) : 0;
}

struct cairn_levels cairn_sbas_levels(const struct cairn_subsets *subsets,
                                      const struct cairn_budget *budget)
{
    /* The multipliers are those of a risk of 1e-7, so only a smaller one changes them. */
    double risk = (budget->horizontal_risk + budget->vertical_risk) * (1 - budget->coasting_share) /
                  budget->samples;
    double factor = fmax(cairn_tail_sigmas(risk / 2) / cairn_tail_sigmas(1e-7 / 2), 1);
    struct cairn_levels sigma = sigmas(subsets, NULL);
    return (struct cairn_levels){factor * SBAS_K_HORIZONTAL * sigma.hpl_m,
                                 factor * SBAS_K_VERTICAL * sigma.vpl_m};
}

/* What the nominal biases can add up to, and what one receiver's B-values do. */
static struct cairn_levels offset(const struct cairn_subsets *subsets,
                                  const struct cairn_problem *problem,
                                  const struct cairn_ground_terms *ground, size_t receiver)
{
    double sum_m[CAIRN_AXES] = {0};
    for (size_t axis = 0; axis < CAIRN_AXES; axis++) {
        double bias_m = 0;
        for (size_t i = 0; i < subsets->count; i++) {
            bias_m += fabs(subsets->gain.rows[axis][i]) * subsets->bias[i];
            if (ground)
                sum_m[axis] += subsets->gain.rows[axis][i] * ground[i].b_values_m[receiver] /
                               sqrt(problem->measurements[i].integrity_m2);
        }
        sum_m[axis] = fabs(sum_m[axis]) + bias_m;
    }
    return (struct cairn_levels){hypot(sum_m[CAIRN_EAST], sum_m[CAIRN_NORTH]), sum_m[CAIRN_UP]};
}

struct cairn_levels cairn_gbas_levels(const struct cairn_subsets *subsets,
                                      const struct cairn_problem *problem,
                                      const struct cairn_ground_terms *ground, size_t receivers,
                                      const struct cairn_budget *budget)
{
    /* Without one receiver, the ground's variance grows by M / (M - 1). */
    double inflation[CAIRN_MEASUREMENTS];
    for (size_t i = 0; i < subsets->count; i++) {
        if (ground[i].receivers < 2 || receivers > CAIRN_GBAS_RECEIVERS)
            return (struct cairn_levels){NAN, NAN};
        inflation[i] = 1 + ground[i].variance_m2 / (ground[i].receivers - 1) /
                               problem->measurements[i].integrity_m2;
    }
    /* H0 and each receiver's H1 have equal parts. */
    double part = GBAS_SHARE / budget->samples / (double)(receivers + 1);
    double horizontal = part * budget->horizontal_risk;
    double vertical = part * budget->vertical_risk;
    double prior = GBAS_RECEIVER_FAULT_PRIOR / (double)receivers;

    struct cairn_levels sigma = sigmas(subsets, NULL);
    struct cairn_levels levels = offset(subsets, problem, NULL, 0);
    levels.hpl_m += circle_sigmas(horizontal) * sigma.hpl_m;
    levels.vpl_m += cairn_tail_sigmas(vertical / 2) * sigma.vpl_m;
    sigma = sigmas(subsets, inflation);
    for (size_t receiver = 0; receiver < receivers; receiver++) {
        struct cairn_levels faulty = offset(subsets, problem, ground, receiver);
        levels.hpl_m =
            fmax(levels.hpl_m, faulty.hpl_m + circle_sigmas(horizontal / prior) * sigma.hpl_m);
        levels.vpl_m =
            fmax(levels.vpl_m, faulty.vpl_m + cairn_tail_sigmas(vertical / prior) * sigma.vpl_m);
    }
    return levels;
}
