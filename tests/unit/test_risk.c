/*
 * Counts misleading answers, with the risk raised until they can be counted.
 *
 * For each measurement a search finds the fault size that misleads most often. Those rates, by the
 * priors, and the fault-free rate add up to the risk that the method runs against the worst faults.
 */
#include "integrity/exclusion.h"
#include "integrity/fault_free.h"
#include "oracle.h"
#include "sim/random.h"
#include "unit.h"

#include <stdio.h>

#define SATELLITES 8
#define SIZES 12
#define SEARCH_DRAWS 60
#define FAULT_DRAWS 1000
#define CLEAN_DRAWS 30000

enum method {
    SEPARATION,
    WITH_EXCLUSION,
    RESIDUAL,
    ENVELOPE,
    GBAS,
    SBAS,
    COASTING,
    METHODS
};

static struct cairn_mhss *mhss;
static gsl_rng *rng;
static struct cairn_exclusion exclusion;

struct experiment {
    enum method method;
    struct cairn_problem problem;
    struct cairn_budget budget;
};

static void draw(struct cairn_problem *problem, size_t faulty, double fault_m)
{
    for (size_t i = 0; i < problem->count; i++)
        problem->measurements[i].residual_m =
            gsl_ran_gaussian_ziggurat(rng, sqrt(problem->measurements[i].integrity_m2)) +
            (i == faulty ? fault_m : 0);
}

/* Three receivers make the ground's half of the variance; the fault is in the first of them. */
static struct cairn_levels draw_gbas(struct experiment *e, size_t faulty, double fault_m,
                                     struct cairn_vec3 *error_m)
{
    struct cairn_ground_terms ground[SATELLITES];
    for (size_t i = 0; i < SATELLITES; i++) {
        struct cairn_measurement *m = &e->problem.measurements[i];
        double each_m[3];
        double mean_m = 0;
        for (size_t j = 0; j < 3; j++) {
            each_m[j] = gsl_ran_gaussian_ziggurat(rng, sqrt(1.5 * m->integrity_m2)) +
                        (i == faulty && j == 0 ? 3 * fault_m : 0);
            mean_m += each_m[j] / 3;
        }
        ground[i] = (struct cairn_ground_terms){
            3,
            m->integrity_m2 / 2,
            {(each_m[0] - mean_m) / 2, (each_m[1] - mean_m) / 2, (each_m[2] - mean_m) / 2}};
        m->residual_m = mean_m + gsl_ran_gaussian_ziggurat(rng, sqrt(m->integrity_m2 / 2));
    }
    struct cairn_subsets *subsets = cairn_mhss_subsets(mhss);
    cairn_subsets_prepare(subsets, &e->problem);
    *error_m = cairn_subsets_solution_m(subsets);
    return cairn_gbas_levels(subsets, &e->problem, ground, 3, &e->budget);
}

static struct cairn_levels draw_levels(struct experiment *e, size_t faulty, double fault_m,
                                       struct cairn_vec3 *error_m)
{
    if (e->method == GBAS)
        return draw_gbas(e, faulty, fault_m, error_m);
    draw(&e->problem, faulty, fault_m);
    struct cairn_protection p =
        cairn_protect(mhss, &e->problem, &e->budget, NULL, (struct cairn_refit){0}, &exclusion);
    *error_m = p.shift_m;
    if (e->method == SBAS)
        return cairn_sbas_levels(cairn_mhss_subsets(mhss), &e->budget);
    if (e->method == COASTING && p.verdict == CAIRN_VERDICT_PROTECTED) {
        /* The same satellite is faulty again on the leg, and the two errors add. */
        draw(&e->problem, faulty, fault_m);
        struct cairn_protection leg =
            cairn_mhss_evaluate_within(mhss, &e->problem, &e->budget, &p.for_coasting);
        *error_m = cairn_vec3_add(p.shift_m, leg.shift_m);
        return (struct cairn_levels){p.hpl_m + leg.hpl_m, p.vpl_m + leg.vpl_m};
    }
    return (struct cairn_levels){p.hpl_m, p.vpl_m};
}

