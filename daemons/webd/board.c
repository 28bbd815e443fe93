#include "webd/board.h"

#include "node/fields.h"
#include "node/render.h"
#include "report/markup.h"

#include <stdlib.h>
#include <string.h>
#include <uv.h>

#define LIFE_STEPS 2.5
#define LONGEST_LIFE_S 150.0
#define RESTART_SLACK_S 1.0

/* The steady clock may run fast against GPS time by this share. */
#define CLOCK_DRIFT 1e-3

void board_init(struct board *board, double speed)
{
    *board = (struct board){.speed = speed};
    pthread_mutex_init(&board->lock, NULL);
}

static void release_posting(void *context, const char *topic, void *value)
{
    (void)context;
    (void)topic;
    struct posting *posting = value;
    free(posting->json);
    free(posting->rows);
    cairn_arena_release(&posting->arena);
}

void board_release(struct board *board)
{
    cairn_map_each(&board->postings, release_posting, NULL);
    cairn_map_release(&board->postings);
    alarm_book_release(&board->alarms);
    pthread_mutex_destroy(&board->lock);
}

double board_now_s(void)
{
    return (double)uv_hrtime() / 1e9;
}

static struct posting *obtain(struct board *board, const char *topic)
{
    if (board->postings.count >= BOARD_TOPICS_LIMIT)
        return cairn_map_find(&board->postings, topic);
    struct posting *posting = cairn_map_obtain(&board->postings, topic, sizeof *posting);
    posting->digest = posting->digest ? posting->digest : digest_of(topic);
    return posting;
}

void board_expect(struct board *board, const char *kind, const char *name)
{
    char *topic = cairn_format("%s/%s", kind, name);
    obtain(board, topic);
    free(topic);
}

/* What the message states; else a few of its topic's intervals, of which an outage is not one. */
static double stated_life_s(const struct posting *posting, const struct cairn_message *message,
                            const ProtobufCFieldDescriptor *validity)
{
    if (validity) {
        cairn_time until = 0;
        memcpy(&until, (const char *)message->body + validity->offset, sizeof until);
        return cairn_seconds(until) - cairn_seconds(message->time);
    }
    double step_s =
        fmin(cairn_seconds(posting->step), cairn_seconds(message->time - posting->time));
    return fmin(fmax(LIFE_STEPS * step_s, posting->digest->least_life_s), LONGEST_LIFE_S);
}

/*
 * How much later than its topic's promptest it has come: a daemon that is behind says old things.
 */
static double lateness_s(struct posting *posting, const struct cairn_message *message,
                         double sent_s)
{
    double lag_s = sent_s - cairn_seconds(message->time);
    bool follows = posting->json && message->time >= posting->time;
    posting->least_lag_s =
        follows
            ? fmin(lag_s, posting->least_lag_s + CLOCK_DRIFT * fmax(sent_s - posting->sent_s, 0))
            : lag_s;
    return lag_s - posting->least_lag_s;
}

static void remember(struct posting *posting, const struct cairn_message *message,
                     const struct cairn_truth *truth)
{
    const struct digest *digest = posting->digest;
    size_t width = 1 + digest_width(digest);
    if (message->time < posting->last_row - CAIRN_MINUTE) /* a recording has begun again */
        posting->rows_added = 0;
    bool wanted = digest->depth &&
                  fabs(cairn_seconds(message->time - posting->last_row)) >= digest->thinning_s;
    if (wanted && !posting->rows)
        posting->rows = cairn_alloc(digest->depth * width, sizeof(double));
    for (size_t i = 0; digest->read && digest->read(message, truth, i, posting->latest) && wanted;
         i++) {
        double *row = posting->rows + posting->rows_added++ % digest->depth * width;
        row[0] = cairn_seconds(cairn_time_to_unix(message->time));
        memcpy(row + 1, posting->latest, (width - 1) * sizeof *row);
        posting->last_row = message->time;
    }
}

