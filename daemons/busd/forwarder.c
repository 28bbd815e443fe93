#include "busd/forwarder.h"

#include "core/text.h"
#include "node/pulse.h"

#include <stdlib.h>
#include <string.h>
#include <zmq.h>

struct forwarder {
    struct cairn_node *node;
    const struct cairn_cache *cache;
    struct cairn_uplink uplink;
    void *socket;
    struct cairn_arena lasting, scratch;
    size_t count;
    const char **prefixes;
    bool up;
    cairn_time down_since, dialled;
    uint64_t *sent, *unsent;
};

struct cairn_alarm forwarder_alarm(const struct cairn_node *node)
{
    return (struct cairn_alarm){cairn_node_name(node), CAIRN_ALARM(LINK), "forward_to"};
}

/* What has come from another bus goes no further, so two buses can forward to each other. */
static bool is_chosen(const struct forwarder *forwarder, const struct cairn_kept *message)
{
    for (size_t i = 0; i < forwarder->count && !message->forwarded; i++)
        if (cairn_text_starts(message->topic, forwarder->prefixes[i]))
            return true;
    return false;
}

static void send_kept(void *context, const struct cairn_kept *kept)
{
    struct forwarder *forwarder = context;
    if (!is_chosen(forwarder, kept))
        return;
    size_t size = 0;
    const uint8_t *bytes = cairn_kept_pack(kept, cairn_steady_now(), &forwarder->scratch, &size);
    if (bytes)
        cairn_bus_send(forwarder->socket, kept->topic, bytes, size, true);
    cairn_arena_reset(&forwarder->scratch);
}

/* The other busd subscribes to everything, so that subscription lasts as long as the link. */
static void receive_subscription(void *context)
{
    struct forwarder *forwarder = context;
    char up = 0;
    if (zmq_recv(forwarder->socket, &up, 1, ZMQ_DONTWAIT) != 1)
        return;
    forwarder->up = up == 1;
    forwarder->down_since = forwarder->dialled = cairn_steady_now();
    if (!forwarder->up)
        return;
    cairn_cache_each(forwarder->cache, "", send_kept, forwarder);
    cairn_alarm_clear(forwarder->node, forwarder_alarm(forwarder->node), cairn_system_now());
}

static void read_prefixes(struct forwarder *forwarder)
{
    const struct cairn_section *section =
        cairn_site_find(cairn_node_site(forwarder->node), "bus", NULL);
    size_t capacity = 0;
    const char *value = "heartbeat/";
    for (size_t i = 0; value; value = cairn_section_item(section, "forward", i++))
        for (char *rest = cairn_arena_string(&forwarder->lasting, value); rest;) {
            const char *prefix = strsep(&rest, " \t,");
            forwarder->prefixes =
                cairn_grow(forwarder->prefixes, &capacity, forwarder->count + 1, sizeof(void *));
            if (*prefix)
                forwarder->prefixes[forwarder->count++] = strcmp(prefix, "*") ? prefix : "";
        }
}

struct forwarder *forwarder_create(struct cairn_node *node, struct cairn_loop *loop,
                                   const struct cairn_cache *cache,
                                   const struct cairn_uplink *uplink, struct cairn_error *error)
{
    void *socket =
        cairn_bus_dial(cairn_loop_zmq(loop), ZMQ_XPUB, uplink->address, &uplink->curve, error);
    if (!socket)
        return NULL;
    struct forwarder *forwarder = CAIRN_NEW(struct forwarder);
    *forwarder = (struct forwarder){node, cache, *uplink, .socket = socket};
    forwarder->down_since = forwarder->dialled = cairn_steady_now();
    forwarder->sent = cairn_node_counter(node, "forwarded");
    forwarder->unsent = cairn_node_counter(node, "not_forwarded");
    read_prefixes(forwarder);
    cairn_loop_watch(loop, socket, receive_subscription, forwarder);
    return forwarder;
}

void forwarder_destroy(struct forwarder *forwarder)
{
    if (!forwarder)
        return;
    cairn_arena_release(&forwarder->lasting);
    cairn_arena_release(&forwarder->scratch);
    free(forwarder->prefixes);
    free(forwarder);
}

void forwarder_offer(struct forwarder *forwarder, const struct cairn_kept *message)
{
    if (!is_chosen(forwarder, message))
        return;
    ++*(forwarder->up ? forwarder->sent : forwarder->unsent);
    if (forwarder->up)
        cairn_bus_send(forwarder->socket, message->topic, message->bytes, message->size, true);
}

void forwarder_tend(struct forwarder *forwarder, cairn_time now)
{
    if (forwarder->up || now - forwarder->down_since < CAIRN_PULSE_SILENCE)
        return;
    cairn_alarm_raise(forwarder->node, forwarder_alarm(forwarder->node), cairn_system_now(),
                      "the link to the bus at %s is down", forwarder->uplink.address);
    /* A handshake by satellite takes some seconds, and must be left to finish. */
    if (now - forwarder->dialled >= 2 * CAIRN_BUS_REDIAL) {
        cairn_bus_redial(forwarder->socket, forwarder->uplink.address);
        forwarder->dialled = now;
    }
}
