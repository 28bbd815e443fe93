#include "sensord/recording.h"

#include "core/reader.h"
#include "sensord/sorter.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PIECE_BYTES FORMAT_SAMPLE_BYTES
#define SEARCHED_BYTES (1 << 20)
#define DECODER_BYTES (512 << 10) /* an estimate, with the reader's buffers */

struct recording {
    struct feed feed;
    const char *path;
    bool repeatable, parked;

    /* A pass over the file. It is read again after parking. */
    struct cairn_reader *reader;
    void *decoder;
    size_t damaged_in_pass;

    struct cairn_arena arena, spare; /* the spare holds the next record while later ones are read */
    struct sorter *sorter;           /* for a supporting format */
    struct record *queue;
    size_t queued, next, capacity;
    cairn_time due, last;

    size_t played, damaged;
    bool faulty, fault_reported;
    struct cairn_error fault;
};

static void on_damage(void *context, size_t place, const char *cause)
{
    struct recording *recording = context;
    if (++recording->damaged_in_pass <= recording->damaged)
        return;
    feed_log_damage(&recording->feed, recording->path, place, cause, ++recording->damaged);
}

static void enqueue(struct recording *recording, struct record record)
{
    recording->queue =
        cairn_grow(recording->queue, &recording->capacity, recording->queued + 1, sizeof record);
    recording->queue[recording->queued++] = record;
}

static void on_record(struct feed *feed, const struct record *record)
{
    struct recording *recording = (struct recording *)feed;
    if (recording->sorter)
        sorter_offer(recording->sorter, record);
    else
        enqueue(recording, *record);
}

static void end_pass(struct recording *recording)
{
    if (recording->decoder)
        recording->feed.format->destroy(recording->decoder);
    cairn_reader_close(recording->reader);
    recording->decoder = NULL;
    recording->reader = NULL;
}

static void fail_pass(struct recording *recording, const struct cairn_error *error)
{
    recording->fault = *error;
    cairn_error_in_file(&recording->fault, recording->path);
    recording->faulty = true;
    end_pass(recording);
}

/* A receiver's log may begin with NMEA, or with messages that are not read. */
static const struct format *search_for_raw(const struct recording *recording)
{
    char bytes[PIECE_BYTES];
    struct cairn_error ignored;
    struct sample sample = {recording->feed.section, .bytes = bytes};
    const struct format *format = NULL;
    struct cairn_reader *reader = cairn_reader_open(recording->path, &ignored);
    for (size_t searched = 0; reader && !format && searched < SEARCHED_BYTES &&
                              (sample.size = cairn_reader_read(reader, bytes, sizeof bytes));
         searched += sample.size)
        format = format_recognise(sample, true);
    cairn_reader_close(reader);
    return format;
}

static const struct format *recognise(const struct recording *recording, const char *bytes,
                                      size_t size, struct cairn_error *error)
{
    struct sample sample = {recording->feed.section, bytes, .size = size};
    const struct format *format = format_recognise(sample, false);
    const struct format *raw =
        recording->repeatable && (!format || format->yields) ? search_for_raw(recording) : NULL;
    if (!format && !raw)
        format_refuse(sample, error);
    return raw ? raw : format;
}

static bool start_decoder(struct recording *recording, const char *bytes, size_t size,
                          struct cairn_error *error)
{
    struct feed *feed = &recording->feed;
    if (!feed->format && !(feed->format = recognise(recording, bytes, size, error)))
        return false;
    feed->place = feed->format->binary ? 0 : 1;
    recording->sorter = feed->format->supporting ? sorter_create() : NULL;
    recording->decoder = feed->format->create(feed, error);
    return recording->decoder != NULL;
}

static bool decode(struct recording *recording, const char *bytes, size_t size,
                   struct cairn_error *error)
{
    struct feed *feed = &recording->feed;
    if (feed->format->binary)
        feed->place += size;
    else
        for (const char *c = bytes; (c = memchr(c, '\n', size - (size_t)(c - bytes))); c++)
            feed->place++;
    return feed->format->decode(recording->decoder, bytes, size, error);
}

static bool finish_file(struct recording *recording, struct cairn_error *error)
{
    struct feed *feed = &recording->feed;
    const char *fault = cairn_reader_fault(recording->reader);
    feed->cut = fault != NULL;
    bool whole = feed->format->finish(recording->decoder, error);
    if (!fault)
        return whole;
    if (feed->format->binary)
        return cairn_fail(error, "%s", fault);
    return cairn_fail(error, "line %zu: %s", feed->place, fault);
}

static void read_piece(struct recording *recording)
{
    char bytes[PIECE_BYTES];
    struct cairn_error error;
    size_t size = cairn_reader_read(recording->reader, bytes, sizeof bytes);
    cairn_arena_reset(&recording->arena);
    if (!(recording->decoder || start_decoder(recording, bytes, size, &error)) ||
        !(size ? decode(recording, bytes, size, &error) : finish_file(recording, &error)))
        fail_pass(recording, &error);
    else if (!size)
        end_pass(recording);
}

static void begin_pass(struct recording *recording)
{
    recording->damaged_in_pass = 0;
    recording->reader = cairn_reader_open(recording->path, &recording->fault);
    if (!recording->reader) {
        recording->faulty = true;
        return;
    }
    recording->repeatable = cairn_reader_repeatable(recording->reader);
    do
        read_piece(recording);
    while (recording->sorter && recording->reader);
    if (recording->sorter)
        sorter_end(recording->sorter);
}

