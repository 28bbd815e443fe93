#include "node/fields.h"
#include "node/gnss_messages.h"

#include <string.h>

static Cairn__V1__Correction *encode_one(const struct cairn_correction *correction,
                                         size_t receivers, struct cairn_arena *arena)
{
    Cairn__V1__Correction *out = CAIRN_MESSAGE(arena, Correction, CORRECTION);
    out->sat = cairn_sat_encode(correction->sat, arena);
    CAIRN_SET(out, elevation_deg, correction->bearing.elevation_rad / CAIRN_DEGREE);
    CAIRN_SET(out, azimuth_deg, correction->bearing.azimuth_rad / CAIRN_DEGREE);
    out->usable = correction->usable;
    out->reason = (Cairn__V1__Correction__Reason)correction->reason;
    out->code = cairn_arena_copy(arena, correction->code, sizeof correction->code);
    if (correction->ephemeris.message)
        out->ephemeris = cairn_ephemeris_id_encode(correction->ephemeris, arena);
    if (correction->usable) {
        CAIRN_SET(out, correction_m, correction->correction_m);
        CAIRN_SET(out, rate_m_s, correction->rate_m_s);
        CAIRN_SET(out, sigma_m, correction->sigma_m);
        CAIRN_SET(out, rate_sigma_m_s, correction->rate_sigma_m_s);
        out->smoothing_lag_s = correction->smoothing_lag_s;
        out->slant_gradient_sigma_mm_km = correction->slant_gradient_sigma / CAIRN_MM_KM;
        out->receivers = correction->receivers ? correction->receivers : 1;
        out->n_b_values_m = receivers;
        out->b_values_m =
            cairn_arena_copy(arena, correction->b_values_m, receivers * sizeof(double));
    }
    return out;
}

Cairn__V1__Corrections *cairn_corrections_encode(const struct cairn_corrections *corrections,
                                                 struct cairn_arena *arena)
{
    Cairn__V1__Corrections *out = CAIRN_MESSAGE(arena, Corrections, CORRECTIONS);
    if (corrections->has_position)
        CAIRN_SET_VEC3(out, ecef_m, corrections->ecef_m, arena);
    out->interval_s = corrections->interval_s;
    out->gradient_sigma_mm_km = corrections->gradient_sigma / CAIRN_MM_KM;
    out->position_doubt_horizontal_m = corrections->doubt.horizontal_m;
    out->position_doubt_vertical_m = corrections->doubt.vertical_m;
    out->satellites = CAIRN_LIST(arena, corrections->count);
    for (size_t i = 0; i < corrections->count; i++)
        out->satellites[out->n_satellites++] =
            encode_one(&corrections->sats[i], corrections->receivers, arena);
    return out;
}

static void decode_one(const Cairn__V1__Correction *message, struct cairn_correction *out)
{
    *out = (struct cairn_correction){
        .sat = cairn_sat_decode(message->sat),
        .reason = (enum cairn_withheld)message->reason,
        .bearing = {CAIRN_GET(message, azimuth_deg) * CAIRN_DEGREE,
                    CAIRN_GET(message, elevation_deg) * CAIRN_DEGREE},
        .ephemeris = cairn_ephemeris_id_decode(message->ephemeris),
        .correction_m = CAIRN_GET(message, correction_m),
        .rate_m_s = CAIRN_GET(message, rate_m_s),
        .sigma_m = CAIRN_GET(message, sigma_m),
        .rate_sigma_m_s = CAIRN_GET(message, rate_sigma_m_s),
        .smoothing_lag_s = message->smoothing_lag_s,
        .slant_gradient_sigma = message->slant_gradient_sigma_mm_km * CAIRN_MM_KM,
        .receivers = message->receivers,
    };
    double sum = out->slant_gradient_sigma;
    for (size_t j = 0; j < message->n_b_values_m && j < CAIRN_RECEIVERS; j++)
        sum += out->b_values_m[j] = message->b_values_m[j];
    if (strlen(message->code) == 2)
        memcpy(out->code, message->code, sizeof out->code);
    out->usable = message->usable && out->sigma_m > 0 && out->rate_sigma_m_s >= 0 &&
                  isfinite(sum + out->correction_m + out->rate_m_s + out->smoothing_lag_s +
                           out->bearing.elevation_rad);
}

void cairn_corrections_decode(const Cairn__V1__Corrections *message,
                              struct cairn_corrections *corrections)
{
    struct cairn_doubt doubt = {message->position_doubt_horizontal_m,
                                message->position_doubt_vertical_m};
    corrections->time = message->header->gps_ns;
    corrections->interval_s =
        message->interval_s > 0 && message->interval_s <= 3600 ? message->interval_s : 0;
    corrections->doubt = doubt;
    corrections->has_position =
        CAIRN_GET_VEC3(message, ecef_m, &corrections->ecef_m) && doubt.horizontal_m >= 0 &&
        doubt.vertical_m >= 0 &&
        isfinite(doubt.horizontal_m + doubt.vertical_m + message->gradient_sigma_mm_km);
    corrections->gradient_sigma = message->gradient_sigma_mm_km * CAIRN_MM_KM;
    corrections->receivers = 0;
    corrections->count = 0;
    for (size_t i = 0; i < message->n_satellites && corrections->count < CAIRN_EPOCH_SATS; i++) {
        decode_one(message->satellites[i], &corrections->sats[corrections->count]);
        size_t receivers = message->satellites[i]->n_b_values_m;
        if (receivers > corrections->receivers && receivers <= CAIRN_RECEIVERS)
            corrections->receivers = receivers;
        corrections->count += corrections->sats[corrections->count].sat != 0;
    }
}
