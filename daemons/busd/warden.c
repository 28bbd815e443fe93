#include "busd/warden.h"

#include "node/fields.h"
#include "node/pulse.h"
#include "node/verdict.h"

#include <string.h>

#define DAEMONS_LIMIT 1000

/* A daemon that has died and come back is alarmed until it has stayed up this long. */
#define PROBATION (3 * CAIRN_SECOND)

/* Every daemon that outlived the last busd has found this one by then. */
#define REJOINING (15 * CAIRN_SECOND)

/* One that has only just stopped may be reloading. */
#define RELOADING CAIRN_SECOND

struct daemon {
    uint32_t run;
    cairn_time heard, trusted_from;
    bool watched, stopped, silent;
};

struct retraction {
    struct retraction *next;
    char *topic;
    cairn_time time;
    ProtobufCMessage *body;
};

/* What to take back: the verdicts, and perhaps the alarms, that sources published before a time. */
struct search {
    const struct cairn_map *sources;
    cairn_time before, now;
    bool alarms;
    struct cairn_arena found, scratch;
    struct retraction *retractions;
};

static struct cairn_alarm alarm_of(const char *name)
{
    return (struct cairn_alarm){name, CAIRN_ALARM(DAEMON), name};
}

static ProtobufCMessage *ending_of(const Cairn__V1__Alarm *alarm, struct cairn_arena *arena)
{
    Cairn__V1__Alarm *ending = CAIRN_MESSAGE(arena, Alarm, ALARM);
    ending->kind = alarm->kind;
    ending->subject = cairn_arena_string(arena, alarm->subject);
    ending->text =
        "the daemon that raised this alarm has gone; if the cause remains, the next will "
        "raise it again";
    return &ending->base;
}

static void examine(void *context, const struct cairn_kept *kept)
{
    struct search *search = context;
    if (kept->cleared || cairn_keeping_of(kept->topic) == CAIRN_KEEP_NAVIGATION)
        return;
    cairn_arena_reset(&search->scratch);
    const ProtobufCMessage *body = cairn_kept_unpack(kept, search->now, &search->scratch);
    const Cairn__V1__Header *header = body ? *cairn_message_header(body) : NULL;
    if (!header || !cairn_map_find(search->sources, header->source) ||
        search->now - cairn_span(header->cached_age_s) > search->before)
        return;
    bool alarm = body->descriptor == &cairn__v1__alarm__descriptor;
    if (alarm ? !search->alarms : cairn_verdict_life(body) == CAIRN_NEVER)
        return;

    /* Its own time is kept: the site may be playing a recording, and the next result is later. */
    struct retraction *retraction = CAIRN_ARENA_NEW(&search->found, struct retraction);
    *retraction = (struct retraction){
        search->retractions, cairn_arena_string(&search->found, kept->topic), header->gps_ns,
        alarm ? ending_of((const Cairn__V1__Alarm *)body, &search->found)
              : cairn_verdict_lapsed(body->descriptor, &search->found)};
    search->retractions = retraction;
}

/* It reads all that is kept, so the daemons that one link has taken with it are done together. */
static void retract_all(struct warden *warden, const struct cairn_map *sources, cairn_time before,
                        bool alarms)
{
    struct search search = {sources, before, cairn_steady_now(), .alarms = alarms};
    cairn_cache_each(warden->cache, "", examine, &search);
    for (const struct retraction *r = search.retractions; r; r = r->next) {
        char *name = r->topic;
        const char *kind = strsep(&name, "/");
        cairn_publish(warden->node, kind, name, r->time, r->body);
    }
    cairn_arena_release(&search.found);
    cairn_arena_release(&search.scratch);
}

static void retract(struct warden *warden, const char *source, cairn_time before)
{
    struct cairn_map sources = {0};
    cairn_map_obtain(&sources, source, 0);
    retract_all(warden, &sources, before, true);
    cairn_map_release(&sources);
}

/* A daemon that has had to reconnect to a busd younger than itself has seen the last one go. */
static void note_own_restart(struct warden *warden, const Cairn__V1__Heartbeat *heartbeat,
                             cairn_time now)
{
    cairn_time age = now - warden->started;
    if (warden->own_alarm_given || age > REJOINING || !(heartbeat->uptime_s > cairn_seconds(age)) ||
        !cairn_heartbeat_counter(heartbeat, "reconnections"))
        return;
    const char *name = cairn_node_name(warden->node);
    warden->own_alarm_given = true;
    warden->own_alarm_until = now + PROBATION;
    cairn_alarm_raise(warden->node, alarm_of(name), cairn_system_now(),
                      "%s has been restarted; messages were lost meanwhile", name);
}

