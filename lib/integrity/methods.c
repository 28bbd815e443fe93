#include "integrity/methods_private.h"

#include <gsl/gsl_cdf.h>

/* Keeps rounding from failing the test of a mode that cannot move the solution. */
#define THRESHOLD_FLOOR_M 1e-6

/* Solution separation, as in baseline ARAIM. */

static double separation_threshold_m(const struct cairn_trial *trial, size_t mode,
                                     enum cairn_axis axis)
{
    return trial->scale[axis] * trial->hypotheses[mode].subset.separation_sigma_m[axis];
}

static double separation_test(struct cairn_trial *trial)
{
    double ratio = 0;
    for (unsigned axis = 0; axis < CAIRN_AXES; axis++) {
        /* The false alarms are shared among the modes, the axes and the two signs. */
        double share = axis == CAIRN_UP ? trial->budget->vertical_false_alarm / 2
                                        : trial->budget->horizontal_false_alarm / 4;
        trial->scale[axis] = trial->modes ? cairn_tail_sigmas(share / (double)trial->modes) : 0;
        for (size_t k = 1; k <= trial->modes; k++) {
            double own = fabs(trial->hypotheses[k].subset.separation_m[axis]) /
                         (separation_threshold_m(trial, k, axis) + THRESHOLD_FLOOR_M);
            ratio = own > ratio ? own : ratio;
        }
    }
    return ratio;
}

/* 2 Q((PL - b0) / σ0) + Σ p Q((PL - T - b) / σ) = risk */
static double separation_level_m(const struct cairn_trial *trial, enum cairn_axis axis, double risk)
{
    for (size_t k = 0; k <= trial->modes; k++) {
        const struct cairn_subset *subset = &trial->hypotheses[k].subset;
        trial->tails[k] = (struct cairn_tail){
            .weight = k ? trial->hypotheses[k].prior : 2,
            .offset_m = separation_threshold_m(trial, k, axis) + subset->bias_m[axis],
            .sigma_m = subset->sigma_m[axis],
        };
    }
    return cairn_level_m(trial->solver, trial->tails, trial->modes + 1, risk);
}

/* Weighted residual RAIM: one chi-square test, and the worst mode's slope. */

static double residual_test(struct cairn_trial *trial)
{
    double spare = (double)(trial->subsets->count - trial->subsets->unknowns);
    double false_alarm =
        trial->budget->horizontal_false_alarm + trial->budget->vertical_false_alarm;
    double threshold = spare > 0 ? sqrt(gsl_cdf_chisq_Qinv(false_alarm, spare)) : 0;
    trial->scale[CAIRN_EAST] = trial->scale[CAIRN_NORTH] = trial->scale[CAIRN_UP] = threshold;
    return spare > 0 ? sqrt(cairn_subsets_chi_square(trial->subsets)) / threshold : 0;
}

/* A mode's slope, position error over the statistic's root, is the sigma that its removal adds. */
static double residual_threshold_m(const struct cairn_trial *trial, size_t mode,
                                   enum cairn_axis axis)
{
    double added_m2 = cairn_square(trial->hypotheses[mode].subset.sigma_m[axis]) -
                      cairn_square(trial->hypotheses[0].subset.sigma_m[axis]);
    return trial->scale[axis] * sqrt(fmax(added_m2, 0));
}

/*
 * max(K σ0, T slope + K_md σk), with half the risk for each. The usual form has σ0 in the second
 * term too, which leaves out the noise in the test statistic and can be too small.
 */
static double residual_level_m(const struct cairn_trial *trial, enum cairn_axis axis, double risk)
{
    double faulty = 0;
    for (size_t k = 1; k <= trial->modes; k++)
        faulty += trial->hypotheses[k].prior;
    double missed_sigmas = trial->modes ? cairn_tail_sigmas(risk / 4 / faulty) : 0;
    double level_m = 0;
    for (size_t k = 0; k <= trial->modes; k++) {
        const struct cairn_subset *subset = &trial->hypotheses[k].subset;
        level_m = fmax(level_m, residual_threshold_m(trial, k, axis) + subset->bias_m[axis] +
                                    (k ? missed_sigmas : cairn_tail_sigmas(risk / 4)) *
                                        subset->sigma_m[axis]);
    }
    return level_m;
}

/* The envelope of Lee, Kang and Seo: no test; the level reaches as far as any subset might be. */

static double envelope_test(struct cairn_trial *trial)
{
    (void)trial;
    return 0;
}

static double envelope_threshold_m(const struct cairn_trial *trial, size_t mode,
                                   enum cairn_axis axis)
{
    return fabs(trial->hypotheses[mode].subset.separation_m[axis]);
}

static double envelope_level_m(const struct cairn_trial *trial, enum cairn_axis axis, double risk)
{
    /* The paper divides the vertical risk as it does the horizontal, which has two axes. */
    double share = (axis == CAIRN_UP ? risk / 4 : risk / 2) / (double)(trial->modes + 1);
    double level_m = 0;
    for (size_t k = 0; k <= trial->modes; k++) {
        const struct cairn_hypothesis *h = &trial->hypotheses[k];
        level_m = fmax(level_m, envelope_threshold_m(trial, k, axis) + h->subset.bias_m[axis] +
                                    cairn_tail_sigmas(share / h->prior) * h->subset.sigma_m[axis]);
    }
    return level_m;
}

const struct cairn_method_ops *cairn_method_ops(enum cairn_method method)
{
    static const struct cairn_method_ops OPS[] = {
        [CAIRN_METHOD_SEPARATION] = {separation_test, separation_threshold_m, separation_level_m},
        [CAIRN_METHOD_RESIDUAL] = {residual_test, residual_threshold_m, residual_level_m},
        [CAIRN_METHOD_ENVELOPE] = {envelope_test, envelope_threshold_m, envelope_level_m},
    };
    return &OPS[method];
}
