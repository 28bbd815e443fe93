#include "gnss/reference.h"

#include "core/memory.h"
#include "core/statistics.h"
#include "gnss/orbit.h"

#include <stdlib.h>
#include <string.h>

#define RATE_TIME_CONSTANT_S 20.0

/* The rate's error when it is taken as zero, and when it is known: mostly the ionosphere's. */
#define UNKNOWN_RATE_SIGMA_M_S 0.02
#define KNOWN_RATE_SIGMA_M_S 0.005
#define CARRIER_STEP_SIGMA_M 0.01

/* What is remembered of a satellite from its last usable correction. */
struct memory {
    cairn_time time;
    struct cairn_ephemeris_id ephemeris;
    double pseudorange_m, carrier_m;
    double expected_m; /* the path less the satellite's clock */
    double rate_m_s, rate_span_s;
};

struct cairn_reference {
    struct memory sats[CAIRN_RANGING_SATS];
};

struct cairn_reference *cairn_reference_create(void)
{
    return CAIRN_NEW(struct cairn_reference);
}

void cairn_reference_destroy(struct cairn_reference *reference)
{
    free(reference);
}

static double expected_m(const struct cairn_ephemeris *set, struct cairn_sat_state state,
                         const struct cairn_frame *antenna)
{
    char band = cairn_primary_band(cairn_sat_system(set->sat));
    return cairn_signal_path_m(state.position_m, antenna->origin_m) -
           CAIRN_LIGHT_M_S * (state.clock_s - cairn_ephemeris_group_delay_s(set, band));
}

double cairn_reference_expected_m(const struct cairn_ephemeris *set, cairn_time time,
                                  double pseudorange_m, const struct cairn_frame *antenna)
{
    return expected_m(set, cairn_orbit_at_transmission(set, time, pseudorange_m), antenna);
}

/* The carrier correction's rate since the last epoch, with the receiver's clock in it; or NaN. */
static double carrier_rate_m_s(const struct memory *last, const struct memory *now,
                               const struct cairn_ephemeris *set, const struct cairn_frame *antenna)
{
    /* A change of ephemeris is a step, not a rate: judge both epochs by the new one. */
    double then_m = last->expected_m;
    if (!cairn_ephemeris_id_equal(last->ephemeris, set->id))
        then_m = cairn_reference_expected_m(set, last->time, last->pseudorange_m, antenna);
    return ((now->expected_m - then_m) - (now->carrier_m - last->carrier_m)) /
           cairn_seconds(now->time - last->time);
}

static enum cairn_withheld judge(const struct cairn_positioning *from,
                                 const struct cairn_range *range, const struct cairn_ephemeris *set,
                                 double elevation_rad)
{
    if (!cairn_navigation_healthy(from->navigation, set, from->ranges->time))
        return CAIRN_WITHHELD_UNHEALTHY;
    if (elevation_rad < from->mask_rad)
        return CAIRN_WITHHELD_MASKED;
    if (!range->first.code[0])
        return CAIRN_WITHHELD_NO_SIGNAL;
    return range->single.usable ? CAIRN_NOT_WITHHELD : CAIRN_WITHHELD_CODE_OUTLIER;
}

/* Leaves the receiver's clock in the correction and its rate, and the rate unfiltered. */
static void correct(struct memory *last, const struct cairn_positioning *from,
                    const struct cairn_range *range, const struct cairn_frame *antenna,
                    struct cairn_correction *out)
{
    const double usual_range_m = 25e6;
    cairn_time time = from->ranges->time;
    const struct cairn_ephemeris *set = cairn_navigation_choose(
        from->navigation, range->sat, cairn_primary_band(cairn_sat_system(range->sat)), time);
    *out = (struct cairn_correction){.sat = range->sat, .bearing = {NAN, NAN}};
    memcpy(out->code, range->first.code, sizeof out->code);
    if (!set || !antenna) {
        out->reason = set ? CAIRN_WITHHELD_STATION_POSITION : CAIRN_WITHHELD_NO_EPHEMERIS;
        return;
    }

