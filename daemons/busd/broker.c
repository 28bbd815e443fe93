#include "busd/broker.h"

#include "busd/forwarder.h"
#include "busd/latecomers.h"
#include "busd/warden.h"
#include "core/text.h"
#include "node/fields.h"
#include "node/host.h"
#include "node/pulse.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

/* Asking a socket whether it holds a message costs a system call, so they are taken in runs. */
#define RUN_MESSAGES 64
#define MONITOR_ADDRESS "inproc://publishers"

struct broker {
    struct cairn_host host; /* of one node, through which busd speaks for itself */
    struct cairn_cache cache;
    struct cairn_pulse pulse;
    struct warden warden;
    struct cairn_arena arena;
    uint64_t *taken, *malformed, *oversized, *denied, *not_kept;

    /* While it is open: */
    const struct busd_settings *settings;
    void *publishers, *subscribers, *doorman, *monitor;
    struct latecomers latecomers;
    struct forwarder *forwarder;
    uv_timer_t round, hesitation;
    bool round_due;
};

static void count(struct broker *broker, uint64_t *counter, const char *topic, const char *what)
{
    if (cairn_tally(counter, 1))
        cairn_log(&broker->host.log, CAIRN_WARNING, "%s: %s (%" PRIu64 " so far)", topic, what,
                  *counter);
}

static void keep_and_forward(struct broker *broker, const struct cairn_kept *message)
{
    if (!cairn_cache_put(&broker->cache, *message))
        count(broker, broker->not_kept, message->topic,
              "not kept for late subscribers: it is malformed, or there is no room");
    if (broker->forwarder)
        forwarder_offer(broker->forwarder, message);
}

static void send_own(struct cairn_host *host, const struct cairn_message *message)
{
    struct broker *broker = (struct broker *)host;
    struct cairn_kept kept = {message->topic, .arrived = cairn_steady_now()};
    kept.bytes = cairn_message_pack(message->body, &broker->arena, &kept.size);
    cairn_bus_send(broker->subscribers, kept.topic, kept.bytes, kept.size, false);
    keep_and_forward(broker, &kept);
    cairn_arena_reset(&broker->arena);
}

/* Reads any frames after the body. False unless there is none, or only the forwarders' mark. */
static bool take_rest(struct broker *broker, bool *forwarded)
{
    char mark[sizeof CAIRN_BUS_FORWARDED] = "";
    int size = 0;
    size_t frames = 0;
    for (; size >= 0 && cairn_bus_has_more(broker->publishers); frames++)
        size = zmq_recv(broker->publishers, mark, sizeof mark - 1, ZMQ_DONTWAIT);
    *forwarded = frames == 1 && size == sizeof mark - 1 && strcmp(mark, CAIRN_BUS_FORWARDED) == 0;
    return !frames || *forwarded;
}

/* Bodies are left to their subscribers to judge, so that busd need not know their kinds. */
static void pass(struct broker *broker, zmq_msg_t *head, zmq_msg_t *body, cairn_time now)
{
    char topic[CAIRN_TOPIC_LIMIT + 1];
    size_t length = zmq_msg_size(head);
    size_t copied = length < CAIRN_TOPIC_LIMIT ? length : CAIRN_TOPIC_LIMIT;
    memcpy(topic, zmq_msg_data(head), copied);
    topic[copied] = '\0';

    struct cairn_kept message = {topic, .arrived = now};
    bool framed = zmq_msg_more(head) && zmq_msg_recv(body, broker->publishers, ZMQ_DONTWAIT) >= 0 &&
                  (!zmq_msg_more(body) || take_rest(broker, &message.forwarded));
    message.size = zmq_msg_size(body);
    message.bytes = zmq_msg_data(body);
    if (!framed || !message.size || strlen(topic) != length || topic[0] == '~' ||
        !strchr(topic, '/')) {
        count(broker, broker->malformed, topic, "dropped a malformed message");
    } else if (message.size > CAIRN_BUS_FRAME_LIMIT) {
        count(broker, broker->oversized, topic, "dropped a message that is too long");
    } else if (broker->doorman && !access_may_publish(&broker->settings->access,
                                                      zmq_msg_gets(head, "User-Id"), topic)) {
        count(broker, broker->denied, topic, "dropped a message that its key may not publish");
    } else {
        ++*broker->taken;
        if (cairn_text_starts(topic, "heartbeat/"))
            warden_hear(&broker->warden, &message);
        keep_and_forward(broker, &message);
        zmq_msg_send(head, broker->subscribers, ZMQ_DONTWAIT | ZMQ_SNDMORE);
        zmq_msg_send(body, broker->subscribers, ZMQ_DONTWAIT);
    }
}

