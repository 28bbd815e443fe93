#include "fusion/sky_aids.h"

#include "gnss/differential.h"
#include "gnss/orbit.h"

#define RATE_SIGMA_M_S 0.1
#define DOPPLER_SPAN (200 * CAIRN_MILLISECOND)
#define LONGEST_DIFFERENCE (1500 * CAIRN_MILLISECOND)

/* Corrected and uncorrected ranges have different clocks. */
#define CORRECTED_KEY (1U << 31)

/* In a direction that the satellites do not fix, the lasting error is this many range sigmas. */
#define UNFIXED_SIGMAS 4.0

/* A fix that misfits by more than this, for each range, starts no filter. */
#define WORST_MISFIT 25.0

static void model_at(struct cairn_fix *fix, const struct cairn_range_model *model,
                     struct cairn_vec3 near_m)
{
    fix->frame = cairn_frame_at(near_m);
    for (struct cairn_row *row = fix->rows; row < fix->rows + fix->count; row++) {
        row->sight = cairn_line_of_sight(&fix->frame, row->satellite_m);
        row->elevation_rad = asin(fmin(row->sight.z, 1));
        row->used = row->elevation_rad >= model->mask_rad;
    }
    model->apply(model->context, fix);
}

static struct cairn_vec3 sight_of(const struct cairn_sky_aid *aid, size_t row)
{
    return cairn_vec3_unit(cairn_vec3_sub(aid->rows[row].satellite_m, aid->near_m));
}

/* The covariance of the ranges' own solution; a clock is removed by centring its satellites. */
static struct cairn_mat3 shared_error_m2(const struct cairn_sky_aid *aid)
{
    struct cairn_mat3 normal = {0};
    double mean_m2 = 0;
    for (size_t i = 0; i < aid->count; i++) {
        struct cairn_vec3 sum = {0, 0, 0};
        double weight = 0;
        for (size_t j = 0; j < aid->count; j++)
            if (aid->rows[j].clock_key == aid->rows[i].clock_key) {
                sum = cairn_vec3_step(sum, sight_of(aid, j), 1 / aid->rows[j].variance);
                weight += 1 / aid->rows[j].variance;
            }
        normal = cairn_mat3_add_outer(normal, cairn_vec3_step(sight_of(aid, i), sum, -1 / weight),
                                      1 / aid->rows[i].variance);
        mean_m2 += aid->rows[i].variance / (double)aid->count;
    }
    for (int i = 0; i < 3; i++)
        normal = cairn_mat3_add_outer(normal, CAIRN_IDENTITY.row[i],
                                      1 / (cairn_square(UNFIXED_SIGMAS) * mean_m2));
    return cairn_mat3_inverse(normal);
}

static double doppler_m_s(const struct cairn_epoch *epoch, const struct cairn_range *range)
{
    for (const struct cairn_observation *o = epoch->sats; o < epoch->sats + epoch->count; o++)
        for (size_t i = 0; o->sat == range->sat && i < o->count; i++)
            if (o->signals[i].code[0] == range->first.code[0] && isfinite(o->signals[i].doppler_hz))
                return -o->signals[i].doppler_hz * CAIRN_LIGHT_M_S / range->first.frequency_hz;
    return NAN;
}

/* The mean rate over a span about `middle` that a receiver at rest would see. */
static double resting_rate_m_s(const struct cairn_ephemeris *set, struct cairn_vec3 near_m,
                               cairn_time middle, cairn_time span, double range_m, double rate_m_s)
{
    double ends_m[2];
    for (int end = 0; end < 2; end++) {
        cairn_time offset = end ? span / 2 : -span / 2;
        struct cairn_sat_state state = cairn_orbit_at_transmission(
            set, middle + offset, range_m + rate_m_s * cairn_seconds(offset));
        ends_m[end] =
            cairn_signal_path_m(state.position_m, near_m) - CAIRN_LIGHT_M_S * state.clock_s;
    }
    return (ends_m[1] - ends_m[0]) / cairn_seconds(span);
}

