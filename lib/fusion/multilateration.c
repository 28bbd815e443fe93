#include "fusion/multilateration.h"

#include "core/matrix.h"

#include <gsl/gsl_cdf.h>
#include <string.h>

/* Anchors are in line if their spread across it is less than this many range sigmas. */
#define LEAST_SPREAD_SIGMAS 1.5

#define KNOWN_HEIGHT_SIGMA_M 0.05
#define UNKNOWN_HEIGHT_SIGMA_M 1.5
#define USUALLY_BELOW_M 0.5
#define FALSE_ALARM 1e-3
#define MOST_STEPS 20
#define MOST_HALVINGS 20

static struct cairn_vec3 centre_of(const struct cairn_anchor_range *ranges, size_t count)
{
    struct cairn_vec3 centre_m = {0, 0, 0};
    for (size_t i = 0; i < count; i++)
        centre_m = cairn_vec3_step(centre_m, ranges[i].anchor_m, 1 / (double)count);
    return centre_m;
}

/* Taking the mean of the circles' equations from each leaves equations that are linear. */
static bool solve_linear(const struct cairn_anchor_range *ranges, size_t count, double sigma_m,
                         struct cairn_vec3 *position_m)
{
    struct cairn_vec3 centre_m = centre_of(ranges, count);
    struct cairn_mat3 scatter = {0};
    struct cairn_vec3 sum = {0, 0, 0};
    for (size_t i = 0; i < count; i++) {
        struct cairn_vec3 a = cairn_vec3_sub(ranges[i].anchor_m, centre_m);
        double level_m2 =
            cairn_square(ranges[i].range_m) - cairn_square(ranges[i].anchor_m.z - position_m->z);
        scatter = cairn_mat3_add_outer(scatter, a, 1);
        sum = cairn_vec3_step(sum, a, (a.x * a.x + a.y * a.y - level_m2) / 2);
    }
    double xx = scatter.row[0].x;
    double xy = scatter.row[0].y;
    double yy = scatter.row[1].y;
    double across_m2 = ((xx + yy) / 2 - hypot((xx - yy) / 2, xy)) / (double)count;
    if (!(across_m2 > cairn_square(LEAST_SPREAD_SIGMAS * sigma_m)))
        return false;
    position_m->x = centre_m.x + (yy * sum.x - xy * sum.y) / (xx * yy - xy * xy);
    position_m->y = centre_m.y + (xx * sum.y - xy * sum.x) / (xx * yy - xy * xy);
    return true;
}

/* Ranges, with the height as a further measurement. */
struct problem {
    const struct cairn_anchor_range *ranges;
    size_t count;
    double range_sigma_m, height_m, height_sigma_m;
};

static struct problem problem_of(const struct cairn_anchor_range *ranges, size_t count,
                                 struct cairn_tag_model tag)
{
    bool known = !isnan(tag.height_m);
    return (struct problem){ranges, count, tag.range_sigma_m,
                            known ? tag.height_m : centre_of(ranges, count).z - USUALLY_BELOW_M,
                            known ? KNOWN_HEIGHT_SIGMA_M : UNKNOWN_HEIGHT_SIGMA_M};
}

static double excess_m(const struct cairn_anchor_range *range, struct cairn_vec3 position_m)
{
    return range->range_m - cairn_vec3_distance(position_m, range->anchor_m);
}

static double chi_square_at(const struct problem *problem, struct cairn_vec3 position_m)
{
    double sum = 0;
    for (size_t i = 0; i < problem->count; i++)
        sum += cairn_square(excess_m(&problem->ranges[i], position_m) / problem->range_sigma_m);
    return sum;
}

static double cost_at(const struct problem *problem, struct cairn_vec3 position_m)
{
    return chi_square_at(problem, position_m) +
           cairn_square((position_m.z - problem->height_m) / problem->height_sigma_m);
}

