#include "ionod/reports.h"

#include "iono/pair.h"
#include "node/fields.h"
#include "node/gnss_messages.h"
#include "node/index_messages.h"

#include <stdio.h>

static void send(const struct reporter *reporter, const char *kind, cairn_time time,
                 ProtobufCMessage *message)
{
    cairn_publish(reporter->node, kind, reporter->name, time, message);
    cairn_arena_reset(reporter->arena);
}

void report_scintillation(const struct reporter *reporter, const struct cairn_indices *indices,
                          Cairn__V1__Scintillation__Source source, double rate_hz)
{
    Cairn__V1__Scintillation message = CAIRN__V1__SCINTILLATION__INIT;
    message.source = source;
    message.rate_hz = rate_hz;
    message.common_mode = !isnan(indices->common_rad);
    CAIRN_SET(&message, common_sigma_phi_rad, indices->common_rad);
    message.satellites = cairn_indices_encode(indices, reporter->arena);
    message.n_satellites = indices->count;
    send(reporter, "scintillation", indices->time, &message.base);
}

static Cairn__V1__SatelliteTec *encode_delay(const struct cairn_delay *delay, cairn_time time,
                                             struct cairn_arena *arena)
{
    Cairn__V1__SatelliteTec *out = CAIRN_MESSAGE(arena, SatelliteTec, SATELLITE_TEC);
    out->sat = cairn_sat_encode(delay->sat, arena);
    out->codes = (char *)delay->codes;
    out->slant_tecu = delay->levelled_m / CAIRN_TECU_M;
    out->levelling_sigma_tecu = delay->levelling_sigma_m / CAIRN_TECU_M;
    out->arc_s = cairn_seconds(time - delay->arc);
    CAIRN_SET(out, rate_tecu_min, delay->rate_m_s * 60 / CAIRN_TECU_M);
    CAIRN_SET(out, roti_tecu_min, delay->roti_m_s * 60 / CAIRN_TECU_M);
    if (isnan(delay->sight.obliquity))
        return out;
    struct cairn_geodetic pierce = cairn_ecef_to_geodetic(delay->sight.pierce_m);
    CAIRN_SET(out, azimuth_deg, delay->sight.bearing.azimuth_rad / CAIRN_DEGREE);
    CAIRN_SET(out, elevation_deg, delay->sight.bearing.elevation_rad / CAIRN_DEGREE);
    CAIRN_SET(out, pierce_latitude_deg, pierce.latitude_rad / CAIRN_DEGREE);
    CAIRN_SET(out, pierce_longitude_deg, pierce.longitude_rad / CAIRN_DEGREE);
    return out;
}

void report_tec(const struct reporter *reporter, const struct cairn_delays *delays)
{
    Cairn__V1__Tec message = CAIRN__V1__TEC__INIT;
    message.satellites = CAIRN_LIST(reporter->arena, delays->count);
    for (size_t i = 0; i < delays->count; i++)
        message.satellites[message.n_satellites++] =
            encode_delay(&delays->sats[i], delays->time, reporter->arena);
    send(reporter, "tec", delays->time, &message.base);
}

