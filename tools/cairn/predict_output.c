/* The rows and the summary of `cairn predict`. */
#include "cairn/predict.h"
#include "cairn/v1/prediction.pb-c.h"
#include "core/rounding.h"
#include "node/fields.h"
#include "node/gnss_messages.h"
#include "node/render.h"

#define REASON(name) CAIRN__V1__INTEGRITY__REASON__##name

static const struct {
    const char *kind;
    const ProtobufCMessageDescriptor *type;
} ROWS[] = {
    [ROW_EPOCH] = {"prediction", &cairn__v1__prediction__descriptor},
    [ROW_SATELLITE] = {"sighting", &cairn__v1__sighting__descriptor},
    [ROW_PLACE] = {"availability", &cairn__v1__availability__descriptor},
};

static double degrees(double angle_rad, double per_degree)
{
    return cairn_rounded(angle_rad / CAIRN_DEGREE, per_degree);
}

static double availability(const struct cairn_tally *tally)
{
    return (double)tally->available / (double)tally->epochs;
}

/* Downwards, so that only a period with no outage reads 100. */
static double percent(double share)
{
    return floor(share * 1e4 + 1e-9) / 100;
}

static double longest_outage_s(const struct predict_request *request,
                               const struct cairn_tally *tally)
{
    return (double)tally->longest_outage * cairn_seconds(request->interval);
}

static void write_row(const struct predict_request *request, cairn_time time, const void *body)
{
    char topic[64];
    snprintf(topic, sizeof topic, "%s/%s", ROWS[request->row].kind, request->name);
    struct cairn_message message = {
        .topic = topic, .name = request->name, .time = time, .body = body};
    if (request->format == PRINT_JSON)
        cairn_render_json(stdout, &message);
    else if (request->format == PRINT_CSV)
        cairn_render_csv(stdout, &message);
    else
        cairn_render_readable(stdout, &message);
}

void predict_write_titles(const struct predict_request *request)
{
    if (request->format == PRINT_CSV)
        cairn_render_csv_header(stdout, ROWS[request->row].type);
}

static Cairn__V1__Integrity__Reason reason_of(const struct cairn_forecast *forecast)
{
    if (forecast->result == CAIRN_FIX_TOO_FEW)
        return REASON(TOO_FEW_SATELLITES);
    if (forecast->protection.verdict == CAIRN_VERDICT_UNMONITORED)
        return REASON(UNMONITORED_RISK);
    if (forecast->protection.verdict != CAIRN_VERDICT_PROTECTED)
        return REASON(NO_SOLUTION);
    return forecast->available ? REASON(NONE) : REASON(BEYOND_LIMIT);
}

static void write_epoch(const struct predict_request *request, struct cairn_geodetic place,
                        cairn_time time, const struct cairn_forecast *forecast,
                        struct cairn_arena *arena)
{
    Cairn__V1__Prediction row = CAIRN__V1__PREDICTION__INIT;
    row.latitude_deg = degrees(place.latitude_rad, 1e7);
    row.longitude_deg = degrees(place.longitude_rad, 1e7);
    row.available = forecast->available;
    row.reason = reason_of(forecast);
    row.in_view = (uint32_t)forecast->count;
    CAIRN_SET(&row, hpl_m, cairn_rounded_up(forecast->protection.hpl_m));
    CAIRN_SET(&row, vpl_m, cairn_rounded_up(forecast->protection.vpl_m));
    CAIRN_SET(&row, gdop, cairn_rounded(forecast->dop.geometric, 1e3));
    CAIRN_SET(&row, pdop, cairn_rounded(forecast->dop.position, 1e3));
    CAIRN_SET(&row, hdop, cairn_rounded(forecast->dop.horizontal, 1e3));
    CAIRN_SET(&row, vdop, cairn_rounded(forecast->dop.vertical, 1e3));
    row.satellites = CAIRN_LIST(arena, forecast->count);
    for (size_t i = 0; i < forecast->count; i++)
        row.satellites[row.n_satellites++] = cairn_sat_encode(forecast->in_view[i].sat, arena);
    write_row(request, time, &row);
}