/* One Gauss-Newton step. Returns its length, or NaN if the ranges do not fix a position. */
static double improve(struct cairn_tag_fix *fix, const struct problem *problem)
{
    double normal[3][3] = {{0}, {0}, {0, 0, 1 / cairn_square(problem->height_sigma_m)}};
    struct cairn_vec3 from_m = fix->position_m;
    struct cairn_vec3 sum = {0, 0, (problem->height_m - from_m.z) * normal[2][2]};
    double weight = 1 / cairn_square(problem->range_sigma_m);
    for (size_t i = 0; i < problem->count; i++) {
        struct cairn_vec3 away = cairn_vec3_sub(from_m, problem->ranges[i].anchor_m);
        away = cairn_vec3_scale(away, 1 / fmax(cairn_vec3_norm(away), 1e-3));
        cairn_normal_add(&normal[0][0], 3, away, 0, weight);
        sum = cairn_vec3_step(sum, away, weight * excess_m(&problem->ranges[i], from_m));
    }
    if (!cairn_cholesky(&normal[0][0], 3, 3))
        return NAN;
    for (int i = 0; i < 3; i++) {
        double column[3] = {i == 0, i == 1, i == 2};
        cairn_cholesky_solve(&normal[0][0], 3, 3, column);
        fix->covariance_m2.row[i] = cairn_vec3_load(column);
    }
    /* The full step overshoots in the anchors' plane, and by kilometres after a wild range. */
    struct cairn_vec3 step_m = cairn_mat3_apply(fix->covariance_m2, sum);
    double cost = cost_at(problem, from_m);
    for (int i = 0; i < MOST_HALVINGS; i++, step_m = cairn_vec3_scale(step_m, 0.5))
        if (cost_at(problem, cairn_vec3_add(from_m, step_m)) < cost) {
            fix->position_m = cairn_vec3_add(from_m, step_m);
            return cairn_vec3_norm(step_m);
        }
    return 0;
}

static bool refine(struct cairn_tag_fix *fix, const struct problem *problem)
{
    double step_m = INFINITY;
    for (int i = 0; i < MOST_STEPS && step_m > 1e-3; i++)
        step_m = improve(fix, problem);
    fix->chi_square = chi_square_at(problem, fix->position_m);
    return !isnan(step_m);
}

static struct cairn_tag_fix solve(const struct cairn_anchor_range *ranges, size_t count,
                                  struct cairn_tag_model tag)
{
    struct cairn_tag_fix fix = {.used = count};
    if (count < 3)
        return fix;
    struct problem problem = problem_of(ranges, count, tag);
    fix.position_m.z = problem.height_m;
    if (!solve_linear(ranges, count, tag.range_sigma_m, &fix.position_m))
        fix.result = CAIRN_TAG_COLLINEAR;
    else if (refine(&fix, &problem))
        fix.result = fix.chi_square < gsl_cdf_chisq_Qinv(FALSE_ALARM, (double)count - 2)
                         ? CAIRN_TAG_FIXED
                         : CAIRN_TAG_INCONSISTENT;
    return fix;
}

static void leave_out(struct cairn_anchor_range *rest, const struct cairn_anchor_range *ranges,
                      size_t count, size_t index)
{
    memcpy(rest, ranges, count * sizeof *rest);
    rest[index] = rest[count - 1];
}

struct cairn_tag_fix cairn_multilaterate(const struct cairn_anchor_range *ranges, size_t count,
                                         struct cairn_tag_model tag)
{
    struct cairn_tag_fix best = solve(ranges, count, tag);
    if (best.result != CAIRN_TAG_INCONSISTENT || count < 5)
        return best;
    for (size_t i = 0; i < count; i++) {
        struct cairn_anchor_range rest[CAIRN_ROUND_RANGES];
        leave_out(rest, ranges, count, i);
        struct cairn_tag_fix fix = solve(rest, count - 1, tag);
        if (fix.result == CAIRN_TAG_FIXED && fix.chi_square < best.chi_square)
            best = fix;
    }
    return best;
}

struct cairn_mat3 cairn_blockage_doubt(const struct cairn_anchor_range *ranges,
                                       const struct cairn_tag_fix *fix, struct cairn_tag_model tag,
                                       struct cairn_vec3 claimed_m)
{
    struct cairn_tag_fix rivals[CAIRN_ROUND_RANGES];
    size_t count = 0;
    double least = INFINITY;
    for (size_t i = 0; fix->result == CAIRN_TAG_INCONSISTENT && i < fix->used; i++) {
        struct cairn_anchor_range rest[CAIRN_ROUND_RANGES];
        leave_out(rest, ranges, fix->used, i);
        struct problem problem = problem_of(rest, fix->used - 1, tag);
        rivals[count] = *fix;
        refine(&rivals[count], &problem);
        if (excess_m(&ranges[i], rivals[count].position_m) > 0)
            least = fmin(least, rivals[count++].chi_square);
    }
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += exp((least - rivals[i].chi_square) / 2);
    struct cairn_mat3 doubt_m2 = {0};
    for (size_t i = 0; i < count; i++)
        doubt_m2 = cairn_mat3_add_outer(doubt_m2, cairn_vec3_sub(rivals[i].position_m, claimed_m),
                                        exp((least - rivals[i].chi_square) / 2) / total);
    return doubt_m2;
}
