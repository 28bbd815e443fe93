#include "recordd/recordd.h"

#include "core/text.h"
#include "node/duties.h"
#include "node/fields.h"
#include "node/schemas.h"
#include "recordd/preamble.h"
#include "recordd/shelf.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define FLUSH_DELAY CAIRN_SECOND
#define RETRY_DELAY CAIRN_SECOND
#define IDLE_PRUNE_DELAY CAIRN_HOUR
#define LEAST_STEP (2 * CAIRN_SECOND) /* of the clock; a leap second is not one */
#define CHUNK_BYTES (1 << 20)
#define LEAST_FILES 4 /* that keep_mb is shared among: retention removes whole files */

static const struct cairn_alarm ALARM = {"record", CAIRN_ALARM(RECORDING), "disk"};

struct recordd {
    struct cairn_node *node;
    const struct cairn_section *section;
    struct shelf shelf;
    uint64_t rotate_bytes;
    cairn_time rotate_after;
    cairn_time clock_offset; /* of the system's clock from the timers', at the start */

    struct cairn_timer *flush, *rotate, *retry, *prune;
    struct cairn_mcap_writer *writer;
    bool resting; /* after a failure, until the retry */
    uint64_t pending, log_unix_ns;
    struct preamble preamble;
    struct cairn_arena arena;

    uint64_t *recorded, *unrecorded, *removed; /* the heartbeat's counters */
};

/* A forward step of the system's clock must not make every file look old. */
static void prune(void *context)
{
    struct recordd *recordd = context;
    cairn_time now = cairn_node_now(recordd->node);
    cairn_time unstepped = cairn_timer_deadline(recordd->prune, 0) + recordd->clock_offset;
    if (!recordd->writer)
        *recordd->removed +=
            shelf_prune(&recordd->shelf, recordd->rotate_bytes, unstepped < now ? unstepped : now,
                        cairn_node_log(recordd->node));
    cairn_timer_start(recordd->prune, IDLE_PRUNE_DELAY);
}

static void fail(struct recordd *recordd, const struct cairn_error *error)
{
    recordd->resting = true;
    cairn_timer_start(recordd->retry, RETRY_DELAY);
    cairn_alarm_raise(recordd->node, ALARM, cairn_node_now(recordd->node),
                      "messages are not being recorded: %s", error->text);
}

static void on_retry(void *context)
{
    ((struct recordd *)context)->resting = false;
}

static bool write_chunk(struct recordd *recordd)
{
    struct cairn_error error;
    uint64_t count = recordd->pending;
    recordd->pending = 0;
    cairn_timer_stop(recordd->flush);
    if (!cairn_mcap_flush(recordd->writer, &error)) {
        *recordd->unrecorded += count;
        fail(recordd, &error);
        return false;
    }
    *recordd->recorded += count;
    if (count)
        cairn_alarm_clear(recordd->node, ALARM, cairn_node_now(recordd->node));
    return true;
}

static void close_file(void *context)
{
    struct recordd *recordd = context;
    struct cairn_error error;
    if (!recordd->writer)
        return;
    write_chunk(recordd);
    if (!cairn_mcap_finish(recordd->writer, &error))
        cairn_log(cairn_node_log(recordd->node), CAIRN_WARNING, "%s; it is left without an index",
                  error.text);
    recordd->writer = NULL;
    cairn_timer_stop(recordd->rotate);
}

static void flush(void *context)
{
    struct recordd *recordd = context;
    if (!write_chunk(recordd) || cairn_mcap_size(recordd->writer) >= recordd->rotate_bytes)
        close_file(recordd);
}

static void open_file(struct recordd *recordd, cairn_time now)
{
    struct cairn_error error;
    char *path = shelf_next_path(&recordd->shelf, now);
    prune(recordd);
    recordd->writer = cairn_mcap_create(path, &error);
    free(path);
    if (!recordd->writer) {
        fail(recordd, &error);
        return;
    }
    recordd->log_unix_ns = (uint64_t)cairn_time_to_unix(now);
    preamble_write(&recordd->preamble, recordd->writer, recordd->log_unix_ns);
    cairn_timer_start(recordd->rotate, recordd->rotate_after);
}

static bool is_chosen(const struct recordd *recordd, const char *topic)
{
    const char *prefix = NULL;
    size_t index = 0;
    while ((prefix = cairn_section_item(recordd->section, "topic", index++)))
        if (cairn_text_starts(topic, prefix))
            return true;
    return index == 1;
}

/* The table has every type that the runtime can hand over, Envelope among them. */
static const struct cairn_mcap_schema *schema_of(const ProtobufCMessage *body)
{
    const struct cairn_mcap_schema *schema = cairn_schemas;
    while (schema[1].name && strcmp(schema->name, body->descriptor->name) != 0)
        schema++;
    return schema;
}

