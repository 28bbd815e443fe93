#include "core/map.h"
#include "formats/mcap_buffer_private.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#define COMPRESSION_LEVEL 3
#define CHANNEL_LIMIT 60000
#define INDEX_LIMIT (4 << 20) /* it is held in memory until the file is finished */

struct channel {
    uint16_t id;
    uint64_t count;      /* in the file */
    struct buffer index; /* of the chunk in memory */
};

struct times {
    uint64_t first, last;
};

struct cairn_mcap_writer {
    char *path;
    int fd;
    uint64_t size; /* of what is safely in the file */
    uint32_t crc;
    ZSTD_CCtx *zstd;
    struct buffer out; /* what goes into the file next */
    struct buffer chunk;
    struct times chunk_times, times;
    struct cairn_map schema_ids, channels;
    struct buffer schema_records, channel_records, chunk_indexes, metadata_index;
    uint64_t message_count, chunk_count;
};

static void put_opening(struct cairn_mcap_writer *writer)
{
    struct buffer *out = &writer->out;
    put(out, MCAP_MAGIC, MCAP_MAGIC_SIZE);
    size_t header = begin_record(out, MCAP_HEADER);
    put_text(out, "");
    put_text(out, "cairn " CAIRN_VERSION);
    end_record(out, header);

    char version[16];
    snprintf(version, sizeof version, "%d", CAIRN_RECORDING_VERSION);
    size_t metadata = begin_record(out, MCAP_METADATA);
    put_text(out, MCAP_OUR_METADATA);
    put_map_of_one(out, MCAP_VERSION_KEY, version);
    end_record(out, metadata);

    size_t index = begin_record(&writer->metadata_index, MCAP_METADATA_INDEX);
    put_number(&writer->metadata_index, metadata, 8);
    put_number(&writer->metadata_index, out->size - metadata, 8);
    put_text(&writer->metadata_index, MCAP_OUR_METADATA);
    end_record(&writer->metadata_index, index);
}

/* Without this a power cut could lose the file's name, and with it everything in the file. */
static void sync_folder(const char *path)
{
    char *copy = cairn_format("%s", path);
    int folder = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    free(copy);
}

struct cairn_mcap_writer *cairn_mcap_create(const char *path, struct cairn_error *error)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (fd < 0) {
        cairn_error_set(error, "%s: cannot write: %s", path, strerror(errno));
        return NULL;
    }
    sync_folder(path);
    struct cairn_mcap_writer *writer = CAIRN_NEW(struct cairn_mcap_writer);
    writer->path = cairn_format("%s", path);
    writer->fd = fd;
    writer->zstd = ZSTD_createCCtx();
    put_opening(writer);
    return writer;
}

/* Definitions stand outside the chunks, so that a damaged chunk costs only its own messages. */
static void end_definition(struct cairn_mcap_writer *writer, struct buffer *records, size_t start)
{
    end_record(records, start);
    put(&writer->out, records->bytes + start, records->size - start);
}

static uint16_t obtain_schema(struct cairn_mcap_writer *writer,
                              const struct cairn_mcap_schema *schema)
{
    uint16_t *id = cairn_map_obtain(&writer->schema_ids, schema->name, sizeof *id);
    if (*id)
        return *id;
    *id = (uint16_t)writer->schema_ids.count;
    struct buffer *records = &writer->schema_records;
    size_t start = begin_record(records, MCAP_SCHEMA);
    put_number(records, *id, 2);
    put_text(records, schema->name);
    put_text(records, "protobuf");
    put_sized(records, schema->bytes, schema->size);
    end_definition(writer, records, start);
    return *id;
}

static struct channel *obtain_channel(struct cairn_mcap_writer *writer,
                                      const struct cairn_mcap_schema *schema,
                                      const struct cairn_mcap_message *message)
{
    char key[512];
    snprintf(key, sizeof key, "%d%s", message->repeated, message->topic);
    struct channel *channel = cairn_map_obtain(&writer->channels, key, sizeof *channel);
    if (channel->id)
        return channel;
    channel->id = (uint16_t)writer->channels.count;
    uint16_t schema_id = obtain_schema(writer, schema);
    struct buffer *records = &writer->channel_records;
    size_t start = begin_record(records, MCAP_CHANNEL);
    put_number(records, channel->id, 2);
    put_number(records, schema_id, 2);
    put_text(records, message->topic);
    put_text(records, "protobuf");
    if (message->repeated)
        put_map_of_one(records, MCAP_REPEATED_KEY, "true");
    else
        put_number(records, 0, 4);
    end_definition(writer, records, start);
    return channel;
}

