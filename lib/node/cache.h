/* What a late subscriber needs: each result's last value, the alarms, and the ephemerides. */
#ifndef CAIRN_NODE_CACHE_H
#define CAIRN_NODE_CACHE_H

#include "core/map.h"
#include "core/memory.h"
#include "core/timescale.h"

#include <protobuf-c/protobuf-c.h>

#define CAIRN_CACHE_TOPIC_LIMIT 100000
#define CAIRN_CACHE_BYTE_LIMIT (64 << 20)

enum cairn_keeping {
    CAIRN_KEEP_NONE,       /* measurements: an old one must never pass for new */
    CAIRN_KEEP_LAST,       /* results, and kinds that this build does not know */
    CAIRN_KEEP_ALARMS,     /* the last word on each kind and subject */
    CAIRN_KEEP_NAVIGATION, /* several sets */
};

/* How a topic is kept. A prefix that does not name a whole kind gives CAIRN_KEEP_LAST. */
enum cairn_keeping cairn_keeping_of(const char *topic);

/* A zeroed cache is empty and ready. Its times are by a steady clock. */
struct cairn_cache {
    struct cairn_map topics;
    size_t bytes;
};

struct cairn_kept {
    const char *topic;
    cairn_time arrived;
    bool forwarded; /* it came from another bus */
    bool cleared;   /* it is the end of an alarm */
    size_t size;
    const uint8_t *bytes;
};

/* Copies the message if its kind is kept. False if it then is malformed, or finds no room. */
bool cairn_cache_put(struct cairn_cache *cache, struct cairn_kept message);

/* Visits the messages under a prefix, each topic's oldest first. `visit` must not put any. */
void cairn_cache_each(const struct cairn_cache *cache, const char *prefix,
                      void (*visit)(void *context, const struct cairn_kept *kept), void *context);

void cairn_cache_release(struct cairn_cache *cache);

/* The message, with its age at `now` in its header; NULL if it is malformed. */
ProtobufCMessage *cairn_kept_unpack(const struct cairn_kept *kept, cairn_time now,
                                    struct cairn_arena *arena);

/* The same as bytes to send again, in which a verdict that has expired is unavailable. */
const uint8_t *cairn_kept_pack(const struct cairn_kept *kept, cairn_time now,
                               struct cairn_arena *arena, size_t *size);

#endif
