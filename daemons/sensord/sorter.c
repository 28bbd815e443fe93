#include "sensord/sorter.h"

#include "core/heap.h"
#include "node/fields.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* More than a day of every constellation's ephemerides. */
#define HELD_BYTES (8 << 20)

/* Packed, a message takes a third of the room. */
struct packed {
    cairn_time time;
    size_t index; /* in the file */
    const char *kind;
    const ProtobufCMessageDescriptor *type;
    size_t size, name_size;
    uint8_t *bytes; /* the message, then its topic's name */
};

/* In the temporary file, each record's bytes follow its struct. */
struct run {
    struct cairn_heap_item queued;
    struct packed next;
    off_t at, end;
    size_t used, size; /* of the buffer, which holds what lies from `at` on */
    uint8_t buffer[8192];
};

struct sorter {
    struct packed *held;
    size_t count, taken, capacity, offered, bytes;
    FILE *spilled;
    struct cairn_heap runs;
    int fault;
};

struct sorter *sorter_create(void)
{
    return CAIRN_NEW(struct sorter);
}

static void release_held(struct sorter *sorter)
{
    for (size_t i = 0; i < sorter->count; i++)
        free(sorter->held[i].bytes);
    sorter->count = sorter->bytes = 0;
}

void sorter_destroy(struct sorter *sorter)
{
    if (!sorter)
        return;
    release_held(sorter);
    free(sorter->held);
    for (struct cairn_heap_item *run = NULL; (run = cairn_heap_first(&sorter->runs)); free(run))
        cairn_heap_remove(&sorter->runs, run);
    cairn_heap_release(&sorter->runs);
    if (sorter->spilled)
        fclose(sorter->spilled);
    free(sorter);
}

static int compare(const void *first, const void *second)
{
    const struct packed *a = first;
    const struct packed *b = second;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static bool read_run(struct sorter *sorter, struct run *run, void *into, size_t size)
{
    while (size && !sorter->fault) {
        if (run->used == run->size) {
            run->at += (off_t)run->size;
            ssize_t count =
                pread(fileno(sorter->spilled), run->buffer, sizeof run->buffer, run->at);
            sorter->fault = count > 0 ? 0 : EIO;
            run->size = count > 0 ? (size_t)count : 0;
            run->used = 0;
        }
        size_t part = size < run->size - run->used ? size : run->size - run->used;
        into = mempcpy(into, run->buffer + run->used, part);
        run->used += part;
        size -= part;
    }
    return !sorter->fault;
}

/* Queues the run by its next record, or frees it if it has none. */
static void advance(struct sorter *sorter, struct run *run)
{
    if (run->at + (off_t)run->used < run->end &&
        read_run(sorter, run, &run->next, sizeof run->next)) {
        run->queued.key = run->next.time;
        run->queued.tie = (int64_t)run->next.index;
        cairn_heap_put(&sorter->runs, &run->queued);
        return;
    }
    cairn_heap_remove(&sorter->runs, &run->queued);
    free(run);
}

static bool write_run(struct sorter *sorter)
{
    FILE *file = sorter->spilled = sorter->spilled ? sorter->spilled : tmpfile();
    if (!file)
        return false;
    off_t start = ftello(file);
    qsort(sorter->held, sorter->count, sizeof *sorter->held, compare);
    for (const struct packed *one = sorter->held; one < sorter->held + sorter->count; one++)
        if (!fwrite(one, sizeof *one, 1, file) ||
            !fwrite(one->bytes, one->size + one->name_size, 1, file))
            return false;
    if (fflush(file) != 0)
        return false;
    struct run *run = CAIRN_NEW(struct run);
    run->at = start;
    run->end = ftello(file);
    advance(sorter, run);
    return true;
}

static void spill(struct sorter *sorter)
{
    if (!sorter->fault && !write_run(sorter))
        sorter->fault = errno;
    release_held(sorter);
}

void sorter_offer(struct sorter *sorter, const struct record *record)
{
    size_t size = protobuf_c_message_get_packed_size(record->body);
    size_t name_size = strlen(record->name) + 1;
    uint8_t *bytes = cairn_alloc(size + name_size, 1);
    memcpy(bytes + protobuf_c_message_pack(record->body, bytes), record->name, name_size);
    sorter->held =
        cairn_grow(sorter->held, &sorter->capacity, sorter->count + 1, sizeof *sorter->held);
    sorter->held[sorter->count++] =
        (struct packed){record->time, sorter->offered++, record->kind, record->body->descriptor,
                        size,         name_size,         bytes};
    sorter->bytes += sizeof *sorter->held + size + name_size;
    if (sorter->bytes >= HELD_BYTES)
        spill(sorter);
}

void sorter_end(struct sorter *sorter)
{
    if (sorter->spilled)
        spill(sorter);
    else if (sorter->count)
        qsort(sorter->held, sorter->count, sizeof *sorter->held, compare);
}

static bool take_spilled(struct sorter *sorter, struct cairn_arena *arena, struct packed *packed)
{
    struct run *run = (struct run *)cairn_heap_first(&sorter->runs);
    if (!run)
        return false;
    *packed = run->next;
    packed->bytes = cairn_arena_alloc(arena, packed->size + packed->name_size, 1);
    read_run(sorter, run, packed->bytes, packed->size + packed->name_size);
    advance(sorter, run);
    return true;
}

bool sorter_take(struct sorter *sorter, struct cairn_arena *arena, struct record *record)
{
    struct packed packed;
    if (sorter->taken < sorter->count)
        packed = sorter->held[sorter->taken++];
    else if (!take_spilled(sorter, arena, &packed))
        return false;
    if (sorter->fault)
        return false;
    *record = (struct record){
        packed.kind, (const char *)packed.bytes + packed.size, packed.time,
        .body = cairn_message_unpack(packed.type, packed.bytes, packed.size, arena)};
    return record->body != NULL;
}

int sorter_fault(const struct sorter *sorter)
{
    return sorter->fault;
}

size_t sorter_bytes(const struct sorter *sorter)
{
    return sorter->spilled ? HELD_BYTES : sorter->bytes;
}
