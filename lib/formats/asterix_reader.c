/* Finds the blocks in a stream of ASTERIX, which has neither start marks nor checksums. */
#include "core/memory.h"
#include "formats/asterix_block.h"

#include <stdlib.h>
#include <string.h>

/* ORADIS recorders put the length of the whole, and a time, before each block. */
#define WRAPPER 6
#define CONVINCING_RECORDS 10 /* of a block too long to be seen whole */

struct cairn_asterix {
    cairn_asterix_handler *handler;
    void *context;
    struct cairn_damage damage;
    uint8_t *held;
    size_t held_size, capacity;
    size_t place; /* of the first byte that is held */
    bool lost;    /* damage has been reported, and no sound block has followed */
    bool any_source;
    uint8_t sources[65536 / 8]; /* a bit for each that has been heard */
};

static size_t wrapper_size(const uint8_t *bytes, size_t size)
{
    return size >= WRAPPER + CAIRN_ASTERIX_HEADER && bytes[WRAPPER] &&
                   cairn_asterix_u16(bytes) == WRAPPER + cairn_asterix_u16(bytes + WRAPPER + 1) &&
                   cairn_asterix_block_read(bytes, size, NULL, NULL).state != CAIRN_BLOCK_SOUND
               ? WRAPPER
               : 0;
}

/* How far whole blocks follow one another from the start. Counts those that were checked. */
static size_t chain(const uint8_t *bytes, size_t size, size_t *sound)
{
    size_t at = 0;
    for (*sound = 0;;) {
        size_t start = at + wrapper_size(bytes + at, size - at);
        struct cairn_block block =
            cairn_asterix_block_read(bytes + start, size - start, NULL, NULL);
        if (block.state != CAIRN_BLOCK_SOUND &&
            (block.state != CAIRN_BLOCK_FOREIGN || block.size > size - start))
            return at;
        *sound += block.state == CAIRN_BLOCK_SOUND;
        at = start + block.size;
    }
}

bool cairn_asterix_begins(const char *bytes, size_t size)
{
    size_t sound = 0;
    chain((const uint8_t *)bytes, size, &sound);
    return sound > 0;
}

struct census {
    int source;
    size_t alike; /* records with the first one's source, and a place */
};

static void count_record(void *context, const struct cairn_asterix_record *record)
{
    struct census *census = context;
    if (!census->alike)
        census->source = record->source;
    census->alike += record->source == census->source && isfinite(record->range_m);
}

bool cairn_asterix_recognise(const char *text, size_t size)
{
    const uint8_t *bytes = (const uint8_t *)text;
    for (size_t at = 0; at < size; at++) {
        struct census census = {0};
        struct cairn_block block =
            cairn_asterix_block_read(bytes + at, size - at, count_record, &census);
        if (block.state == CAIRN_BLOCK_PARTIAL && census.alike >= CONVINCING_RECORDS)
            return true;
        size_t sound = 0;
        if (at && block.state != CAIRN_BLOCK_SOUND)
            continue;
        /*
         * Chance makes one sound block in a few thousand bytes now and then, but not at their ends.
         */
        size_t end = at + chain(bytes + at, size - at, &sound);
        if (sound >= (!at || end == size ? 1 : 2))
            return true;
    }
    return false;
}

struct cairn_asterix *cairn_asterix_create(cairn_asterix_handler *handler, void *context,
                                           struct cairn_damage damage)
{
    struct cairn_asterix *reader = CAIRN_NEW(struct cairn_asterix);
    reader->handler = handler;
    reader->context = context;
    reader->damage = damage;
    return reader;
}

void cairn_asterix_destroy(struct cairn_asterix *reader)
{
    free(reader->held);
    free(reader);
}

static bool is_familiar(const struct cairn_asterix *reader, struct cairn_block block)
{
    return block.source >= 0 && (reader->sources[block.source / 8] >> block.source % 8 & 1);
}

/*
 * Whether one of our radars' blocks starts within the first `span` bytes, but not at their start.
 */
