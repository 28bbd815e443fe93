#include "core/memory.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_BLOCK_BYTES 4096

struct cairn_arena_block {
    struct cairn_arena_block *older;
    size_t size;
    max_align_t bytes[];
};

static void *checked(void *memory)
{
    if (!memory)
        abort();
    return memory;
}

void *cairn_alloc(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size ? size : 1));
}

void *cairn_grow(void *array, size_t *capacity, size_t needed, size_t size)
{
    if (array && needed <= *capacity)
        return array;
    *capacity = needed + needed / 2 + 4;
    return checked(reallocarray(array, *capacity, size));
}

char *cairn_format(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return checked(length < 0 ? NULL : text);
}

void cairn_arena_extend(struct cairn_arena *arena, size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX / 4)
        abort();
    size_t room = bytes - bytes % alignof(max_align_t) +
                  (arena->block ? 2 * arena->block->size : FIRST_BLOCK_BYTES);
    struct cairn_arena_block *block = checked(malloc(sizeof *block + room));
    block->older = arena->block;
    block->size = room;
    *arena = (struct cairn_arena){block, (char *)block->bytes, room};
}

char *cairn_arena_string(struct cairn_arena *arena, const char *text)
{
    return cairn_arena_copy(arena, text, strlen(text) + 1);
}

void cairn_arena_reset(struct cairn_arena *arena)
{
    while (arena->block && arena->block->older) {
        struct cairn_arena_block *older = arena->block->older;
        arena->block->older = older->older;
        free(older);
    }
    if (arena->block)
        *arena =
            (struct cairn_arena){arena->block, (char *)arena->block->bytes, arena->block->size};
}

void cairn_arena_release(struct cairn_arena *arena)
{
    cairn_arena_reset(arena);
    free(arena->block);
    *arena = (struct cairn_arena){0};
}