static void receive_messages(void *context)
{
    struct broker *broker = context;
    cairn_time now = cairn_steady_now();
    zmq_msg_t head;
    zmq_msg_t body;
    zmq_msg_init(&head);
    zmq_msg_init(&body);
    for (int i = 0; i < RUN_MESSAGES && zmq_msg_recv(&head, broker->publishers, ZMQ_DONTWAIT) >= 0;
         i++)
        pass(broker, &head, &body, now);
    zmq_msg_close(&head);
    zmq_msg_close(&body);
}

static void receive_request(void *context)
{
    struct broker *broker = context;
    access_answer(&broker->settings->access, broker->doorman, broker->host.nodes);
}

/* The only trace of a frame beyond the hard limit is that its publisher is disconnected. */
static void receive_event(void *context)
{
    struct broker *broker = context;
    char ignored = 0;
    while (zmq_recv(broker->monitor, &ignored, 1, ZMQ_DONTWAIT) >= 0 &&
           cairn_bus_has_more(broker->monitor))
        continue;
    ++*cairn_host_counter(&broker->host, "publishers_disconnected");
}

static void beat(struct broker *broker, bool stopping)
{
    Cairn__V1__Heartbeat heartbeat = CAIRN__V1__HEARTBEAT__INIT;
    heartbeat.stopping = stopping;
    cairn_pulse_beat(&broker->pulse, broker->host.nodes, &heartbeat);
}

static void on_round(uv_timer_t *timer)
{
    ((struct broker *)timer->data)->round_due = true;
}

static void on_hesitation(uv_timer_t *timer)
{
    (void)timer;
}

static bool settle(void *context)
{
    struct broker *broker = context;
    if (!broker->round_due && !broker->latecomers.due)
        return false;
    cairn_time now = cairn_steady_now();
    latecomers_answer(&broker->latecomers, now);
    if (broker->latecomers.due)
        uv_timer_start(&broker->hesitation, on_hesitation,
                       (uint64_t)((broker->latecomers.due - now) / CAIRN_MILLISECOND + 1), 0);
    if (!broker->round_due)
        return false;
    broker->round_due = false;
    if (now + WARDEN_ROUND_MS / 2 * CAIRN_MILLISECOND >= broker->pulse.due)
        beat(broker, false);
    warden_look(&broker->warden, now);
    if (broker->forwarder)
        forwarder_tend(broker->forwarder, now);
    return false;
}

static void *create_node(struct cairn_node *node, struct cairn_error *error)
{
    (void)error;
    return node;
}

struct broker *broker_create(const struct cairn_live_options *options)
{
    static const struct cairn_host_ops OPS = {.send = send_own};
    static const struct cairn_node_type VOICE = {.name = "busd", .create = create_node};
    struct broker *broker = CAIRN_NEW(struct broker);
    struct cairn_host *host = &broker->host;
    *host = (struct cairn_host){.ops = &OPS, .site = options->site, .log = options->log};
    host->name = cairn_bus_name(&host->lasting, host->site, VOICE.name, options->instance);
    cairn_host_add(host, &VOICE, NULL, NULL);
    cairn_pulse_start(&broker->pulse);
    broker->warden = (struct warden){host->nodes, &broker->cache, .started = broker->pulse.started};
    broker->taken = cairn_host_counter(host, "messages_in");
    broker->malformed = cairn_host_counter(host, "malformed");
    broker->oversized = cairn_host_counter(host, "oversized");
    broker->denied = cairn_host_counter(host, "denied");
    broker->not_kept = cairn_host_counter(host, "not_kept");
    return broker;
}