static void add_rates(struct cairn_sky_aids *aids, const struct cairn_sky_request *request,
                      bool by_carrier)
{
    cairn_time now = request->from.ranges->time;
    cairn_time span = by_carrier ? now - aids->last : DOPPLER_SPAN;
    struct cairn_sky_aid *out = &aids->rates.sky;
    aids->rates.time = by_carrier ? now - span / 2 : now;
    for (size_t i = 0; i < aids->fix.count && out->count < CAIRN_AID_SATS; i++) {
        const struct cairn_row *row = &aids->fix.rows[i];
        const struct cairn_range *range = row->source;
        const struct cairn_ephemeris *set =
            cairn_navigation_choose(request->from.navigation, row->sat, range->first.code[0], now);
        if (!row->used || !set || (by_carrier && range->locked_since > aids->last))
            continue;
        double rate_m_s =
            by_carrier ? (range->first.carrier_m - aids->carriers_m[row->sat]) / cairn_seconds(span)
                       : doppler_m_s(request->epoch, range);
        if (!(fabs(rate_m_s) < 1e4))
            continue;
        double range_m = range->first.code_m + rate_m_s * cairn_seconds(aids->rates.time - now);
        rate_m_s -= resting_rate_m_s(set, aids->fix.frame.origin_m, aids->rates.time, span, range_m,
                                     rate_m_s);
        out->rows[out->count] =
            (struct cairn_sky_row){0, row->satellite_m, rate_m_s, cairn_square(RATE_SIGMA_M_S)};
        out->count += isfinite(rate_m_s) != 0;
    }
}

static void add_ranges(struct cairn_sky_aids *aids, const struct cairn_corrections *corrections)
{
    struct cairn_sky_aid *out = &aids->ranges.sky;
    const struct cairn_fix *fix = &aids->fix;
    out->corrected = corrections != NULL;
    out->near_m = fix->frame.origin_m;
    for (size_t i = 0; i < fix->count && out->count < CAIRN_AID_SATS; i++) {
        const struct cairn_row *row = &fix->rows[i];
        if (row->used && row->accuracy_m2 > 0 && isfinite(row->accuracy_m2 + row->delay_m))
            out->rows[out->count++] = (struct cairn_sky_row){
                row->clock_key | (corrections ? CORRECTED_KEY : 0), row->satellite_m,
                row->pseudorange_m - row->delay_m, row->accuracy_m2};
    }
    if (!out->count)
        return;
    out->error_m2 = shared_error_m2(out);
    if (!corrections)
        return;
    /* The doubt about where the station is bounds an error; a third of it serves as a sigma. */
    const struct cairn_doubt *doubt = &corrections->doubt;
    struct cairn_mat3 station_m2 = cairn_covariance_of_sigmas(
        &fix->frame, (struct cairn_vec3){doubt->horizontal_m / 3, doubt->horizontal_m / 3,
                                         doubt->vertical_m / 3});
    out->error_m2 = cairn_mat3_step(out->error_m2, station_m2, 1);
}

void cairn_sky_aids_update(struct cairn_sky_aids *aids, const struct cairn_sky_request *request)
{
    const struct cairn_ranges *ranges = request->from.ranges;
    struct cairn_fix *fix = &aids->fix;
    struct cairn_differential differential = {&request->from, request->corrections,
                                              request->speed_m_s};
    struct cairn_range_model model = request->corrections
                                         ? cairn_differential_rows(fix, &differential)
                                         : cairn_standalone_rows(fix, &request->from);
    aids->ranges.kind = CAIRN_AID_RANGES;
    aids->rates.kind = CAIRN_AID_RATES;
    aids->ranges.time = ranges->time;
    aids->ranges.sky.count = aids->rates.sky.count = 0;
    bool solved = cairn_fix_solve(fix, &model, request->near_m) == CAIRN_FIX_SOLVED &&
                  cairn_fix_chi_square(fix) < WORST_MISFIT * (double)fix->used;
    aids->ranges.sky.solved = solved;
    if (solved || request->near_m) {
        model_at(fix, &model, solved ? fix->frame.origin_m : *request->near_m);
        add_ranges(aids, request->corrections);
        add_rates(aids, request, false);
        cairn_time step = ranges->time - aids->last;
        if (!aids->rates.sky.count && step > 0 && step <= LONGEST_DIFFERENCE)
            add_rates(aids, request, true);
    }
    aids->last = ranges->time;
    for (size_t i = 0; i < ranges->count; i++)
        aids->carriers_m[ranges->ranges[i].sat] = ranges->ranges[i].first.carrier_m;
}
