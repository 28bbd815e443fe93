#include "node/fields.h"
#include "node/gnss_messages.h"

#include <stdio.h>
#include <string.h>

/* The struct and the message give these the same names. */
#define COPY_KEPLER(to, from)                                                                      \
    ((to)->sqrt_a = (from)->sqrt_a, (to)->eccentricity = (from)->eccentricity,                     \
     (to)->inclination_rad = (from)->inclination_rad, (to)->node_rad = (from)->node_rad,           \
     (to)->perigee_rad = (from)->perigee_rad, (to)->mean_anomaly_rad = (from)->mean_anomaly_rad,   \
     (to)->delta_n_rad_s = (from)->delta_n_rad_s, (to)->node_rate_rad_s = (from)->node_rate_rad_s, \
     (to)->inclination_rate_rad_s = (from)->inclination_rate_rad_s,                                \
     (to)->cuc_rad = (from)->cuc_rad, (to)->cus_rad = (from)->cus_rad,                             \
     (to)->crc_m = (from)->crc_m, (to)->crs_m = (from)->crs_m, (to)->cic_rad = (from)->cic_rad,    \
     (to)->cis_rad = (from)->cis_rad)

Cairn__V1__EphemerisId *cairn_ephemeris_id_encode(struct cairn_ephemeris_id id,
                                                  struct cairn_arena *arena)
{
    Cairn__V1__EphemerisId *out = CAIRN_MESSAGE(arena, EphemerisId, EPHEMERIS_ID);
    out->navigation_message = (Cairn__V1__EphemerisId__NavigationMessage)id.message;
    out->toe_gps_ns = id.toe;
    out->issue = id.issue;
    return out;
}

struct cairn_ephemeris_id cairn_ephemeris_id_decode(const Cairn__V1__EphemerisId *message)
{
    if (!message)
        return (struct cairn_ephemeris_id){0};
    return (struct cairn_ephemeris_id){(enum cairn_nav_message)message->navigation_message,
                                       message->toe_gps_ns, message->issue};
}

Cairn__V1__Ephemeris *cairn_ephemeris_encode(const struct cairn_ephemeris *ephemeris,
                                             struct cairn_arena *arena)
{
    Cairn__V1__Ephemeris *out = CAIRN_MESSAGE(arena, Ephemeris, EPHEMERIS);
    out->sat = cairn_sat_encode(ephemeris->sat, arena);
    out->id = cairn_ephemeris_id_encode(ephemeris->id, arena);
    out->sent_gps_ns = ephemeris->sent;
    out->fit_h = ephemeris->fit_h;
    out->health = ephemeris->health;
    out->accuracy_m = ephemeris->accuracy_m;
    out->toc_gps_ns = ephemeris->toc;
    out->clock_bias_s = ephemeris->clock_bias_s;
    out->clock_drift = ephemeris->clock_drift;
    out->clock_drift_rate = ephemeris->clock_drift_rate;
    out->group_delay_1_s = ephemeris->group_delay_s[0];
    out->group_delay_2_s = ephemeris->group_delay_s[1];
    if (ephemeris->id.message == CAIRN_FDMA) {
        out->glonass = CAIRN_MESSAGE(arena, GlonassOrbit, GLONASS_ORBIT);
        CAIRN_SET_VEC3(out->glonass, position_m, ephemeris->glonass.position_m, arena);
        CAIRN_SET_VEC3(out->glonass, velocity_m_s, ephemeris->glonass.velocity_m_s, arena);
        CAIRN_SET_VEC3(out->glonass, acceleration_m_s2, ephemeris->glonass.acceleration_m_s2,
                       arena);
        out->glonass->channel = ephemeris->glonass.channel;
    } else {
        out->kepler = CAIRN_MESSAGE(arena, KeplerOrbit, KEPLER_ORBIT);
        COPY_KEPLER(out->kepler, &ephemeris->kepler);
    }
    return out;
}

