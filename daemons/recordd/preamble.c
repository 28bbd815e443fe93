#include "recordd/preamble.h"

#include "core/memory.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>

/* The newest ephemeris need not be the one in use, and Galileo sends two kinds. */
#define DEPTH 6
#define TOPIC_LIMIT 512
#define SIZE_LIMIT 2048

struct history {
    const struct cairn_mcap_schema *schema;
    size_t count;
    struct cairn_mcap_message ring[DEPTH];
};

struct writing {
    struct cairn_mcap_writer *writer;
    uint64_t log_unix_ns;
};

void preamble_note(struct preamble *preamble, const struct cairn_mcap_schema *schema,
                   const struct cairn_mcap_message *message)
{
    if ((!cairn_text_starts(message->topic, "ephemeris/") &&
         !cairn_text_starts(message->topic, "klobuchar/")) ||
        message->size > SIZE_LIMIT ||
        (preamble->topics.count >= TOPIC_LIMIT &&
         !cairn_map_find(&preamble->topics, message->topic)))
        return;
    struct history *history = cairn_map_obtain(&preamble->topics, message->topic, sizeof *history);
    struct cairn_mcap_message *kept = &history->ring[history->count++ % DEPTH];
    history->schema = schema;
    free((void *)kept->bytes);
    *kept = *message;
    kept->bytes = memcpy(cairn_alloc(message->size + 1, 1), message->bytes, message->size);
}

static void write_history(void *context, const char *topic, void *value)
{
    const struct writing *writing = context;
    const struct history *history = value;
    for (size_t i = history->count > DEPTH ? history->count - DEPTH : 0; i < history->count; i++) {
        struct cairn_mcap_message message = history->ring[i % DEPTH];
        message.topic = topic;
        message.repeated = true;
        message.log_unix_ns = writing->log_unix_ns;
        cairn_mcap_add(writing->writer, history->schema, &message);
    }
}

void preamble_write(const struct preamble *preamble, struct cairn_mcap_writer *writer,
                    uint64_t log_unix_ns)
{
    cairn_map_each(&preamble->topics, write_history, &(struct writing){writer, log_unix_ns});
}

static void release_history(void *context, const char *topic, void *value)
{
    (void)context;
    (void)topic;
    for (size_t i = 0; i < DEPTH; i++)
        free((void *)((struct history *)value)->ring[i].bytes);
}

void preamble_release(struct preamble *preamble)
{
    cairn_map_each(&preamble->topics, release_history, NULL);
    cairn_map_release(&preamble->topics);
}
