#include "monitor/channels.h"

#include "core/memory.h"
#include "core/statistics.h"
#include "gnss/orbit.h"
#include "gnss/reference.h"
#include "monitor/carrier.h"
#include "monitor/ccd.h"

#include <stdlib.h>
#include <string.h>

#define SHORTEST_STEP (950 * CAIRN_MILLISECOND)
#define LOCK_MEMORY_S 60.0
#define SMALLEST_JUMP_M 10.0

/* Fewer satellites than this cannot tell the receiver's clock from one satellite's fault. */
#define FEWEST_FOR_CLOCK 3

/* Smaller values are old receivers' units or RINEX's digits, not dB-Hz. */
#define LEAST_DBHZ 15.0

/* Past its validity an orbit still errs by far less than the threshold. */
#define OLD_SET_GRACE (30 * CAIRN_MINUTE)

struct channel {
    /* At the last step: */
    cairn_time stepped;
    double code_less_carrier_m, carrier_correction_m;
    double clock_free_m; /* the carrier correction, less the receiver's clock and a constant */
    struct cairn_ccd ccd;
    struct cairn_carrier_window window;
    double pseudoranges_m[CAIRN_CARRIER_WINDOW]; /* at the window's times */
    struct cairn_sat_readings held;

    cairn_time seen, locked_since;
    double losses;
    unsigned innovations; /* a bit for each recent one beyond its threshold */

    struct cairn_ephemeris current, trusted;
    double ephemeris_change_m;
};

struct cairn_channels {
    const struct cairn_calibration *calibration;
    cairn_time stepped;
    struct channel *channels[CAIRN_RANGING_SATS];
};

/* One satellite at one epoch. */
struct view {
    struct channel *channel;
    const struct cairn_range *range;
    const struct cairn_correction *correction;
    struct cairn_aspect aspect;
    struct cairn_sat_readings *out;
    bool continuous;
    double divergence_m, carrier_m; /* the changes since the last step */
};

struct cairn_channels *cairn_channels_create(const struct cairn_calibration *calibration)
{
    struct cairn_channels *channels = CAIRN_NEW(struct cairn_channels);
    channels->calibration = calibration;
    return channels;
}

void cairn_channels_destroy(struct cairn_channels *channels)
{
    for (size_t sat = 0; sat < CAIRN_COUNT(channels->channels); sat++)
        free(channels->channels[sat]);
    free(channels);
}

static struct cairn_reading *take(const struct cairn_channels *channels, const struct view *view,
                                  enum cairn_monitor monitor, double statistic)
{
    struct cairn_reading *reading = &view->out->by[monitor];
    if (view->aspect.interval_s <= cairn_monitor_longest_interval_s(monitor))
        *reading = cairn_reading_of(
            statistic, cairn_monitor_threshold(channels->calibration, monitor, view->aspect));
    return reading;
}

/*
 * A change of ephemeris is a step in the carrier correction: restate the whole window by the new.
 */
static void refit_window(struct channel *channel, const struct cairn_ephemeris *set,
                         const struct cairn_frame *antenna)
{
    double change_m = 0;
    for (size_t i = 0; i < channel->window.count; i++) {
        cairn_time time = channel->window.times[i];
        change_m = cairn_reference_expected_m(set, time, channel->pseudoranges_m[i], antenna) -
                   cairn_reference_expected_m(&channel->current, time, channel->pseudoranges_m[i],
                                              antenna);
        channel->window.values_m[i] += change_m;
    }
    channel->carrier_correction_m += change_m;
    channel->clock_free_m += change_m;
}

static void follow_ephemeris(struct channel *channel, const struct cairn_ephemeris *set,
                             const struct cairn_frame *antenna, cairn_time time)
{
    if (cairn_ephemeris_id_equal(set->id, channel->current.id))
        return;
    if (channel->current.sat)
        refit_window(channel, set, antenna);
    channel->current = *set;
    channel->ephemeris_change_m = NAN;
    if (channel->trusted.sat && time <= cairn_ephemeris_end(&channel->trusted) + OLD_SET_GRACE &&
        time >= cairn_ephemeris_start(&channel->trusted)) {
        struct cairn_sat_state then = cairn_orbit_state(&channel->trusted, time);
        struct cairn_sat_state now = cairn_orbit_state(set, time);
        channel->ephemeris_change_m = cairn_vec3_distance(now.position_m, then.position_m);
    }
    if (!(channel->ephemeris_change_m >
          cairn_monitor_threshold(NULL, CAIRN_MONITOR_EPHEMERIS, (struct cairn_aspect){0})))
        channel->trusted = *set;
}

