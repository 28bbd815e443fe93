#include "pld/navigator.h"

#include "pld/modes.h"

/* The speed only sizes small terms, so that a jump in the fix is not taken for flight. */
#define FASTEST_M_S 300.0
#define SPEED_TIME_CONSTANT_S 10.0

/* Corrections have stopped when this many epochs of them, and this long, are missing. */
#define STOPPED_INTERVALS 2.5
#define STOPPED_S 5.0

/* The larger share of an alert limit that the levels take up. */
static double strain(const struct answer *answer, const struct cairn_profile *profile)
{
    return fmax(answer->protection.hpl_m / profile->hal_m,
                answer->protection.vpl_m / profile->val_m);
}

/* Levels beat none and the tighter beat the looser; then an alert, then any position. */
static bool improves_on(const struct answer *other, const struct answer *best,
                        const struct cairn_profile *profile)
{
    if (answer_has_levels(other) && answer_has_levels(best))
        return strain(other, profile) < strain(best, profile);
    if (answer_has_levels(other) || answer_has_levels(best))
        return answer_has_levels(other);
    return other->status == STATUS(ALERT) || best->mode == MODE(NO_FIX);
}

static void consider(struct answer *best, const struct answer *other,
                     const struct cairn_profile *profile)
{
    if (improves_on(other, best, profile))
        *best = *other;
}

static bool can_apply(const struct navigator *navigator,
                      const struct cairn_corrections *corrections, cairn_time time)
{
    return corrections &&
           time - corrections->time <= navigator->settings->correction_age + CAIRN_SAME_EPOCH;
}

bool navigator_has_corrections(const struct navigator *navigator,
                               const struct cairn_corrections *corrections, cairn_time time)
{
    return can_apply(navigator, corrections, time) &&
           cairn_seconds(time - corrections->time) <=
               fmax(STOPPED_INTERVALS * corrections->interval_s, STOPPED_S);
}

/* An alert stands: a weaker test that misses the same fault does not make the fix good. */
static bool is_final(const struct answer *answer)
{
    return answer->status != STATUS(UNAVAILABLE);
}

/* Tries the modes from the most accurate down, for as long as a later one could do better. */
static void choose(struct navigator *navigator, struct guard guard,
                   const struct cairn_positioning *from, const struct cairn_corrections *latest,
                   struct answer *answer)
{
    const struct cairn_profile *profile = &navigator->settings->profile;
    bool flowing = navigator_has_corrections(navigator, latest, guard.time);
    answer_none(answer, REASON(TOO_FEW_SATELLITES));
    if (flowing)
        mode_differential(guard, from, latest, navigator->speed_m_s, answer);
    if (is_final(answer))
        return;

    struct answer other;
    mode_sbas(guard, from, navigator->sbas, &other);
    consider(answer, &other, profile);
    /* For a while, coasting from a station's fix is tighter than SBAS. */
    if (!is_final(answer) ||
        (answer->status == STATUS(OK) && navigator->coaster.origin == MODE(DGNSS))) {
        coaster_solve(&navigator->coaster, guard, from, &other);
        consider(answer, &other, profile);
    }
    if (!is_final(answer) && !flowing && can_apply(navigator, latest, guard.time)) {
        mode_differential(guard, from, latest, navigator->speed_m_s, &other);
        consider(answer, &other, profile);
    }
    /* Coasting's levels grow, and in the end pass these. */
    if (!is_final(answer) || answer->mode == MODE(RELATIVE)) {
        mode_standalone(guard, from, &other);
        consider(answer, &other, profile);
    }
}

static void remember(struct navigator *navigator, const struct answer *answer, cairn_time time)
{
    if (answer->mode == MODE(NO_FIX) || answer->status == STATUS(ALERT))
        return;
    double step_s = cairn_seconds(time - navigator->last_time);
    if (navigator->last_time && step_s > 0) {
        double speed_m_s = fmin(
            cairn_vec3_distance(answer->frame.origin_m, navigator->last_m) / step_s, FASTEST_M_S);
        navigator->speed_m_s +=
            fmin(step_s / SPEED_TIME_CONSTANT_S, 1) * (speed_m_s - navigator->speed_m_s);
    }
    navigator->last_time = time;
    navigator->last_m = answer->frame.origin_m;
}

void navigator_solve(struct navigator *navigator, const struct cairn_ranges *ranges,
                     const struct cairn_corrections *latest, struct answer *answer)
{
    const struct settings *settings = navigator->settings;
    struct cairn_positioning from = {ranges, navigator->navigation, &settings->errors,
                                     settings->mask_rad};
    struct guard guard = {
        .workshop = navigator->workshop,
        .settings = settings,
        .errors = &settings->errors,
        .time = ranges->time,
        .divergence = navigator->divergence,
        .guess_m = navigator->last_time ? &navigator->last_m : NULL,
        .warnings = latest,
        .sbas = settings->use_sbas ? navigator->sbas : NULL,
        .altimeter = navigator->altimeter,
    };
    cairn_rover_divergence_update(navigator->divergence, ranges);
    choose(navigator, guard, &from, latest, answer);

    bool assured =
        answer->mode == MODE(SBAS) ||
        (answer->mode == MODE(DGNSS) && navigator_has_corrections(navigator, latest, ranges->time));
    if (assured && answer_has_levels(answer))
        coaster_anchor(&navigator->coaster, answer, ranges,
                       latest ? latest->gradient_sigma / settings->errors.gradient_sigma : 1);
    remember(navigator, answer, ranges->time);
}