static void take_heartbeat(struct warden *warden, const char *name,
                           const Cairn__V1__Heartbeat *heartbeat, const struct cairn_kept *message)
{
    cairn_time now = message->arrived;
    struct daemon *daemon = cairn_map_obtain(&warden->daemons, name, sizeof *daemon);
    if (!daemon->heard && !message->forwarded)
        note_own_restart(warden, heartbeat, now);
    if (daemon->heard && daemon->run != heartbeat->run) {
        if (!daemon->stopped) {
            daemon->trusted_from = now + PROBATION;
            cairn_alarm_raise(warden->node, alarm_of(name), cairn_system_now(),
                              "%s died and has been restarted", name);
        }
        /* Over a link that was down, the new run's alarms can arrive before its heartbeat. */
        retract(warden, name,
                message->forwarded ? now - cairn_span(fmax(heartbeat->uptime_s, 0)) : CAIRN_NEVER);
    }
    *daemon = (struct daemon){heartbeat->run, now, daemon->trusted_from, .watched = true,
                              .stopped = heartbeat->stopping};
    if (now >= daemon->trusted_from)
        cairn_alarm_clear(warden->node, alarm_of(name), cairn_system_now());
}

void warden_hear(struct warden *warden, const struct cairn_kept *message)
{
    const char *name = strchr(message->topic, '/') + 1;
    struct cairn_arena arena = {0};
    const Cairn__V1__Heartbeat *heartbeat = (const void *)cairn_message_unpack(
        &cairn__v1__heartbeat__descriptor, message->bytes, message->size, &arena);
    /* A kept or replayed heartbeat is no sign of life. */
    if (heartbeat && heartbeat->header && heartbeat->header->cached_age_s == 0 &&
        strcmp(heartbeat->header->source, name) == 0 &&
        strcmp(name, cairn_node_name(warden->node)) != 0 &&
        (warden->daemons.count < DAEMONS_LIMIT || cairn_map_find(&warden->daemons, name)))
        take_heartbeat(warden, name, heartbeat, message);
    cairn_arena_release(&arena);
}

static void look_at(void *context, const char *name, void *value)
{
    struct warden *warden = context;
    struct daemon *daemon = value;
    if (!daemon->watched || daemon->silent || warden->looked - daemon->heard < CAIRN_PULSE_SILENCE)
        return;
    daemon->silent = true;
    *(bool *)cairn_map_obtain(&warden->fallen, name, sizeof(bool)) = daemon->stopped;
}

static void alarm_silence(void *context, const char *name, void *stopped)
{
    const struct warden *warden = context;
    cairn_alarm_raise(warden->node, alarm_of(name), cairn_system_now(), "%s %s", name,
                      *(bool *)stopped ? "has been stopped"
                                       : "is silent: it has died, hung or been cut off");
}

void warden_look(struct warden *warden, cairn_time now)
{
    /* After a stall of its own, busd gives the heartbeats that are on their way a round to come. */
    bool stalled = now - warden->looked > CAIRN_SECOND;
    warden->looked = now;
    if (!stalled)
        cairn_map_each(&warden->daemons, look_at, warden);
    if (warden->fallen.count)
        retract_all(warden, &warden->fallen, CAIRN_NEVER, false);
    cairn_map_each(&warden->fallen, alarm_silence, warden);
    cairn_map_release(&warden->fallen);
    if (warden->own_alarm_until && now >= warden->own_alarm_until) {
        warden->own_alarm_until = 0;
        cairn_alarm_clear(warden->node, alarm_of(cairn_node_name(warden->node)),
                          cairn_system_now());
    }
}

static void forget(void *context, const char *name, void *value)
{
    struct warden *warden = context;
    struct daemon *daemon = value;
    if (!daemon->watched || !daemon->stopped || cairn_steady_now() - daemon->heard < RELOADING)
        return;
    daemon->watched = false;
    retract(warden, name, CAIRN_NEVER);
    cairn_alarm_clear(warden->node, alarm_of(name), cairn_system_now());
}

void warden_forget_stopped(struct warden *warden)
{
    cairn_map_each(&warden->daemons, forget, warden);
}

void warden_release(struct warden *warden)
{
    cairn_map_release(&warden->daemons);
}
