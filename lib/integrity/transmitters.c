#include "integrity/transmitters.h"

#include "core/matrix.h"

#include <string.h>

#define MOST_STEPS 200
#define CONVERGED_M 1e-5

/* A second solution is taken seriously unless it fits this much worse than the first, in χ². */
#define MIRROR_REJECTED 40.0

struct attempt {
    const struct cairn_ranging *ranging;
    const bool *excluded;
    bool with_height;
    struct cairn_problem *problem;
};

/* Makes the problem at a point, with the best clock taken out of the residuals; returns χ². */
static double linearise(const struct attempt *attempt, const struct cairn_frame *frame)
{
    const struct cairn_ranging *ranging = attempt->ranging;
    struct cairn_problem *problem = attempt->problem;
    double variance_m2 = cairn_square(ranging->trust.sigma_m);
    double clock_m = 0;
    memset(problem->group_priors, 0, sizeof problem->group_priors);
    problem->count = 0;
    for (size_t i = 0; i < ranging->count; i++) {
        if (attempt->excluded && attempt->excluded[i])
            continue;
        struct cairn_vec3 away =
            cairn_frame_to_enu(frame, cairn_vec3_sub(frame->origin_m, ranging->transmitters_m[i]));
        double distance_m = fmax(cairn_vec3_norm(away), 1e-9);
        problem->measurements[problem->count++] =
            (struct cairn_measurement){cairn_vec3_scale(away, 1 / distance_m),
                                       ranging->clock ? 0 : CAIRN_NONE,
                                       CAIRN_NONE,
                                       variance_m2,
                                       variance_m2,
                                       ranging->trust.bias_m,
                                       ranging->trust.prior,
                                       ranging->ranges_m[i] - distance_m};
        clock_m += ranging->ranges_m[i] - distance_m;
    }
    for (size_t i = 0; ranging->clock && i < problem->count; i++)
        problem->measurements[i].residual_m -= clock_m / (double)problem->count;
    if (attempt->with_height)
        cairn_problem_add_height(problem, frame, ranging->height);

    double chi_square = 0;
    for (size_t i = 0; i < problem->count; i++)
        chi_square += cairn_square(problem->measurements[i].residual_m) /
                      problem->measurements[i].integrity_m2;
    return chi_square;
}

static bool damped_step(const struct cairn_problem *problem, double damping,
                        struct cairn_vec3 *step_m)
{
    double normal[4][4] = {{0}};
    double x[4] = {0};
    for (const struct cairn_measurement *m = problem->measurements;
         m < problem->measurements + problem->count; m++) {
        cairn_normal_add(&normal[0][0], 4, m->gradient, m->clock == CAIRN_NONE ? 0 : 3,
                         1 / m->integrity_m2);
        x[0] += m->gradient.x * m->residual_m / m->integrity_m2;
        x[1] += m->gradient.y * m->residual_m / m->integrity_m2;
        x[2] += m->gradient.z * m->residual_m / m->integrity_m2;
    }
    double trace = normal[0][0] + normal[1][1] + normal[2][2];
    size_t order = normal[3][3] > 0 ? 4 : 3;
    for (size_t axis = 0; axis < 3; axis++)
        normal[axis][axis] += damping * trace;
    if (!cairn_cholesky(&normal[0][0], order, 4))
        return false;
    cairn_cholesky_solve(&normal[0][0], order, 4, x);
    *step_m = (struct cairn_vec3){x[0], x[1], x[2]};
    return true;
}

/* Levenberg-Marquardt from the frame's origin. Returns χ², or infinity if it does not settle. */
static double descend(const struct attempt *attempt, struct cairn_frame *frame)
{
    double damping = 1e-3;
    double chi_square = linearise(attempt, frame);
    struct cairn_vec3 step_m;
    for (int i = 0; i < MOST_STEPS && damped_step(attempt->problem, damping, &step_m); i++) {
        if (cairn_vec3_norm(step_m) < CONVERGED_M)
            return chi_square;
        struct cairn_frame next =
            cairn_frame_at(cairn_vec3_add(frame->origin_m, cairn_frame_to_ecef(frame, step_m)));
        double next_chi_square = linearise(attempt, &next);
        bool better = next_chi_square < chi_square;
        damping = fmax(damping * (better ? 0.2 : 8), 1e-9);
        if (better)
            *frame = next;
        chi_square = better ? next_chi_square : linearise(attempt, frame);
    }
    return INFINITY;
}

