#include "radar/calibrator.h"

#include "core/memory.h"
#include "radar/noise.h"
#include "radar/review.h"

#include <stdlib.h>

/* Log odds. Three scans at the least can overturn an estimate, or confirm one. */
#define LOST 13.0
#define MOST_EVIDENCE 4.5

#define SETTLING_SCANS 20 /* after a step */

/* A plot this many scans early or late is a stray; a run of strays is a jump in time. */
#define EARLY_SCANS 2
#define LATE_SCANS 10
#define STRAYS_IN_A_JUMP 5

struct cairn_radar_calibrator {
    struct cairn_radar_calibration result;
    size_t capacity;
    bool aids_changed;
    double reach_m; /* beyond it no plot can be an aid's */
    struct cairn_noise noise[CAIRN_POLAR_AXES];
    struct cairn_search search;
    struct cairn_picture picture;

    cairn_time scan_start, latest; /* `latest` is 0 while the scan has no plot */
    unsigned strays;

    double doubt;       /* the log odds that the echoes have left the gates, from 0 to LOST */
    size_t doubt_scans; /* since it was 0 */
    unsigned settling;
};

struct cairn_radar_calibrator *cairn_radar_calibrator_create(const struct cairn_radar *radar)
{
    struct cairn_radar_calibrator *calibrator = CAIRN_NEW(struct cairn_radar_calibrator);
    calibrator->result.radar = *radar;
    for (int axis = 0; axis < CAIRN_POLAR_AXES; axis++)
        calibrator->noise[axis] = cairn_noise_start(radar->sigma[axis]);
    return calibrator;
}

void cairn_radar_calibrator_destroy(struct cairn_radar_calibrator *calibrator)
{
    if (!calibrator)
        return;
    cairn_search_release(&calibrator->search);
    cairn_picture_release(&calibrator->picture);
    free(calibrator->result.watches.items);
    free(calibrator);
}

const struct cairn_radar_calibration *
cairn_radar_calibrator_result(const struct cairn_radar_calibrator *calibrator)
{
    return &calibrator->result;
}

void cairn_radar_calibrator_set_scan(struct cairn_radar_calibrator *calibrator, double scan_s)
{
    calibrator->result.radar.scan_s = scan_s;
}

void cairn_radar_calibrator_set_aid(struct cairn_radar_calibrator *calibrator, size_t index,
                                    const struct cairn_landmark *reference)
{
    struct cairn_watches *watches = &calibrator->result.watches;
    const struct cairn_radar *radar = &calibrator->result.radar;
    watches->items =
        cairn_grow(watches->items, &calibrator->capacity, index + 1, sizeof *watches->items);
    while (watches->count <= index)
        watches->items[watches->count++] = (struct cairn_watch){0};
    watches->items[index] = (struct cairn_watch){0};
    calibrator->aids_changed = true;
    if (!reference)
        return;
    watches->items[index].reference = *reference;
    cairn_watch_reset(&watches->items[index], CAIRN_WATCH_SOUGHT);
    calibrator->reach_m =
        fmax(calibrator->reach_m, reference->place.range_m * (1 + radar->max_range_gain) +
                                      radar->max_range_bias_m + 40 * radar->sigma[CAIRN_RANGE] +
                                      12 * reference->sigma_m);
}

static size_t count_references(const struct cairn_radar_calibration *result)
{
    size_t count = 0;
    for (size_t i = 0; i < result->watches.count; i++)
        count += result->watches.items[i].state >= CAIRN_WATCH_SOUGHT;
    return count;
}

/* The estimate */

static bool has_estimate(const struct cairn_radar_calibration *result)
{
    return result->status >= CAIRN_UNCONFIRMED;
}

static void discard_estimate(struct cairn_radar_calibrator *calibrator)
{
    struct cairn_radar_calibration *result = &calibrator->result;
    for (size_t i = 0; i < result->watches.count; i++)
        if (result->watches.items[i].state >= CAIRN_WATCH_SOUGHT)
            cairn_watch_reset(&result->watches.items[i], CAIRN_WATCH_SOUGHT);
    result->solution = (struct cairn_bias_fit){0};
    result->status = CAIRN_SEARCHING;
    result->lost = false;
    calibrator->doubt = 0;
    calibrator->doubt_scans = 0;
    cairn_search_forget(&calibrator->search);
}

static void solve(struct cairn_radar_calibrator *calibrator)
{
    struct cairn_radar_calibration *result = &calibrator->result;
    result->solution = cairn_bias_fit_find(result->watches, &result->radar);
    if (!result->solution.used)
        discard_estimate(calibrator);
}

