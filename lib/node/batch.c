#include "node/batch.h"

#include "node/fields.h"
#include "node/host.h"

#include <stdlib.h>

/* A message for a node that was running when it was sent, as happens when data flows in a loop. */
struct deferred {
    struct deferred *next;
    const struct cairn_subscription *subscription;
    struct cairn_message message;
};

struct cairn_batch {
    struct cairn_host host;
    cairn_time now;
    struct cairn_arena copies;
    struct deferred *first, *last;
};

struct sending {
    struct cairn_batch *batch;
    const struct cairn_message *message;
};

static void defer(struct cairn_batch *batch, const struct cairn_subscription *subscription,
                  const struct cairn_message *message)
{
    const ProtobufCMessage *body = message->body;
    size_t size = 0;
    const uint8_t *bytes = cairn_message_pack(body, &batch->copies, &size);
    struct deferred *deferred = CAIRN_ARENA_NEW(&batch->copies, struct deferred);
    *deferred = (struct deferred){.subscription = subscription};
    if (!cairn_message_wrap(&deferred->message, cairn_arena_string(&batch->copies, message->topic),
                            cairn_message_unpack(body->descriptor, bytes, size, &batch->copies)))
        return;
    *(batch->last ? &batch->last->next : &batch->first) = deferred;
    batch->last = deferred;
}

static void deliver_deferred(struct cairn_batch *batch)
{
    for (; batch->first; batch->first = batch->first->next)
        cairn_node_deliver(batch->first->subscription, &batch->first->message);
    batch->last = NULL;
    cairn_arena_reset(&batch->copies);
}

static void hand_over(void *context, const struct cairn_subscription *subscription)
{
    const struct sending *sending = context;
    const ProtobufCMessage *body = sending->message->body;
    if (subscription->type && subscription->type != body->descriptor)
        cairn_log(&subscription->node->log, CAIRN_ERROR, "%s carries %s, but %s expects %s",
                  sending->message->topic, body->descriptor->name, subscription->node->type->name,
                  subscription->type->name);
    else if (subscription->node->busy || sending->batch->first)
        defer(sending->batch, subscription, sending->message);
    else
        cairn_node_deliver(subscription, sending->message);
}

/* Subscribers read the publisher's own struct: nothing is packed or copied. */
static void send_message(struct cairn_host *host, const struct cairn_message *message)
{
    struct sending sending = {(struct cairn_batch *)host, message};
    cairn_host_route(host, message->topic, hand_over, &sending);
}

static cairn_time now(struct cairn_host *host)
{
    return ((struct cairn_batch *)host)->now;
}

static cairn_time deadline(struct cairn_host *host, cairn_time delay)
{
    return now(host) + delay;
}

static const struct cairn_host_ops OPS = {.send = send_message, .deadline = deadline, .now = now};

struct cairn_batch *cairn_batch_create(const struct cairn_site *site, struct cairn_log log)
{
    struct cairn_batch *batch = CAIRN_NEW(struct cairn_batch);
    batch->host = (struct cairn_host){.ops = &OPS, .site = site, .log = log};
    return batch;
}

void cairn_batch_destroy(struct cairn_batch *batch)
{
    cairn_host_release(&batch->host);
    cairn_arena_release(&batch->copies);
    free(batch);
}

bool cairn_batch_add(struct cairn_batch *batch, const struct cairn_node_type *type, void *argument,
                     struct cairn_error *error)
{
    return cairn_host_add(&batch->host, type, argument, error);
}

/* Timers that were started before any data count from the first data. */
static void start_clock(struct cairn_batch *batch, cairn_time first)
{
    for (size_t slot = 1; slot <= batch->host.timers.count; slot++)
        batch->host.timers.items[slot]->key += first;
    batch->now = first;
}

bool cairn_batch_step(struct cairn_batch *batch)
{
    struct cairn_node *player = NULL;
    cairn_time due = CAIRN_NEVER;
    for (struct cairn_node *node = batch->host.nodes; node; node = node->next) {
        cairn_time time = cairn_node_due(node);
        if (time < due) {
            due = time;
            player = node;
        }
    }
    if (!player)
        return false;
    if (!batch->now)
        start_clock(batch, due);

    while (cairn_host_next_timer(&batch->host) < due) {
        batch->now = cairn_host_next_timer(&batch->host);
        cairn_host_expire(&batch->host);
        deliver_deferred(batch);
    }
    if (due > batch->now)
        batch->now = due;
    cairn_node_call(player, player->type->play, player->state);
    deliver_deferred(batch);
    return true;
}

cairn_time cairn_batch_now(const struct cairn_batch *batch)
{
    return batch->now;
}

bool cairn_batch_finish(struct cairn_batch *batch)
{
    for (struct cairn_node *node = batch->host.nodes; node; node = node->next) {
        cairn_node_call(node, node->type->finish, node->state);
        deliver_deferred(batch);
    }
    return !batch->host.failed;
}
