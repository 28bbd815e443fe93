#include "integrity/subsets.h"

#include "core/matrix.h"

#include <string.h>

#define UNKNOWNS (CAIRN_AXES + CAIRN_CLOCKS)

/* An element of P below this is zero but for rounding. */
#define NO_REDUNDANCY 1e-9
#define NO_INFLUENCE_M 1e-6

static bool is_sound(const struct cairn_measurement *m)
{
    return m->integrity_m2 > 0 && m->accuracy_m2 >= 0 && m->bias_m >= 0 && m->prior >= 0 &&
           m->prior < 0.5 && m->clock >= CAIRN_NONE && m->clock < CAIRN_CLOCKS &&
           m->group >= CAIRN_NONE && m->group < CAIRN_GROUPS &&
           isfinite(cairn_vec3_norm(m->gradient) + m->integrity_m2 + m->accuracy_m2 + m->bias_m +
                    m->residual_m);
}

/* Gives each clock that is in use a column, and each measurement its clock's; 0 for none. */
static size_t assign_columns(const struct cairn_problem *problem, size_t *columns)
{
    size_t of_clock[CAIRN_CLOCKS] = {0};
    size_t unknowns = CAIRN_AXES;
    for (size_t i = 0; i < problem->count; i++) {
        int clock = problem->measurements[i].clock;
        if (clock != CAIRN_NONE && !of_clock[clock])
            of_clock[clock] = unknowns++;
        columns[i] = clock == CAIRN_NONE ? 0 : of_clock[clock];
    }
    return unknowns;
}

/* Row i of P = I - A X, where A is the whitened geometry and X, by unknown, its gain. */
static void fill_projector(double *restrict row, const double (*x)[CAIRN_MEASUREMENTS],
                           struct cairn_vec3 gradient, const double *clock, double clock_gradient,
                           size_t count)
{
#pragma omp simd
    for (size_t j = 0; j < count; j++)
        row[j] = -(gradient.x * x[CAIRN_EAST][j] + gradient.y * x[CAIRN_NORTH][j]) -
                 (gradient.z * x[CAIRN_UP][j] + clock_gradient * clock[j]);
}

bool cairn_subsets_prepare(struct cairn_subsets *subsets, const struct cairn_problem *problem)
{
    const struct cairn_measurement *m = problem->measurements;
    size_t n = problem->count;
    for (size_t i = 0; i < n; i++)
        if (!is_sound(&m[i]))
            return false;
    size_t columns[CAIRN_MEASUREMENTS];
    double whiten[CAIRN_MEASUREMENTS];
    double normal[UNKNOWNS][UNKNOWNS];
    double x[UNKNOWNS][CAIRN_MEASUREMENTS];
    subsets->count = n;
    subsets->unknowns = assign_columns(problem, columns);
    memset(normal, 0, subsets->unknowns * sizeof *normal);
    for (size_t i = 0; i < n; i++) {
        whiten[i] = 1 / sqrt(m[i].integrity_m2);
        subsets->bias[i] = m[i].bias_m * whiten[i];
        subsets->residual[i] = m[i].residual_m * whiten[i];
        subsets->accuracy[i] = m[i].accuracy_m2 / m[i].integrity_m2;
        subsets->groups[i] = m[i].group;
        cairn_normal_add(&normal[0][0], UNKNOWNS, m[i].gradient, columns[i], 1 / m[i].integrity_m2);
        x[CAIRN_EAST][i] = m[i].gradient.x * whiten[i];
        x[CAIRN_NORTH][i] = m[i].gradient.y * whiten[i];
        x[CAIRN_UP][i] = m[i].gradient.z * whiten[i];
        for (size_t clock = CAIRN_AXES; clock < subsets->unknowns; clock++)
            x[clock][i] = clock == columns[i] ? whiten[i] : 0;
    }
    if (n < subsets->unknowns || !cairn_cholesky(&normal[0][0], subsets->unknowns, UNKNOWNS))
        return false;
    cairn_cholesky_solve_columns(&normal[0][0], subsets->unknowns, UNKNOWNS, &x[0][0], n,
                                 CAIRN_MEASUREMENTS);

    for (size_t axis = 0; axis < CAIRN_AXES; axis++)
        memcpy(subsets->gain.rows[axis], x[axis], n * sizeof(double));
    for (size_t i = 0; i < n; i++) {
        fill_projector(subsets->projector[i], (const double(*)[CAIRN_MEASUREMENTS])x,
                       cairn_vec3_scale(m[i].gradient, whiten[i]), x[columns[i]],
                       columns[i] ? whiten[i] : 0, n);
        subsets->projector[i][i] += 1;
    }
    subsets->kept_rows = 0;
    for (size_t group = 0; group < CAIRN_GROUPS; group++)
        subsets->without[group].known = false;
    return true;
}

/* Row i of P after the steps, in `room` if there are any. A constellation has many. */
static const double *project(const struct cairn_subsets *subsets, size_t i,
                             const struct cairn_reduction *reduction, double *room)
{
    const double *row = subsets->projector[i];
    const struct cairn_step *step = reduction->steps;
    const struct cairn_step *end = step + reduction->count;
    for (; end - step >= 4; step += 4, row = room) {
        const double *by[4] = {step[0].row, step[1].row, step[2].row, step[3].row};
        const double a = by[0][i] * step[0].weight;
        const double b = by[1][i] * step[1].weight;
        const double c = by[2][i] * step[2].weight;
        const double d = by[3][i] * step[3].weight;
#pragma omp simd
        for (size_t j = 0; j < subsets->count; j++)
            room[j] = row[j] - ((a * by[0][j] + b * by[1][j]) + (c * by[2][j] + d * by[3][j]));
    }
    for (; step < end; step++, row = room)
        cairn_row_subtract(room, row, step->row, step->row[i] * step->weight, subsets->count);
    return row;
}