/* False if the set has a flaw. */
static bool decode_ephemeris(const Cairn__V1__Ephemeris *message, struct cairn_ephemeris *ephemeris)
{
    *ephemeris = (struct cairn_ephemeris){
        .sat = cairn_sat_decode(message->sat),
        .id = cairn_ephemeris_id_decode(message->id),
        .sent = message->sent_gps_ns,
        .fit_h = message->fit_h,
        .health = message->health,
        .accuracy_m = message->accuracy_m,
        .toc = message->toc_gps_ns,
        .clock_bias_s = message->clock_bias_s,
        .clock_drift = message->clock_drift,
        .clock_drift_rate = message->clock_drift_rate,
        .group_delay_s = {message->group_delay_1_s, message->group_delay_2_s},
    };
    if (ephemeris->id.message == CAIRN_FDMA) {
        struct cairn_glonass_orbit *orbit = &ephemeris->glonass;
        if (!message->glonass ||
            !CAIRN_GET_VEC3(message->glonass, position_m, &orbit->position_m) ||
            !CAIRN_GET_VEC3(message->glonass, velocity_m_s, &orbit->velocity_m_s) ||
            !CAIRN_GET_VEC3(message->glonass, acceleration_m_s2, &orbit->acceleration_m_s2))
            return false;
        orbit->channel = message->glonass->channel;
    } else if (message->kepler) {
        COPY_KEPLER(&ephemeris->kepler, message->kepler);
    }
    return !cairn_ephemeris_flaw(ephemeris);
}

Cairn__V1__Klobuchar *cairn_klobuchar_encode(const struct cairn_klobuchar *model,
                                             struct cairn_arena *arena)
{
    struct cairn_klobuchar *copy = CAIRN_ARENA_NEW(arena, struct cairn_klobuchar);
    Cairn__V1__Klobuchar *out = CAIRN_MESSAGE(arena, Klobuchar, KLOBUCHAR);
    *copy = *model;
    out->alpha = copy->alpha;
    out->beta = copy->beta;
    out->n_alpha = out->n_beta = CAIRN_COUNT(copy->alpha);
    return out;
}

static void on_ephemeris(void *navigation, const struct cairn_message *message)
{
    struct cairn_ephemeris ephemeris;
    if (decode_ephemeris(message->body, &ephemeris))
        cairn_navigation_add(navigation, &ephemeris, message->time);
}

static void on_klobuchar(void *navigation, const struct cairn_message *message)
{
    const Cairn__V1__Klobuchar *body = message->body;
    struct cairn_klobuchar model;
    if (body->n_alpha != CAIRN_COUNT(model.alpha) || body->n_beta != CAIRN_COUNT(model.beta))
        return;
    memcpy(model.alpha, body->alpha, sizeof model.alpha);
    memcpy(model.beta, body->beta, sizeof model.beta);
    cairn_navigation_add_klobuchar(navigation, &model, message->time);
}

void cairn_navigation_subscribe(struct cairn_node *node, struct cairn_navigation *navigation)
{
    cairn_subscribe(node, "ephemeris", NULL, &cairn__v1__ephemeris__descriptor, on_ephemeris,
                    navigation);
    cairn_subscribe(node, "klobuchar", "G", &cairn__v1__klobuchar__descriptor, on_klobuchar,
                    navigation);
}

bool cairn_navigation_check(struct cairn_node *node, const char *section,
                            const struct cairn_navigation *navigation,
                            const struct cairn_ranges *ranges)
{
    struct cairn_alarm alarm = {section, CAIRN_ALARM(NO_EPHEMERIS), section};
    if (!ranges->count)
        return true;
    if (cairn_ranges_have_ephemeris(ranges, navigation)) {
        cairn_alarm_clear(node, alarm, ranges->time);
        return true;
    }
    struct cairn_date date = cairn_time_to_date(ranges->time);
    cairn_time newest = cairn_navigation_newest(navigation);
    cairn_alarm_raise(
        node, alarm, ranges->time, "no ephemeris for the observations' date, %04d-%02d-%02d: %s%s",
        date.year, date.month, date.day,
        newest ? "the newest so far is for " : "is that day's navigation file among the inputs?",
        newest ? cairn_time_text(newest).text : "");
    return false;
}
