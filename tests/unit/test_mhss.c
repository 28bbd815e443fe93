#include "integrity/exclusion.h"
#include "integrity/fault_free.h"
#include "integrity/fault_modes.h"
#include "integrity/profile.h"
#include "oracle.h"
#include "sim/random.h"
#include "unit.h"

static struct cairn_mhss *mhss;
static gsl_rng *rng;
static struct cairn_problem problem;
static struct cairn_budget budget;
static struct cairn_exclusion exclusion;

static void start(size_t satellites, size_t constellations)
{
    mhss = cairn_mhss_create();
    rng = cairn_random_create(1, 0);
    oracle_random_problem(&problem, rng, satellites, constellations);
    budget = cairn_profile_find("LPV-200")->budget;
    budget.exclusion_share = 0;
}

static struct cairn_protection evaluate(void)
{
    return cairn_mhss_evaluate(mhss, &problem, &budget);
}

static struct cairn_protection protect(void)
{
    budget.exclusion_share = 0.05;
    return cairn_protect(mhss, &problem, &budget, NULL, (struct cairn_refit){0}, &exclusion);
}

START_TEST(downdates_give_the_levels_of_a_solve_for_each_subset)
{
    start(0, 1);
    budget.unmonitored_risk = 0;
    for (size_t trial = 0; trial < 12; trial++) {
        oracle_random_problem(&problem, rng, 21 + trial, 3);
        budget.most_faults = trial % 2 + 1;
        budget.vertical_risk = budget.most_faults == 1 ? 1e-6 : 1e-7;
        struct cairn_protection ours = evaluate();
        struct oracle_levels plain = oracle_mhss(&problem, &budget, budget.most_faults);
        ck_assert_uint_eq(ours.modes, plain.modes);
        ck_assert_double_eq_tol(ours.hpl_m, plain.hpl_m, 1e-3);
        ck_assert_double_eq_tol(ours.vpl_m, plain.vpl_m, 1e-3);
    }
}
END_TEST

START_TEST(modes_are_chosen_by_their_priors)
{
    start(14, 2);
    ck_assert_uint_eq(evaluate().modes, 16);
    problem.group_priors[0] = 1e-8;
    ck_assert_uint_eq(evaluate().modes, 15);
    for (size_t i = 0; i < problem.count; i++)
        problem.measurements[i].prior = 1e-4;
    struct cairn_protection pairs = evaluate();
    ck_assert_uint_gt(pairs.modes, 100);
    ck_assert_double_le(pairs.unmonitored, budget.unmonitored_risk);
}
END_TEST

START_TEST(what_the_cap_leaves_out_counts_against_the_budget)
{
    start(60, 3);
    for (size_t i = 0; i < problem.count; i++)
        problem.measurements[i].prior = 1e-3;
    struct cairn_protection capped = evaluate();
    ck_assert_uint_le(capped.modes, CAIRN_MODE_LIMIT);
    ck_assert_double_gt(capped.unmonitored, 3e-5); /* the triples: 34,220 of 1e-9 each */
    ck_assert_int_eq(capped.verdict, CAIRN_VERDICT_UNMONITORED);
    ck_assert(isnan(capped.hpl_m));
}
END_TEST

START_TEST(a_problem_that_cannot_be_judged_has_no_levels)
{
    start(12, 1);
    ck_assert_int_eq(evaluate().verdict,
                     CAIRN_VERDICT_UNMONITORED); /* its one constellation may fail */
    problem.group_priors[0] = 0;
    ck_assert_int_eq(evaluate().verdict, CAIRN_VERDICT_PROTECTED);

    const struct cairn_problem good = problem;
    double *numbers[] = {&problem.measurements[3].residual_m, &problem.measurements[3].gradient.y,
                         &problem.measurements[3].integrity_m2, &problem.measurements[3].prior,
                         &problem.group_priors[0]};
    for (size_t i = 0; i < 5; i++) {
        *numbers[i] = NAN;
        ck_assert_int_eq(evaluate().verdict, CAIRN_VERDICT_NO_SOLUTION);
        problem = good;
    }
    problem.count = 4;
    ck_assert_int_eq(evaluate().verdict, CAIRN_VERDICT_UNMONITORED);
    problem.count = 3;
    ck_assert_int_eq(evaluate().verdict, CAIRN_VERDICT_NO_SOLUTION);
    problem = good;
    for (size_t i = 0; i < problem.count; i++)
        problem.measurements[i].gradient.z = 0;
    ck_assert_int_eq(evaluate().verdict, CAIRN_VERDICT_NO_SOLUTION);
}
END_TEST

START_TEST(a_level_never_shrinks_when_noise_grows)
{
    start(0, 1);
    for (unsigned trial = 0; trial < 90; trial++) {
        oracle_random_problem(&problem, rng, 16, 2);
        budget.method = trial % 3;
        budget.most_faults = 1;
        struct cairn_protection before = evaluate();
        for (size_t i = 0; i < problem.count; i++) {
            problem.measurements[i].integrity_m2 *= 1.1;
            problem.measurements[i].accuracy_m2 *= 1.1;
        }
        struct cairn_protection after = evaluate();
        ck_assert(after.hpl_m > before.hpl_m && after.vpl_m > before.vpl_m);
    }
}
END_TEST

