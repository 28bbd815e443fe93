#include "node/cache.h"

#include "cairn/v1/ephemeris.pb-c.h"
#include "node/catalog.h"
#include "node/fields.h"
#include "node/verdict.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Galileo sends a set every ten minutes in each of two messages, and each lasts four hours. */
#define SETS_KEPT 48
#define ALARMS_KEPT 1000

/* The end of an alarm is kept this long, for subscribers that were cut off when it came. */
#define CLEARED_LIFE CAIRN_DAY

struct copy {
    struct copy *next;
    struct cairn_kept kept;
    size_t room;
    char *identity; /* among its topic's; NULL if the topic keeps one */
    uint8_t bytes[];
};

struct topic {
    enum cairn_keeping keeping;
    struct copy *copies;
};

struct walk {
    void (*visit)(void *context, const struct cairn_kept *kept);
    void *context;
};

enum cairn_keeping cairn_keeping_of(const char *topic)
{
    const struct cairn_kind *kind = strchr(topic, '/') ? cairn_catalog_find(topic) : NULL;
    if (!kind)
        return CAIRN_KEEP_LAST;
    if (kind->type == &cairn__v1__alarm__descriptor)
        return CAIRN_KEEP_ALARMS;
    if (kind->type == &cairn__v1__ephemeris__descriptor ||
        kind->type == &cairn__v1__klobuchar__descriptor)
        return CAIRN_KEEP_NAVIGATION;
    return kind->raw ? CAIRN_KEEP_NONE : CAIRN_KEEP_LAST;
}

static ProtobufCMessage *unpack(const struct cairn_kept *kept, struct cairn_arena *arena)
{
    ProtobufCMessage *body =
        cairn_message_unpack(cairn_topic_type(kept->topic), kept->bytes, kept->size, arena);
    struct cairn_message message;
    return cairn_message_wrap(&message, kept->topic, body) ? body : NULL;
}

/* What tells an alarm or a set from the others of its topic; NULL if it is malformed. */
static char *identify(struct cairn_kept *message)
{
    struct cairn_arena arena = {0};
    const ProtobufCMessage *body = unpack(message, &arena);
    char *identity = NULL;
    if (body && body->descriptor == &cairn__v1__alarm__descriptor) {
        const Cairn__V1__Alarm *alarm = (const void *)body;
        message->cleared = !alarm->active;
        identity = cairn_format("%d %.512s", (int)alarm->kind, alarm->subject);
    } else if (body && body->descriptor == &cairn__v1__ephemeris__descriptor) {
        const Cairn__V1__EphemerisId *id = ((const Cairn__V1__Ephemeris *)body)->id;
        if (id)
            identity = cairn_format("%d %" PRId64 " %" PRIu32, (int)id->navigation_message,
                                    id->toe_gps_ns, id->issue);
    } else if (body) {
        identity = cairn_format("%s", "model");
    }
    cairn_arena_release(&arena);
    return identity;
}

static void drop(struct cairn_cache *cache, struct copy **place)
{
    struct copy *copy = *place;
    *place = copy->next;
    cache->bytes -= sizeof *copy + copy->room;
    free(copy->identity);
    free(copy);
}

static void fill(struct copy *copy, struct cairn_kept message)
{
    message.bytes = memcpy(copy->bytes, message.bytes, message.size);
    copy->kept = message;
}

/* Takes the identity over. */
static bool append(struct cairn_cache *cache, struct topic *topic, struct cairn_kept message,
                   char *identity)
{
    if (cache->bytes + message.size > CAIRN_CACHE_BYTE_LIMIT) {
        free(identity);
        return false;
    }
    struct copy **end = &topic->copies;
    while (*end)
        end = &(*end)->next;
    struct copy *copy = *end = cairn_alloc(1, sizeof *copy + message.size);
    copy->room = message.size;
    copy->identity = identity;
    cache->bytes += sizeof *copy + copy->room;
    fill(copy, message);
    return true;
}

