#include "sensord/feeder.h"

#include "node/link.h"
#include "sensord/format.h"

#include <stdlib.h>
#include <string.h>

#define HEAD_BYTES FORMAT_SAMPLE_BYTES

struct feeder {
    struct feed feed;
    struct cairn_node *node;
    struct cairn_stream *stream;
    struct cairn_arena arena;
    struct cairn_timer *quiet;
    cairn_time patience;

    /* The latest bytes, until a format that does not yield has recognised them. */
    char head[HEAD_BYTES];
    size_t head_size;
    void *decoder;

    bool connected, heard; /* heard: bytes have come since the last record */
    bool sensing;          /* it has given the section's own measurements */
    bool observing;        /* those have been raw GNSS observations */
    struct cairn_error trouble;
    size_t records, damaged, unrecognised;
};

static const char *name_of(const struct feeder *feeder)
{
    return cairn_stream_name(feeder->stream);
}

static struct cairn_alarm quiet_alarm(const struct feeder *feeder)
{
    return (struct cairn_alarm){cairn_section_name(feeder->feed.section), CAIRN_ALARM(INPUT_QUIET),
                                name_of(feeder)};
}

static void on_damage(void *context, size_t place, const char *cause)
{
    struct feeder *feeder = context;
    feed_log_damage(&feeder->feed, name_of(feeder), place, cause, ++feeder->damaged);
}

static bool shows_life(struct feeder *feeder, const struct record *record, bool own)
{
    /* What a decoder gives up when its stream closes is old. */
    if (!feeder->connected)
        return false;
    /* A receiver that has lost its settings goes back to sending only NMEA. */
    bool observations = strcmp(record->kind, "observations") == 0;
    feeder->observing |= observations;
    if (feeder->observing)
        return observations;
    /* Ephemerides alone, from a receiver that has lost its antenna, are not a working input. */
    feeder->sensing |= own;
    return own || feeder->feed.format->supporting || !feeder->sensing;
}

static void on_record(struct feed *feed, const struct record *record)
{
    struct feeder *feeder = (struct feeder *)feed;
    bool own = record->name == cairn_section_name(feed->section);
    feeder->records++;
    cairn_publish(feeder->node, record->kind, record->name, record->time, record->body);

    /* `date` is that of the start; after a break, the data goes on from where it had got to. */
    if (feed->reference && own && feed->format->binary)
        feed->reference = record->time;
    if (!shows_life(feeder, record, own))
        return;
    feeder->heard = false;
    cairn_timer_start(feeder->quiet, feeder->patience);
    cairn_alarm_clear(feeder->node, quiet_alarm(feeder), record->time);
}

static void forget_format(struct feeder *feeder)
{
    if (feeder->decoder)
        feeder->feed.format->destroy(feeder->decoder);
    feeder->decoder = NULL;
    feeder->head_size = 0;
}

static void give_up(struct feeder *feeder, const struct cairn_error *error)
{
    on_damage(feeder, 0, error->text);
    forget_format(feeder);
}

static void decode(struct feeder *feeder, const char *bytes, size_t size)
{
    struct cairn_error error;
    cairn_arena_reset(&feeder->arena);
    if (!feeder->feed.format->decode(feeder->decoder, bytes, size, &error))
        give_up(feeder, &error);
}

/* Takes some of the bytes into the head, and returns how many. */
static size_t remember(struct feeder *feeder, const char *bytes, size_t size)
{
    if (feeder->head_size == HEAD_BYTES) {
        feeder->head_size = HEAD_BYTES / 2;
        feeder->unrecognised += feeder->decoder ? 0 : HEAD_BYTES / 2;
        memmove(feeder->head, feeder->head + HEAD_BYTES / 2, HEAD_BYTES / 2);
    }
    size = size < HEAD_BYTES - feeder->head_size ? size : HEAD_BYTES - feeder->head_size;
    memcpy(feeder->head + feeder->head_size, bytes, size);
    feeder->head_size += size;
    return size;
}

static void adopt(struct feeder *feeder, const struct format *format)
{
    if (feeder->decoder)
        feeder->feed.format->destroy(feeder->decoder);
    struct cairn_error error;
    feeder->feed.format = format;
    feeder->feed.cut = false;
    feeder->decoder = format->create(&feeder->feed, &error);
    if (feeder->decoder)
        decode(feeder, feeder->head, feeder->head_size);
    else
        give_up(feeder, &error);
}

