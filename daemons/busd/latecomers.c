/*
 * ZeroMQ sends by topic, not to a peer. So a plain subscription's answer also reaches those who
 * have the messages already, and they must drop it. Cairn's own programs follow each subscription
 * with a request that is answered on a topic of their own, and that cancels the plain answer.
 */
#include "busd/latecomers.h"

#include "core/text.h"
#include "node/bus.h"
#include "node/catalog.h"
#include "node/fields.h"
#include "node/pulse.h"

#include <stdio.h>
#include <string.h>
#include <zmq.h>

/* How long a plain subscription waits for such a request. */
#define HESITATION (50 * CAIRN_MILLISECOND)
#define REQUEST_LIMIT (2 * CAIRN_TOPIC_LIMIT + 2)

struct waiting {
    int64_t count;
    cairn_time since;
};

struct answer {
    struct latecomers *latecomers;
    const char *head;  /* of the topic; empty for a plain subscriber */
    cairn_time before; /* later messages have reached the subscriber fresh */
};

static void send_kept(void *context, const struct cairn_kept *kept)
{
    const struct answer *answer = context;
    struct latecomers *latecomers = answer->latecomers;
    if (kept->arrived > answer->before || (kept->cleared && !answer->head[0]))
        return;
    char topic[REQUEST_LIMIT + CAIRN_TOPIC_LIMIT];
    snprintf(topic, sizeof topic, "%s%s", answer->head, kept->topic);
    size_t size = 0;
    const uint8_t *bytes = cairn_kept_pack(kept, cairn_steady_now(), &latecomers->arena, &size);
    if (bytes)
        cairn_bus_send(latecomers->subscribers, topic, bytes, size, false);
    cairn_arena_reset(&latecomers->arena);
}

static void count_waiting(struct latecomers *latecomers, const char *prefix, int change)
{
    if (latecomers->waiting.count >= CAIRN_CACHE_TOPIC_LIMIT)
        return;
    struct waiting *waiting = cairn_map_obtain(&latecomers->waiting, prefix, sizeof *waiting);
    waiting->count += change;
    cairn_time now = cairn_steady_now();
    if (change > 0)
        waiting->since = now;
    if (!latecomers->due)
        latecomers->due = now + HESITATION;
}

static void answer_request(struct latecomers *latecomers, const char *request)
{
    const char *slash = strchr(request + strlen(CAIRN_BUS_LAST), '/');
    if (!slash)
        return;
    char head[REQUEST_LIMIT];
    snprintf(head, sizeof head, "%.*s", (int)(slash + 1 - request), request);
    count_waiting(latecomers, slash + 1, -1);
    cairn_cache_each(latecomers->cache, slash + 1, send_kept,
                     &(struct answer){latecomers, head, CAIRN_NEVER});
}

static void welcome(struct latecomers *latecomers, const char *topic)
{
    Cairn__V1__Header header = CAIRN__V1__HEADER__INIT;
    header.gps_ns = cairn_system_now();
    header.source = "busd";
    header.sequence = 1;
    Cairn__V1__Envelope envelope = CAIRN__V1__ENVELOPE__INIT;
    envelope.header = &header;
    size_t size = 0;
    const uint8_t *bytes = cairn_message_pack(&envelope.base, &latecomers->arena, &size);
    cairn_bus_send(latecomers->subscribers, topic, bytes, size, false);
    cairn_arena_reset(&latecomers->arena);
}

void latecomers_receive(void *context)
{
    struct latecomers *latecomers = context;
    char bytes[REQUEST_LIMIT] = "";
    int size = zmq_recv(latecomers->subscribers, bytes, sizeof bytes - 1, ZMQ_DONTWAIT);
    const char *prefix = bytes + 1;
    if (size < 1 || strlen(prefix) != (size_t)size - 1 || (unsigned char)bytes[0] > 1)
        return;
    if (cairn_text_starts(prefix, CAIRN_BUS_READY))
        zmq_send(latecomers->publishers, bytes, (size_t)size, ZMQ_DONTWAIT);
    else if (bytes[0] && cairn_text_starts(prefix, CAIRN_BUS_LAST))
        answer_request(latecomers, prefix);
    else if (bytes[0] && cairn_text_starts(prefix, CAIRN_BUS_WELCOME))
        welcome(latecomers, prefix);
    else if (bytes[0] && cairn_keeping_of(prefix) != CAIRN_KEEP_NONE)
        count_waiting(latecomers, prefix, 1);
}

static void answer_plain(void *latecomers, const char *prefix, void *value)
{
    const struct waiting *waiting = value;
    if (waiting->count > 0)
        cairn_cache_each(((struct latecomers *)latecomers)->cache, prefix, send_kept,
                         &(struct answer){latecomers, "", waiting->since});
}

void latecomers_answer(struct latecomers *latecomers, cairn_time now)
{
    if (!latecomers->due || now < latecomers->due)
        return;
    cairn_map_each(&latecomers->waiting, answer_plain, latecomers);
    cairn_map_release(&latecomers->waiting);
    latecomers->due = 0;
}

void latecomers_release(struct latecomers *latecomers)
{
    cairn_map_release(&latecomers->waiting);
    cairn_arena_release(&latecomers->arena);
}