static void note_step(struct cairn_radar_calibrator *calibrator)
{
    calibrator->result.stepped = true;
    calibrator->settling = SETTLING_SCANS;
}

/* What came while the doubt grew was clutter, or a changed radar's. */
static void suspend(struct cairn_radar_calibrator *calibrator)
{
    struct cairn_radar_calibration *result = &calibrator->result;
    for (size_t i = 0; i < result->watches.count; i++) {
        cairn_watch_settle(&result->watches.items[i], calibrator->doubt_scans);
        result->watches.items[i].absence = 0;
    }
    if (result->status == CAIRN_RADAR_CALIBRATED)
        cairn_search_forget(&calibrator->search);
    result->status = CAIRN_UNCONFIRMED;
    calibrator->doubt = LOST;
    calibrator->doubt_scans = 0;
}

/* Returns the log odds that the echoes of the aids in use are still in their gates. */
static double observe(struct cairn_radar_calibrator *calibrator)
{
    struct cairn_radar_calibration *result = &calibrator->result;
    const struct cairn_search *search = &calibrator->search;
    size_t count = search->count - search->scan_start;
    cairn_picture_fill(&calibrator->picture, count ? search->blips + search->scan_start : NULL,
                       count, CAIRN_DEGREE);
    double evidence = 0;
    for (size_t i = 0; i < result->watches.count; i++) {
        struct cairn_watch *watch = &result->watches.items[i];
        if (watch->state < CAIRN_WATCH_SOUGHT)
            continue;
        double own = cairn_watch_observe(watch, &calibrator->picture, &result->radar,
                                         &result->solution.bias, result->solution.survey_m);
        watch->absence = fmin(fmax(watch->absence - own, 0), CAIRN_AID_GONE);
        if (watch->state != CAIRN_WATCH_USED)
            continue;
        evidence += own;
        for (int axis = 0; axis < CAIRN_POLAR_AXES && !watch->reference.wanders; axis++)
            cairn_noise_update(&calibrator->noise[axis], watch, axis);
    }
    for (int axis = 0; axis < CAIRN_POLAR_AXES; axis++)
        result->radar.sigma[axis] = cairn_noise_sigma(&calibrator->noise[axis]);
    return fmin(fmax(evidence, -MOST_EVIDENCE), MOST_EVIDENCE);
}

static void follow(struct cairn_radar_calibrator *calibrator)
{
    struct cairn_radar_calibration *result = &calibrator->result;
    calibrator->doubt = fmax(calibrator->doubt - observe(calibrator), 0);
    calibrator->doubt_scans = calibrator->doubt > 0 ? calibrator->doubt_scans + 1 : 0;
    if (calibrator->doubt >= LOST) {
        result->lost |= result->status == CAIRN_RADAR_CALIBRATED;
        suspend(calibrator);
    }
    if (result->status == CAIRN_UNCONFIRMED && calibrator->doubt > 0)
        return;
    if (cairn_bias_fit_stepped(result->watches, &result->radar)) {
        note_step(calibrator);
        discard_estimate(calibrator);
        return;
    }
    result->status = CAIRN_RADAR_CALIBRATED;
    result->lost = false;
    calibrator->settling -= calibrator->settling > 0;
    result->stepped = calibrator->settling > 0;

    cairn_review_aids(result->watches, &result->solution, &result->radar);
    solve(calibrator);
}

/* The search */

static bool match_differs(const struct cairn_radar_calibrator *calibrator)
{
    const struct cairn_radar_calibration *result = &calibrator->result;
    for (size_t i = 0; i < result->watches.count; i++)
        if (calibrator->search.found[i] &&
            cairn_bias_differs(&result->match.best, &result->solution.bias, &result->radar,
                               result->watches.items[i].reference.place.range_m))
            return true;
    return false;
}

static void adopt_match(struct cairn_radar_calibrator *calibrator)
{
    struct cairn_radar_calibration *result = &calibrator->result;
    discard_estimate(calibrator);
    for (size_t i = 0; i < result->watches.count; i++) {
        const struct cairn_echo *echo = calibrator->search.found[i];
        struct cairn_watch *watch = &result->watches.items[i];
        if (!echo)
            continue;
        struct cairn_polar listed = watch->reference.place;
        watch->state = CAIRN_WATCH_USED;
        watch->detection = echo->detection;
        watch->settled[CAIRN_RANGE] =
            (struct cairn_offset_tally){echo->weight, echo->place.range_m - listed.range_m};
        watch->settled[CAIRN_AZIMUTH] = (struct cairn_offset_tally){
            echo->weight, cairn_wrap_angle(echo->place.azimuth_rad - listed.azimuth_rad)};
    }
    result->status = CAIRN_RADAR_CALIBRATED;
    solve(calibrator);
}

