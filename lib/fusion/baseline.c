#include "fusion/baseline.h"

#include <gsl/gsl_cdf.h>

#define LEAST_AMBIGUITIES 5
#define LENGTH_SIGMA_M 0.01

/*
 * A prior on the baseline, centred on zero, costs the same everywhere on the sphere of the known
 * length. It so changes no verdict, but it keeps the search near that sphere.
 */
#define PRIOR_COST 9.0

/* Validation: the best set must fit, and the second must cost this much more. */
#define FALSE_REJECTION 1e-4
#define RIVAL_MARGIN 8.0
#define RIVAL_SHARE 0.5

/* The baseline from the codes and the prior; a group's clock is removed by centring it. */
static struct cairn_mat3 solve_codes(const struct cairn_differences *differences, double length_m,
                                     struct cairn_vec3 *baseline_m)
{
    const struct cairn_single_difference *signals = differences->signals;
    struct cairn_mat3 normal = {0};
    struct cairn_vec3 sum = {0, 0, 0};
    for (size_t i = 0; i < differences->count; i++) {
        struct cairn_vec3 centred = {0, 0, 0};
        double code_m = 0;
        double weight = 0;
        for (size_t j = 0; j < differences->count; j++) {
            double w = signals[j].group == signals[i].group ? 1 / signals[j].code_m2 : 0;
            centred =
                cairn_vec3_step(centred, cairn_vec3_sub(signals[j].sight, signals[i].sight), w);
            code_m += w * (signals[i].code_m - signals[j].code_m);
            weight += w;
        }
        weight = 1 / (weight * weight * signals[i].code_m2);
        normal = cairn_mat3_add_outer(normal, centred, weight);
        sum = cairn_vec3_step(sum, centred, weight * code_m);
    }
    for (int i = 0; i < 3; i++)
        normal = cairn_mat3_add_outer(normal, CAIRN_IDENTITY.row[i],
                                      PRIOR_COST / cairn_square(length_m));
    struct cairn_mat3 covariance_m2 = cairn_mat3_inverse(normal);
    *baseline_m = cairn_mat3_apply(covariance_m2, sum);
    return covariance_m2;
}

struct double_difference {
    const struct cairn_single_difference *own, *reference;
    struct cairn_vec3 cycles_per_m;
};

/*
 * In one epoch each carrier has its own ambiguity, so the floats follow from the codes' baseline.
 */
static void solve_floats(const struct cairn_differences *differences,
                         struct cairn_float_solution *floats)
{
    struct cairn_vec3 baseline_m;
    struct cairn_mat3 baseline_m2 = solve_codes(differences, floats->length_m, &baseline_m);
    struct double_difference rows[CAIRN_BASELINE_SIGNALS];
    size_t n = 0;
    for (size_t i = 0; i < differences->count; i++) {
        const struct cairn_single_difference *own = &differences->signals[i];
        const struct cairn_single_difference *reference = differences->signals;
        while (reference->group != own->group)
            reference++;
        if (reference != own)
            rows[n++] = (struct double_difference){
                own, reference,
                cairn_vec3_scale(cairn_vec3_sub(own->sight, reference->sight),
                                 1 / own->wavelength_m)};
    }
    floats->count = n;
    for (size_t i = 0; i < n; i++) {
        const struct cairn_single_difference *own = rows[i].own;
        struct cairn_vec3 with_baseline = cairn_mat3_apply(baseline_m2, rows[i].cycles_per_m);
        floats->value[i] = (own->carrier_m - rows[i].reference->carrier_m) / own->wavelength_m +
                           cairn_vec3_dot(rows[i].cycles_per_m, baseline_m);
        for (size_t j = 0; j <= i; j++) {
            double noise_m2 =
                (i == j ? own->carrier_m2 : 0) +
                (rows[j].reference == rows[i].reference ? rows[i].reference->carrier_m2 : 0);
            floats->covariance[i][j] = cairn_vec3_dot(with_baseline, rows[j].cycles_per_m) +
                                       noise_m2 / cairn_square(own->wavelength_m);
        }
        for (int k = 0; k < 3; k++)
            floats->covariance[n + (size_t)k][i] = cairn_vec3_at(with_baseline, k);
    }
    cairn_vec3_store(floats->value + n, baseline_m);
    for (size_t k = 0; k < 3; k++)
        cairn_vec3_store(&floats->covariance[n + k][n], baseline_m2.row[k]);
}

struct cairn_baseline cairn_baseline_solve(const struct cairn_differences *differences,
                                           double length_m)
{
    struct cairn_float_solution floats = {.length_m = length_m, .length_sigma_m = LENGTH_SIGMA_M};
    solve_floats(differences, &floats);
    struct cairn_baseline out = {.ambiguities = floats.count, .best.cost = INFINITY};
    if (floats.count < LEAST_AMBIGUITIES)
        return out;

    double worst = gsl_cdf_chisq_Qinv(FALSE_REJECTION, (double)floats.count) + PRIOR_COST;
    out.best =
        cairn_lambda_solve(&floats, (struct cairn_lambda_limits){worst, RIVAL_MARGIN, RIVAL_SHARE});
    out.status = isinf(out.best.cost) ? CAIRN_BASELINE_NO_FIT
                 : out.best.rivalled  ? CAIRN_BASELINE_AMBIGUOUS
                                      : CAIRN_BASELINE_FIXED;
    struct cairn_vec3 b = out.best.baseline_m;
    struct cairn_vec3 sideways =
        cairn_vec3_scale((struct cairn_vec3){b.y, -b.x, 0}, 1 / (b.x * b.x + b.y * b.y));
    out.azimuth_sigma_rad = sqrt(cairn_mat3_along(out.best.covariance_m2, sideways));
    return out;
}