static void take_heartbeat(struct posting *posting, const Cairn__V1__Heartbeat *beat)
{
    size_t size = 0;
    cairn_arena_reset(&posting->arena);
    const uint8_t *bytes = cairn_message_pack(&beat->base, &posting->arena, &size);
    posting->heartbeat = (Cairn__V1__Heartbeat *)cairn_message_unpack(beat->base.descriptor, bytes,
                                                                      size, &posting->arena);
    posting->expires_s = posting->sent_s + (beat->stopping ? 0 : BOARD_HEARTBEAT_S);
}

/* A daemon that has started again will never clear the alarms of its last life. */
static bool has_restarted(const struct posting *posting, const Cairn__V1__Heartbeat *beat)
{
    return posting->heartbeat && beat->run != posting->heartbeat->run;
}

/* Where pld.north and pld.south run, no plain pld is to be expected. */
static void stop_expecting_plain(struct board *board, const char *topic)
{
    char *plain = cairn_format("%.*s", (int)strcspn(topic, "."), topic);
    const struct posting *posting = cairn_map_find(&board->postings, plain);
    if (posting && !posting->json && strcmp(plain, topic) != 0)
        cairn_map_remove(&board->postings, plain);
    free(plain);
}

static void update(struct board *board, struct posting *posting,
                   const struct cairn_message *message, double sent_s)
{
    const ProtobufCMessage *body = message->body;
    snprintf(posting->source, sizeof posting->source, "%s", (*cairn_message_header(body))->source);
    const ProtobufCFieldDescriptor *validity =
        protobuf_c_message_descriptor_get_field_by_name(body->descriptor, "valid_until_gps_ns");
    double late_s = board->speed == 1 && validity ? lateness_s(posting, message, sent_s) : 0;
    posting->sent_s = sent_s;
    posting->expires_s =
        sent_s - late_s + stated_life_s(posting, message, validity) / fmin(board->speed, 1);
    if (message->time != posting->time)
        posting->step = posting->time ? message->time - posting->time : 0;
    posting->time = message->time;

    if (body->descriptor == &cairn__v1__alarm__descriptor)
        board->refused += !alarm_book_take(&board->alarms, message, sent_s);
    if (body->descriptor != &cairn__v1__heartbeat__descriptor)
        return;
    const Cairn__V1__Heartbeat *beat = message->body;
    if (has_restarted(posting, beat)) {
        posting->restarted_s = sent_s - beat->uptime_s - RESTART_SLACK_S;
        alarm_book_end_before(&board->alarms, posting->source, posting->restarted_s);
    }
    take_heartbeat(posting, beat);
    stop_expecting_plain(board, message->topic);
}

void board_post(struct board *board, const struct cairn_message *message,
                const struct cairn_truth *truth)
{
    char *json = NULL;
    size_t size = 0;
    FILE *out = cairn_markup_open(&json, &size);
    cairn_render_json(out, message);
    fclose(out);
    double cached_age_s = fmax((*cairn_message_header(message->body))->cached_age_s, 0);
    double sent_s = board_now_s() - cached_age_s;

    pthread_mutex_lock(&board->lock);
    struct posting *posting = obtain(board, message->topic);
    if (posting) {
        bool is_repeat = cached_age_s > 0 && message->time == posting->time;
        update(board, posting, message, sent_s);
        if (!is_repeat)
            remember(posting, message, truth);
        free(posting->json);
        posting->json = json;
    } else {
        board->refused++;
        free(json);
    }
    pthread_mutex_unlock(&board->lock);
}

double board_life_s(const struct board *board, const struct posting *posting, double now_s)
{
    char topic[sizeof posting->source + 16];
    snprintf(topic, sizeof topic, "heartbeat/%s", posting->source);
    const struct posting *daemon = cairn_map_find(&board->postings, topic);
    if (!posting->json ||
        (daemon && daemon->restarted_s != 0 && posting->sent_s < daemon->restarted_s))
        return 0;
    double expires_s =
        daemon && daemon->json ? fmin(posting->expires_s, daemon->expires_s) : posting->expires_s;
    return fmax(expires_s - now_s, 0);
}