void predict_write_forecast(const struct predict_request *request, struct cairn_geodetic place,
                            cairn_time time, const struct cairn_forecast *forecast,
                            struct cairn_arena *arena)
{
    cairn_arena_reset(arena);
    if (request->row == ROW_EPOCH)
        write_epoch(request, place, time, forecast, arena);
    for (size_t i = 0; request->row == ROW_SATELLITE && i < forecast->count; i++) {
        Cairn__V1__Sighting row = CAIRN__V1__SIGHTING__INIT;
        row.latitude_deg = degrees(place.latitude_rad, 1e7);
        row.longitude_deg = degrees(place.longitude_rad, 1e7);
        row.sat = cairn_sat_encode(forecast->in_view[i].sat, arena);
        row.azimuth_deg = degrees(forecast->in_view[i].bearing.azimuth_rad, 1e3);
        row.elevation_deg = degrees(forecast->in_view[i].bearing.elevation_rad, 1e3);
        write_row(request, time, &row);
    }
}

void predict_write_tally(const struct predict_request *request, struct cairn_geodetic place,
                         const struct cairn_tally *tally)
{
    if (request->row != ROW_PLACE)
        return;
    Cairn__V1__Availability row = CAIRN__V1__AVAILABILITY__INIT;
    row.latitude_deg = degrees(place.latitude_rad, 1e7);
    row.longitude_deg = degrees(place.longitude_rad, 1e7);
    row.epochs = (uint32_t)tally->epochs;
    row.availability = cairn_rounded(availability(tally), 1e7);
    row.longest_outage_s = longest_outage_s(request, tally);
    row.fewest_in_view = (uint32_t)tally->fewest_in_view;
    row.mean_in_view = cairn_rounded((double)tally->total_in_view / (double)tally->epochs, 100);
    row.most_in_view = (uint32_t)tally->most_in_view;
    CAIRN_SET(&row, worst_hpl_m, cairn_rounded_up(tally->worst_hpl_m));
    CAIRN_SET(&row, worst_vpl_m, cairn_rounded_up(tally->worst_vpl_m));
    CAIRN_SET(&row, worst_pdop, cairn_rounded(tally->worst_pdop, 1e3));
    write_row(request, request->start, &row);
}

static void summarise_place(const struct predict_request *request, const struct cairn_tally *tally,
                            const struct cairn_log *log)
{
    cairn_log(log, CAIRN_INFO, "%zu to %zu satellites in view", tally->fewest_in_view,
              tally->most_in_view);
    if (isfinite(tally->worst_hpl_m))
        cairn_log(log, CAIRN_INFO, "at worst: PDOP %.1f, HPL %.1f m, VPL %.1f m", tally->worst_pdop,
                  tally->worst_hpl_m, tally->worst_vpl_m);
    else
        cairn_log(log, CAIRN_INFO, "at worst there is no protection level");
    if (tally->longest_outage)
        cairn_log(log, CAIRN_INFO, "the longest outage is %.0f s, from %s",
                  longest_outage_s(request, tally),
                  cairn_time_text(tally->longest_outage_from).text);
}

void predict_summarise(const struct predict_request *request, const struct cairn_tally *tallies,
                       const struct cairn_log *log)
{
    size_t worst = 0;
    size_t always = 0;
    double sum = 0;
    for (size_t i = 0; i < request->place_count; i++) {
        worst = tallies[i].available < tallies[worst].available ? i : worst;
        always += tallies[i].available == tallies[i].epochs;
        sum += availability(&tallies[i]);
    }
    const struct cairn_profile *profile = &request->settings.profile;
    char vertical[32] = "";
    if (isfinite(profile->val_m))
        snprintf(vertical, sizeof vertical, ", VAL %g m", profile->val_m);
    cairn_log(log, CAIRN_INFO,
              "%s: %zu epochs from %s: %s (HAL %g m%s) is available %.2f%% of the time",
              request->name, tallies->epochs, cairn_time_text(request->start).text, profile->name,
              profile->hal_m, vertical, percent(sum / (double)request->place_count));
    if (request->place_count == 1) {
        summarise_place(request, tallies, log);
        return;
    }
    cairn_log(log, CAIRN_INFO, "%zu of %zu places have no outage", always, request->place_count);
    if (always < request->place_count)
        cairn_log(log, CAIRN_INFO, "the worst is %g, %g, with %.2f%%",
                  degrees(request->places[worst].latitude_rad, 1e7),
                  degrees(request->places[worst].longitude_rad, 1e7),
                  percent(availability(&tallies[worst])));
}
