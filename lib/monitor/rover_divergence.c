#include "monitor/rover_divergence.h"

#include "core/memory.h"
#include "monitor/ccd.h"
#include "monitor/thresholds.h"

#include <stdlib.h>

/* The delay that a front has left outlasts its rate, so a peak fades slowly. */
#define PEAK_MEMORY_S 300.0

/* A larger step is no ionosphere's: it restarts the smoothing, and is left to fault detection. */
#define LARGEST_STEP_M 5.0
#define LARGEST_RATE_M_S 0.3

struct channel {
    cairn_time stepped;
    double code_less_carrier_m;
    struct cairn_ccd ccd;
    double peak_m_s;
};

struct cairn_rover_divergence {
    double interval_s;
    struct channel *channels[CAIRN_RANGING_SATS];
};

struct cairn_rover_divergence *cairn_rover_divergence_create(void)
{
    return CAIRN_NEW(struct cairn_rover_divergence);
}

void cairn_rover_divergence_destroy(struct cairn_rover_divergence *monitor)
{
    for (size_t sat = 0; monitor && sat < CAIRN_COUNT(monitor->channels); sat++)
        free(monitor->channels[sat]);
    free(monitor);
}

static void step(struct channel *channel, const struct cairn_range *range,
                 const struct cairn_ranges *ranges)
{
    double code_less_carrier_m = range->first.code_m - range->first.carrier_m;
    double step_s = cairn_seconds(ranges->time - channel->stepped);
    channel->peak_m_s = step_s > 0 ? channel->peak_m_s * exp(-step_s / PEAK_MEMORY_S) : 0;

    double step_m = code_less_carrier_m - channel->code_less_carrier_m;
    if (channel->stepped && step_s > 0 && range->locked_since <= channel->stepped &&
        fabs(step_m) < LARGEST_STEP_M + LARGEST_RATE_M_S * step_s) {
        double rate_m_s = cairn_ccd_update(&channel->ccd, step_m, step_s);
        channel->peak_m_s = fmax(channel->peak_m_s, fabs(rate_m_s));
    } else {
        channel->ccd = (struct cairn_ccd){.tau_s = CAIRN_CCD_TAU_S};
    }
    channel->stepped = ranges->time;
    channel->code_less_carrier_m = code_less_carrier_m;
}

void cairn_rover_divergence_update(struct cairn_rover_divergence *monitor,
                                   const struct cairn_ranges *ranges)
{
    monitor->interval_s = ranges->interval_s;
    if (ranges->interval_s > cairn_monitor_longest_interval_s(CAIRN_MONITOR_DIVERGENCE))
        return;
    for (const struct cairn_range *range = ranges->ranges; range < ranges->ranges + ranges->count;
         range++) {
        if (!range->single.usable || !isfinite(range->first.carrier_m))
            continue;
        struct channel **channel = &monitor->channels[range->sat];
        if (!*channel)
            *channel = CAIRN_NEW(struct channel);
        step(*channel, range, ranges);
    }
}

bool cairn_rover_divergence_flags(const struct cairn_rover_divergence *monitor, cairn_sat sat,
                                  double elevation_rad)
{
    const struct channel *channel = monitor->channels[sat];
    struct cairn_aspect aspect = {cairn_sat_system(sat), elevation_rad, monitor->interval_s};
    return channel &&
           channel->peak_m_s > cairn_monitor_threshold(NULL, CAIRN_MONITOR_DIVERGENCE, aspect);
}