static double misleading_rate(struct experiment *e, size_t faulty, double fault_m, int draws,
                              int *with_levels)
{
    int misleading = 0;
    for (int i = 0; i < draws; i++) {
        struct cairn_vec3 error_m;
        struct cairn_levels levels = draw_levels(e, faulty, fault_m, &error_m);
        misleading += hypot(error_m.x, error_m.y) > levels.hpl_m || fabs(error_m.z) > levels.vpl_m;
        *with_levels += isfinite(levels.hpl_m) != 0;
    }
    return (double)misleading / draws;
}

static double worst_rate(struct experiment *e, size_t faulty)
{
    int unused = 0;
    double worst_m = 4;
    double worst = 0;
    for (int size = 1; size <= SIZES; size++) {
        double fault_m = 1.5 * pow(1.3, size);
        double rate = misleading_rate(e, faulty, fault_m, SEARCH_DRAWS, &unused);
        worst_m = rate > worst ? fault_m : worst_m;
        worst = fmax(worst, rate);
    }
    return misleading_rate(e, faulty, worst_m, FAULT_DRAWS, &unused);
}

/* The risk run, over the budget. */
static double risk_ratio(enum method method, double risk)
{
    struct experiment e = {.method = method};
    gsl_rng_set(rng, 7);
    oracle_random_problem(&e.problem, rng, SATELLITES, 1);
    /*
     * Faults are likelier than the risk, so that ignoring them would fail. A ground system vouches
     * for its own.
     */
    double prior = method == SBAS ? 0 : method == GBAS ? 1e-5 / SATELLITES : risk / 2;
    e.problem.group_priors[0] = 0;
    for (struct cairn_measurement *m = e.problem.measurements;
         m < e.problem.measurements + SATELLITES; m++) {
        m->prior = prior;
        m->bias_m = 0;
        m->accuracy_m2 = m->integrity_m2;
    }
    e.budget = (struct cairn_budget){
        risk / 2,
        risk / 2,
        risk / 10,
        1e-3,
        1e-3,
        1,
        .exclusion_share = method == WITH_EXCLUSION ? 0.3 : 0,
        .coasting_share = method == COASTING ? 0.3 : 0,
        .method = method == RESIDUAL   ? CAIRN_METHOD_RESIDUAL
                  : method == ENVELOPE ? CAIRN_METHOD_ENVELOPE
                                       : CAIRN_METHOD_SEPARATION,
        .most_faults = 1,
    };
    int with_levels = 0;
    double run = misleading_rate(&e, SATELLITES, 0, CLEAN_DRAWS, &with_levels);
    ck_assert_int_gt(with_levels, CLEAN_DRAWS * 95 / 100);
    for (size_t faulty = 0; prior > 0 && faulty < SATELLITES; faulty++)
        run += prior * worst_rate(&e, faulty);
    /* Two faults at once are taken to mislead always. */
    run += SATELLITES * (SATELLITES - 1) / 2.0 * prior * prior;
    return run / risk;
}

START_TEST(no_method_exceeds_its_budget)
{
    mhss = cairn_mhss_create();
    rng = cairn_random_create(1, 0);
    for (unsigned method = 0; method < METHODS; method++) {
        double often = risk_ratio(method, 1e-2);
        double seldom = risk_ratio(method, 1e-3);
        printf("method %u runs %.2f of a risk of 1e-2, and %.2f of 1e-3\n", method, often, seldom);
        ck_assert_double_le(often, 1);
        ck_assert_double_le(seldom, 1);
        /* The count must be able to see something. */
        if (method == SEPARATION)
            ck_assert_double_gt(often, 0.1);
    }
    fflush(stdout);
}
END_TEST

TESTS(no_method_exceeds_its_budget)