static bool hides_block(const struct cairn_asterix *reader, const uint8_t *bytes, size_t size,
                        size_t span)
{
    for (size_t at = 1; at < span && at < size; at++) {
        struct cairn_block block = cairn_asterix_block_read(bytes + at, size - at, NULL, NULL);
        if (reader->any_source ? block.state <= CAIRN_BLOCK_PARTIAL && is_familiar(reader, block)
                               : block.state == CAIRN_BLOCK_SOUND)
            return true;
    }
    return false;
}

static void deliver(struct cairn_asterix *reader, const uint8_t *bytes, struct cairn_block block)
{
    reader->lost = false;
    reader->any_source = true;
    reader->sources[block.source / 8] |= (uint8_t)(1 << block.source % 8);
    cairn_asterix_block_read(bytes, block.size, reader->handler, reader->context);
}

/*
 * A block that has lost bytes borrows as many from the next, and may still add up. It is known by
 * that next block's starting inside it and running on past its end.
 */
static bool overruns(const struct cairn_asterix *reader, const uint8_t *bytes, size_t size,
                     struct cairn_block block)
{
    if (block.size == size ||
        cairn_asterix_block_read(bytes + block.size, size - block.size, NULL, NULL).state <=
            CAIRN_BLOCK_PARTIAL)
        return false;
    for (size_t at = 1; at < block.size; at++) {
        struct cairn_block inner = cairn_asterix_block_read(bytes + at, size - at, NULL, NULL);
        if (inner.state == CAIRN_BLOCK_SOUND && inner.size > block.size - at &&
            (inner.source == block.source || is_familiar(reader, inner)))
            return true;
    }
    return false;
}

/* Deals with what is at the start, and returns its size; 0 if that takes more bytes. */
static size_t step(struct cairn_asterix *reader, const uint8_t *bytes, size_t size, bool last)
{
    if (!reader->lost && wrapper_size(bytes, size))
        return WRAPPER;
    struct cairn_block block = cairn_asterix_block_read(bytes, size, NULL, NULL);
    if (block.state == CAIRN_BLOCK_SOUND && !overruns(reader, bytes, size, block)) {
        deliver(reader, bytes, block);
        return block.size;
    }
    bool foreign = block.state == CAIRN_BLOCK_FOREIGN && !reader->lost;
    if (!last && (block.state == CAIRN_BLOCK_PARTIAL || size < WRAPPER + CAIRN_ASTERIX_HEADER ||
                  (foreign && block.size > size)))
        return 0;
    if (foreign && block.size <= size && !hides_block(reader, bytes, size, block.size))
        return block.size;

    if (!reader->lost)
        cairn_damage_report(&reader->damage, reader->place, "%s",
                            block.state == CAIRN_BLOCK_MALFORMED ? block.fault
                            : foreign ? "it is not an ASTERIX block, or its length is wrong"
                                      : "the block is shorter than its header says");
    reader->lost = true;
    return 1;
}

static size_t read_blocks(struct cairn_asterix *reader, const uint8_t *bytes, size_t size,
                          bool last)
{
    size_t at = 0;
    for (size_t used = 0; at < size && (used = step(reader, bytes + at, size - at, last));) {
        at += used;
        reader->place += used;
    }
    return at;
}

void cairn_asterix_feed(struct cairn_asterix *reader, const char *bytes, size_t size)
{
    if (!size)
        return;
    /* A piece that is whole blocks is a new datagram: what was waiting for more will not get it. */
    size_t sound = 0;
    if (reader->held_size > WRAPPER && chain((const uint8_t *)bytes, size, &sound) == size && sound)
        cairn_asterix_finish(reader);

    reader->held = cairn_grow(reader->held, &reader->capacity, reader->held_size + size, 1);
    memcpy(reader->held + reader->held_size, bytes, size);
    reader->held_size += size;
    size_t used = read_blocks(reader, reader->held, reader->held_size, false);
    reader->held_size -= used;
    memmove(reader->held, reader->held + used, reader->held_size);
}

void cairn_asterix_finish(struct cairn_asterix *reader)
{
    read_blocks(reader, reader->held, reader->held_size, true);
    reader->held_size = 0;
    reader->lost = false;
}

void cairn_asterix_datagram(struct cairn_asterix *reader, const char *bytes, size_t size,
                            size_t place)
{
    reader->place = place;
    read_blocks(reader, (const uint8_t *)bytes, size, true);
    reader->lost = false;
}
