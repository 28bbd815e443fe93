/* Integer least squares by LAMBDA, for a baseline whose length is known. */
#ifndef CAIRN_FUSION_LAMBDA_H
#define CAIRN_FUSION_LAMBDA_H

#include "fusion/rotation.h"

#include <stdbool.h>
#include <stddef.h>

#define CAIRN_AMBIGUITIES 40

struct cairn_float_solution {
    size_t count;

    /* The ambiguities in cycles, then the baseline in metres; only the lower triangle is read. */
    double value[CAIRN_AMBIGUITIES + 3];
    double covariance[CAIRN_AMBIGUITIES + 3][CAIRN_AMBIGUITIES + 3];
    double length_m, length_sigma_m;
};

/*
 * The cost of a set of integers is its squared distance from the floats, plus its length's misfit.
 */
struct cairn_lambda_limits {
    double worst;         /* no set that costs more is of interest */
    double margin, share; /* nor is a rival that costs more than best + margin + share × best */
};

struct cairn_fixed_solution {
    double cost; /* infinite if there is no set, or the search was too long */
    bool rivalled;
    double integers[CAIRN_AMBIGUITIES];
    struct cairn_vec3 baseline_m; /* of the known length */
    struct cairn_mat3 covariance_m2;
};

struct cairn_fixed_solution cairn_lambda_solve(const struct cairn_float_solution *floats,
                                               struct cairn_lambda_limits limits);

#endif