void broker_destroy(struct broker *broker)
{
    warden_release(&broker->warden);
    cairn_pulse_release(&broker->pulse);
    cairn_cache_release(&broker->cache);
    cairn_arena_release(&broker->arena);
    cairn_host_release(&broker->host);
    free(broker);
}

static bool watch(struct cairn_loop *loop, void *socket, void (*receive)(void *), void *context)
{
    if (socket)
        cairn_loop_watch(loop, socket, receive, context);
    return socket != NULL;
}

static bool open_sockets(struct broker *broker, struct cairn_loop *loop, struct cairn_error *error)
{
    const struct cairn_bus *bus = &broker->settings->bus;
    void *zmq = cairn_loop_zmq(loop);
    /* Without a handler ZeroMQ would admit any key, so it comes first. */
    if (bus->curve.server_key[0]) {
        broker->doorman =
            cairn_bus_listen(zmq, ZMQ_REP, "inproc://zeromq.zap.01", NULL, NULL, error);
        if (!watch(loop, broker->doorman, receive_request, broker))
            return false;
    }
    broker->subscribers =
        cairn_bus_listen(zmq, ZMQ_XPUB, bus->subscribe, &bus->curve, ACCESS_SUBSCRIBE, error);
    if (!watch(loop, broker->subscribers, latecomers_receive, &broker->latecomers))
        return false;
    const int on = 1;
    zmq_setsockopt(broker->subscribers, ZMQ_XPUB_VERBOSE, &on, sizeof on);
    broker->publishers =
        cairn_bus_listen(zmq, ZMQ_XSUB, bus->publish, &bus->curve, ACCESS_PUBLISH, error);
    if (!watch(loop, broker->publishers, receive_messages, broker))
        return false;
    /* With busd subscribed to everything, a subscription holds as soon as it has come this far. */
    zmq_send(broker->publishers, "\1", 1, 0);
    zmq_socket_monitor(broker->publishers, MONITOR_ADDRESS, ZMQ_EVENT_DISCONNECTED);
    broker->monitor = cairn_bus_dial(zmq, ZMQ_PAIR, MONITOR_ADDRESS, NULL, error);
    return watch(loop, broker->monitor, receive_event, broker);
}

bool broker_open(struct broker *broker, struct cairn_loop *loop, const struct cairn_site *site,
                 const struct busd_settings *settings, struct cairn_error *error)
{
    struct cairn_node *node = broker->host.nodes;
    broker->host.site = site;
    broker->settings = settings;
    if (!open_sockets(broker, loop, error))
        return false;
    broker->latecomers =
        (struct latecomers){&broker->cache, broker->subscribers, .publishers = broker->publishers};
    if (!settings->uplink.address[0])
        cairn_alarm_clear(node, forwarder_alarm(node), cairn_system_now());
    else if (!(broker->forwarder =
                   forwarder_create(node, loop, &broker->cache, &settings->uplink, error)))
        return false;

    uv_timer_init(cairn_loop_uv(loop), &broker->hesitation);
    uv_timer_init(cairn_loop_uv(loop), &broker->round);
    broker->round.data = broker;
    uv_timer_start(&broker->round, on_round, WARDEN_ROUND_MS, WARDEN_ROUND_MS);
    cairn_loop_on_settle(loop, settle, broker);
    beat(broker, false);
    return true;
}

void broker_close(struct broker *broker)
{
    forwarder_destroy(broker->forwarder);
    latecomers_release(&broker->latecomers);
    broker->latecomers = (struct latecomers){0};
    broker->forwarder = NULL;
    broker->publishers = broker->subscribers = broker->doorman = broker->monitor = NULL;
}

void broker_reloaded(struct broker *broker, bool accepted)
{
    if (accepted)
        warden_forget_stopped(&broker->warden);
    else
        ++*cairn_host_counter(&broker->host, "reloads_refused");
}

void broker_finish(struct broker *broker)
{
    beat(broker, true);
}