struct minimum {
    struct cairn_frame frame;
    double chi_square;
};

/*
 * Starts on each side of the transmitters along each axis, so that a plane of any tilt is
 * straddled.
 */
#define STARTS 6
static void search(const struct attempt *attempt, struct minimum *minima)
{
    const struct cairn_ranging *ranging = attempt->ranging;
    struct cairn_vec3 centre_m = {0, 0, 0};
    double spread_m = 0;
    for (size_t i = 0; i < ranging->count; i++)
        centre_m =
            cairn_vec3_step(centre_m, ranging->transmitters_m[i], 1 / (double)ranging->count);
    for (size_t i = 0; i < ranging->count; i++)
        spread_m +=
            cairn_vec3_distance(centre_m, ranging->transmitters_m[i]) / (double)ranging->count;

    struct cairn_frame centre = cairn_frame_at(centre_m);
    const struct cairn_vec3 axes[] = {centre.up, centre.east, centre.north};
    for (size_t i = 0; i < STARTS; i++) {
        minima[i].frame =
            cairn_frame_at(cairn_vec3_step(centre_m, axes[i / 2], (i % 2 ? -0.5 : 0.5) * spread_m));
        minima[i].chi_square = descend(attempt, &minima[i].frame);
    }
}

static const struct minimum *best_of(const struct minimum *minima)
{
    const struct minimum *best = minima;
    for (size_t i = 1; i < STARTS; i++)
        best = minima[i].chi_square < best->chi_square ? &minima[i] : best;
    return best;
}

/* The furthest from the fix among the minima that fit, if they are not all one. */
static struct cairn_vec3 mirror_of(const struct minimum *minima, const struct cairn_frame *fix,
                                   double sigma_m)
{
    const struct minimum *best = best_of(minima);
    struct cairn_vec3 furthest_m = {0, 0, 0};
    bool several = false;
    for (const struct minimum *m = minima; m < minima + STARTS; m++) {
        if (!(m->chi_square < best->chi_square + MIRROR_REJECTED))
            continue;
        struct cairn_vec3 offset_m =
            cairn_frame_to_enu(fix, cairn_vec3_sub(m->frame.origin_m, fix->origin_m));
        several |= cairn_vec3_distance(m->frame.origin_m, best->frame.origin_m) > sigma_m;
        furthest_m =
            cairn_vec3_norm(offset_m) > cairn_vec3_norm(furthest_m) ? offset_m : furthest_m;
    }
    return several ? furthest_m : (struct cairn_vec3){0, 0, 0};
}

bool cairn_ranging_solve(const struct cairn_ranging *ranging, const bool *excluded,
                         struct cairn_ranging_fix *fix, struct cairn_problem *problem)
{
    bool with_height = !isnan(ranging->height.height_m) && !(excluded && excluded[ranging->count]);
    struct attempt attempt = {ranging, excluded, with_height, problem};
    struct minimum minima[STARTS];
    if (!ranging->count)
        return false;
    search(&attempt, minima);
    if (!isfinite(best_of(minima)->chi_square))
        return false;
    fix->frame = best_of(minima)->frame;
    fix->mirror_m = mirror_of(minima, &fix->frame, ranging->trust.sigma_m);

    /* The height tells the two apart only while it is sound. */
    fix->mirror_if_height_fails_m = (struct cairn_vec3){0, 0, 0};
    if (with_height) {
        search(&(struct attempt){ranging, excluded, false, problem}, minima);
        fix->mirror_if_height_fails_m = mirror_of(minima, &fix->frame, ranging->trust.sigma_m);
    }
    fix->nearest_m = INFINITY;
    for (size_t i = 0; i < ranging->count; i++)
        fix->nearest_m = fmin(fix->nearest_m,
                              cairn_vec3_distance(fix->frame.origin_m, ranging->transmitters_m[i]));
    linearise(&attempt, &fix->frame);
    return true;
}
