/* A live node's link to the subscribe address: each message once, and each loss counted. */
#include "core/text.h"
#include "node/catalog.h"
#include "node/fields.h"
#include "node/live_private.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <zmq.h>

#define FLOWS_LIMIT 100000
#define MARKS 64 /* for a topic of which busd keeps several messages */

/* One source's messages on one topic. */
struct flow {
    uint64_t sequence; /* of the last fresh one */
    size_t count, next;
    uint64_t marks[]; /* of the latest */
};

struct arrival {
    struct cairn_live *live;
    const char *topic;
    zmq_msg_t *frame;
    cairn_time now;
    ProtobufCMessage *body;
    bool judged, wanted;
};

static void count_malformed(struct cairn_live *live, const char *topic)
{
    if (cairn_tally(live->inbox.malformed, 1))
        cairn_log(&live->host.log, CAIRN_WARNING,
                  "%s: ignored a malformed message (%" PRIu64 " so far)", topic,
                  *live->inbox.malformed);
}

static struct flow *flow_of(struct cairn_inbox *inbox, const char *topic, const char *source)
{
    char key[2 * CAIRN_TOPIC_LIMIT];
    snprintf(key, sizeof key, "%s %s", topic, source);
    struct flow *flow = cairn_map_find(&inbox->flows, key);
    if (flow)
        return flow;
    if (inbox->flows.count >= FLOWS_LIMIT)
        cairn_map_release(&inbox->flows);
    size_t count = cairn_keeping_of(topic) > CAIRN_KEEP_LAST ? MARKS : 1;
    flow = cairn_map_obtain(&inbox->flows, key, sizeof *flow + count * sizeof *flow->marks);
    flow->count = count;
    return flow;
}

/* False for a kept copy of a message that the node has had. */
static bool is_news(struct cairn_live *live, const char *topic, const Cairn__V1__Header *header)
{
    struct flow *flow = flow_of(&live->inbox, topic, header->source);
    uint64_t mark =
        (header->sequence + 1) * UINT64_C(0x9e3779b97f4a7c15) ^ (uint64_t)header->gps_ns;
    bool kept = header->cached_age_s > 0;
    for (size_t i = 0; kept && i < flow->count; i++)
        if (flow->marks[i] == mark)
            return false;
    flow->marks[flow->next] = mark;
    flow->next = flow->next + 1 < flow->count ? flow->next + 1 : 0;
    if (kept)
        return true;

    if (flow->sequence && header->sequence > flow->sequence &&
        header->sequence - flow->sequence > 1 &&
        cairn_tally(live->inbox.lost, header->sequence - flow->sequence - 1))
        cairn_log(&live->host.log, CAIRN_WARNING,
                  "%s: messages were lost on the bus (%" PRIu64 " so far)", topic,
                  *live->inbox.lost);
    flow->sequence = header->sequence;
    return true;
}

static bool judge(struct arrival *arrival)
{
    struct cairn_live *live = arrival->live;
    const Cairn__V1__Header *header = *cairn_message_header(arrival->body);
    if (header->cached_age_s > 0) {
        bool ended = arrival->body->descriptor == &cairn__v1__alarm__descriptor &&
                     !((const Cairn__V1__Alarm *)arrival->body)->active;
        if (cairn_keeping_of(arrival->topic) == CAIRN_KEEP_NONE || (ended && !live->inbox.rejoined))
            return false;
    }
    if (!is_news(live, arrival->topic, header))
        return false;
    ++*live->inbox.taken;
    return true;
}

static void hand_over(void *context, const struct cairn_subscription *subscription)
{
    struct arrival *arrival = context;
    struct cairn_live *live = arrival->live;
    const ProtobufCMessageDescriptor *type =
        subscription->type ? subscription->type : cairn_topic_type(arrival->topic);
    if (!arrival->body || arrival->body->descriptor != type)
        arrival->body = cairn_message_unpack(type, zmq_msg_data(arrival->frame),
                                             zmq_msg_size(arrival->frame), &live->inbox.arena);

    struct cairn_message message;
    bool sound = cairn_message_wrap(&message, arrival->topic, arrival->body);
    if (!arrival->judged && sound)
        arrival->wanted = judge(arrival);
    else if (!arrival->judged)
        count_malformed(live, arrival->topic);
    arrival->judged = true;
    if (!sound || !arrival->wanted)
        return;
    if (!((*cairn_message_header(arrival->body))->cached_age_s > 0) &&
        type != &cairn__v1__heartbeat__descriptor)
        cairn_pulse_heard(&live->pulse,
                          subscription->prefix[0] ? subscription->prefix : "every topic",
                          arrival->now);
    cairn_node_deliver(subscription, &message);
}

static void deliver_local(void *message, const struct cairn_subscription *subscription)
{
    if (!subscription->type || subscription->type == &cairn__v1__alarm__descriptor)
        cairn_node_deliver(subscription, message);
}

