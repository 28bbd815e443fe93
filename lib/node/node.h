/*
 * The node API: all that a daemon needs.
 *
 * A node takes messages in and puts messages out. It opens no socket and reads no clock, so the
 * same code runs as a process on the bus (daemon.h) or with a whole site in one process (batch.h).
 * A runtime calls one of a node's functions at a time, on one thread.
 */
#ifndef CAIRN_NODE_NODE_H
#define CAIRN_NODE_NODE_H

#include "cairn/v1/alarm.pb-c.h"
#include "core/log.h"
#include "core/site.h"
#include "core/timescale.h"

struct cairn_node;

struct cairn_node_type {
    const char *name;    /* of the program; the source in its messages' headers */
    const char *summary; /* one sentence, for --help */

    /* Reads the site, subscribes, and returns the node's state; or NULL with the error set. */
    void *(*create)(struct cairn_node *node, struct cairn_error *error);
    void (*destroy)(void *state);

    /* The rest may be NULL. */

    /*
     * Whether the site has work for this node. A node that has it is also created offline at each
     * SIGHUP, to try the new site file, so it must hold no port or file except by link.h.
     */
    bool (*wanted)(const struct cairn_site *site);

    /* No more messages will come: publish what is held back, and log a summary. */
    void (*finish)(void *state);

    /* For a node that plays recordings: when its next message is due, or CAIRN_NEVER at the end. */
    cairn_time (*due)(void *state);
    void (*play)(void *state);
};

const struct cairn_site *cairn_node_site(const struct cairn_node *node);

/* Whatever the program that started the node passed to its runtime. */
void *cairn_node_argument(const struct cairn_node *node);

/* For cairn_log(). A line at CAIRN_ERROR makes the program's exit status non-zero. */
const struct cairn_log *cairn_node_log(const struct cairn_node *node);

/* Offline, the data time reached; on the bus, the system's clock. For data that has no time. */
cairn_time cairn_node_now(const struct cairn_node *node);

/* How many times faster than real time the site's files are played: --speed. Offline it is 1. */
double cairn_node_speed(const struct cairn_node *node);

/* The source in its messages' headers: the program's name, and which one it is if several run. */
const char *cairn_node_name(const struct cairn_node *node);

/* A total that the daemon's heartbeat reports. It starts at 0, and lives as long as the node. */
uint64_t *cairn_node_counter(struct cairn_node *node, const char *name);

/* Messages */

/* Valid only during the call to the handler. */
struct cairn_message {
    const char *topic;
    const char *name; /* the topic after its '/' */
    cairn_time time;
    const void *body; /* of the type subscribed to; its header is never NULL */
};

typedef void cairn_handler(void *context, const struct cairn_message *message);

/*
 * Hears "kind/name", or every topic of the kind if `name` is NULL. On the bus, a node that starts
 * late first hears the last results, the active alarms and the ephemerides, each with its
 * `cached_age_s`; but never an old measurement.
 */
void cairn_subscribe(struct cairn_node *node, const char *kind, const char *name,
                     const ProtobufCMessageDescriptor *type, cairn_handler *handler, void *context);

/* Hears every topic that starts with `prefix`; a kind that Cairn lacks may come as an Envelope. */
void cairn_subscribe_prefix(struct cairn_node *node, const char *prefix, cairn_handler *handler,
                            void *context);

/* Sends `body` on "kind/name", supplying its header. The caller may reuse `body` on return. */
void cairn_publish(struct cairn_node *node, const char *kind, const char *name, cairn_time time,
                   ProtobufCMessage *body);

/* Timers */

struct cairn_timer;

/* The timer lives as long as the node. */
struct cairn_timer *cairn_timer_create(struct cairn_node *node, void (*expire)(void *context),
                                       void *context);

/*
 * Starts or restarts it. It expires once, when `delay` has passed both in the data and, on the bus,
 * by the clock: playing a recording faster does not shorten the wait for another process.
 */
void cairn_timer_start(struct cairn_timer *timer, cairn_time delay);
void cairn_timer_stop(struct cairn_timer *timer);

/* For a queue with one timer: note each entry's deadline, and run the timer to the first one's. */
cairn_time cairn_timer_deadline(const struct cairn_timer *timer, cairn_time delay);
void cairn_timer_start_until(struct cairn_timer *timer, cairn_time deadline);

/* Alarms */

#define CAIRN_ALARM(kind) CAIRN__V1__ALARM__KIND__##kind

struct cairn_alarm {
    const char *name; /* of the section: the topic is alarm/<name> */
    Cairn__V1__Alarm__Kind kind;
    const char *subject;
};

/* Each publishes and logs only a change, so they can be called at every epoch. */
void cairn_alarm_raise(struct cairn_node *node, struct cairn_alarm alarm, cairn_time time,
                       const char *format, ...) CAIRN_PRINTF(4);
void cairn_alarm_clear(struct cairn_node *node, struct cairn_alarm alarm, cairn_time time);

/* Raises it; or, if it is active, publishes it again with this text and no clearing in between. */
void cairn_alarm_restate(struct cairn_node *node, struct cairn_alarm alarm, cairn_time time,
                         const char *text);

#endif
