/* The node API on the offline runtime. */
#include "cairn/v1/barometer.pb-c.h"
#include "node/batch.h"
#include "node/fields.h"
#include "node/render.h"
#include "node/waiting_room.h"
#include "unit.h"

#include <stdlib.h>

#define START (2000 * CAIRN_WEEK)

static struct cairn_node *player, *listener;
static struct cairn_waiting_room *room;
static struct cairn_timer *timer;
static int played;
static char story[512];
static void (*setup)(void);

static void tell(const char *what, cairn_time time)
{
    snprintf(story + strlen(story), sizeof story - strlen(story), "%s@%g ", what,
             cairn_seconds(time - START));
}

static void send_pressure(struct cairn_node *node, const char *name, cairn_time time)
{
    Cairn__V1__Pressure pressure = CAIRN__V1__PRESSURE__INIT;
    cairn_publish(node, "pressure", name, time, &pressure.base);
}

static void *create_player(struct cairn_node *node, struct cairn_error *error)
{
    (void)error;
    return player = node;
}

static cairn_time due(void *state)
{
    (void)state;
    return played < 3 ? START + 10 * CAIRN_SECOND * played : CAIRN_NEVER;
}

static void play(void *state)
{
    cairn_time time = due(state);
    played++;
    send_pressure(player, "a", time);
    send_pressure(player, "ab", time);
}

static void *create_listener(struct cairn_node *node, struct cairn_error *error)
{
    (void)error;
    listener = node;
    setup();
    return node;
}

static void destroy_listener(void *state)
{
    (void)state;
    if (room)
        cairn_waiting_room_destroy(room);
}

static bool run(void (*listener_setup)(void))
{
    static const struct cairn_node_type PLAYER = {"player", .create = create_player, .due = due,
                                                  .play = play};
    static const struct cairn_node_type LISTENER = {"listener", .create = create_listener,
                                                    .destroy = destroy_listener};
    struct cairn_error error;
    struct cairn_batch *batch = cairn_batch_create(NULL, cairn_log_to_nowhere());
    setup = listener_setup;
    ck_assert(cairn_batch_add(batch, &PLAYER, NULL, &error) &&
              cairn_batch_add(batch, &LISTENER, NULL, &error));
    while (cairn_batch_step(batch))
        continue;
    bool good = cairn_batch_finish(batch);
    cairn_batch_destroy(batch);
    return good;
}

static void listen_to(const char *name, cairn_handler *handler, void *context)
{
    cairn_subscribe(listener, "pressure", name, &cairn__v1__pressure__descriptor, handler, context);
}

static void on_message(void *context, const struct cairn_message *message)
{
    (void)context;
    tell(message->name, message->time);
    if (timer)
        cairn_timer_start(timer, 4 * CAIRN_SECOND);
}

static void on_timer(void *context)
{
    (void)context;
    tell("timer", cairn_node_now(listener));
}

static void with_timer(void)
{
    timer = cairn_timer_create(listener, on_timer, NULL);
    listen_to("a", on_message, NULL);
}

START_TEST(a_name_is_matched_whole_and_timers_run_on_data_time)
{
    ck_assert(run(with_timer));
    ck_assert_str_eq(story, "a@0 timer@4 a@10 timer@14 a@20 ");
}
END_TEST

static void on_echo(void *context, const struct cairn_message *message)
{
    send_pressure(listener, "echo", message->time);
    on_message(context, message);
}

static void with_loop(void)
{
    listen_to("a", on_echo, NULL);
    listen_to("echo", on_message, NULL);
}

START_TEST(a_node_hears_itself_only_after_it_has_returned)
{
    ck_assert(run(with_loop));
    ck_assert_str_eq(story, "a@0 echo@0 a@10 echo@10 a@20 echo@20 ");
}
END_TEST

static bool waits_at_first(void *context, cairn_time time)
{
    (void)context;
    return time == START;
}

static void on_release(void *context, const struct cairn_message *message)
{
    on_message(context, message);
    tell("out", cairn_node_now(listener));
}