/* With no bus to carry an alarm, each process tells its own node. */
static void set_silent(struct cairn_live *live, bool silent)
{
    char text[700] = "busd is heard again";
    if (silent)
        snprintf(text, sizeof text, "%s busd at %s%s",
                 live->inbox.ever_heard ? "nothing is heard from" : "waiting for",
                 live->bus.subscribe,
                 live->inbox.ever_heard ? "" : ": is it running, and are the keys right?");
    cairn_log(&live->host.log, silent ? CAIRN_WARNING : CAIRN_INFO, "%s", text);
    live->inbox.silent = silent;
    if (!live->inbox.ever_heard)
        return;

    Cairn__V1__Header header = CAIRN__V1__HEADER__INIT;
    header.gps_ns = cairn_system_now();
    header.source = (char *)cairn_node_name(live->host.nodes);
    header.sequence = ++live->inbox.local_alarms;
    Cairn__V1__Alarm alarm = CAIRN__V1__ALARM__INIT;
    alarm.header = &header;
    alarm.kind = CAIRN_ALARM(DAEMON);
    alarm.subject = "bus";
    alarm.active = silent;
    alarm.text = text;
    cairn_host_route(&live->host, "alarm/busd", deliver_local,
                     &(struct cairn_message){"alarm/busd", "busd", header.gps_ns, &alarm});
    live->inbox.rejoined = true;
}

static void take(struct cairn_live *live, const char *topic, zmq_msg_t *frame, cairn_time now)
{
    struct cairn_inbox *inbox = &live->inbox;
    if (cairn_text_starts(topic, inbox->own_prefix)) {
        topic += strlen(inbox->own_prefix);
    } else if (topic[0] == '~') {
        if (cairn_text_starts(topic, CAIRN_BUS_WELCOME) &&
            strcmp(topic + strlen(CAIRN_BUS_WELCOME), live->id) == 0)
            cairn_live_joined(live);
        return;
    }
    if (strlen(topic) > CAIRN_TOPIC_LIMIT)
        count_malformed(live, "a topic that is too long");
    else
        cairn_host_route(&live->host, topic, hand_over,
                         &(struct arrival){live, topic, frame, .now = now});
}

static void receive_message(void *context)
{
    struct cairn_live *live = context;
    struct cairn_inbox *inbox = &live->inbox;
    char topic[sizeof inbox->own_prefix + CAIRN_TOPIC_LIMIT + 1] = "";
    int topic_length = zmq_recv(inbox->socket, topic, sizeof topic - 1, ZMQ_DONTWAIT);
    if (topic_length < 0)
        return;
    int frames = 1;
    zmq_msg_t frame;
    zmq_msg_init(&frame);
    while (cairn_bus_has_more(inbox->socket) &&
           zmq_msg_recv(&frame, inbox->socket, ZMQ_DONTWAIT) >= 0)
        frames++;

    cairn_time now = inbox->heard = cairn_steady_now();
    if (inbox->silent)
        set_silent(live, false);
    inbox->ever_heard = true;
    if (frames == 2 && strlen(topic) == (size_t)topic_length)
        take(live, topic, &frame, now);
    else
        count_malformed(live, topic);
    zmq_msg_close(&frame);
    cairn_arena_reset(&inbox->arena);
    /* A daemon that is working through a backlog is alive. */
    cairn_live_beat_if_due(live, now);
}

static void subscribe(struct cairn_live *live, const char *head, const char *tail)
{
    char prefix[sizeof live->inbox.own_prefix + CAIRN_TOPIC_LIMIT + 1];
    snprintf(prefix, sizeof prefix, "%s%s", head, tail);
    zmq_setsockopt(live->inbox.socket, ZMQ_SUBSCRIBE, prefix, strlen(prefix));
}

void cairn_inbox_listen(struct cairn_host *host, const char *prefix)
{
    struct cairn_live *live = (struct cairn_live *)host;
    subscribe(live, "", prefix);
    if (cairn_keeping_of(prefix) != CAIRN_KEEP_NONE)
        subscribe(live, live->inbox.own_prefix, prefix);
}

/* On a new link, subscriptions are sent in byte order, in which this one comes last. */
void cairn_inbox_greet(struct cairn_live *live)
{
    subscribe(live, live->outbox.socket ? CAIRN_BUS_READY : CAIRN_BUS_WELCOME, live->id);
    live->inbox.heard = live->inbox.redialled = cairn_steady_now();
}

bool cairn_inbox_open(struct cairn_live *live, struct cairn_error *error)
{
    struct cairn_inbox *inbox = &live->inbox;
    inbox->taken = cairn_host_counter(&live->host, "messages_in");
    inbox->lost = cairn_host_counter(&live->host, "messages_lost");
    inbox->malformed = cairn_host_counter(&live->host, "malformed");
    snprintf(inbox->own_prefix, sizeof inbox->own_prefix, CAIRN_BUS_LAST "%s/", live->id);
    inbox->socket = cairn_bus_dial(cairn_loop_zmq(live->loop), ZMQ_SUB, live->bus.subscribe,
                                   &live->bus.curve, error);
    if (!inbox->socket)
        return false;
    cairn_loop_watch(live->loop, inbox->socket, receive_message, live);
    cairn_inbox_listen(&live->host, "heartbeat/busd");
    return true;
}

cairn_time cairn_inbox_tend(struct cairn_live *live, cairn_time now)
{
    struct cairn_inbox *inbox = &live->inbox;
    if (now < inbox->heard + CAIRN_PULSE_SILENCE)
        return inbox->heard + CAIRN_PULSE_SILENCE;
    if (!inbox->silent) {
        set_silent(live, true);
        inbox->redialled = now;
    }
    if (now >= inbox->redialled + CAIRN_BUS_REDIAL) {
        cairn_bus_redial(inbox->socket, live->bus.subscribe);
        inbox->redialled = now;
    }
    return inbox->redialled + CAIRN_BUS_REDIAL;
}

void cairn_inbox_release(struct cairn_inbox *inbox)
{
    cairn_map_release(&inbox->flows);
    cairn_arena_release(&inbox->arena);
}
