#include "sensord/line_format.h"

#include <stdlib.h>

void *line_format_create(struct feed *feed, struct cairn_error *error)
{
    (void)error;
    const struct line_format *format = feed->format->detail;
    struct line_input *input = CAIRN_NEW(struct line_input);
    input->feed = feed;
    input->state = cairn_alloc(1, format->state_bytes);
    return input;
}

static bool read_line(struct line_input *input, const struct cairn_line *line,
                      struct cairn_error *error)
{
    const struct line_format *format = input->feed->format->detail;
    if (!line->overlong)
        return format->read(input, line, error) || cairn_fail_at(error, "line %zu", line->number);
    cairn_damage_report(&input->feed->damage, line->number, "the line is longer than %d bytes",
                        CAIRN_LINE_LIMIT);
    return true;
}

static bool flush(struct line_input *input, bool ended, struct cairn_error *error)
{
    const struct line_format *format = input->feed->format->detail;
    return !format->flush || format->flush(input, ended, error);
}

bool line_format_decode(void *decoder, const char *bytes, size_t size, struct cairn_error *error)
{
    struct line_input *input = decoder;
    struct cairn_line line;
    while (cairn_lines_next(&input->lines, &bytes, &size, &line))
        if (!read_line(input, &line, error))
            return false;
    return !input->feed->arrival || flush(input, false, error);
}

bool line_format_finish(void *decoder, struct cairn_error *error)
{
    struct line_input *input = decoder;
    struct cairn_line line;
    return (!cairn_lines_last(&input->lines, &line) || read_line(input, &line, error)) &&
           flush(input, true, error);
}

void line_format_destroy(void *decoder)
{
    struct line_input *input = decoder;
    free(input->state);
    free(input);
}
