#include "predict/forecast.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "gnss/differential.h"
#include "gnss/orbit.h"
#include "integrity/gnss_problem.h"

#include <stdlib.h>
#include <string.h>

#define UNKNOWNS (3 + CAIRN_FIX_CLOCKS)

/* The filters have converged, with the time constant that pld has by default. */
#define SMOOTHING_LAG_S 100.0

/* Any length will do: the rows' ranges are replaced. */
#define USUAL_RANGE_M 22e6

struct cairn_forecaster {
    const struct cairn_forecast_settings *settings;
    const struct cairn_orbits_snapshot *snapshot;
    struct cairn_navigation *navigation;
    struct cairn_range ranges[CAIRN_FIX_ROWS];
    struct cairn_corrections corrections;
    struct cairn_fix fix;
    struct cairn_problem problem;
    struct cairn_mhss *mhss;
};

struct cairn_forecaster *cairn_forecaster_create(const struct cairn_forecast_settings *settings)
{
    struct cairn_forecaster *forecaster = CAIRN_NEW(struct cairn_forecaster);
    forecaster->settings = settings;
    forecaster->mhss = cairn_mhss_create();
    return forecaster;
}

void cairn_forecaster_destroy(struct cairn_forecaster *forecaster)
{
    if (!forecaster)
        return;
    cairn_navigation_destroy(forecaster->navigation);
    cairn_mhss_destroy(forecaster->mhss);
    free(forecaster);
}

/*
 * The models take a satellite's health and accuracy from a valid set, so each gets one dated now.
 * Its orbit is then wrong, and the rows' positions are replaced.
 */
void cairn_forecaster_begin(struct cairn_forecaster *forecaster,
                            const struct cairn_orbits_snapshot *snapshot)
{
    cairn_time time = snapshot->time;
    forecaster->snapshot = snapshot;
    cairn_navigation_destroy(forecaster->navigation);
    forecaster->navigation = cairn_navigation_create();
    cairn_navigation_add_klobuchar(forecaster->navigation, &forecaster->settings->klobuchar, time);
    for (size_t i = 0; i < snapshot->count; i++) {
        struct cairn_ephemeris set = *snapshot->sats[i].set;
        set.id.toe = set.toc = set.sent = time;
        if (cairn_sat_system(set.sat) == CAIRN_GALILEO) {
            set.id.message = CAIRN_FNAV;
            cairn_navigation_add(forecaster->navigation, &set, time);
            set.id.message = CAIRN_INAV;
        }
        cairn_navigation_add(forecaster->navigation, &set, time);
    }
}

static void look_around(const struct cairn_forecaster *forecaster, const struct cairn_frame *place,
                        struct cairn_forecast *out)
{
    const struct cairn_forecast_settings *settings = forecaster->settings;
    out->count = 0;
    for (size_t i = 0; i < forecaster->snapshot->count && out->count < CAIRN_FIX_ROWS; i++) {
        const struct cairn_orbiter *orbiter = &forecaster->snapshot->sats[i];
        if (settings->left_out[orbiter->set->sat] || !cairn_ephemeris_healthy(orbiter->set))
            continue;
        struct cairn_bearing bearing =
            cairn_bearing_of(cairn_line_of_sight(place, orbiter->position_m));
        if (bearing.elevation_rad >= settings->mask_rad &&
            !cairn_mask_blocks(&settings->mask, bearing))
            out->in_view[out->count++] =
                (struct cairn_sighting){orbiter->set->sat, bearing, orbiter->position_m};
    }
}

static struct cairn_band band_of(enum cairn_system system, char band, double cn0_dbhz)
{
    return (struct cairn_band){.code = {band, 'C'},
                               .frequency_hz = cairn_frequency_hz(system, band, 0),
                               .cn0_dbhz = cn0_dbhz};
}

static struct cairn_range range_of(cairn_sat sat, const struct cairn_forecast_settings *settings)
{
    enum cairn_system system = cairn_sat_system(sat);
    struct cairn_smoothed smoothed = {
        .usable = true, .range_m = USUAL_RANGE_M, .inflation = 1, .lag_s = SMOOTHING_LAG_S};
    struct cairn_range range = {
        .sat = sat,
        .first = band_of(system, cairn_primary_band(system), settings->cn0_dbhz),
        .single = smoothed,
    };
    if (settings->mode == CAIRN_FORECAST_DUAL) {
        range.second = band_of(system, *cairn_second_bands(system), settings->cn0_dbhz);
        range.dual = smoothed;
    }
    return range;
}

