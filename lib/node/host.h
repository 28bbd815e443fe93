/* What the two runtimes share: the nodes of one process, their subscriptions and their timers. */
#ifndef CAIRN_NODE_HOST_H
#define CAIRN_NODE_HOST_H

#include "core/heap.h"
#include "core/map.h"
#include "core/memory.h"
#include "node/catalog.h"
#include "node/link.h"

struct cairn_host;

/* What a runtime supplies. */
struct cairn_host_ops {
    void (*send)(struct cairn_host *host, const struct cairn_message *message);
    void (*listen)(struct cairn_host *host, const char *prefix); /* may be NULL */
    /* The time, on the clock that timers run by, at which `delay` will have passed. */
    cairn_time (*deadline)(struct cairn_host *host, cairn_time delay);
    cairn_time (*now)(struct cairn_host *host);
    /* Connect a stream or an outlet to the outside. NULL where there is none. */
    bool (*open_stream)(struct cairn_host *host, struct cairn_stream *stream,
                        struct cairn_error *error);
    bool (*open_outlet)(struct cairn_host *host, struct cairn_outlet *outlet,
                        struct cairn_error *error);
};

struct cairn_subscription {
    struct cairn_subscription *next; /* in its list: of one topic, or of prefixes */
    struct cairn_node *node;
    const char *prefix;
    const ProtobufCMessageDescriptor *type; /* NULL: any */
    cairn_handler *handler;
    void *context;
};

struct cairn_audience {
    struct cairn_subscription *first, *last;
};

struct cairn_host {
    const struct cairn_host_ops *ops;
    const struct cairn_site *site;
    struct cairn_log log;
    double speed; /* 0 offline */
    bool failed;

    struct cairn_node *nodes;
    struct cairn_map by_topic; /* of struct cairn_audience */
    struct cairn_audience by_prefix;
    struct cairn_heap timers;
    int64_t timers_started;
    struct cairn_stream *streams;
    struct cairn_outlet *outlets;
    struct cairn_arena lasting; /* subscriptions, timers, streams and outlets */
    const char *name;           /* for its messages' source; NULL: each node's type's */
    struct cairn_map counters;  /* of uint64_t */
};

struct cairn_node {
    struct cairn_node *next;
    struct cairn_host *host;
    const struct cairn_node_type *type;
    void *argument;
    void *state;
    struct cairn_log log;
    struct cairn_map sequences; /* of uint64_t, by topic */
    struct cairn_map alarms;    /* the active ones */
    bool busy;                  /* one of its functions is running */
};

/* After a failure the host is good only for release. */
bool cairn_host_add(struct cairn_host *host, const struct cairn_node_type *type, void *argument,
                    struct cairn_error *error);
void cairn_host_release(struct cairn_host *host);

uint64_t *cairn_host_counter(struct cairn_host *host, const char *name);

/* Closes the streams and outlets, before their nodes go. */
void cairn_host_close_links(struct cairn_host *host);

/* Calls `visit` for each subscription that hears the topic. */
void cairn_host_route(struct cairn_host *host, const char *topic,
                      void (*visit)(void *context, const struct cairn_subscription *subscription),
                      void *context);

/* The first timer's deadline, or CAIRN_NEVER; and expiring that timer. */
cairn_time cairn_host_next_timer(const struct cairn_host *host);
void cairn_host_expire(struct cairn_host *host);

/* Runs one of the node's functions, if it has it. */
void cairn_node_call(struct cairn_node *node, void (*function)(void *), void *context);
void cairn_node_deliver(const struct cairn_subscription *subscription,
                        const struct cairn_message *message);

/* When the node's next recorded message is due, or CAIRN_NEVER. */
cairn_time cairn_node_due(struct cairn_node *node);

#endif
