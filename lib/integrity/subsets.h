/*
 * The weighted least-squares solution of a problem, and of any subset of its measurements.
 *
 * The normal matrix is factored once. Leaving out measurement i is then a rank-one change to the
 * gain S and the residual projector P, both on whitened measurements:
 *
 *     S' = S - S[:, i] P[i, :] / P[i, i]        P' = P - P[:, i] P[i, :] / P[i, i]
 *
 * P[i, i] is zero when measurement i alone fixes some unknown. If that is only its own clock, as
 * for the last satellite of a constellation, the clock goes with it; otherwise the subset has no
 * solution.
 */
#ifndef CAIRN_INTEGRITY_SUBSETS_H
#define CAIRN_INTEGRITY_SUBSETS_H

#include "integrity/problem.h"

/* Metres of position for one sigma of each measurement. */
struct cairn_gain {
    double rows[CAIRN_AXES][CAIRN_MEASUREMENTS];
};

/* What a subset's solution is like, by axis. */
struct cairn_subset {
    double sigma_m[CAIRN_AXES];            /* by the integrity variances */
    double bias_m[CAIRN_AXES];             /* the worst that the nominal biases can add up to */
    double separation_m[CAIRN_AXES];       /* from the solution of all the measurements */
    double separation_sigma_m[CAIRN_AXES]; /* by the accuracy variances */
};

/* A solution from which measurements have been taken, and the rank-one steps that took them. */
struct cairn_reduction {
    const struct cairn_gain *gain;
    size_t count;
    struct cairn_step {
        const double *row; /* P[i, :] */
        double weight;     /* 1 / P[i, i] */
    } steps[CAIRN_MEASUREMENTS];
};

struct cairn_subsets {
    size_t count, unknowns;
    struct cairn_gain gain;
    double projector[CAIRN_MEASUREMENTS][CAIRN_MEASUREMENTS];
    /* Each measurement's values over its integrity sigma: */
    double bias[CAIRN_MEASUREMENTS], residual[CAIRN_MEASUREMENTS], accuracy[CAIRN_MEASUREMENTS];
    int groups[CAIRN_MEASUREMENTS];

    /* Many modes take one more measurement from a group's remainder, so each of those is kept. */
    struct cairn_remainder {
        bool known, solvable;
        struct cairn_gain gain;
        struct cairn_reduction reduction;
    } without[CAIRN_GROUPS];
    size_t kept_rows; /* the remainders' come first, and the rest are working space */
    double rows[2 * CAIRN_MEASUREMENTS][CAIRN_MEASUREMENTS];
};

/* False if the problem has no solution, or holds a number that is not finite. */
bool cairn_subsets_prepare(struct cairn_subsets *subsets, const struct cairn_problem *problem);

/* Measurements to leave out: a whole group, or CAIRN_NONE, and a list of others. */
struct cairn_omission {
    int group;
    size_t count;
    const size_t *measurements;
};

/* The solution without those; false if there is none. */
bool cairn_subsets_solve(struct cairn_subsets *subsets, struct cairn_omission omission,
                         struct cairn_subset *subset);

/* The sigma of the whole solution on an axis, by the accuracy variances. */
double cairn_subsets_accuracy_m(const struct cairn_subsets *subsets, enum cairn_axis axis);

/* The solution of all the measurements, from the point that the residuals refer to. */
struct cairn_vec3 cairn_subsets_solution_m(const struct cairn_subsets *subsets);

/* The weighted sum of that solution's squared residuals. */
double cairn_subsets_chi_square(const struct cairn_subsets *subsets);

/* How much of that sum goes with those measurements; 0 if the rest have no solution. */
double cairn_subsets_relief(struct cairn_subsets *subsets, struct cairn_omission omission);

#endif
