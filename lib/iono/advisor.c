#include "iono/advisor.h"

#include "core/memory.h"

#include <stdlib.h>

/* Scintillation, in shares of the strong level: where its alarm clears, and its weight begins. */
#define CLEARING_SHARE (2.0 / 3)
#define MODERATE_SHARE 0.4
#define STRONG_SIGMA_M 1.0

/* Strong scintillation causes slips, and so a lack of indices, which must not clear its alarm. */
#define UNJUDGED_LIMIT (10 * CAIRN_MINUTE)

/* A smoothing filter remembers a disturbance for three time constants. */
#define SMOOTHING_S 100.0
#define MEMORY (5 * CAIRN_MINUTE)

/* A slow front that has left the station takes this long to leave a rover 25 km away as well. */
#define SLOPE_MEMORY (15 * CAIRN_MINUTE)

#define IRREGULAR_M_S (0.5 * CAIRN_TECU_M / 60)
#define WIDESPREAD_SATS 3

/* A slope is this many sigmas on its own line of sight; a confirmed front, on all the others. */
#define OWN_SIGMAS 2.0
#define OTHERS_SIGMAS 4.0
#define STEEPEST (850.7 * CAIRN_MM_KM)

/*
 * The greatest value within a memory. Each of its parts keeps its own, and the last time noted in
 * it.
 */
#define PEAK_PARTS 5
struct peak {
    double value;
    struct peak_part {
        double value;
        cairn_time time;
    } parts[PEAK_PARTS + 1];
};

struct concern {
    bool listed;
    bool scintillating;
    double severity; /* σφ or S4 over its strong level */
    cairn_time judged;
    struct peak roti_m_s, slope;
    double obliquity;
    enum cairn_slope_verdict front;
    cairn_time steep; /* when the slope was last beyond half of the extreme */
};

struct cairn_advisor {
    struct cairn_advisor_settings settings;
    struct cairn_advisor_alarms alarms;
    size_t tracked; /* satellites with a ROTI */
    size_t count;
    cairn_sat listed[CAIRN_SATS];
    struct concern concerns[CAIRN_SATS];
};

struct cairn_advisor *cairn_advisor_create(const struct cairn_advisor_settings *settings,
                                           struct cairn_advisor_alarms alarms)
{
    struct cairn_advisor *advisor = CAIRN_NEW(struct cairn_advisor);
    advisor->settings = *settings;
    advisor->alarms = alarms;
    return advisor;
}

void cairn_advisor_destroy(struct cairn_advisor *advisor)
{
    free(advisor);
}

/* In either direction, so that nothing is held for ever when a recording starts again. */
static bool is_older(cairn_time then, cairn_time now, cairn_time limit)
{
    return llabs(now - then) > limit;
}

static double peak_at(struct peak *peak, cairn_time time, cairn_time memory)
{
    peak->value = 0;
    for (struct peak_part *part = peak->parts; part <= peak->parts + PEAK_PARTS; part++) {
        part->value = is_older(part->time, time, memory) ? 0 : part->value;
        peak->value = fmax(peak->value, part->value);
    }
    return peak->value;
}

static void peak_note(struct peak *peak, cairn_time time, cairn_time memory, double value)
{
    peak_at(peak, time, memory);
    struct peak_part *part = &peak->parts[time / (memory / PEAK_PARTS) % (PEAK_PARTS + 1)];
    *part = (struct peak_part){fmax(part->value, value), time};
}

static struct concern *enlist(struct cairn_advisor *advisor, cairn_sat sat)
{
    struct concern *concern = &advisor->concerns[sat];
    if (!concern->listed)
        advisor->listed[advisor->count++] = sat;
    concern->listed = true;
    return concern;
}

void cairn_advisor_note_indices(struct cairn_advisor *advisor, const struct cairn_indices *indices)
{
    const struct cairn_advisor_settings *settings = &advisor->settings;
    for (size_t i = 0; i < indices->count; i++) {
        const struct cairn_sat_indices *s = &indices->sats[i];
        const struct cairn_signal_indices *primary = cairn_sat_indices_primary(s);
        double severity = fmax(s->own_rad / settings->strong_rad,
                               primary ? primary->s4 / settings->strong_s4 : (double)NAN);
        if (isnan(severity) || s->bearing.elevation_rad < settings->mask_rad)
            continue;
        struct concern *concern = enlist(advisor, s->sat);
        /* A low S4 does not say that the phase has calmed. */
        if (isnan(s->own_rad) && severity < concern->severity)
            continue;
        concern->severity = severity;
        concern->judged = indices->time;
        bool strong = severity >= (concern->scintillating ? CLEARING_SHARE : 1);
        if (strong != concern->scintillating)
            advisor->alarms.scintillation(advisor->alarms.context, s->sat, indices->time,
                                          strong ? s : NULL);
        concern->scintillating = strong;
    }
}

void cairn_advisor_note_roti(struct cairn_advisor *advisor, const struct cairn_delays *delays)
{
    advisor->tracked = 0;
    for (const struct cairn_delay *d = delays->sats; d < delays->sats + delays->count; d++) {
        if (isnan(d->roti_m_s) || d->sight.bearing.elevation_rad < advisor->settings.mask_rad)
            continue;
        advisor->tracked++;
        if (d->roti_m_s >= IRREGULAR_M_S)
            peak_note(&enlist(advisor, d->sat)->roti_m_s, delays->time, MEMORY, d->roti_m_s);
    }
}

