/* MHSS by the plainest route: one weighted least-squares solve in GSL for each subset. */
#ifndef CAIRN_TESTS_ORACLE_H
#define CAIRN_TESTS_ORACLE_H

#include "integrity/problem.h"

#include <gsl/gsl_rng.h>

struct oracle_levels {
    double hpl_m, vpl_m;
    size_t modes;
};

/*
 * Monitors every set of up to `faults` (1 or 2) events. NaN if their remainder exhausts the budget.
 */
struct oracle_levels oracle_mhss(const struct cairn_problem *problem,
                                 const struct cairn_budget *budget, size_t faults);

/* Satellites spread over the sky above 10°, in constellations of equal size. */
void oracle_random_problem(struct cairn_problem *problem, gsl_rng *random, size_t satellites,
                           size_t constellations);

#endif