START_TEST(one_two_or_a_constellations_faults_are_excluded)
{
    start(27, 3);
    struct cairn_protection clean = protect();
    ck_assert_uint_eq(exclusion.count, 0);

    problem.measurements[4].residual_m = 60;
    ck_assert_int_eq(evaluate().verdict, CAIRN_VERDICT_FAULT);
    struct cairn_protection after = protect();
    ck_assert(exclusion.count == 1 && exclusion.excluded[4]);
    ck_assert_double_gt(after.vpl_m, clean.vpl_m);
    ck_assert_double_lt(cairn_vec3_norm(after.shift_m), 1e-9);

    problem.measurements[9].residual_m = -45;
    ck_assert_int_eq(protect().verdict, CAIRN_VERDICT_PROTECTED);
    ck_assert(exclusion.count == 2 && exclusion.excluded[4] && exclusion.excluded[9]);

    problem.group_priors[0] = problem.group_priors[2] = 1e-9;
    for (size_t i = 0; i < problem.count; i++)
        problem.measurements[i].residual_m = i % 3 == 1 ? gsl_ran_gaussian(rng, 100) : 0;
    ck_assert_int_eq(protect().verdict, CAIRN_VERDICT_PROTECTED);
    ck_assert(exclusion.count == 9 && exclusion.excluded[1] && exclusion.excluded[25]);
}
END_TEST

START_TEST(a_fault_that_cannot_be_isolated_stays_an_alert)
{
    start(5, 1);
    problem.group_priors[0] = 0;
    problem.measurements[2].residual_m = 500;
    ck_assert_int_eq(protect().verdict, CAIRN_VERDICT_FAULT);
    ck_assert_uint_eq(exclusion.count, 0);
}
END_TEST

/*
 * Lee, Kang and Seo: 11 measurements give 11, 66 and 231 subsets, and K0 of 5.061, 5.380 and 5.599.
 */
START_TEST(the_envelope_has_the_papers_multipliers)
{
    start(11, 1);
    problem.group_priors[0] = 0;
    for (size_t i = 0; i < problem.count; i++) {
        problem.measurements[i].prior = 1e-6;
        problem.measurements[i].bias_m = 0;
        problem.measurements[i].accuracy_m2 = problem.measurements[i].integrity_m2;
    }
    const size_t subsets[] = {11, 66, 231};
    const double k0[] = {5.061, 5.380, 5.599};
    for (size_t i = 0; i < 3; i++) {
        budget = (struct cairn_budget){
            1e-5, 1e-5, 0, 1e-6, 1e-6, 1, .method = CAIRN_METHOD_ENVELOPE, .most_faults = i + 1};
        struct cairn_protection protection = evaluate();
        ck_assert_uint_eq(protection.modes, subsets[i]);
        ck_assert_double_eq_tol(protection.vpl_m / protection.accuracy_m[CAIRN_UP], k0[i], 1e-3);
    }
}
END_TEST

/* Category I with three receivers: K is 5.81 with no fault and 2.898 with one. */
START_TEST(gbas_and_sbas_have_their_published_multipliers)
{
    start(10, 1);
    struct cairn_ground_terms ground[10];
    for (size_t i = 0; i < 10; i++) {
        struct cairn_measurement *m = &problem.measurements[i];
        m->bias_m = 0;
        m->accuracy_m2 = m->integrity_m2;
        ground[i] = (struct cairn_ground_terms){3, .variance_m2 = m->integrity_m2};
    }
    budget.vertical_risk = 1e-7;
    double sigma_m = evaluate().accuracy_m[CAIRN_UP];
    const struct cairn_subsets *subsets = cairn_mhss_subsets(mhss);
    ck_assert_double_eq_tol(cairn_sbas_levels(subsets, &budget).vpl_m / sigma_m, 5.33, 1e-3);
    ck_assert_double_eq_tol(
        cairn_gbas_levels(subsets, &problem, ground, 3, &budget).vpl_m / sigma_m, 5.81, 2e-3);

    /* B-values that are the ranges' changes for a rise of 20 m. */
    for (size_t i = 0; i < 10; i++)
        ground[i].b_values_m[1] = 20 * problem.measurements[i].gradient.z;
    ck_assert_double_eq_tol(cairn_gbas_levels(subsets, &problem, ground, 3, &budget).vpl_m,
                            20 + 2.898 * sqrt(1.5) * sigma_m, 0.01);
    ground[0].receivers = 1;
    ck_assert(isnan(cairn_gbas_levels(subsets, &problem, ground, 3, &budget).vpl_m));
}
END_TEST

TESTS(downdates_give_the_levels_of_a_solve_for_each_subset, modes_are_chosen_by_their_priors,
      what_the_cap_leaves_out_counts_against_the_budget,
      a_problem_that_cannot_be_judged_has_no_levels, a_level_never_shrinks_when_noise_grows,
      one_two_or_a_constellations_faults_are_excluded,
      a_fault_that_cannot_be_isolated_stays_an_alert, the_envelope_has_the_papers_multipliers,
      gbas_and_sbas_have_their_published_multipliers)