/* Reads until the next record is queued; and the one after, unless that means waiting on a pipe. */
static void read_ahead(struct recording *recording)
{
    if (recording->next == recording->queued)
        recording->next = recording->queued = 0;
    while (!recording->queued && recording->reader)
        read_piece(recording);
    if (recording->next + 1 != recording->queued || !recording->reader || !recording->repeatable)
        return;

    struct cairn_arena in_use = recording->arena;
    recording->arena = recording->spare;
    recording->spare = in_use;
    recording->queue[0] = recording->queue[recording->next];
    recording->next = 0;
    recording->queued = 1;
    while (recording->queued == 1 && recording->reader)
        read_piece(recording);
}

/* Files are played in order of time, so one record dated tomorrow would hold back all after it. */
static bool skip_leap(struct recording *recording)
{
    if (recording->next + 2 > recording->queued)
        return false;
    const struct record *pair = &recording->queue[recording->next];
    cairn_time leap = recording->feed.format->leap ? recording->feed.format->leap : CAIRN_MINUTE;
    if (pair[0].time - pair[1].time <= leap || pair[1].time < recording->last ||
        strcmp(pair[0].kind, pair[1].kind) != 0)
        return false;
    cairn_damage_report(&recording->feed.damage, pair[0].place,
                        "its time is %.1f s later than the next record's",
                        cairn_seconds(pair[0].time - pair[1].time));
    recording->next++;
    return true;
}

static void take_sorted(struct recording *recording)
{
    struct record record;
    struct cairn_error error;
    cairn_arena_reset(&recording->arena);
    if (sorter_take(recording->sorter, &recording->arena, &record)) {
        enqueue(recording, record);
    } else if (sorter_fault(recording->sorter)) {
        cairn_error_set(&error, "it is too long to sort in memory, and /tmp cannot hold it: %s",
                        strerror(sorter_fault(recording->sorter)));
        fail_pass(recording, &error);
    }
}

static void refill(struct recording *recording)
{
    do
        read_ahead(recording);
    while (skip_leap(recording));
    if (recording->sorter)
        take_sorted(recording);
    recording->due = recording->queued ? recording->queue[recording->next].time : CAIRN_NEVER;
}

static void report_fault(struct recording *recording)
{
    if (recording->faulty && !recording->fault_reported)
        cairn_log(recording->feed.log, CAIRN_ERROR, "%s", recording->fault.text);
    recording->fault_reported = recording->faulty;
}

static void release_memory(struct recording *recording)
{
    end_pass(recording);
    sorter_destroy(recording->sorter);
    cairn_arena_release(&recording->arena);
    cairn_arena_release(&recording->spare);
    free(recording->queue);
    recording->sorter = NULL;
    recording->queue = NULL;
    recording->next = recording->queued = recording->capacity = 0;
}

struct recording *recording_open(const char *path, struct feed *feed, const struct cairn_log *log,
                                 struct cairn_error *error)
{
    struct recording *recording = CAIRN_NEW(struct recording);
    recording->feed = *feed;
    recording->feed.arena = &recording->arena;
    recording->feed.damage = (struct cairn_damage){on_damage, recording};
    recording->feed.log = log;
    recording->feed.take = on_record;
    recording->path = path;
    begin_pass(recording);
    refill(recording);

    /* A navigation file with only SBAS records, say, is sound though it gives nothing. */
    if (recording->queued || (!recording->faulty && recording->sorter && !recording->damaged)) {
        report_fault(recording);
        return recording;
    }
    feed->wants_reference = recording->feed.wants_reference && recording->repeatable;
    if (recording->faulty)
        *error = recording->fault;
    else
        cairn_error_set(error, "%s: the file is empty: it is %s, but has no usable record", path,
                        recording->feed.format->name);
    recording_close(recording);
    return NULL;
}

void recording_close(struct recording *recording)
{
    release_memory(recording);
    free(recording);
}

const struct format *recording_format(const struct recording *recording)
{
    return recording->feed.format;
}

cairn_time recording_due(const struct recording *recording)
{
    return recording->due;
}

void recording_play(struct recording *recording, struct cairn_node *node)
{
    if (recording->parked) {
        recording->parked = false;
        begin_pass(recording);
    } else {
        const struct record *record = &recording->queue[recording->next++];
        cairn_publish(node, record->kind, record->name, record->time, record->body);
        recording->played++;
        recording->last = record->time;
    }
    refill(recording);
    report_fault(recording);
    if (recording->due == CAIRN_NEVER)
        release_memory(recording);
}

size_t recording_bytes(const struct recording *recording)
{
    return recording->sorter   ? sorter_bytes(recording->sorter)
           : recording->reader ? DECODER_BYTES
                               : 0;
}

void recording_park(struct recording *recording)
{
    recording->parked = recording->repeatable;
    if (recording->parked)
        release_memory(recording);
}

void recording_summarise(const struct recording *recording)
{
    cairn_log(recording->feed.log, CAIRN_INFO, "%s: %s, %zu records used, %zu damaged",
              recording->path, recording->feed.format->name, recording->played, recording->damaged);
}
