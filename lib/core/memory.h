/*
 * Allocation that cannot fail, and an arena.
 *
 * Every size that input can choose has a stated limit, so running out of memory is not an input
 * error. It aborts the process: a dead daemon's results expire, a half-working one's might not.
 */
#ifndef CAIRN_CORE_MEMORY_H
#define CAIRN_CORE_MEMORY_H

#include "core/error.h"

#include <stddef.h>
#include <string.h>

#define CAIRN_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Zeroed room for `count` objects. Release with free(). */
void *cairn_alloc(size_t count, size_t size) __attribute__((returns_nonnull));
#define CAIRN_NEW(type) ((type *)cairn_alloc(1, sizeof(type)))

/* Returns `array`, moved if need be, with room for `needed` objects; new room is not zeroed. */
void *cairn_grow(void *array, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));

/* A new string. Release with free(). */
char *cairn_format(const char *format, ...) CAIRN_PRINTF(1) __attribute__((returns_nonnull));

/* Many small objects that are released together. A zeroed arena is empty and ready. */
struct cairn_arena {
    struct cairn_arena_block *block;
    char *next; /* the block's free room */
    size_t left;
};

/* For cairn_arena_alloc(): starts a block with room for `count` objects. */
void cairn_arena_extend(struct cairn_arena *arena, size_t count, size_t size);

/* Room for `count` objects, not zeroed, until the next reset. */
__attribute__((returns_nonnull)) static inline void *cairn_arena_alloc(struct cairn_arena *arena,
                                                                       size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes >= arena->left)
        cairn_arena_extend(arena, count, size);
    /* What is left is always a multiple of the alignment. */
    bytes = (bytes + _Alignof(max_align_t) - 1) & ~(_Alignof(max_align_t) - 1);
    arena->next += bytes;
    arena->left -= bytes;
    return arena->next - bytes;
}

/* A copy of `size` bytes. */
static inline void *cairn_arena_copy(struct cairn_arena *arena, const void *from, size_t size)
{
    return memcpy(cairn_arena_alloc(arena, 1, size), from, size);
}

#define CAIRN_ARENA_NEW(arena, type) ((type *)cairn_arena_alloc(arena, 1, sizeof(type)))

char *cairn_arena_string(struct cairn_arena *arena, const char *text);

/* Forgets the objects but keeps the room, so that steady use allocates nothing. */
void cairn_arena_reset(struct cairn_arena *arena);
void cairn_arena_release(struct cairn_arena *arena);

#endif
