/* A format of text that is read a line at a time. */
#ifndef CAIRN_SENSORD_LINE_FORMAT_H
#define CAIRN_SENSORD_LINE_FORMAT_H

#include "formats/lines.h"
#include "sensord/format.h"

struct line_input {
    struct feed *feed;
    void *state; /* zeroed at first */
    struct cairn_lines lines;
};

struct line_format {
    size_t state_bytes;
    /* A line that is too long is reported as damage, and does not come here. */
    bool (*read)(struct line_input *input, const struct cairn_line *line,
                 struct cairn_error *error);
    /* Gives out what is held: after each piece of a stream, and at any input's end. May be NULL. */
    bool (*flush)(struct line_input *input, bool ended, struct cairn_error *error);
};

void *line_format_create(struct feed *feed, struct cairn_error *error);
bool line_format_decode(void *decoder, const char *bytes, size_t size, struct cairn_error *error);
bool line_format_finish(void *decoder, struct cairn_error *error);
void line_format_destroy(void *decoder);

/* The members of a struct format that read a struct line_format, all but `create`. */
#define LINE_FORMAT(lines)                                                          \
    .detail = &(lines), .decode = line_format_decode, .finish = line_format_finish, \
    .destroy = line_format_destroy

#endif