    double range_m = range->first.code[0] ? range->single.range_m : usual_range_m;
    struct cairn_sat_state state = cairn_orbit_at_transmission(set, time, range_m);
    out->ephemeris = set->id;
    out->expected_m = expected_m(set, state, antenna);
    out->sight = cairn_line_of_sight(antenna, state.position_m);
    out->bearing = cairn_bearing_of(out->sight);
    out->reason = judge(from, range, set, out->bearing.elevation_rad);
    out->usable = out->reason == CAIRN_NOT_WITHHELD;
    if (!out->usable)
        return;

    struct memory now = {time, set->id, range_m, range->first.carrier_m,
                         .expected_m = out->expected_m};
    out->correction_m = now.expected_m - range_m;
    out->sigma_m = cairn_code_sigma_m(out->bearing.elevation_rad, range->first.cn0_dbhz) *
                   range->single.inflation;
    out->smoothing_lag_s = range->single.lag_s;
    out->rate_m_s = NAN;
    if (!from->ranges->clock_jumped && last->time >= range->locked_since && last->time < time &&
        cairn_seconds(time - last->time) < 1.5 * from->ranges->interval_s) {
        out->rate_m_s = carrier_rate_m_s(last, &now, set, antenna);
        now.rate_m_s = last->rate_m_s;
        now.rate_span_s = last->rate_span_s;
    }
    *last = now;
}

static void remove_clock(struct cairn_corrections *out, enum cairn_system system)
{
    double values_m[CAIRN_EPOCH_SATS];
    double rates_m_s[CAIRN_EPOCH_SATS];
    size_t values = 0;
    size_t rates = 0;
    for (const struct cairn_correction *c = out->sats; c < out->sats + out->count; c++)
        if (c->usable && cairn_sat_system(c->sat) == system) {
            values_m[values++] = c->correction_m;
            rates_m_s[rates] = c->rate_m_s;
            rates += isfinite(c->rate_m_s) != 0;
        }
    double clock_m = cairn_median(values_m, values);
    double drift_m_s = cairn_median(rates_m_s, rates);
    for (struct cairn_correction *c = out->sats; c < out->sats + out->count; c++)
        if (c->usable && cairn_sat_system(c->sat) == system) {
            c->correction_m -= clock_m;
            c->rate_m_s -= drift_m_s;
        }
}

static void filter_rate(struct memory *memory, struct cairn_correction *correction, double step_s)
{
    if (isfinite(correction->rate_m_s)) {
        memory->rate_span_s =
            fmax(fmin(memory->rate_span_s + step_s, RATE_TIME_CONSTANT_S), step_s);
        memory->rate_m_s +=
            step_s / memory->rate_span_s * (correction->rate_m_s - memory->rate_m_s);
    }
    correction->rate_m_s = memory->rate_m_s;
    correction->rate_sigma_m_s =
        memory->rate_span_s > 0
            ? hypot(KNOWN_RATE_SIGMA_M_S, CARRIER_STEP_SIGMA_M / memory->rate_span_s)
            : UNKNOWN_RATE_SIGMA_M_S;
}

void cairn_reference_update(struct cairn_reference *reference, const struct cairn_positioning *from,
                            const struct cairn_frame *antenna, struct cairn_corrections *out)
{
    const struct cairn_ranges *ranges = from->ranges;
    out->time = ranges->time;
    out->interval_s = ranges->interval_s;
    out->has_position = antenna != NULL;
    out->ecef_m = antenna ? antenna->origin_m : (struct cairn_vec3){0, 0, 0};
    out->doubt = (struct cairn_doubt){0, 0};
    out->gradient_sigma = 0;
    out->receivers = 0;
    out->count = ranges->count;
    for (size_t i = 0; i < ranges->count; i++)
        correct(&reference->sats[ranges->ranges[i].sat], from, &ranges->ranges[i], antenna,
                &out->sats[i]);
    for (unsigned system = 0; system < CAIRN_RANGING_SYSTEMS; system++)
        remove_clock(out, system);
    for (struct cairn_correction *c = out->sats; c < out->sats + out->count; c++)
        if (c->usable)
            filter_rate(&reference->sats[c->sat], c, ranges->interval_s);
}