static void watch_epoch(const struct cairn_channels *channels, const struct view *view,
                        cairn_time time)
{
    struct channel *channel = view->channel;
    const struct cairn_range *range = view->range;
    double since_s = cairn_seconds(time - channel->seen);

    /* The filter coasts over one outlier; two in three epochs are a fault. */
    if (isfinite(range->first.carrier_m)) {
        struct cairn_reading *reading =
            take(channels, view, CAIRN_MONITOR_INNOVATION, range->single.innovation_m);
        unsigned earlier =
            since_s > 0 && since_s < 1.5 * view->aspect.interval_s ? channel->innovations & 3 : 0;
        channel->innovations = earlier << 1 | reading->flagged;
        reading->flagged &= earlier != 0;

        channel->losses = since_s > 0 && channel->losses > 0
                              ? channel->losses * exp(-since_s / LOCK_MEMORY_S)
                              : 0;
        channel->losses += channel->seen && range->locked_since != channel->locked_since;
        channel->locked_since = range->locked_since;
        channel->seen = time;
        take(channels, view, CAIRN_MONITOR_LOCK, channel->losses);
    }
    if (range->first.cn0_dbhz >= LEAST_DBHZ) {
        double shortfall_db =
            cairn_expected_cn0_dbhz(channels->calibration, view->aspect) - range->first.cn0_dbhz;
        take(channels, view, CAIRN_MONITOR_SIGNAL, shortfall_db)->flagged &= shortfall_db > 0;
    }
    if (view->correction->usable) {
        take(channels, view, CAIRN_MONITOR_CORRECTION, view->correction->correction_m);
        take(channels, view, CAIRN_MONITOR_RATE, view->correction->rate_m_s);
    }
    if (isfinite(channel->ephemeris_change_m))
        take(channels, view, CAIRN_MONITOR_EPHEMERIS, channel->ephemeris_change_m);
}

static void measure_changes(const struct cairn_channels *channels, struct view *view,
                            double zenith_m, cairn_time time)
{
    struct channel *channel = view->channel;
    const struct cairn_band *band = &view->range->first;
    double code_less_carrier_m = band->code_m - band->carrier_m;
    double carrier_correction_m = view->correction->expected_m - band->carrier_m +
                                  zenith_m * cairn_troposphere_mapping(view->correction->sight.z);
    view->divergence_m = code_less_carrier_m - channel->code_less_carrier_m;
    view->carrier_m = carrier_correction_m - channel->carrier_correction_m;
    view->continuous = channel->stepped && channel->stepped == channels->stepped &&
                       channel->stepped < time && view->range->locked_since <= channel->stepped &&
                       isfinite(view->divergence_m + view->carrier_m);
    channel->code_less_carrier_m = code_less_carrier_m;
    channel->carrier_correction_m = carrier_correction_m;
    channel->stepped = time;
}

static void step_channel(const struct cairn_channels *channels, const struct view *view,
                         bool clock_jumped, cairn_time time)
{
    struct channel *channel = view->channel;
    if (view->continuous)
        take(channels, view, CAIRN_MONITOR_DIVERGENCE,
             cairn_ccd_update(&channel->ccd, view->divergence_m,
                              cairn_seconds(time - channels->stepped)));
    else
        channel->ccd = (struct cairn_ccd){.tau_s = CAIRN_CCD_TAU_S};

    /*
     * Receivers differ in what a jump does to the instant of sampling, so the window begins again.
     */
    if (view->continuous && !clock_jumped) {
        channel->clock_free_m += view->carrier_m;
    } else {
        channel->window.count = 0;
        channel->clock_free_m = 0;
    }
    if (channel->window.count == CAIRN_CARRIER_WINDOW)
        memmove(channel->pseudoranges_m, channel->pseudoranges_m + 1,
                (CAIRN_CARRIER_WINDOW - 1) * sizeof(double));
    struct cairn_carrier_trend trend;
    if (cairn_carrier_update(&channel->window, time, channel->clock_free_m, &trend)) {
        take(channels, view, CAIRN_MONITOR_ACCELERATION, trend.acceleration_m_s2);
        take(channels, view, CAIRN_MONITOR_RAMP, trend.ramp_m_s);
        take(channels, view, CAIRN_MONITOR_STEP, trend.step_m);
    }
    channel->pseudoranges_m[channel->window.count - 1] = view->range->first.code_m;
    channel->held = *view->out;
}

