#include "pld/voice.h"

#include "core/map.h"

#include <stdlib.h>

/* An answer holds until the epoch after next is due, within this bound and the time to alert. */
#define VALID_INTERVALS 2.0
#define SHORTEST_VALIDITY_S 2.0

/* The receiver has stopped when this many intervals pass without an epoch. */
#define QUIET_INTERVALS 2.5
#define UNKNOWN_INTERVAL_S 30.0

/* An exclusion's alarm outlasts it, so that a marginal range does not ring at every other epoch. */
#define EXCLUSION_HOLD (30 * CAIRN_SECOND)

struct voice {
    struct cairn_node *node;
    const char *name;
    const struct cairn_profile *profile;
    struct traffic *traffic;
    size_t place;
    struct cairn_arena *arena;

    struct cairn_timer *silence;
    cairn_time silent_at;        /* in the data's time, if no epoch comes */
    struct cairn_map exclusions; /* of cairn_time: when each was last excluded */

    size_t epochs, by_status[3], by_mode[MODE(TERRESTRIAL) + 1], with_exclusion;
};

static struct cairn_alarm alarm_of(const struct voice *voice, Cairn__V1__Alarm__Kind kind,
                                   const char *subject)
{
    return (struct cairn_alarm){voice->name, kind, subject};
}

static void publish(struct voice *voice, const struct answer *answer, cairn_time time,
                    cairn_time valid_until)
{
    cairn_arena_reset(voice->arena);
    cairn_publish(voice->node, "integrity", voice->name, time,
                  &answer_encode(answer, voice->profile, valid_until, voice->arena)->base);
    if (voice->traffic)
        traffic_update(voice->traffic, voice->place, answer, time, valid_until, voice->arena);
}

static void on_silence(void *context)
{
    struct voice *voice = context;
    struct answer answer;
    answer_none(&answer, REASON(NO_OBSERVATIONS));
    publish(voice, &answer, voice->silent_at, voice->silent_at);
    cairn_alarm_raise(voice->node, alarm_of(voice, CAIRN_ALARM(INPUT_QUIET), voice->name),
                      voice->silent_at, "the rover's observations have stopped");
}

struct voice *voice_create(struct cairn_node *node, const char *name,
                           const struct cairn_profile *profile, struct traffic *traffic,
                           struct cairn_arena *arena)
{
    struct voice *voice = CAIRN_NEW(struct voice);
    *voice = (struct voice){node,
                            name,
                            profile,
                            traffic,
                            traffic ? traffic_join(traffic, name) : 0,
                            arena,
                            .silence = cairn_timer_create(node, on_silence, voice)};
    return voice;
}

void voice_destroy(struct voice *voice)
{
    if (!voice)
        return;
    cairn_map_release(&voice->exclusions);
    free(voice);
}

struct expiry {
    cairn_time now;
    const char *expired;
};

static void find_expired(void *context, const char *subject, void *last)
{
    struct expiry *expiry = context;
    if (llabs(expiry->now - *(cairn_time *)last) > EXCLUSION_HOLD)
        expiry->expired = subject;
}

static bool announce_exclusions(struct voice *voice, const struct answer *answer, cairn_time time)
{
    bool any = false;
    for (const struct member *member = answer->members; member < answer->members + answer->count;
         member++) {
        if (!member->excluded)
            continue;
        struct cairn_sat_name sat = cairn_sat_name(member->sat);
        const char *subject = member->name ? member->name : sat.text;
        *(cairn_time *)cairn_map_obtain(&voice->exclusions, subject, sizeof time) = time;
        cairn_alarm_raise(voice->node, alarm_of(voice, CAIRN_ALARM(EXCLUSION), subject), time,
                          "%s %s, and is left out", subject,
                          member->diverges
                              ? "has code and carrier that diverge, as under an ionospheric front"
                              : "contradicts the other measurements");
        any = true;
    }
    for (;;) {
        struct expiry expiry = {time, NULL};
        cairn_map_each(&voice->exclusions, find_expired, &expiry);
        if (!expiry.expired)
            return any;
        cairn_alarm_clear(voice->node, alarm_of(voice, CAIRN_ALARM(EXCLUSION), expiry.expired),
                          time);
        cairn_map_remove(&voice->exclusions, expiry.expired);
    }
}

void voice_say(struct voice *voice, const struct answer *answer, cairn_time time, double interval_s)
{
    double valid_s = fmin(fmax(VALID_INTERVALS * interval_s, SHORTEST_VALIDITY_S),
                          voice->profile->time_to_alert_s);
    publish(voice, answer, time, time + cairn_span(valid_s));

    cairn_time quiet = cairn_span(fmax(
        QUIET_INTERVALS * (interval_s > 0 ? interval_s : UNKNOWN_INTERVAL_S), SHORTEST_VALIDITY_S));
    voice->silent_at = time + quiet;
    cairn_timer_start(voice->silence, quiet);
    cairn_alarm_clear(voice->node, alarm_of(voice, CAIRN_ALARM(INPUT_QUIET), voice->name), time);

    struct cairn_alarm fault = alarm_of(voice, CAIRN_ALARM(INTEGRITY), voice->name);
    if (answer->status == STATUS(ALERT))
        cairn_alarm_raise(voice->node, fault, time,
                          "the ranges contradict one another: do not use the position");
    else if (answer_has_levels(answer))
        cairn_alarm_clear(voice->node, fault, time);

    voice->with_exclusion += announce_exclusions(voice, answer, time);
    voice->epochs++;
    voice->by_status[answer->status]++;
    voice->by_mode[answer->mode]++;
}

void voice_summarise(const struct voice *voice)
{
    if (voice->epochs)
        cairn_log(cairn_node_log(voice->node), CAIRN_INFO,
                  "rover %s: %zu epochs: %zu OK, %zu UNAVAILABLE, %zu ALERT; %zu with corrections, "
                  "%zu coasting, %zu with an exclusion",
                  voice->name, voice->epochs, voice->by_status[STATUS(OK)],
                  voice->by_status[STATUS(UNAVAILABLE)], voice->by_status[STATUS(ALERT)],
                  voice->by_mode[MODE(DGNSS)] + voice->by_mode[MODE(SBAS)],
                  voice->by_mode[MODE(RELATIVE)], voice->with_exclusion);
}
