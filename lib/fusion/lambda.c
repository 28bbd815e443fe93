#include "fusion/lambda.h"

#include "core/matrix.h"

#include <string.h>

#define ORDER (CAIRN_AMBIGUITIES + 3)
#define MOST_NODES 200000
#define MOST_SWAPS 100000

/*
 * The covariance as L D Lᵀ, in decorrelated ambiguities z. The baseline's three rows stay last, so
 * fixing the ambiguities in turn conditions it too.
 */
struct search {
    size_t count;
    double l[ORDER][ORDER], d[ORDER], centre[ORDER];
    double back[CAIRN_AMBIGUITIES][CAIRN_AMBIGUITIES]; /* ambiguities = back z */

    const struct cairn_float_solution *floats;
    struct cairn_lambda_limits limits;
    double z[CAIRN_AMBIGUITIES], error[CAIRN_AMBIGUITIES];
    double second;
    size_t nodes;
    struct cairn_fixed_solution best;
};

static bool factor(struct search *s)
{
    size_t order = s->count + 3;
    memcpy(s->l, s->floats->covariance, sizeof s->l);
    memcpy(s->centre, s->floats->value, sizeof s->centre);
    if (!cairn_cholesky(&s->l[0][0], order, ORDER))
        return false;
    for (size_t j = s->count; j < order; j++) {
        double column[3] = {0};
        for (size_t i = j; i < order; i++)
            column[i - s->count] = s->l[i][j];
        s->best.covariance_m2 =
            cairn_mat3_add_outer(s->best.covariance_m2, cairn_vec3_load(column), 1);
    }
    for (size_t j = 0; j < s->count; j++) {
        double root = s->l[j][j];
        s->d[j] = root * root;
        s->back[j][j] = 1;
        for (size_t i = j; i < order; i++)
            s->l[i][j] /= root;
    }
    return true;
}

/* z[i] -= a whole multiple of z[j], to bring their correlation within a half. */
static void reduce(struct search *s, size_t i, size_t j)
{
    double multiple = round(s->l[i][j]);
    if (multiple == 0)
        return;
    for (size_t k = 0; k <= j; k++)
        s->l[i][k] -= multiple * s->l[j][k];
    for (size_t k = 0; k < s->count; k++)
        s->back[k][j] += multiple * s->back[k][i];
    s->centre[i] -= multiple * s->centre[j];
}

static void exchange(double *a, double *b)
{
    double held = *a;
    *a = *b;
    *b = held;
}

/* Exchanges z[k] and z[k + 1], if that makes the earlier one more precise. */
static bool swap_if_better(struct search *s, size_t k)
{
    double link = s->l[k + 1][k];
    double first = s->d[k + 1] + link * link * s->d[k];
    if (!(first < 0.999 * s->d[k]))
        return false;
    double new_link = link * s->d[k] / first;
    s->d[k + 1] *= s->d[k] / first;
    s->d[k] = first;
    s->l[k + 1][k] = new_link;
    for (size_t j = 0; j < k; j++)
        exchange(&s->l[k][j], &s->l[k + 1][j]);
    for (size_t i = k + 2; i < s->count + 3; i++) {
        double own = s->l[i][k] - link * s->l[i][k + 1];
        s->l[i][k] = s->l[i][k + 1] + new_link * own;
        s->l[i][k + 1] = own;
    }
    for (size_t i = 0; i < s->count; i++)
        exchange(&s->back[i][k], &s->back[i][k + 1]);
    exchange(&s->centre[k], &s->centre[k + 1]);
    return true;
}

static void decorrelate(struct search *s)
{
    for (size_t k = 0, swaps = 0; k + 1 < s->count && swaps < MOST_SWAPS;) {
        for (size_t j = k + 1; j-- > 0;)
            reduce(s, k + 1, j);
        if (swap_if_better(s, k)) {
            swaps++;
            k -= k > 0;
        } else {
            k++;
        }
    }
}

static double conditioned(const struct search *s, size_t row, size_t fixed)
{
    double value = s->centre[row];
    for (size_t j = 0; j < fixed; j++)
        value -= s->l[row][j] * s->error[j];
    return value;
}

static double rival_limit(const struct search *s)
{
    return fmin(s->best.cost, s->limits.worst) * (1 + s->limits.share) + s->limits.margin;
}

/* Once a rival is known, only a better best can change the verdict. */
static double bound(const struct search *s)
{
    return fmin(s->second, rival_limit(s));
}

/* The fixed baseline's error is small beside its length, so the sphere is flat to it. */
static void weigh(struct search *s, double cost)
{
    size_t n = s->count;
    struct cairn_vec3 free_m = {conditioned(s, n, n), conditioned(s, n + 1, n),
                                conditioned(s, n + 2, n)};
    struct cairn_vec3 outward = cairn_vec3_unit(free_m);
    struct cairn_vec3 spread = cairn_mat3_apply(s->best.covariance_m2, outward);
    double variance_m2 = cairn_vec3_dot(outward, spread) + cairn_square(s->floats->length_sigma_m);
    double excess_m = cairn_vec3_norm(free_m) - s->floats->length_m;
    cost += excess_m * excess_m / variance_m2;
    if (!(cost < s->best.cost)) {
        s->second = fmin(s->second, cost);
        return;
    }
    s->second = s->best.cost;
    s->best.cost = cost;
    s->best.baseline_m = cairn_vec3_step(free_m, spread, -excess_m / variance_m2);
    for (size_t i = 0; i < n; i++) {
        s->best.integers[i] = 0;
        for (size_t j = 0; j < n; j++)
            s->best.integers[i] += s->back[i][j] * s->z[j];
    }
}

/* Tries each ambiguity's integers from the nearest outwards. */
static void descend(struct search *s, size_t level, double cost)
{
    if (level == s->count) {
        weigh(s, cost);
        return;
    }
    double centre = conditioned(s, level, level);
    double z = round(centre);
    int step = centre > z ? 1 : -1;
    while (++s->nodes < MOST_NODES) {
        double reached = cost + cairn_square(centre - z) / s->d[level];
        if (!(reached < bound(s)))
            return;
        s->z[level] = z;
        s->error[level] = centre - z;
        descend(s, level + 1, reached);
        z += step;
        step = step > 0 ? -step - 1 : -step + 1;
    }
}

struct cairn_fixed_solution cairn_lambda_solve(const struct cairn_float_solution *floats,
                                               struct cairn_lambda_limits limits)
{
    struct search s = {.count = floats->count,
                       .floats = floats,
                       .limits = limits,
                       .second = INFINITY,
                       .best.cost = INFINITY};
    if (!factor(&s))
        return s.best;
    decorrelate(&s);
    descend(&s, 0, 0);
    s.best.rivalled = s.second < rival_limit(&s);
    if (s.nodes >= MOST_NODES || s.best.cost > limits.worst)
        s.best.cost = INFINITY;
    return s.best;
}