/* From a station to the east, at the same height, with a receiver like the rover's. */
static void make_corrections(struct cairn_forecaster *forecaster, const struct cairn_frame *place,
                             const struct cairn_forecast *forecast)
{
    struct cairn_geodetic site = cairn_ecef_to_geodetic(
        cairn_vec3_step(place->origin_m, place->east, forecaster->settings->station_distance_m));
    site.height_m = place->place.height_m;
    struct cairn_frame station = cairn_frame_at(cairn_geodetic_to_ecef(site));

    struct cairn_corrections *out = &forecaster->corrections;
    out->time = forecaster->snapshot->time;
    out->has_position = true;
    out->ecef_m = station.origin_m;
    out->count = forecast->count;
    for (size_t i = 0; i < forecast->count; i++) {
        const struct cairn_range *range = &forecaster->ranges[i];
        const struct cairn_ephemeris *set = cairn_navigation_choose(
            forecaster->navigation, range->sat, range->first.code[0], out->time);
        struct cairn_bearing bearing =
            cairn_bearing_of(cairn_line_of_sight(&station, forecast->in_view[i].position_m));
        out->sats[i] = (struct cairn_correction){
            .sat = range->sat,
            .usable = set && bearing.elevation_rad >= forecaster->settings->mask_rad,
            .bearing = bearing,
            .ephemeris = set ? set->id : (struct cairn_ephemeris_id){0},
            .sigma_m = cairn_code_sigma_m(bearing.elevation_rad, range->first.cn0_dbhz),
            .smoothing_lag_s = SMOOTHING_LAG_S,
        };
        memcpy(out->sats[i].code, range->first.code, sizeof range->first.code);
    }
}

/*
 * The ranges have no atmosphere in them, which moves the fix by metres and its geometry not at all.
 */
static enum cairn_fix_result solve(struct cairn_forecaster *forecaster,
                                   const struct cairn_range_model *model,
                                   const struct cairn_frame *place,
                                   const struct cairn_forecast *forecast)
{
    struct cairn_fix *fix = &forecaster->fix;
    const struct cairn_sighting *sighting = forecast->in_view;
    for (struct cairn_row *row = fix->rows; row < fix->rows + fix->count; row++) {
        while (sighting->sat != row->sat)
            sighting++;
        row->satellite_m = sighting->position_m;
        row->pseudorange_m = cairn_signal_path_m(row->satellite_m, place->origin_m);
    }
    enum cairn_fix_result result = cairn_fix_solve(fix, model, &place->origin_m);
    for (struct cairn_row *row = fix->rows; row < fix->rows + fix->count; row++)
        row->residual_m = 0;
    return result;
}

static struct cairn_dop dop_of(const struct cairn_fix *fix)
{
    double normal[UNKNOWNS][UNKNOWNS] = {{0}};
    for (const struct cairn_row *row = fix->rows; row < fix->rows + fix->count; row++)
        if (row->used)
            cairn_normal_add(&normal[0][0], UNKNOWNS, row->sight, 3 + row->clock, 1);
    if (!cairn_cholesky(&normal[0][0], 3 + fix->clocks, UNKNOWNS))
        return (struct cairn_dop){NAN, NAN, NAN, NAN};
    double q[4];
    for (size_t i = 0; i < 4; i++) {
        double column[UNKNOWNS] = {0};
        column[i] = 1;
        cairn_cholesky_solve(&normal[0][0], 3 + fix->clocks, UNKNOWNS, column);
        q[i] = column[i];
    }
    return (struct cairn_dop){sqrt(q[0] + q[1] + q[2] + q[3]), sqrt(q[0] + q[1] + q[2]),
                              sqrt(q[0] + q[1]), sqrt(q[2])};
}

void cairn_forecaster_at(struct cairn_forecaster *forecaster, const struct cairn_frame *place,
                         struct cairn_forecast *forecast)
{
    const struct cairn_forecast_settings *settings = forecaster->settings;
    look_around(forecaster, place, forecast);
    for (size_t i = 0; i < forecast->count; i++)
        forecaster->ranges[i] = range_of(forecast->in_view[i].sat, settings);

    struct cairn_ranges ranges = {
        .time = forecaster->snapshot->time, .count = forecast->count, .ranges = forecaster->ranges};
    /* The masks have been applied already. */
    struct cairn_positioning from = {.ranges = &ranges,
                                     .navigation = forecaster->navigation,
                                     .errors = &settings->errors,
                                     .mask_rad = -CAIRN_DEGREE};
    struct cairn_differential differential = {.from = &from,
                                              .corrections = &forecaster->corrections};
    struct cairn_range_model model;
    if (settings->mode == CAIRN_FORECAST_DGNSS) {
        make_corrections(forecaster, place, forecast);
        model = cairn_differential_rows(&forecaster->fix, &differential);
    } else {
        model = cairn_standalone_rows(&forecaster->fix, &from);
    }

    forecast->result = solve(forecaster, &model, place, forecast);
    forecast->dop = (struct cairn_dop){NAN, NAN, NAN, NAN};
    forecast->protection = (struct cairn_protection){.hpl_m = NAN, .vpl_m = NAN};
    if (forecast->result == CAIRN_FIX_SOLVED) {
        forecast->dop = dop_of(&forecaster->fix);
        cairn_problem_of_fix(&forecaster->problem, &forecaster->fix, &settings->errors);
        forecast->protection =
            cairn_mhss_evaluate(forecaster->mhss, &forecaster->problem, &settings->profile.budget);
    }
    forecast->available = cairn_profile_allows(&settings->profile, forecast->protection.hpl_m,
                                               forecast->protection.vpl_m);
}
