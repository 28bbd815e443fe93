#include "formats/lines.h"

#include <string.h>

#define DOS_END_OF_FILE '\x1a'

static void hold(struct cairn_lines *lines, const char *bytes, size_t size)
{
    size_t room = CAIRN_LINE_LIMIT - lines->held;
    lines->overlong |= size > room;
    size = size < room ? size : room;
    memcpy(lines->partial + lines->held, bytes, size);
    lines->held += size;
}

static struct cairn_line take(struct cairn_lines *lines, const char *text, size_t length)
{
    while (length && text[length - 1] == DOS_END_OF_FILE)
        length--;
    struct cairn_line line = {text, length, ++lines->count, .overlong = lines->overlong};
    lines->held = 0;
    lines->overlong = false;
    return line;
}

/* NULL if there is none. It looks a line's length at a time, since there may be no LF at all. */
static const char *find_end(const char *bytes, size_t size)
{
    for (size_t span = 0; size; bytes += span, size -= span) {
        span = size < CAIRN_LINE_LIMIT ? size : CAIRN_LINE_LIMIT;
        const char *feed = memchr(bytes, '\n', span);
        const char *back = memchr(bytes, '\r', feed ? (size_t)(feed - bytes) : span);
        if (back || feed)
            return back ? back : feed;
    }
    return NULL;
}

bool cairn_lines_next(struct cairn_lines *lines, const char **bytes, size_t *size,
                      struct cairn_line *line)
{
    for (; lines->returns && *size && (**bytes == '\r' || **bytes == '\n'); ++*bytes, --*size)
        lines->returns = **bytes == '\r' ? lines->returns + 1 : 0;
    if (!*size)
        return false;
    if (lines->returns > 1) {
        lines->returns--;
        *line = take(lines, "", 0);
        return true;
    }

    const char *start = *bytes;
    const char *end = find_end(start, *size);
    size_t length = end ? (size_t)(end - start) : *size;
    *bytes += length + (end != NULL);
    *size -= length + (end != NULL);
    lines->returns = end && *end == '\r';

    if (end && !lines->held && length <= CAIRN_LINE_LIMIT) {
        *line = take(lines, start, length);
        return true;
    }
    hold(lines, start, length);
    if (end)
        *line = take(lines, lines->partial, lines->held);
    return end != NULL;
}

bool cairn_lines_last(struct cairn_lines *lines, struct cairn_line *line)
{
    if (!lines->held)
        return false;
    *line = take(lines, lines->partial, lines->held);
    line->unended = true;
    return line->length > 0;
}