static bool put_last(struct cairn_cache *cache, struct topic *topic, struct cairn_kept message)
{
    if (topic->copies && topic->copies->room >= message.size) {
        fill(topic->copies, message);
        return true;
    }
    if (topic->copies)
        drop(cache, &topic->copies);
    return append(cache, topic, message, NULL);
}

static bool put_among(struct cairn_cache *cache, struct topic *topic, struct cairn_kept message)
{
    char *identity = identify(&message);
    if (!identity)
        return false;
    size_t count = 0;
    struct copy **spare = NULL; /* the first to go: an ended alarm, or else the oldest */
    for (struct copy **place = &topic->copies; *place;) {
        const struct cairn_kept *kept = &(*place)->kept;
        if (strcmp((*place)->identity, identity) == 0 ||
            (kept->cleared && message.arrived - kept->arrived > CLEARED_LIFE)) {
            drop(cache, place);
            continue;
        }
        spare = !spare && kept->cleared ? place : spare;
        count++;
        place = &(*place)->next;
    }
    if (count && count >= (topic->keeping == CAIRN_KEEP_ALARMS ? ALARMS_KEPT : SETS_KEPT))
        drop(cache, spare ? spare : &topic->copies);
    return append(cache, topic, message, identity);
}

bool cairn_cache_put(struct cairn_cache *cache, struct cairn_kept message)
{
    struct topic *topic = cairn_map_find(&cache->topics, message.topic);
    if (!topic && cache->topics.count >= CAIRN_CACHE_TOPIC_LIMIT)
        return cairn_keeping_of(message.topic) == CAIRN_KEEP_NONE;
    if (!topic) {
        topic = cairn_map_obtain(&cache->topics, message.topic, sizeof *topic);
        topic->keeping = cairn_keeping_of(message.topic);
    }
    if (topic->keeping == CAIRN_KEEP_NONE)
        return true;
    return topic->keeping == CAIRN_KEEP_LAST ? put_last(cache, topic, message)
                                             : put_among(cache, topic, message);
}

static void visit_topic(void *context, const char *name, void *value)
{
    const struct walk *walk = context;
    for (struct copy *copy = ((struct topic *)value)->copies; copy; copy = copy->next) {
        copy->kept.topic = name;
        walk->visit(walk->context, &copy->kept);
    }
}

void cairn_cache_each(const struct cairn_cache *cache, const char *prefix,
                      void (*visit)(void *context, const struct cairn_kept *kept), void *context)
{
    if (cairn_keeping_of(prefix) != CAIRN_KEEP_NONE)
        cairn_map_each_under(&cache->topics, prefix, visit_topic, &(struct walk){visit, context});
}

static void release_topic(void *cache, const char *name, void *value)
{
    (void)name;
    struct topic *topic = value;
    while (topic->copies)
        drop(cache, &topic->copies);
}

void cairn_cache_release(struct cairn_cache *cache)
{
    cairn_map_each(&cache->topics, release_topic, cache);
    cairn_map_release(&cache->topics);
}

ProtobufCMessage *cairn_kept_unpack(const struct cairn_kept *kept, cairn_time now,
                                    struct cairn_arena *arena)
{
    ProtobufCMessage *body = unpack(kept, arena);
    /* Never 0, which would say that it is fresh. */
    if (body)
        (*cairn_message_header(body))->cached_age_s +=
            cairn_seconds(now > kept->arrived ? now - kept->arrived : 1);
    return body;
}

const uint8_t *cairn_kept_pack(const struct cairn_kept *kept, cairn_time now,
                               struct cairn_arena *arena, size_t *size)
{
    ProtobufCMessage *body = cairn_kept_unpack(kept, now, arena);
    if (!body)
        return NULL;
    Cairn__V1__Header *header = *cairn_message_header(body);
    if (cairn_span(header->cached_age_s) >= cairn_verdict_life(body)) {
        body = cairn_verdict_lapsed(body->descriptor, arena);
        *cairn_message_header(body) = header;
    }
    return cairn_message_pack(body, arena, size);
}
