#include "radar/review.h"

#define CROWDED_SIGMAS 6.0
#define TRIAL_SCANS 12 /* before an aid that the search did not match is judged */

static bool is_crowded(struct cairn_watches watches, const struct cairn_watch *watch,
                       const double *sigma)
{
    struct cairn_polar own = watch->reference.place;
    for (const struct cairn_watch *other = watches.items; other < watches.items + watches.count;
         other++) {
        struct cairn_polar place = other->reference.place;
        double across = cairn_axis_difference(CAIRN_AZIMUTH, place.azimuth_rad, own.azimuth_rad);
        if (other != watch && other->state != CAIRN_WATCH_NONE &&
            cairn_square((place.range_m - own.range_m) / sigma[CAIRN_RANGE]) +
                    cairn_square(across / sigma[CAIRN_AZIMUTH]) <
                cairn_square(CROWDED_SIGMAS))
            return true;
    }
    return false;
}

void cairn_review_crowding(struct cairn_watches watches, const double sigma[CAIRN_POLAR_AXES])
{
    for (size_t i = 0; i < watches.count; i++) {
        struct cairn_watch *watch = &watches.items[i];
        if (watch->state == CAIRN_WATCH_NONE)
            continue;
        bool crowded = is_crowded(watches, watch, sigma);
        if (crowded != (watch->state == CAIRN_WATCH_CROWDED))
            cairn_watch_reset(watch, crowded ? CAIRN_WATCH_CROWDED : CAIRN_WATCH_SOUGHT);
    }
}

static void drop(struct cairn_watch *watch, enum cairn_watch_state state)
{
    double residual[CAIRN_POLAR_AXES] = {watch->residual[0], watch->residual[1]};
    cairn_watch_reset(watch, state);
    watch->residual[0] = residual[0];
    watch->residual[1] = residual[1];
    watch->absence = CAIRN_AID_GONE;
}

/* For an aid that is sought, or has been dropped. */
static void try_out(struct cairn_watch *watch, const struct cairn_bias_fit *solution,
                    const struct cairn_radar *radar)
{
    unsigned trial_scans = watch->state == CAIRN_WATCH_SOUGHT ? TRIAL_SCANS : CAIRN_RECENT_SCANS;
    if (watch->absence > 0 || watch->scans < trial_scans ||
        cairn_watch_tally(watch, CAIRN_AZIMUTH, 0, CAIRN_RECENT_SCANS).weight < TRIAL_SCANS / 3.0)
        return;
    if (cairn_bias_fit_agrees(solution, watch, radar)) {
        watch->state = CAIRN_WATCH_USED;
    } else if (watch->scans >= CAIRN_RECENT_SCANS) {
        for (int axis = 0; axis < CAIRN_POLAR_AXES; axis++)
            watch->residual[axis] =
                cairn_bias_fit_residual(solution, watch, axis, CAIRN_RECENT_SCANS);
        /* Its next trial is on new scans: one repeated on nearly the same ones passes by luck. */
        drop(watch, CAIRN_WATCH_RESIDUAL);
    }
}

void cairn_review_aids(struct cairn_watches watches, const struct cairn_bias_fit *solution,
                       const struct cairn_radar *radar)
{
    struct cairn_watch *outlier = cairn_bias_fit_outlier(watches, radar);
    if (outlier)
        drop(outlier, CAIRN_WATCH_RESIDUAL);
    for (size_t i = 0; i < watches.count; i++) {
        struct cairn_watch *watch = &watches.items[i];
        bool hoped_for = watch->state == CAIRN_WATCH_USED || watch->state == CAIRN_WATCH_SOUGHT;
        if (hoped_for && watch->absence >= CAIRN_AID_GONE)
            drop(watch, CAIRN_WATCH_UNSEEN);
        else if (watch->state >= CAIRN_WATCH_SOUGHT && watch->state != CAIRN_WATCH_USED)
            try_out(watch, solution, radar);
    }
}
