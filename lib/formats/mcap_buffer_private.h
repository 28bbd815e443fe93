/* MCAP's encoding of numbers, strings and records, into memory. */
#ifndef CAIRN_FORMATS_MCAP_BUFFER_PRIVATE_H
#define CAIRN_FORMATS_MCAP_BUFFER_PRIVATE_H

#include "core/memory.h"
#include "formats/mcap_private.h"

#include <string.h>

/* Zeroed, it is empty. Release `bytes` with free(). */
struct buffer {
    uint8_t *bytes;
    size_t size, capacity;
};

static inline uint8_t *reserve(struct buffer *buffer, size_t size)
{
    buffer->bytes = cairn_grow(buffer->bytes, &buffer->capacity, buffer->size + size + 1, 1);
    return buffer->bytes + buffer->size;
}

static inline void put(struct buffer *buffer, const void *bytes, size_t size)
{
    if (size)
        memcpy(reserve(buffer, size), bytes, size);
    buffer->size += size;
}

static inline void store(uint8_t *bytes, uint64_t value, size_t width)
{
    for (size_t i = 0; i < width; i++)
        bytes[i] = (uint8_t)(value >> 8 * i);
}

static inline void put_number(struct buffer *buffer, uint64_t value, size_t width)
{
    store(reserve(buffer, width), value, width);
    buffer->size += width;
}

static inline void put_sized(struct buffer *buffer, const void *bytes, size_t size)
{
    put_number(buffer, size, 4);
    put(buffer, bytes, size);
}

static inline void put_text(struct buffer *buffer, const char *text)
{
    put_sized(buffer, text, strlen(text));
}

static inline void put_map_of_one(struct buffer *buffer, const char *key, const char *value)
{
    put_number(buffer, 8 + strlen(key) + strlen(value), 4);
    put_text(buffer, key);
    put_text(buffer, value);
}

/* Returns where the record starts, for end_record(). */
static inline size_t begin_record(struct buffer *buffer, enum mcap_opcode opcode)
{
    put_number(buffer, opcode, 1);
    put_number(buffer, 0, 8);
    return buffer->size - MCAP_PREFIX_SIZE;
}

static inline void end_record(struct buffer *buffer, size_t start)
{
    store(buffer->bytes + start + 1, buffer->size - start - MCAP_PREFIX_SIZE, 8);
}

#endif