void cairn_advisor_note_slopes(struct cairn_advisor *advisor, const struct cairn_slopes *slopes)
{
    for (const struct cairn_slope *s = slopes->sats; s < slopes->sats + slopes->count; s++) {
        double obliquity = isnan(s->sight.obliquity) ? 1 : s->sight.obliquity;
        double beyond_noise = fabs(s->slope) - 2 * s->sigma;
        if (s->verdict == CAIRN_ORDINARY &&
            beyond_noise <= OWN_SIGMAS * obliquity * CAIRN_QUIET_GRADIENT)
            continue;
        struct concern *concern = enlist(advisor, s->sat);
        concern->obliquity = obliquity;
        peak_note(&concern->slope, slopes->time, SLOPE_MEMORY, beyond_noise);
        if (fabs(s->slope) >= advisor->settings.extreme / 2)
            concern->steep = slopes->time;
        if (s->verdict > concern->front) {
            advisor->alarms.front(advisor->alarms.context, s->sat, slopes->time, s);
            concern->front = s->verdict;
        }
    }
}

/* Returns whether anything is left to be concerned about. */
static bool expire(struct cairn_advisor *advisor, cairn_sat sat, cairn_time time)
{
    struct concern *concern = &advisor->concerns[sat];
    if (is_older(concern->judged, time, concern->scintillating ? UNJUDGED_LIMIT : MEMORY)) {
        if (concern->scintillating)
            advisor->alarms.scintillation(advisor->alarms.context, sat, time, NULL);
        concern->scintillating = false;
        concern->severity = 0;
    }
    if (concern->front && is_older(concern->steep, time, MEMORY)) {
        advisor->alarms.front(advisor->alarms.context, sat, time, NULL);
        concern->front = CAIRN_ORDINARY;
    }
    double roti_m_s = peak_at(&concern->roti_m_s, time, MEMORY);
    double slope = peak_at(&concern->slope, time, SLOPE_MEMORY);
    concern->listed =
        concern->front || concern->severity >= MODERATE_SHARE || roti_m_s > 0 || slope > 0;
    return concern->listed;
}

static void set_level(const struct cairn_advisor *advisor, struct cairn_outlook outlook,
                      struct cairn_advice *advice)
{
    enum cairn_slope_verdict worst = CAIRN_ORDINARY;
    double front_sigma = 0;
    size_t irregular = 0;
    for (size_t i = 0; i < advisor->count; i++) {
        const struct concern *concern = &advisor->concerns[advisor->listed[i]];
        irregular += concern->roti_m_s.value > 0 || concern->severity >= MODERATE_SHARE;
        worst = concern->front > worst ? concern->front : worst;
        if (concern->front == CAIRN_CONFIRMED)
            front_sigma = fmax(front_sigma, fmin(concern->slope.value, STEEPEST) /
                                                (OTHERS_SIGMAS * concern->obliquity));
    }
    bool widespread = irregular >= WIDESPREAD_SATS && 3 * irregular >= advisor->tracked;
    enum cairn_iono_level local = worst == CAIRN_CONFIRMED                 ? CAIRN_IONO_STORM
                                  : worst == CAIRN_SUSPECTED || widespread ? CAIRN_IONO_ACTIVE
                                                                           : CAIRN_IONO_QUIET;
    const double *sigmas = advisor->settings.sigmas;
    advice->level = local > outlook.level ? local : outlook.level;
    advice->sigma = fmax(fmax(sigmas[local], sigmas[outlook.level]), front_sigma);
    if (outlook.doubtful)
        advice->sigma = fmax(advice->sigma, sigmas[CAIRN_IONO_UNKNOWN]);
    if (outlook.doubtful && advice->level == CAIRN_IONO_QUIET)
        advice->level = CAIRN_IONO_UNKNOWN;
}

void cairn_advisor_advise(struct cairn_advisor *advisor, cairn_time time,
                          struct cairn_outlook outlook, struct cairn_advice *advice)
{
    size_t kept = 0;
    for (size_t i = 0; i < advisor->count; i++)
        if (expire(advisor, advisor->listed[i], time))
            advisor->listed[kept++] = advisor->listed[i];
    advisor->count = kept;
    set_level(advisor, outlook, advice);

    advice->count = 0;
    for (size_t i = 0; i < advisor->count; i++) {
        const struct concern *concern = &advisor->concerns[advisor->listed[i]];
        double slant_sigma = concern->slope.value / OWN_SIGMAS;
        double scintillation_m =
            concern->severity >= MODERATE_SHARE ? STRONG_SIGMA_M * concern->severity : 0;
        struct cairn_sat_advice sat = {
            .sat = advisor->listed[i],
            .withhold = concern->scintillating || concern->front,
            .extra_sigma_m = hypot(scintillation_m, SMOOTHING_S * concern->roti_m_s.value),
            .slant_sigma = slant_sigma > concern->obliquity * advice->sigma ? slant_sigma : 0,
        };
        if (sat.withhold || sat.extra_sigma_m > 0 || sat.slant_sigma > 0)
            advice->sats[advice->count++] = sat;
    }
}
