#include "gnss/tracker.h"

#include "core/memory.h"
#include "core/statistics.h"
#include "gnss/smoother.h"

#include <stdlib.h>
#include <string.h>

#define MILLISECOND_M (CAIRN_LIGHT_M_S / 1000)
#define FASTEST_RANGE_M_S 2000.0 /* with the drift of a poor crystal */
#define CLOCK_JUMP_TOLERANCE_M 100.0

/* Some five sigmas of raw code at a low elevation; the dual combination is three times as noisy. */
#define SINGLE_OUTLIER_M 6.0
#define DUAL_OUTLIER_M 15.0

/* How far the two carriers may part between epochs: noise, and the ionosphere's change. */
#define PARTING_M 0.12
#define PARTING_M_S 0.02

/* Without a flag, a carrier is believed continuous across this many intervals or this long. */
#define LONGEST_GAP_INTERVALS 2.5
#define LONGEST_GAP_S 5.0

struct channel {
    cairn_time seen;
    struct cairn_range last;
    struct cairn_smoother single, dual;
};

struct cairn_tracker {
    unsigned systems;
    bool one_band;
    double time_constant_s;
    cairn_time last_time; /* 0 before the first epoch */
    double steps_s[3];    /* between the last epochs, the newest first; 0 where unknown */
    struct channel *channels[CAIRN_RANGING_SATS];
    struct cairn_ranges out;
    size_t capacity;
};

struct cairn_tracker *cairn_tracker_create(unsigned systems, double time_constant_s)
{
    struct cairn_tracker *tracker = CAIRN_NEW(struct cairn_tracker);
    tracker->systems = systems & CAIRN_ALL_RANGING;
    tracker->time_constant_s = time_constant_s;
    return tracker;
}

void cairn_tracker_destroy(struct cairn_tracker *tracker)
{
    if (!tracker)
        return;
    for (size_t sat = 0; sat < CAIRN_COUNT(tracker->channels); sat++)
        free(tracker->channels[sat]);
    free(tracker->out.ranges);
    free(tracker);
}

void cairn_tracker_use_one_band(struct cairn_tracker *tracker)
{
    tracker->one_band = true;
}

/* The middle of the last three steps: one gap, or one early epoch, does not change it. */
static double learn_interval(struct cairn_tracker *tracker, double step_s, double stated_s)
{
    if (step_s > 0) {
        memmove(tracker->steps_s + 1, tracker->steps_s, 2 * sizeof(double));
        tracker->steps_s[0] = step_s;
    }
    double steps_s[3];
    size_t count = 0;
    for (; count < 3 && tracker->steps_s[count] > 0; count++)
        steps_s[count] = tracker->steps_s[count];
    if (count < 3 && stated_s > 0)
        return stated_s;
    return count == 0   ? 0
           : count == 2 ? fmin(steps_s[0], steps_s[1])
                        : cairn_median(steps_s, count);
}

static void pick_bands(struct cairn_range *range, const struct cairn_observation *observation,
                       const struct cairn_navigation *navigation, cairn_time time, bool one_band)
{
    enum cairn_system system = cairn_sat_system(observation->sat);
    int channel = cairn_navigation_channel(navigation, observation, time);
    range->sat = observation->sat;
    cairn_band_pick(observation, cairn_primary_band(system), channel, &range->first);

    /* Galileo's bands have their own ephemerides: prefer a band that has one. */
    struct cairn_band tracked = {.code_m = NAN, .carrier_m = NAN, .cn0_dbhz = NAN};
    for (const char *band = cairn_second_bands(system); *band && !one_band; band++) {
        if (!cairn_band_pick(observation, *band, channel, &range->second))
            continue;
        if (system != CAIRN_GALILEO || cairn_navigation_choose(navigation, range->sat, *band, time))
            return;
        tracked = range->second;
    }
    range->second = tracked;
}

static const struct channel *followed(const struct cairn_tracker *tracker, cairn_sat sat)
{
    const struct channel *channel = tracker->channels[sat];
    return channel && channel->seen == tracker->last_time ? channel : NULL;
}

/*
 * Notes whether the clock has jumped, and returns the whole milliseconds, in metres, by which most
 * codes have stepped against their carriers. Some receivers step the carriers too.
 */
static double clock_jump_m(struct cairn_tracker *tracker, double step_s)
{
    double codes_m[CAIRN_EPOCH_SATS];
    double partings_m[CAIRN_EPOCH_SATS];
    size_t count = 0;
    bool any_large = false;
    for (size_t i = 0; step_s > 0 && i < tracker->out.count; i++) {
        const struct cairn_band *now = &tracker->out.ranges[i].first;
        const struct channel *channel = followed(tracker, tracker->out.ranges[i].sat);
        if (!channel)
            continue;
        codes_m[count] = now->code_m - channel->last.first.code_m;
        partings_m[count] = codes_m[count] - (now->carrier_m - channel->last.first.carrier_m);
        any_large |= fabs(codes_m[count]) + fabs(partings_m[count]) > MILLISECOND_M / 2;
        count += isfinite(partings_m[count]) != 0;
    }
    tracker->out.clock_jumped = false;
    if (!any_large)
        return 0;
    double parting_m = cairn_median(partings_m, count);
    double jump_m = round(parting_m / MILLISECOND_M) * MILLISECOND_M;
    if (count < 3 || fabs(parting_m - jump_m) > CLOCK_JUMP_TOLERANCE_M)
        jump_m = 0;
    tracker->out.clock_jumped = jump_m != 0 || fabs(cairn_median(codes_m, count)) >
                                                   MILLISECOND_M / 2 + FASTEST_RANGE_M_S * step_s;
    return jump_m;
}