static void with_room(void)
{
    room = cairn_waiting_room_create(listener, 15 * CAIRN_SECOND, waits_at_first, on_release, NULL);
    listen_to("a", cairn_waiting_room_enter, room);
}

START_TEST(a_wait_is_bounded_and_keeps_the_order)
{
    ck_assert(run(with_room));
    ck_assert_str_eq(story, "a@0 out@15 a@10 out@15 a@20 out@20 ");
}
END_TEST

static void on_alarm(void *context, const struct cairn_message *message)
{
    (void)context;
    tell(((const Cairn__V1__Alarm *)message->body)->active ? "raised" : "cleared", message->time);
}

static void on_judge(void *context, const struct cairn_message *message)
{
    (void)context;
    struct cairn_alarm alarm = {"a", CAIRN_ALARM(RECEIVER), "x"};
    if (played < 3)
        cairn_alarm_raise(listener, alarm, message->time, "trouble");
    else
        cairn_alarm_clear(listener, alarm, message->time);
}

static void with_alarms(void)
{
    listen_to(NULL, on_judge, NULL);
    cairn_subscribe_prefix(listener, "alarm/", on_alarm, NULL);
}

START_TEST(an_alarm_is_published_only_when_it_changes)
{
    ck_assert(run(with_alarms));
    ck_assert_str_eq(story, "raised@0 cleared@20 ");
}
END_TEST

static void on_restate(void *context, const struct cairn_message *message)
{
    (void)context;
    struct cairn_alarm alarm = {"a", CAIRN_ALARM(GRADIENT), "G01"};
    if (played < 3)
        cairn_alarm_restate(listener, alarm, message->time, "news");
    else
        cairn_alarm_clear(listener, alarm, message->time);
}

static void with_restating(void)
{
    listen_to("a", on_restate, NULL);
    cairn_subscribe_prefix(listener, "alarm/", on_alarm, NULL);
}

START_TEST(an_alarm_is_restated_without_being_cleared)
{
    ck_assert(run(with_restating));
    ck_assert_str_eq(story, "raised@0 raised@10 cleared@20 ");
}
END_TEST

static void with_wrong_type(void)
{
    cairn_subscribe(listener, "pressure", "a", &cairn__v1__alarm__descriptor, on_message, NULL);
}

START_TEST(a_subscription_of_the_wrong_type_fails_the_run)
{
    ck_assert(!run(with_wrong_type));
    ck_assert_str_eq(story, "");
}
END_TEST

START_TEST(text_from_outside_is_safe_in_json_and_csv)
{
    Cairn__V1__Alarm alarm = CAIRN__V1__ALARM__INIT;
    alarm.subject = "=cmd()";
    alarm.text = "a \"b\",\n\xff";
    struct cairn_message message = {"alarm/a", "a", START + CAIRN_SECOND / 4, &alarm};
    char out[512] = "";
    FILE *stream = fmemopen(out, sizeof out, "w");
    cairn_render_json(stream, &message);
    cairn_render_csv(stream, &message);
    fclose(stream);
    ck_assert_str_eq(out,
                     "{\"topic\": \"alarm/a\", \"time\": \"2018-05-05T23:59:42.250Z\", \"gps_s\": "
                     "1209600000.25, \"data\": "
                     "{\"kind\": \"UNKNOWN\", \"subject\": \"=cmd()\", \"active\": false, "
                     "\"text\": \"a \\\"b\\\",\\u000a\\ufffd\"}}\n"
                     "alarm/a,2018-05-05T23:59:42.250Z,1209600000.25,UNKNOWN,'=cmd(),false,\"a "
                     "\"\"b\"\",\n\xff\"\n");
}
END_TEST

TESTS(a_name_is_matched_whole_and_timers_run_on_data_time,
      a_node_hears_itself_only_after_it_has_returned, a_wait_is_bounded_and_keeps_the_order,
      an_alarm_is_published_only_when_it_changes, an_alarm_is_restated_without_being_cleared,
      a_subscription_of_the_wrong_type_fails_the_run, text_from_outside_is_safe_in_json_and_csv)