static void look(struct cairn_radar_calibrator *calibrator)
{
    struct cairn_radar_calibration *result = &calibrator->result;
    result->match = cairn_search_look(&calibrator->search, result->watches, &result->radar);
    if (result->match.verdict != CAIRN_MATCHED) {
        if (!has_estimate(result))
            result->status =
                result->match.verdict == CAIRN_AMBIGUOUS ? CAIRN_MATCH_AMBIGUOUS : CAIRN_NOT_FOUND;
        result->lost = result->status == CAIRN_UNCONFIRMED;
        return;
    }
    bool differs = has_estimate(result) && match_differs(calibrator);
    if (differs)
        note_step(calibrator);
    if (differs || result->status != CAIRN_RADAR_CALIBRATED)
        adopt_match(calibrator);
}

/* Scans */

bool cairn_radar_calibrator_flush(struct cairn_radar_calibrator *calibrator)
{
    struct cairn_radar_calibration *result = &calibrator->result;
    if (!calibrator->latest)
        return false;
    if (has_estimate(result))
        cairn_bias_fit_age(result->watches, &result->radar,
                           fabs(cairn_seconds(calibrator->latest - result->time)));
    result->time = calibrator->latest;
    calibrator->latest = 0;
    if (calibrator->aids_changed) {
        calibrator->aids_changed = false;
        cairn_review_crowding(result->watches,
                              (double[]){calibrator->noise[CAIRN_RANGE].stated_sigma,
                                         calibrator->noise[CAIRN_AZIMUTH].stated_sigma});
        if (has_estimate(result))
            solve(calibrator);
    }

    size_t references = count_references(result);
    if (!references || result->status == CAIRN_NO_AIDS)
        result->status = references ? CAIRN_SEARCHING : CAIRN_NO_AIDS;
    if (has_estimate(result))
        follow(calibrator);

    /* An estimate that leaves half the aids unexplained may be false, so the search goes on. */
    if (!references ||
        (result->status == CAIRN_RADAR_CALIBRATED && 2 * result->solution.used > references))
        cairn_search_forget(&calibrator->search);
    else if (cairn_search_end_scan(&calibrator->search))
        look(calibrator);
    return true;
}

void cairn_radar_calibrator_interrupt(struct cairn_radar_calibrator *calibrator)
{
    cairn_radar_calibrator_flush(calibrator);
    if (has_estimate(&calibrator->result))
        suspend(calibrator);
    cairn_search_forget(&calibrator->search);
    calibrator->scan_start = 0;
}

bool cairn_radar_calibrator_add(struct cairn_radar_calibrator *calibrator, cairn_time time,
                                struct cairn_polar plot)
{
    cairn_time scan = cairn_span(calibrator->result.radar.scan_s);
    cairn_time into = time - calibrator->scan_start;
    bool ended = false;
    if (calibrator->scan_start && (into < -EARLY_SCANS * scan || into > LATE_SCANS * scan)) {
        if (++calibrator->strays < STRAYS_IN_A_JUMP)
            return false;
        ended = true;
        cairn_radar_calibrator_interrupt(calibrator);
    }
    calibrator->strays = 0;

    /* The first plot may be an aid's, which should not lie on the border between two scans. */
    if (!calibrator->scan_start) {
        calibrator->scan_start = time - scan / 16;
    } else if (into >= scan) {
        ended = cairn_radar_calibrator_flush(calibrator);
        calibrator->scan_start += into / scan * scan;
    }
    if (time > calibrator->latest)
        calibrator->latest = time;
    if (plot.range_m >= 0 && plot.range_m < calibrator->reach_m && isfinite(plot.azimuth_rad))
        cairn_search_add(&calibrator->search, plot);
    return ended;
}

void cairn_radar_calibrator_restore(struct cairn_radar_calibrator *calibrator, size_t index,
                                    cairn_time time,
                                    const struct cairn_offset_tally tallies[CAIRN_POLAR_AXES],
                                    const double sigma[CAIRN_POLAR_AXES])
{
    struct cairn_radar_calibration *result = &calibrator->result;
    struct cairn_watch *watch = &result->watches.items[index];
    cairn_watch_reset(watch, CAIRN_WATCH_USED);
    for (int axis = 0; axis < CAIRN_POLAR_AXES; axis++) {
        watch->settled[axis] = tallies[axis];
        calibrator->noise[axis].variance = cairn_square(sigma[axis]);
        result->radar.sigma[axis] = cairn_noise_sigma(&calibrator->noise[axis]);
    }
    result->time = time;
    result->status = CAIRN_UNCONFIRMED;
    calibrator->doubt = LOST;
    calibrator->aids_changed = true;
}
