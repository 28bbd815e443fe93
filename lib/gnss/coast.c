#include "gnss/coast.h"

#include "gnss/orbit.h"

/* How each error grows with the time coasted (Jeong, 2021). */
#define SATELLITE_CLOCK_M_S 0.00085
#define IONOSPHERE_M_S 0.0052
#define SINGLE_NOISE_M 0.02
#define DUAL_NOISE_M 0.06
#define WEATHER_SPEED_M_S 92.0
#define WEATHER_ZENITH_PER_M 1.22e-5
#define WEATHER_LOW_PER_M 0.41e-5

/* GLONASS's clocks wander more than the thesis's GPS figure allows. */
#define GLONASS_CLOCK_FACTOR 3.0

/* A level is about this many sigmas, which gives the error to expect of the anchor. */
#define LEVEL_SIGMAS 5.0

static double dual_carrier_m(const struct cairn_range *range)
{
    double a = cairn_range_dual_factor(range);
    return a * range->first.carrier_m + (1 - a) * range->second.carrier_m;
}

static void take_carrier(struct cairn_anchor *anchor, const struct cairn_range *range)
{
    if (isfinite(range->first.carrier_m) && anchor->count < CAIRN_FIX_ROWS)
        anchor->carriers[anchor->count++] = (struct cairn_anchor_carrier){
            range->sat, range->first.code_m, range->first.carrier_m, dual_carrier_m(range)};
}

static const struct cairn_range *find_range(const struct cairn_ranges *ranges, cairn_sat sat)
{
    for (size_t i = 0; i < ranges->count; i++)
        if (ranges->ranges[i].sat == sat)
            return &ranges->ranges[i];
    return NULL;
}

void cairn_anchor_take_carriers(struct cairn_anchor *anchor, const struct cairn_ranges *ranges,
                                const bool *wanted)
{
    anchor->time = ranges->time;
    anchor->count = 0;
    for (size_t i = 0; i < ranges->count; i++)
        if (!wanted || wanted[ranges->ranges[i].sat])
            take_carrier(anchor, &ranges->ranges[i]);
}

void cairn_anchor_drop(struct cairn_anchor *anchor, cairn_sat sat)
{
    for (size_t i = 0; i < anchor->count; i++)
        if (anchor->carriers[i].sat == sat)
            anchor->carriers[i] = anchor->carriers[--anchor->count];
}

static bool make_row(struct cairn_row *row, struct cairn_vec3 *sight_then,
                     const struct cairn_coast *coast, const struct cairn_frame *start,
                     const struct cairn_anchor_carrier *then)
{
    const struct cairn_positioning *from = coast->from;
    cairn_time now = from->ranges->time;
    cairn_time before = coast->anchor->time;
    const struct cairn_range *range = find_range(from->ranges, then->sat);
    if (!range || range->locked_since > before)
        return false;
    /* Both ends by one set, so that a change of ephemeris is no displacement. */
    const struct cairn_ephemeris *set =
        cairn_navigation_choose(from->navigation, range->sat, range->first.code[0], now);
    if (!set || !cairn_navigation_healthy(from->navigation, set, now))
        return false;
    struct cairn_sat_state first = cairn_orbit_at_transmission(set, before, then->code_m);
    struct cairn_sat_state last = cairn_orbit_at_transmission(set, now, range->first.code_m);
    *sight_then = cairn_line_of_sight(start, first.position_m);

    double dual_m = dual_carrier_m(range) - then->dual_m;
    bool dual = range->both_locked_since <= before && isfinite(dual_m);
    *row = (struct cairn_row){
        .sat = range->sat,
        .satellite_m = last.position_m,
        .pseudorange_m = cairn_signal_path_m(first.position_m, start->origin_m) +
                         (dual ? dual_m : range->first.carrier_m - then->single_m) +
                         CAIRN_LIGHT_M_S * (last.clock_s - first.clock_s),
        .source = sight_then,
        .dual = dual,
    };
    return isfinite(row->pseudorange_m) && sight_then->z > 0;
}

static double variance_m2(const struct cairn_row *row, double span_s, double ionosphere_factor)
{
    double low = (CAIRN_PI / 2 - row->elevation_rad) / (85 * CAIRN_DEGREE);
    double clock_m_s = SATELLITE_CLOCK_M_S *
                       (cairn_sat_system(row->sat) == CAIRN_GLONASS ? GLONASS_CLOCK_FACTOR : 1);
    double ionosphere_m_s =
        row->dual ? 0
                  : IONOSPHERE_M_S * ionosphere_factor * cairn_ionosphere_obliquity(row->sight.z);
    double weather_m_s = (WEATHER_ZENITH_PER_M + WEATHER_LOW_PER_M * low) * WEATHER_SPEED_M_S;
    return cairn_square(row->dual ? DUAL_NOISE_M : SINGLE_NOISE_M) +
           cairn_square(span_s) *
               (cairn_square(clock_m_s) + cairn_square(ionosphere_m_s) + cairn_square(weather_m_s));
}

static void apply(const void *context, struct cairn_fix *fix)
{
    const struct cairn_coast *coast = context;
    const struct cairn_anchor *anchor = coast->anchor;
    struct cairn_frame start = cairn_frame_at(anchor->ecef_m);
    double span_s = cairn_seconds(coast->from->ranges->time - anchor->time);
    double here_m = cairn_troposphere_zenith_m(fix->frame.place, anchor->time);
    double there_m = cairn_troposphere_zenith_m(start.place, anchor->time);
    for (struct cairn_row *row = fix->rows; row < fix->rows + fix->count; row++) {
        if (!row->used)
            continue;
        const struct cairn_vec3 *then = row->source;
        double mapping = cairn_troposphere_mapping(row->sight.z);
        double mapping_then = cairn_troposphere_mapping(then->z);
        row->delay_m = here_m * mapping - there_m * mapping_then;

        /* The anchor's error reaches a range only by the turning of its line of sight. */
        struct cairn_vec3 turn =
            cairn_vec3_sub(cairn_line_of_sight(&start, row->satellite_m), *then);
        row->bias_m = hypot(turn.x, turn.y) * anchor->levels.horizontal_m +
                      fabs(turn.z) * anchor->levels.vertical_m;
        row->integrity_m2 =
            variance_m2(row, span_s, anchor->ionosphere_factor) +
            cairn_square(CAIRN_TROPOSPHERE_SIGMA_M * (mapping - mapping_then)) +
            cairn_square(CAIRN_TROPOSPHERE_HEIGHT_SHARE * (here_m - there_m) * mapping);
        row->accuracy_m2 = row->integrity_m2 + cairn_square(row->bias_m / LEVEL_SIGMAS);
    }
}

struct cairn_range_model cairn_coast_rows(struct cairn_fix *fix, struct cairn_coast *coast)
{
    struct cairn_frame start = cairn_frame_at(coast->anchor->ecef_m);
    fix->count = 0;
    for (size_t i = 0; i < coast->anchor->count; i++)
        fix->count += make_row(&fix->rows[fix->count], &coast->sights_then[fix->count], coast,
                               &start, &coast->anchor->carriers[i]);
    return (struct cairn_range_model){apply, coast, coast->from->mask_rad};
}
