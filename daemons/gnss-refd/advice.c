#include "gnss-refd/advice.h"

#include "cairn/v1/advisory.pb-c.h"
#include "node/gnss_messages.h"

#include <stdlib.h>

/* Advisories that may wait for their epochs. */
#define KEPT 64

/* An older advisory than this, or than a few epochs, says nothing of the present. */
#define STALE_S 10.0
#define STALE_INTERVALS 2.5

struct affected {
    cairn_sat sat;
    bool withhold;
    double extra_sigma_m, gradient_sigma;
};

struct advisory {
    cairn_time time;
    double gradient_sigma;
    struct affected *affected;
    size_t count, capacity;
};

struct advice {
    struct cairn_node *node;
    const char *station;
    void (*arrived)(void *context);
    void *context;
    double cautious_sigma;
    size_t received;
    struct advisory ring[KEPT];
};

/* A number that is not a sigma must not narrow anything. */
static double sigma_or(double value, double otherwise)
{
    return value >= 0 && value < 1e6 ? value : otherwise;
}

static void on_advisory(void *context, const struct cairn_message *message)
{
    struct advice *advice = context;
    const Cairn__V1__IonoAdvisory *body = message->body;
    if (advice->received && message->time < advice->ring[(advice->received - 1) % KEPT].time)
        advice->received = 0;
    struct advisory *advisory = &advice->ring[advice->received++ % KEPT];
    advisory->time = message->time;
    advisory->gradient_sigma =
        sigma_or(body->gradient_sigma_mm_km * CAIRN_MM_KM, advice->cautious_sigma);
    advisory->count = body->n_satellites < CAIRN_EPOCH_SATS ? body->n_satellites : CAIRN_EPOCH_SATS;
    advisory->affected = cairn_grow(advisory->affected, &advisory->capacity, advisory->count,
                                    sizeof *advisory->affected);
    for (size_t i = 0; i < advisory->count; i++) {
        const Cairn__V1__SatelliteAdvisory *from = body->satellites[i];
        double extra_m = sigma_or(from->extra_sigma_m, NAN);
        double gradient = sigma_or(from->slant_gradient_sigma_mm_km * CAIRN_MM_KM, NAN);
        advisory->affected[i] =
            (struct affected){cairn_sat_decode(from->sat),
                              from->withhold || isnan(extra_m + gradient), extra_m, gradient};
    }
    advice->arrived(advice->context);
}

struct advice *advice_create(struct cairn_node *node, const char *station,
                             void (*arrived)(void *context), void *context)
{
    struct advice *advice = CAIRN_NEW(struct advice);
    advice->node = node;
    advice->station = station;
    const struct cairn_section *weather =
        cairn_site_find(cairn_node_site(node), "space-weather", NULL);
    advice->cautious_sigma = cairn_section_number(weather, "cautious_sigma_mm_km") * CAIRN_MM_KM;
    advice->arrived = arrived;
    advice->context = context;
    cairn_subscribe(node, "iono-advisory", station, &cairn__v1__iono_advisory__descriptor,
                    on_advisory, advice);
    return advice;
}

void advice_destroy(struct advice *advice)
{
    for (size_t i = 0; i < KEPT; i++)
        free(advice->ring[i].affected);
    free(advice);
}

bool advice_awaited(const struct advice *advice, cairn_time time)
{
    return !advice->received || advice->ring[(advice->received - 1) % KEPT].time < time;
}

static const struct advisory *current(const struct advice *advice,
                                      const struct cairn_corrections *corrections)
{
    for (size_t back = 1; back <= advice->received && back <= KEPT; back++) {
        const struct advisory *advisory = &advice->ring[(advice->received - back) % KEPT];
        double age_s = cairn_seconds(corrections->time - advisory->time);
        if (age_s >= 0)
            return age_s <= fmax(STALE_S, STALE_INTERVALS * corrections->interval_s) ? advisory
                                                                                     : NULL;
    }
    return NULL;
}

void advice_apply(struct advice *advice, struct cairn_corrections *corrections)
{
    const struct advisory *advisory = current(advice, corrections);
    struct cairn_alarm alarm = {advice->station, CAIRN_ALARM(FEED), "ionod"};
    corrections->gradient_sigma = advisory ? advisory->gradient_sigma : advice->cautious_sigma;
    if (!advisory) {
        cairn_alarm_raise(
            advice->node, alarm, corrections->time,
            "no word from ionod: the ionosphere is taken to be disturbed, and levels are widened");
        return;
    }
    cairn_alarm_clear(advice->node, alarm, corrections->time);
    for (const struct affected *a = advisory->affected; a < advisory->affected + advisory->count;
         a++) {
        struct cairn_correction *correction =
            (struct cairn_correction *)cairn_corrections_find(corrections, a->sat);
        if (!correction || !correction->usable)
            continue;
        if (a->withhold)
            cairn_correction_withhold(correction, CAIRN_WITHHELD_IONOSPHERE);
        correction->sigma_m = hypot(correction->sigma_m, a->extra_sigma_m);
        correction->slant_gradient_sigma = a->gradient_sigma;
    }
}