static bool continues(const struct cairn_band *now, const struct cairn_band *then)
{
    return isfinite(now->carrier_m - then->carrier_m) && !now->loss_of_lock &&
           now->frequency_hz == then->frequency_hz && strcmp(now->code, then->code) == 0 &&
           strcmp(now->carrier_code, then->carrier_code) == 0;
}

static struct cairn_smoothed smooth(struct cairn_smoother *smoother, bool continuous, double jump_m,
                                    struct cairn_smoother_step step)
{
    if (!continuous)
        *smoother = (struct cairn_smoother){0};
    if (!isfinite(step.code_m))
        return (struct cairn_smoothed){0};
    smoother->range_m += jump_m;
    bool usable = cairn_smoother_update(smoother, step);
    return (struct cairn_smoothed){usable, smoother->range_m, smoother->innovation_m,
                                   cairn_smoother_inflation(smoother), smoother->lag_s};
}

static void follow(struct cairn_tracker *tracker, struct cairn_range *range, double step_s,
                   double jump_m)
{
    bool unbroken = step_s > 0 && followed(tracker, range->sat);
    if (!tracker->channels[range->sat])
        tracker->channels[range->sat] = CAIRN_NEW(struct channel);
    struct channel *channel = tracker->channels[range->sat];
    const struct cairn_band *first = &range->first;
    const struct cairn_band *second = &range->second;

    bool single = unbroken && continues(first, &channel->last.first);
    bool dual = single && continues(second, &channel->last.second);
    double parting_m = (first->carrier_m - channel->last.first.carrier_m) -
                       (second->carrier_m - channel->last.second.carrier_m);
    if (dual && fabs(parting_m) > PARTING_M + PARTING_M_S * step_s)
        single = dual = false;

    struct cairn_smoother_step step = {first->code_m, first->carrier_m, step_s,
                                       tracker->time_constant_s, SINGLE_OUTLIER_M};
    range->single = smooth(&channel->single, single, jump_m, step);
    double a = cairn_range_dual_factor(range);
    step.code_m = a * first->code_m + (1 - a) * second->code_m;
    step.carrier_m = a * first->carrier_m + (1 - a) * second->carrier_m;
    step.outlier_m = DUAL_OUTLIER_M;
    range->dual = smooth(&channel->dual, dual, jump_m, step);

    /* After outliers have restarted the filter, it may be the carrier that jumped. */
    single &= channel->single.span_s > 0 || channel->single.outliers;
    range->locked_since = single ? channel->last.locked_since : tracker->out.time;
    range->both_locked_since = single && dual ? channel->last.both_locked_since : tracker->out.time;
    channel->last = *range;
    channel->seen = tracker->out.time;
}

const struct cairn_ranges *cairn_tracker_update(struct cairn_tracker *tracker,
                                                const struct cairn_epoch *epoch,
                                                const struct cairn_navigation *navigation)
{
    if (tracker->last_time && epoch->time == tracker->last_time)
        return NULL;
    struct cairn_ranges *out = &tracker->out;
    double step_s = tracker->last_time ? cairn_seconds(epoch->time - tracker->last_time) : 0;
    out->time = epoch->time;
    out->interval_s = learn_interval(tracker, step_s, epoch->interval_s);
    if (epoch->restarted || step_s > fmax(LONGEST_GAP_INTERVALS * out->interval_s, LONGEST_GAP_S))
        step_s = 0;

    out->ranges = cairn_grow(out->ranges, &tracker->capacity, epoch->count, sizeof *out->ranges);
    out->count = 0;
    for (size_t i = 0; i < epoch->count; i++)
        if (tracker->systems >> cairn_sat_system(epoch->sats[i].sat) & 1)
            pick_bands(&out->ranges[out->count++], &epoch->sats[i], navigation, epoch->time,
                       tracker->one_band);

    double jump_m = clock_jump_m(tracker, step_s);
    for (size_t i = 0; i < out->count; i++)
        follow(tracker, &out->ranges[i], step_s, jump_m);
    tracker->last_time = epoch->time;
    return out;
}

double cairn_range_dual_factor(const struct cairn_range *range)
{
    if (range->first.frequency_hz <= 0 || range->second.frequency_hz <= 0)
        return NAN;
    return 1 / (1 - cairn_square(range->second.frequency_hz / range->first.frequency_hz));
}

bool cairn_ranges_have_ephemeris(const struct cairn_ranges *ranges,
                                 const struct cairn_navigation *navigation)
{
    for (const struct cairn_range *r = ranges->ranges; r < ranges->ranges + ranges->count; r++)
        if (cairn_navigation_choose(navigation, r->sat, r->first.code[0], ranges->time) ||
            cairn_navigation_choose(navigation, r->sat, r->second.code[0], ranges->time))
            return true;
    return false;
}
