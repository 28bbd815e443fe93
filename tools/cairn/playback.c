#include "cairn/playback.h"

#include "cairn/archive.h"
#include "core/text.h"
#include "node/catalog.h"
#include "node/fields.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Heartbeats come every second, so a longer silence is a stopped site or a step of its clock. */
#define LONGEST_PAUSE (10 * CAIRN_SECOND)

/* Their times are the system clock's, or may lie hours from the data that they came with. */
#define UNTIMELY_KINDS "heartbeat alarm ephemeris klobuchar space-weather"

/* Their raw topics are results too. */
#define PROCESSORS "gnss-refd ionod pld fusiond radar-biasd"

struct playback {
    struct cairn_node *node;
    struct playback_options options;
    struct archive *archive;
    const struct archived *next;
    cairn_time clock;
    int64_t arrival_unix_ns;
    size_t played;
};

static bool is_from_sensor(const struct cairn_message *message, const struct cairn_kind *kind)
{
    const char *source = (*cairn_message_header(message->body))->source;
    char program[32];
    snprintf(program, sizeof program, "%.*s", (int)strcspn(source, "."), source);
    return (!kind || kind->raw) && cairn_text_choice(PROCESSORS, program) < 0;
}

static bool is_wanted(const struct playback *playback, const struct archived *archived)
{
    const struct cairn_kind *kind = cairn_catalog_find(archived->message.topic);
    if (playback->options.raw_only)
        return is_from_sensor(&archived->message, kind);
    if (!playback->options.live || !kind || kind->raw)
        return true;
    /* Sent as fresh, these would vouch for daemons and results that are gone. */
    return !archived->repeated && strcmp(kind->name, "heartbeat") != 0;
}

static bool tells_time(const struct archived *archived)
{
    const struct cairn_kind *kind = cairn_catalog_find(archived->message.topic);
    return kind && !archived->repeated && cairn_text_choice(UNTIMELY_KINDS, kind->name) < 0;
}

static void keep_pace(struct playback *playback)
{
    const struct archived *next = playback->next;
    int64_t pause = next->arrival_unix_ns - playback->arrival_unix_ns;
    playback->arrival_unix_ns = next->arrival_unix_ns;
    if (playback->options.live && playback->played && pause > 0 && pause <= LONGEST_PAUSE)
        playback->clock += pause;
    else if (!playback->options.live && is_wanted(playback, next) && tells_time(next) &&
             next->message.time > playback->clock)
        playback->clock = next->message.time;
}

static void advance(struct playback *playback)
{
    while ((playback->next = archive_next(playback->archive))) {
        keep_pace(playback);
        if (is_wanted(playback, playback->next))
            return;
    }
}

/* The clock starts with the data, not with the older ephemerides that come before it. */
static cairn_time find_start(const struct playback *playback)
{
    struct cairn_error error;
    const struct cairn_log silence = cairn_log_to_nowhere();
    struct archive *archive =
        archive_open(playback->options.paths, playback->options.count, &silence, &error);
    const struct archived *first = NULL;
    while (archive && (first = archive_next(archive)))
        if (tells_time(first) && is_wanted(playback, first))
            break;
    cairn_time start = first && first->message.time ? first->message.time : 1;
    archive_close(archive);
    return start;
}

static void destroy(void *state)
{
    struct playback *playback = state;
    archive_close(playback->archive);
    free(playback);
}

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    const struct playback_options *options = cairn_node_argument(node);
    struct archive *archive =
        archive_open(options->paths, options->count, cairn_node_log(node), error);
    if (!archive)
        return NULL;
    struct playback *playback = CAIRN_NEW(struct playback);
    *playback = (struct playback){.node = node, .options = *options, .archive = archive};
    playback->clock = options->live ? 1 : find_start(playback);
    advance(playback);
    if (playback->next)
        return playback;
    cairn_error_set(error, "%s: the recording holds no %s that can be read", options->paths[0],
                    options->raw_only ? "sensor data" : "message");
    destroy(playback);
    return NULL;
}

static cairn_time due(void *state)
{
    const struct playback *playback = state;
    return playback->next ? playback->clock : CAIRN_NEVER;
}

static void play(void *state)
{
    struct playback *playback = state;
    const struct cairn_message *message = &playback->next->message;
    char kind[256];
    snprintf(kind, sizeof kind, "%.*s", (int)(message->name - 1 - message->topic), message->topic);
    cairn_publish(playback->node, kind, message->name, message->time,
                  (ProtobufCMessage *)message->body);
    playback->played++;
    advance(playback);
}

static void finish(void *state)
{
    const struct playback *playback = state;
    cairn_log(cairn_node_log(playback->node), CAIRN_INFO, "played %zu recorded messages",
              playback->played);
}

const struct cairn_node_type playback_node = {
    .name = "replay",
    .create = create,
    .destroy = destroy,
    .finish = finish,
    .due = due,
    .play = play,
};