/* What every satellite's change has in common is the receiver's clock. */
static void remove_clock(struct view *views, size_t count)
{
    double divergences_m[CAIRN_EPOCH_SATS];
    double carriers_m[CAIRN_EPOCH_SATS];
    size_t continuous = 0;
    for (const struct view *view = views; view < views + count; view++)
        if (view->continuous) {
            divergences_m[continuous] = view->divergence_m;
            carriers_m[continuous++] = view->carrier_m;
        }
    double divergence_m = cairn_median(divergences_m, continuous);
    double carrier_m = cairn_median(carriers_m, continuous);
    for (struct view *view = views; view < views + count; view++) {
        view->continuous &= continuous >= FEWEST_FOR_CLOCK;
        /*
         * Receivers' code and carrier clocks part only by jumps; the rest of the median is noise.
         */
        view->divergence_m -= fabs(divergence_m) > SMALLEST_JUMP_M ? divergence_m : 0;
        view->carrier_m -= carrier_m;
    }
}

static size_t open_views(struct cairn_channels *channels, const struct cairn_positioning *from,
                         const struct cairn_frame *antenna,
                         const struct cairn_corrections *corrections,
                         struct cairn_readings *readings, struct view *views)
{
    size_t count = 0;
    for (size_t i = 0; i < corrections->count; i++) {
        const struct cairn_correction *correction = &corrections->sats[i];
        readings->sats[i] = (struct cairn_sat_readings){0};
        if (!correction->usable && correction->reason != CAIRN_WITHHELD_CODE_OUTLIER)
            continue;
        struct channel **channel = &channels->channels[correction->sat];
        if (!*channel)
            *channel = CAIRN_NEW(struct channel);
        follow_ephemeris(*channel,
                         cairn_navigation_find(from->navigation, correction->sat,
                                               correction->ephemeris, corrections->time),
                         antenna, corrections->time);
        views[count++] = (struct view){*channel,
                                       &from->ranges->ranges[i],
                                       correction,
                                       {cairn_sat_system(correction->sat),
                                        correction->bearing.elevation_rad, corrections->interval_s},
                                       .out = &readings->sats[i]};
    }
    return count;
}

void cairn_channels_update(struct cairn_channels *channels, const struct cairn_positioning *from,
                           const struct cairn_frame *antenna,
                           const struct cairn_corrections *corrections,
                           struct cairn_readings *readings)
{
    cairn_time time = corrections->time;
    struct view views[CAIRN_EPOCH_SATS];
    size_t count = open_views(channels, from, antenna, corrections, readings, views);
    readings->clock_jumped = from->ranges->clock_jumped;
    readings->geometry = readings->horizontal = readings->vertical = (struct cairn_reading){0};

    if (readings->clock_jumped || time < channels->stepped ||
        time - channels->stepped >= SHORTEST_STEP) {
        double zenith_m = cairn_troposphere_zenith_m(antenna->place, time);
        for (size_t i = 0; i < count; i++)
            measure_changes(channels, &views[i], zenith_m, time);
        remove_clock(views, count);
        for (size_t i = 0; i < count; i++)
            step_channel(channels, &views[i], readings->clock_jumped, time);
        channels->stepped = time;
    } else {
        for (size_t i = 0; i < count; i++)
            if (views[i].channel->stepped == channels->stepped)
                *views[i].out = views[i].channel->held;
    }
    for (size_t i = 0; i < count; i++)
        watch_epoch(channels, &views[i], time);
}