static void widen(struct times *times, struct times more, bool empty)
{
    if (empty || more.first < times->first)
        times->first = more.first;
    if (empty || more.last > times->last)
        times->last = more.last;
}

void cairn_mcap_add(struct cairn_mcap_writer *writer, const struct cairn_mcap_schema *schema,
                    const struct cairn_mcap_message *message)
{
    struct channel *channel = obtain_channel(writer, schema, message);
    struct buffer *chunk = &writer->chunk;
    widen(&writer->chunk_times, (struct times){message->log_unix_ns, message->log_unix_ns},
          !chunk->size);
    put_number(&channel->index, message->log_unix_ns, 8);
    put_number(&channel->index, chunk->size, 8);

    size_t start = begin_record(chunk, MCAP_MESSAGE);
    put_number(chunk, channel->id, 2);
    put_number(chunk, message->sequence, 4);
    put_number(chunk, message->log_unix_ns, 8);
    put_number(chunk, message->publish_unix_ns, 8);
    put(chunk, message->bytes, message->size);
    end_record(chunk, start);
}

size_t cairn_mcap_pending(const struct cairn_mcap_writer *writer)
{
    return writer->chunk.size;
}

static size_t index_size(const struct cairn_mcap_writer *writer)
{
    return writer->chunk_indexes.size + writer->channel_records.size + writer->schema_records.size;
}

uint64_t cairn_mcap_size(const struct cairn_mcap_writer *writer)
{
    return writer->size + index_size(writer);
}

bool cairn_mcap_is_full(const struct cairn_mcap_writer *writer)
{
    return writer->channels.count >= CHANNEL_LIMIT || index_size(writer) >= INDEX_LIMIT;
}

/* All or nothing: after a failure the file ends where it did before. */
static bool write_out(struct cairn_mcap_writer *writer, struct cairn_error *error)
{
    size_t size = writer->out.size;
    size_t done = 0;
    writer->out.size = 0;
    while (done < size) {
        ssize_t count =
            pwrite(writer->fd, writer->out.bytes + done, size - done, (off_t)(writer->size + done));
        if (count > 0)
            done += (size_t)count;
        else if (count == 0 || errno != EINTR)
            break;
    }
    if (done < size || fdatasync(writer->fd) != 0) {
        cairn_error_set(error, "%s: cannot write: %s", writer->path, strerror(errno));
        if (ftruncate(writer->fd, (off_t)writer->size) != 0)
            cairn_error_prefix(error, "the file is left with a torn end");
        return false;
    }
    writer->crc = (uint32_t)crc32_z(writer->crc, writer->out.bytes, size);
    writer->size += size;
    return true;
}

/* Returns the size of the compressed records. */
static size_t put_chunk(struct cairn_mcap_writer *writer)
{
    struct buffer *out = &writer->out;
    const struct buffer *chunk = &writer->chunk;
    size_t start = begin_record(out, MCAP_CHUNK);
    put_number(out, writer->chunk_times.first, 8);
    put_number(out, writer->chunk_times.last, 8);
    put_number(out, chunk->size, 8);
    put_number(out, crc32_z(0, chunk->bytes, chunk->size), 4);
    put_text(out, "zstd");
    size_t room = ZSTD_compressBound(chunk->size);
    size_t size = ZSTD_compressCCtx(writer->zstd, reserve(out, 8 + room) + 8, room, chunk->bytes,
                                    chunk->size, COMPRESSION_LEVEL);
    if (ZSTD_isError(size))
        abort(); /* with that much room, only for want of memory: see memory.h */
    put_number(out, size, 8);
    out->size += size;
    end_record(out, start);
    return size;
}

static void put_message_index(void *context, const char *key, void *value)
{
    (void)key;
    struct cairn_mcap_writer *writer = context;
    const struct channel *channel = value;
    if (!channel->index.size)
        return;
    put_number(&writer->chunk_indexes, channel->id, 2);
    put_number(&writer->chunk_indexes, writer->size + writer->out.size, 8);
    size_t start = begin_record(&writer->out, MCAP_MESSAGE_INDEX);
    put_number(&writer->out, channel->id, 2);
    put_sized(&writer->out, channel->index.bytes, channel->index.size);
    end_record(&writer->out, start);
}

static void put_indexed_chunk(struct cairn_mcap_writer *writer)
{
    size_t chunk_start = writer->out.size;
    size_t compressed_size = put_chunk(writer);
    size_t chunk_end = writer->out.size;

    struct buffer *index = &writer->chunk_indexes;
    size_t start = begin_record(index, MCAP_CHUNK_INDEX);
    put_number(index, writer->chunk_times.first, 8);
    put_number(index, writer->chunk_times.last, 8);
    put_number(index, writer->size + chunk_start, 8);
    put_number(index, chunk_end - chunk_start, 8);
    put_number(index, 0, 4);
    size_t offsets = index->size;
    cairn_map_each(&writer->channels, put_message_index, writer);
    store(index->bytes + offsets - 4, index->size - offsets, 4);
    put_number(index, writer->out.size - chunk_end, 8);
    put_text(index, "zstd");
    put_number(index, compressed_size, 8);
    put_number(index, writer->chunk.size, 8);
    end_record(index, start);
}