/* Takes some of the bytes, and returns how many. */
static size_t recognise(struct feeder *feeder, const char *bytes, size_t size)
{
    size = remember(feeder, bytes, size);
    struct sample sample = {feeder->feed.section, feeder->head, .size = feeder->head_size};
    const struct format *format = format_recognise(sample, feeder->decoder != NULL);
    if (format)
        adopt(feeder, format);
    else if (feeder->decoder)
        decode(feeder, bytes, size);
    return size;
}

static void on_bytes(void *context, const char *bytes, size_t size)
{
    struct feeder *feeder = context;
    feeder->feed.arrival = cairn_node_now(feeder->node);
    feeder->connected = feeder->heard = true;
    while (size && (!feeder->decoder || feeder->feed.format->yields)) {
        size_t taken = recognise(feeder, bytes, size);
        bytes += taken;
        size -= taken;
    }
    if (size)
        decode(feeder, bytes, size);
}

static void on_closed(void *context, const char *why)
{
    struct feeder *feeder = context;
    if (feeder->connected || strcmp(why, feeder->trouble.text) != 0)
        cairn_log(cairn_node_log(feeder->node), CAIRN_WARNING, "%s: %s; trying again",
                  name_of(feeder), why);
    cairn_error_set(&feeder->trouble, "%s", why);
    feeder->connected = feeder->heard = false;

    /* What comes next does not continue what came before; give out what the decoder holds. */
    struct cairn_error error;
    feeder->feed.cut = true;
    if (feeder->decoder)
        feeder->feed.format->finish(feeder->decoder, &error);
    forget_format(feeder);
}

static void on_quiet(void *context)
{
    struct feeder *feeder = context;
    bool down = !feeder->connected && feeder->trouble.text[0];
    cairn_alarm_raise(
        feeder->node, quiet_alarm(feeder), cairn_node_now(feeder->node),
        "no data from %s for %g s: %s", name_of(feeder), cairn_seconds(feeder->patience),
        down              ? feeder->trouble.text
        : !feeder->heard  ? "it is open but silent"
        : feeder->decoder ? "bytes arrive, but no measurements"
                          : "bytes arrive, but in no known format; is the speed right?");

    /* A connection that has only just begun is given its full time. */
    cairn_time left = feeder->patience - cairn_stream_age(feeder->stream);
    if (left <= 0)
        cairn_stream_reopen(feeder->stream, "no data");
    cairn_timer_start(feeder->quiet, left > 0 ? left : feeder->patience);
}

struct feeder *feeder_open(struct cairn_node *node, const struct cairn_section *section,
                           const char *url, struct cairn_error *error)
{
    struct feeder *feeder = CAIRN_NEW(struct feeder);
    feeder->feed = (struct feed){.section = section,
                                 .arena = &feeder->arena,
                                 .damage = {on_damage, feeder},
                                 .log = cairn_node_log(node),
                                 .take = on_record};
    cairn_section_date(section, "date", &feeder->feed.reference);
    feeder->node = node;
    feeder->stream = cairn_stream_open(
        node, url, (struct cairn_stream_reader){on_bytes, on_closed, feeder}, error);
    if (!feeder->stream) {
        free(feeder);
        return NULL;
    }
    feeder->patience = cairn_span(cairn_section_number(section, "quiet_s"));
    feeder->quiet = cairn_timer_create(node, on_quiet, feeder);
    cairn_timer_start(feeder->quiet, feeder->patience);
    return feeder;
}

void feeder_close(struct feeder *feeder)
{
    forget_format(feeder);
    cairn_arena_release(&feeder->arena);
    free(feeder);
}

void feeder_summarise(const struct feeder *feeder)
{
    cairn_log(cairn_node_log(feeder->node), CAIRN_INFO,
              "%s: %s, %zu records used, %zu damaged, %zu bytes not recognised", name_of(feeder),
              feeder->feed.format ? feeder->feed.format->name : "no format", feeder->records,
              feeder->damaged, feeder->unrecognised);
}
