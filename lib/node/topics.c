/* Subscribing, publishing, and finding who hears a topic. */
#include "core/text.h"
#include "node/fields.h"
#include "node/host.h"

#include <stdio.h>
#include <string.h>

static void enlist(struct cairn_audience *audience, struct cairn_subscription wanted)
{
    struct cairn_host *host = wanted.node->host;
    /* busd answers every subscription with what it has kept, so a thousand rovers ask only once. */
    bool asked = audience->last && strcmp(audience->last->prefix, wanted.prefix) == 0;
    struct cairn_subscription *added = CAIRN_ARENA_NEW(&host->lasting, struct cairn_subscription);
    *added = wanted;
    added->prefix = cairn_arena_string(&host->lasting, wanted.prefix);
    *(audience->last ? &audience->last->next : &audience->first) = added;
    audience->last = added;
    if (host->ops->listen && !asked)
        host->ops->listen(host, added->prefix);
}

void cairn_subscribe(struct cairn_node *node, const char *kind, const char *name,
                     const ProtobufCMessageDescriptor *type, cairn_handler *handler, void *context)
{
    char topic[CAIRN_TOPIC_LIMIT + 1];
    snprintf(topic, sizeof topic, "%s/%s", kind, name ? name : "");
    enlist(name ? cairn_map_obtain(&node->host->by_topic, topic, sizeof(struct cairn_audience))
                : &node->host->by_prefix,
           (struct cairn_subscription){NULL, node, topic, type, handler, context});
}

void cairn_subscribe_prefix(struct cairn_node *node, const char *prefix, cairn_handler *handler,
                            void *context)
{
    enlist(&node->host->by_prefix,
           (struct cairn_subscription){NULL, node, prefix, NULL, handler, context});
}

void cairn_publish(struct cairn_node *node, const char *kind, const char *name, cairn_time time,
                   ProtobufCMessage *body)
{
    char topic[CAIRN_TOPIC_LIMIT + 1];
    Cairn__V1__Header **slot = cairn_message_header(body);
    if (strlen(kind) + 1 + strlen(name) > CAIRN_TOPIC_LIMIT || !slot) {
        cairn_log(&node->log, CAIRN_ERROR, "cannot publish %s/%s: %s", kind, name,
                  slot ? "the topic is too long" : "field 1 of its message is not a Header");
        return;
    }
    char *tail = stpcpy(stpcpy(topic, kind), "/");
    stpcpy(tail, name);

    Cairn__V1__Header header = CAIRN__V1__HEADER__INIT;
    header.gps_ns = time;
    header.source = (char *)cairn_node_name(node);
    header.sequence = ++*(uint64_t *)cairn_map_obtain(&node->sequences, topic, sizeof(uint64_t));
    *slot = &header;
    node->host->ops->send(node->host, &(struct cairn_message){topic, tail, time, body});
    *slot = NULL;
}

void cairn_host_route(struct cairn_host *host, const char *topic,
                      void (*visit)(void *context, const struct cairn_subscription *subscription),
                      void *context)
{
    /* Prefixes first: whoever prints or records sees a cause before its effects. */
    for (const struct cairn_subscription *s = host->by_prefix.first; s; s = s->next)
        if (cairn_text_starts(topic, s->prefix))
            visit(context, s);
    const struct cairn_audience *exact = cairn_map_find(&host->by_topic, topic);
    for (const struct cairn_subscription *s = exact ? exact->first : NULL; s; s = s->next)
        visit(context, s);
}

void cairn_node_deliver(const struct cairn_subscription *subscription,
                        const struct cairn_message *message)
{
    subscription->node->busy = true;
    subscription->handler(subscription->context, message);
    subscription->node->busy = false;
}