static void append(struct recordd *recordd, const struct cairn_mcap_schema *schema,
                   struct cairn_mcap_message *stored, cairn_time now)
{
    /* Readers sort by log time, so within a file it never goes back. */
    uint64_t now_unix_ns = (uint64_t)cairn_time_to_unix(now);
    if (now_unix_ns > recordd->log_unix_ns)
        recordd->log_unix_ns = now_unix_ns;
    stored->log_unix_ns = recordd->log_unix_ns;
    cairn_mcap_add(recordd->writer, schema, stored);
    if (!recordd->pending++)
        cairn_timer_start(recordd->flush, FLUSH_DELAY);

    size_t waiting = cairn_mcap_pending(recordd->writer);
    if (cairn_mcap_is_full(recordd->writer))
        close_file(recordd);
    else if (waiting >= CHUNK_BYTES || waiting >= recordd->rotate_bytes)
        flush(recordd);
}

static void on_message(void *context, const struct cairn_message *message)
{
    struct recordd *recordd = context;
    const Cairn__V1__Header *header = *cairn_message_header(message->body);
    cairn_time now = cairn_node_now(recordd->node);
    /* After a step back, the rest of this file would have one log time, and be replayed at once. */
    if (cairn_time_to_unix(now) + LEAST_STEP < (int64_t)recordd->log_unix_ns)
        close_file(recordd);
    /* Heartbeats go on when nothing happens, so they join a file but never start one. */
    if (!is_chosen(recordd, message->topic) ||
        (!recordd->writer && cairn_text_starts(message->topic, "heartbeat/")))
        return;

    const struct cairn_mcap_schema *schema = schema_of(message->body);
    struct cairn_mcap_message stored = {
        .topic = message->topic,
        .repeated = header->cached_age_s > 0,
        .sequence = (uint32_t)header->sequence,
        .publish_unix_ns = (uint64_t)cairn_time_to_unix(message->time),
    };
    stored.bytes = cairn_message_pack(message->body, &recordd->arena, &stored.size);
    if (!recordd->writer && !recordd->resting)
        open_file(recordd, now);
    if (recordd->writer)
        append(recordd, schema, &stored, now);
    else
        ++*recordd->unrecorded;
    preamble_note(&recordd->preamble, schema, &stored);
    cairn_arena_reset(&recordd->arena);
}

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    (void)error;
    const struct cairn_section *section = cairn_site_find(cairn_node_site(node), "record", NULL);
    double keep_mb = cairn_section_number(section, "keep_mb");
    double rotate_mb = fmin(cairn_section_number(section, "rotate_mb"), keep_mb / LEAST_FILES);
    struct recordd *recordd = CAIRN_NEW(struct recordd);
    *recordd = (struct recordd){
        .node = node,
        .section = section,
        .shelf = {cairn_section_text(section, "folder"), (uint64_t)(keep_mb * 1e6),
                  cairn_span(cairn_section_number(section, "keep_days") * 86400)},
        .rotate_bytes = (uint64_t)(rotate_mb * 1e6),
        .rotate_after = cairn_span(cairn_section_number(section, "rotate_s")),
        .flush = cairn_timer_create(node, flush, recordd),
        .rotate = cairn_timer_create(node, close_file, recordd),
        .retry = cairn_timer_create(node, on_retry, recordd),
        .prune = cairn_timer_create(node, prune, recordd),
        .recorded = cairn_node_counter(node, "recorded"),
        .unrecorded = cairn_node_counter(node, "unrecorded"),
        .removed = cairn_node_counter(node, "files_removed"),
    };
    recordd->clock_offset = cairn_node_now(node) - cairn_timer_deadline(recordd->prune, 0);
    cairn_timer_start(recordd->prune, 0);
    cairn_subscribe_prefix(node, "", on_message, recordd);
    return recordd;
}

static void finish(void *state)
{
    struct recordd *recordd = state;
    close_file(recordd);
    cairn_log(cairn_node_log(recordd->node), CAIRN_INFO,
              "recorded %" PRIu64 " messages in %s; could not record %" PRIu64 "; removed %" PRIu64
              " old files",
              *recordd->recorded, recordd->shelf.folder, *recordd->unrecorded, *recordd->removed);
}

static void destroy(void *state)
{
    struct recordd *recordd = state;
    struct cairn_error error;
    if (recordd->writer)
        cairn_mcap_finish(recordd->writer, &error);
    preamble_release(&recordd->preamble);
    cairn_arena_release(&recordd->arena);
    free(recordd);
}

static bool wanted(const struct cairn_site *site)
{
    return cairn_site_needs(site, "recordd");
}

const struct cairn_node_type recordd_node = {
    .name = "recordd",
    .summary = "Records the bus in MCAP files, and removes the oldest.",
    .create = create,
    .destroy = destroy,
    .wanted = wanted,
    .finish = finish,
};