void report_gradient(const struct reporter *reporter, const struct cairn_slopes *slopes,
                     double baseline_m)
{
    Cairn__V1__Gradient message = CAIRN__V1__GRADIENT__INIT;
    message.method = isnan(baseline_m) ? CAIRN__V1__GRADIENT__METHOD__TIME_STEP
                     : baseline_m < CAIRN_SHORTEST_BASELINE_M
                         ? CAIRN__V1__GRADIENT__METHOD__BASELINE_TOO_SHORT
                         : CAIRN__V1__GRADIENT__METHOD__STATION_PAIR;
    message.baseline_m = isnan(baseline_m) ? 0 : baseline_m;
    message.satellites = CAIRN_LIST(reporter->arena, slopes->count);
    for (const struct cairn_slope *s = slopes->sats; s < slopes->sats + slopes->count; s++) {
        Cairn__V1__SatelliteGradient *out = message.satellites[message.n_satellites++] =
            CAIRN_MESSAGE(reporter->arena, SatelliteGradient, SATELLITE_GRADIENT);
        out->sat = cairn_sat_encode(s->sat, reporter->arena);
        out->slope_mm_km = s->slope / CAIRN_MM_KM;
        out->sigma_mm_km = s->sigma / CAIRN_MM_KM;
        out->verdict = (Cairn__V1__SatelliteGradient__Verdict)s->verdict;
        CAIRN_SET(out, single_frequency_mm_km, s->single_slope / CAIRN_MM_KM);
        CAIRN_SET(out, elevation_deg, s->sight.bearing.elevation_rad / CAIRN_DEGREE);
    }
    send(reporter, "gradient", slopes->time, &message.base);
}

void report_advice(const struct reporter *reporter, cairn_time time,
                   const struct cairn_advice *advice)
{
    Cairn__V1__IonoAdvisory message = CAIRN__V1__IONO_ADVISORY__INIT;
    message.level = (Cairn__V1__IonoAdvisory__Level)advice->level;
    message.gradient_sigma_mm_km = advice->sigma / CAIRN_MM_KM;
    message.satellites = CAIRN_LIST(reporter->arena, advice->count);
    for (const struct cairn_sat_advice *s = advice->sats; s < advice->sats + advice->count; s++) {
        Cairn__V1__SatelliteAdvisory *out = message.satellites[message.n_satellites++] =
            CAIRN_MESSAGE(reporter->arena, SatelliteAdvisory, SATELLITE_ADVISORY);
        out->sat = cairn_sat_encode(s->sat, reporter->arena);
        out->withhold = s->withhold;
        out->extra_sigma_m = s->extra_sigma_m;
        out->slant_gradient_sigma_mm_km = s->slant_sigma / CAIRN_MM_KM;
    }
    send(reporter, "iono-advisory", time, &message.base);
}

static void on_scintillation(void *context, cairn_sat sat, cairn_time time,
                             const struct cairn_sat_indices *indices)
{
    const struct reporter *reporter = context;
    struct cairn_sat_name name = cairn_sat_name(sat);
    struct cairn_alarm alarm = {reporter->name, CAIRN_ALARM(SCINTILLATION), name.text};
    if (!indices) {
        cairn_alarm_clear(reporter->node, alarm, time);
        return;
    }
    const struct cairn_signal_indices *primary = cairn_sat_indices_primary(indices);
    char phase[48] = "";
    char amplitude[48] = "";
    if (!isnan(indices->own_rad))
        snprintf(phase, sizeof phase, ", sigma-phi %.2f rad", indices->own_rad);
    if (primary && !isnan(primary->s4))
        snprintf(amplitude, sizeof amplitude, ", S4 %.2f", primary->s4);
    cairn_alarm_raise(reporter->node, alarm, time, "strong scintillation on %s%s%s", name.text,
                      phase, amplitude);
}

static void on_front(void *context, cairn_sat sat, cairn_time time, const struct cairn_slope *slope)
{
    const struct reporter *reporter = context;
    struct cairn_sat_name name = cairn_sat_name(sat);
    struct cairn_alarm alarm = {reporter->name, CAIRN_ALARM(GRADIENT), name.text};
    if (!slope) {
        cairn_alarm_clear(reporter->node, alarm, time);
        return;
    }
    char text[128];
    snprintf(text, sizeof text, "an ionospheric front is %s on %s: %.0f mm/km",
             slope->verdict == CAIRN_CONFIRMED ? "confirmed" : "suspected", name.text,
             fabs(slope->slope) / CAIRN_MM_KM);
    cairn_alarm_restate(reporter->node, alarm, time, text);
}

struct cairn_advisor_alarms report_alarms(struct reporter *reporter)
{
    return (struct cairn_advisor_alarms){on_scintillation, on_front, reporter};
}
