/*
 * Rank-one downdates against a GSL solve for each subset: 30 satellites, 3 constellations, 2
 * faults.
 */
#include "integrity/mhss.h"

#include "../tests/unit/oracle.h"
#include "integrity/profile.h"
#include "sim/random.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <time.h>

#define GEOMETRIES 100

static double cpu_s(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

int main(void)
{
    gsl_set_error_handler_off();
    gsl_rng *random = cairn_random_create(1, 0);
    struct cairn_mhss *mhss = cairn_mhss_create();
    struct cairn_budget budget = cairn_profile_find("LPV-200")->budget;
    budget.exclusion_share = budget.unmonitored_risk = 0;
    budget.most_faults = 2;

    double fast_s = 0;
    double plain_s = 0;
    double worst_m = 0;
    size_t modes = 0;
    for (int i = 0; i < GEOMETRIES; i++) {
        struct cairn_problem problem;
        oracle_random_problem(&problem, random, 30, 3);
        double start_s = cpu_s();
        struct cairn_protection fast = cairn_mhss_evaluate(mhss, &problem, &budget);
        double middle_s = cpu_s();
        struct oracle_levels plain = oracle_mhss(&problem, &budget, 2);
        plain_s += cpu_s() - middle_s;
        fast_s += middle_s - start_s;
        worst_m =
            fmax(worst_m, fmax(fabs(fast.hpl_m - plain.hpl_m), fabs(fast.vpl_m - plain.vpl_m)));
        modes = fast.modes;
    }
    printf("MHSS, %zu fault modes: %.0f us against %.0f us, %.1f times as fast; levels within %.2f "
           "mm\n",
           modes, 1e6 * fast_s / GEOMETRIES, 1e6 * plain_s / GEOMETRIES, plain_s / fast_s,
           1e3 * worst_m);
    cairn_mhss_destroy(mhss);
    gsl_rng_free(random);
    return 0;
}
