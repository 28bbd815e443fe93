/* Cuts bytes, which may come in pieces of any size, into lines. LF, CRLF or CR ends one. */
#ifndef CAIRN_FORMATS_LINES_H
#define CAIRN_FORMATS_LINES_H

#include <stdbool.h>
#include <stddef.h>

#define CAIRN_LINE_LIMIT 4096

/* Without its line end, and with no terminating zero. */
struct cairn_line {
    const char *text;
    size_t length;
    size_t number; /* from 1 */
    bool overlong; /* it was longer than the limit, and only its start is here */
    bool unended;  /* the input stopped before its line end */
};

/* Zeroed, it is ready. */
struct cairn_lines {
    size_t count;
    size_t held;
    size_t returns; /* CRs since the last line began to end: they are one end if LF follows */
    bool overlong;
    char partial[CAIRN_LINE_LIMIT];
};

/*
 * Takes the next line from the bytes, and advances past it. False when they run out: the rest of
 * the line is then awaited. The line is valid until the next call.
 */
bool cairn_lines_next(struct cairn_lines *lines, const char **bytes, size_t *size,
                      struct cairn_line *line);

/* At the end of the input: the last line, if it had no line end. */
bool cairn_lines_last(struct cairn_lines *lines, struct cairn_line *line);

/* The character in a column, from 0; a blank beyond the line's end. */
static inline char cairn_line_at(const struct cairn_line *line, size_t column)
{
    return column < line->length ? line->text[column] : (char)' ';
}

#endif