static void count_written(void *context, const char *key, void *value)
{
    (void)key;
    struct cairn_mcap_writer *writer = context;
    struct channel *channel = value;
    channel->count += channel->index.size / 16;
    writer->message_count += channel->index.size / 16;
    channel->index.size = 0;
}

bool cairn_mcap_flush(struct cairn_mcap_writer *writer, struct cairn_error *error)
{
    if (!writer->chunk.size)
        return true;
    size_t indexed = writer->chunk_indexes.size;
    put_indexed_chunk(writer);
    writer->chunk.size = 0;
    if (!write_out(writer, error)) {
        writer->chunk_indexes.size = indexed;
        return false;
    }
    widen(&writer->times, writer->chunk_times, writer->chunk_count++ == 0);
    cairn_map_each(&writer->channels, count_written, writer);
    return true;
}

static void put_channel_count(void *context, const char *key, void *value)
{
    (void)key;
    const struct channel *channel = value;
    put_number(context, channel->id, 2);
    put_number(context, channel->count, 8);
}

static struct buffer make_statistics(const struct cairn_mcap_writer *writer)
{
    struct buffer record = {0};
    size_t start = begin_record(&record, MCAP_STATISTICS);
    put_number(&record, writer->message_count, 8);
    put_number(&record, writer->schema_ids.count, 2);
    put_number(&record, writer->channels.count, 4);
    put_number(&record, 0, 4); /* attachments */
    put_number(&record, 1, 4); /* metadata */
    put_number(&record, writer->chunk_count, 4);
    put_number(&record, writer->times.first, 8);
    put_number(&record, writer->times.last, 8);
    put_number(&record, 10 * writer->channels.count, 4);
    cairn_map_each(&writer->channels, put_channel_count, &record);
    end_record(&record, start);
    return record;
}

static void put_closing(struct cairn_mcap_writer *writer)
{
    struct buffer *out = &writer->out;
    out->size = 0;
    size_t start = begin_record(out, MCAP_DATA_END);
    put_number(out, writer->crc, 4);
    end_record(out, start);

    struct buffer statistics = make_statistics(writer);
    const struct buffer *groups[] = {&writer->schema_records, &writer->channel_records,
                                     &writer->chunk_indexes, &writer->metadata_index, &statistics};
    size_t summary = out->size;
    for (size_t i = 0; i < CAIRN_COUNT(groups); i++)
        put(out, groups[i]->bytes, groups[i]->size);
    size_t offsets = out->size;
    for (size_t i = 0, group = summary; i < CAIRN_COUNT(groups); group += groups[i++]->size) {
        start = begin_record(out, MCAP_SUMMARY_OFFSET);
        put_number(out, out->bytes[group], 1);
        put_number(out, writer->size + group, 8);
        put_number(out, groups[i]->size, 8);
        end_record(out, start);
    }
    free(statistics.bytes);

    put_number(out, MCAP_FOOTER, 1);
    put_number(out, 20, 8);
    put_number(out, writer->size + summary, 8);
    put_number(out, writer->size + offsets, 8);
    put_number(out, crc32_z(0, out->bytes + summary, out->size - summary), 4);
    put(out, MCAP_MAGIC, MCAP_MAGIC_SIZE);
}

static void release_channel(void *context, const char *key, void *value)
{
    (void)context;
    (void)key;
    free(((struct channel *)value)->index.bytes);
}

bool cairn_mcap_finish(struct cairn_mcap_writer *writer, struct cairn_error *error)
{
    bool good = true;
    if (writer->message_count) {
        put_closing(writer);
        good = write_out(writer, error);
    } else {
        unlink(writer->path);
    }
    close(writer->fd);
    cairn_map_each(&writer->channels, release_channel, NULL);
    cairn_map_release(&writer->channels);
    cairn_map_release(&writer->schema_ids);
    ZSTD_freeCCtx(writer->zstd);
    free(writer->out.bytes);
    free(writer->chunk.bytes);
    free(writer->schema_records.bytes);
    free(writer->channel_records.bytes);
    free(writer->chunk_indexes.bytes);
    free(writer->metadata_index.bytes);
    free(writer->path);
    free(writer);
    return good;
}
