/* Sends each line of an observation file to the header, an event record or the body. */
#include "core/memory.h"
#include "formats/rinex_obs_private.h"

#include <stdlib.h>

struct cairn_rinex_obs *cairn_rinex_obs_create(void (*handle)(void *context,
                                                              const struct cairn_epoch *epoch),
                                               struct cairn_damage damage)
{
    struct cairn_rinex_obs *reader = CAIRN_NEW(struct cairn_rinex_obs);
    reader->handle = handle;
    reader->damage = damage;
    reader->in_header = true;
    reader->plain = cairn_rinex_plain_create();
    reader->epochs = cairn_alloc(2, sizeof *reader->epochs);
    cairn_rinex_header_begin(&reader->header);
    return reader;
}

void cairn_rinex_obs_destroy(struct cairn_rinex_obs *reader)
{
    if (!reader)
        return;
    cairn_rinex_plain_destroy(reader->plain);
    cairn_hatanaka_destroy(reader->hatanaka);
    free(reader->epochs);
    free(reader);
}

static bool end_body(struct cairn_rinex_obs *reader)
{
    bool whole = reader->hatanaka ? cairn_hatanaka_end(reader) : cairn_rinex_plain_end(reader);
    cairn_rinex_close(reader);
    return whole && !reader->event_lines;
}

/* Files joined end to end, as hourly ones often are, have a header in the middle. */
static void begin_next_file(struct cairn_rinex_obs *reader, const struct cairn_line *line)
{
    if (!end_body(reader))
        cairn_damage_report(&reader->damage, line->number, "a new header interrupts an epoch");
    cairn_hatanaka_destroy(reader->hatanaka);
    reader->hatanaka = NULL;
    reader->in_header = true;
    reader->header_start = line->number;
    cairn_rinex_header_begin(&reader->header);
}

static bool read_header_line(struct cairn_rinex_obs *reader, const struct cairn_line *line,
                             struct cairn_error *error)
{
    if (cairn_rinex_labelled(line, "CRINEX VERS") && !reader->hatanaka)
        reader->hatanaka = cairn_hatanaka_create();
    if (line->number - reader->header_start > CAIRN_RINEX_HEADER_LINES)
        return cairn_fail(error, "line %zu: the header has no line END OF HEADER", line->number);
    if (!cairn_rinex_labelled(line, "END OF HEADER"))
        return cairn_rinex_header_line(&reader->header, line, error);
    reader->in_header = false;
    return cairn_rinex_header_end(&reader->header, line->number, error);
}

static bool read_line(struct cairn_rinex_obs *reader, const struct cairn_line *line,
                      struct cairn_error *error)
{
    if (!reader->in_header && !reader->event_lines &&
        (cairn_rinex_labelled(line, "RINEX VERSION") || cairn_rinex_labelled(line, "CRINEX VERS")))
        begin_next_file(reader, line);
    if (reader->in_header)
        return read_header_line(reader, line, error);

    struct cairn_rinex_opening opening;
    if (reader->event_lines) {
        bool cut_short = cairn_rinex_parse_opening(&reader->header, line, &opening);
        reader->event_lines = cut_short ? 0 : reader->event_lines - 1;
        if (!cut_short && !cairn_rinex_header_line(&reader->header, line, error))
            return false;
        if (!reader->event_lines && !cairn_rinex_header_end(&reader->header, line->number, error))
            return false;
        if (!cut_short)
            return true;
        cairn_damage_report(&reader->damage, line->number,
                            "an event has fewer lines than it states");
    }
    if (reader->hatanaka)
        cairn_hatanaka_line(reader, line);
    else
        cairn_rinex_plain_line(reader, line);
    return true;
}

bool cairn_rinex_obs_feed(struct cairn_rinex_obs *reader, const char *bytes, size_t size,
                          struct cairn_error *error)
{
    struct cairn_line line;
    while (cairn_lines_next(&reader->lines, &bytes, &size, &line))
        if (!read_line(reader, &line, error)) {
            cairn_rinex_flush(reader);
            return false;
        }
    return true;
}

bool cairn_rinex_obs_finish(struct cairn_rinex_obs *reader, struct cairn_error *error)
{
    struct cairn_line line;
    bool good = !cairn_lines_last(&reader->lines, &line) || read_line(reader, &line, error);
    bool whole = end_body(reader);
    cairn_rinex_flush(reader);
    if (good && (reader->in_header || !whole))
        return cairn_fail(error, "line %zu: the file is truncated: it ends inside %s",
                          reader->lines.count, reader->in_header ? "its header" : "an epoch");
    return good;
}