/* Takes measurement i out too. The new gain is put in `gain`. */
static bool downdate(struct cairn_subsets *subsets, size_t i, struct cairn_reduction *reduction,
                     struct cairn_gain *gain, size_t *rows_used)
{
    const struct cairn_gain *before = reduction->gain;
    const double *row = project(subsets, i, reduction, subsets->rows[*rows_used]);
    if (!(row[i] > NO_REDUNDANCY))
        return fabs(before->rows[CAIRN_EAST][i]) < NO_INFLUENCE_M &&
               fabs(before->rows[CAIRN_NORTH][i]) < NO_INFLUENCE_M &&
               fabs(before->rows[CAIRN_UP][i]) < NO_INFLUENCE_M;

    double weight = 1 / row[i];
    for (size_t axis = 0; axis < CAIRN_AXES; axis++)
        cairn_row_subtract(gain->rows[axis], before->rows[axis], row,
                           before->rows[axis][i] * weight, subsets->count);
    reduction->gain = gain;
    reduction->steps[reduction->count++] = (struct cairn_step){row, weight};
    ++*rows_used;
    return true;
}

static const struct cairn_remainder *remainder_of(struct cairn_subsets *subsets, int group)
{
    struct cairn_remainder *remainder = &subsets->without[group];
    if (remainder->known)
        return remainder;
    remainder->known = remainder->solvable = true;
    remainder->reduction.gain = &subsets->gain;
    remainder->reduction.count = 0;
    for (size_t i = 0; i < subsets->count && remainder->solvable; i++)
        if (subsets->groups[i] == group)
            remainder->solvable =
                downdate(subsets, i, &remainder->reduction, &remainder->gain, &subsets->kept_rows);
    return remainder;
}

/* `room` is for the reduction's gain. */
static bool reduce(struct cairn_subsets *subsets, struct cairn_omission omission,
                   struct cairn_reduction *reduction, struct cairn_gain *room)
{
    reduction->gain = &subsets->gain;
    reduction->count = 0;
    if (omission.group != CAIRN_NONE) {
        const struct cairn_remainder *remainder = remainder_of(subsets, omission.group);
        if (!remainder->solvable)
            return false;
        memcpy(reduction, &remainder->reduction,
               offsetof(struct cairn_reduction, steps) +
                   remainder->reduction.count * sizeof *reduction->steps);
    }
    size_t rows_used = subsets->kept_rows;
    for (size_t k = 0; k < omission.count; k++)
        if (!downdate(subsets, omission.measurements[k], reduction, room, &rows_used))
            return false;
    return true;
}

bool cairn_subsets_solve(struct cairn_subsets *subsets, struct cairn_omission omission,
                         struct cairn_subset *subset)
{
    struct cairn_reduction reduction;
    struct cairn_gain room;
    if (!reduce(subsets, omission, &reduction, &room))
        return false;

    for (size_t axis = 0; axis < CAIRN_AXES; axis++) {
        double variance_m2 = 0;
        double bias_m = 0;
        double separation_m = 0;
        double separation_m2 = 0;
#pragma omp simd reduction(+ : variance_m2, bias_m, separation_m, separation_m2)
        for (size_t i = 0; i < subsets->count; i++) {
            double own = reduction.gain->rows[axis][i];
            double change = own - subsets->gain.rows[axis][i];
            variance_m2 += own * own;
            bias_m += fabs(own) * subsets->bias[i];
            separation_m += change * subsets->residual[i];
            separation_m2 += change * change * subsets->accuracy[i];
        }
        subset->sigma_m[axis] = sqrt(variance_m2);
        subset->bias_m[axis] = bias_m;
        subset->separation_m[axis] = separation_m;
        subset->separation_sigma_m[axis] = sqrt(separation_m2);
        if (!(variance_m2 > 0) || !isfinite(variance_m2 + bias_m + separation_m + separation_m2))
            return false;
    }
    return true;
}

double cairn_subsets_accuracy_m(const struct cairn_subsets *subsets, enum cairn_axis axis)
{
    double variance_m2 = 0;
    for (size_t i = 0; i < subsets->count; i++)
        variance_m2 += cairn_square(subsets->gain.rows[axis][i]) * subsets->accuracy[i];
    return sqrt(variance_m2);
}

static double dot(const double *a, const double *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

struct cairn_vec3 cairn_subsets_solution_m(const struct cairn_subsets *subsets)
{
    return (struct cairn_vec3){
        dot(subsets->gain.rows[CAIRN_EAST], subsets->residual, subsets->count),
        dot(subsets->gain.rows[CAIRN_NORTH], subsets->residual, subsets->count),
        dot(subsets->gain.rows[CAIRN_UP], subsets->residual, subsets->count)};
}

double cairn_subsets_chi_square(const struct cairn_subsets *subsets)
{
    double sum = 0;
    for (size_t i = 0; i < subsets->count; i++)
        sum += cairn_square(dot(subsets->projector[i], subsets->residual, subsets->count));
    return sum;
}

double cairn_subsets_relief(struct cairn_subsets *subsets, struct cairn_omission omission)
{
    struct cairn_reduction reduction;
    struct cairn_gain room;
    double sum = 0;
    if (reduce(subsets, omission, &reduction, &room))
        for (const struct cairn_step *s = reduction.steps; s < reduction.steps + reduction.count;
             s++)
            sum += cairn_square(dot(s->row, subsets->residual, subsets->count)) * s->weight;
    return sum;
}
