#include "formats/rinex_nav.h"

#include "core/memory.h"
#include "formats/rinex.h"
#include "formats/rinex_nav_record.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define FIELD_WIDTH 19
#define KLOBUCHAR_LINES 3

enum gathering {
    NOTHING,
    EPHEMERIS,
    KLOBUCHAR,
    PASSING_OVER, /* a record that is not read, or the rest of a damaged one */
};

struct cairn_rinex_nav {
    struct cairn_rinex_nav_handlers handlers;
    struct cairn_damage damage;
    struct cairn_lines lines;
    bool in_header, cut;
    size_t header_start; /* its line */
    int version, leap_s;
    char system_letter; /* of a RINEX 2 file */

    unsigned klobuchar_halves; /* bit 0: alpha is known; bit 1: beta */
    struct cairn_klobuchar klobuchar;
    cairn_time earliest;

    enum gathering gathering;
    size_t record_line;
    struct cairn_nav_record record;
};

struct cairn_rinex_nav *cairn_rinex_nav_create(struct cairn_rinex_nav_handlers handlers,
                                               struct cairn_damage damage)
{
    struct cairn_rinex_nav *reader = CAIRN_NEW(struct cairn_rinex_nav);
    reader->handlers = handlers;
    reader->damage = damage;
    reader->in_header = true;
    reader->earliest = CAIRN_NEVER;
    return reader;
}

void cairn_rinex_nav_destroy(struct cairn_rinex_nav *reader)
{
    free(reader);
}

static void read_klobuchar_half(struct cairn_rinex_nav *reader, const struct cairn_line *line,
                                size_t column, bool beta)
{
    double *values = beta ? reader->klobuchar.beta : reader->klobuchar.alpha;
    bool good = true;
    for (size_t i = 0; i < 4; i++)
        good &= cairn_rinex_number(line, column + 12 * i, 12, &values[i]) && isfinite(values[i]);
    reader->klobuchar_halves &= ~(1U << beta);
    reader->klobuchar_halves |= (unsigned)good << beta;
    if (!good)
        cairn_damage_report(&reader->damage, line->number, "the ionosphere model is unreadable");
}

static bool read_header_line(struct cairn_rinex_nav *reader, const struct cairn_line *line,
                             struct cairn_error *error)
{
    if (cairn_rinex_labelled(line, "RINEX VERSION")) {
        int type = toupper((unsigned char)line->text[20]);
        reader->system_letter = (char)(type == 'N'   ? 'G'
                                       : type == 'G' ? 'R'
                                       : type == 'H' ? 'S'
                                                     : 'E');
        return cairn_rinex_version(line, &reader->version, error);
    }
    if (cairn_rinex_labelled(line, "ION ALPHA") || cairn_rinex_labelled(line, "ION BETA"))
        read_klobuchar_half(reader, line, 2, cairn_rinex_labelled(line, "ION BETA"));
    else if (cairn_rinex_labelled(line, "IONOSPHERIC CORR") && memcmp(line->text, "GPS", 3) == 0)
        read_klobuchar_half(reader, line, 5, line->text[3] == 'B');
    else if (cairn_rinex_labelled(line, "LEAP SECONDS"))
        reader->leap_s = cairn_rinex_leap_seconds(line);
    else if (cairn_rinex_labelled(line, "END OF HEADER"))
        reader->in_header = false;
    return reader->in_header || reader->version ||
           cairn_fail(error, "line %zu: the header has no line RINEX VERSION / TYPE", line->number);
}

static const char *finish_ephemeris(struct cairn_rinex_nav *reader)
{
    struct cairn_ephemeris ephemeris;
    const char *flaw = cairn_nav_record_decode(&reader->record, reader->leap_s, &ephemeris);
    if (flaw)
        return flaw;
    if (cairn_ephemeris_start(&ephemeris) < reader->earliest)
        reader->earliest = cairn_ephemeris_start(&ephemeris);
    reader->handlers.ephemeris(reader->damage.context, &ephemeris);
    return NULL;
}

static const char *finish_klobuchar(struct cairn_rinex_nav *reader)
{
    const struct cairn_nav_record *record = &reader->record;
    const double(*v)[4] = record->values;
    struct cairn_klobuchar model = {{v[0][1], v[0][2], v[0][3], v[1][0]},
                                    {v[1][1], v[1][2], v[1][3], v[2][0]}};
    if (record->lines != KLOBUCHAR_LINES || !cairn_klobuchar_plausible(&model))
        return "it is not an ionosphere model";
    if (reader->klobuchar_halves != 3)
        reader->klobuchar = model;
    else
        reader->handlers.klobuchar(reader->damage.context, &model,
                                   cairn_time_from_date(&record->date));
    reader->klobuchar_halves = 3;
    return NULL;
}

static void finish_record(struct cairn_rinex_nav *reader)
{
    const char *flaw = reader->gathering == EPHEMERIS   ? finish_ephemeris(reader)
                       : reader->gathering == KLOBUCHAR ? finish_klobuchar(reader)
                                                        : NULL;
    if (flaw)
        cairn_damage_report(&reader->damage, reader->record_line, "%s's record: %s",
                            cairn_sat_name(reader->record.sat).text, flaw);
    reader->gathering = NOTHING;
}

static void spoil(struct cairn_rinex_nav *reader, const struct cairn_line *line, const char *cause)
{
    reader->cut = line->unended;
    if (!reader->cut)
        cairn_damage_report(&reader->damage, line->number, "%s", cause);
    reader->gathering = PASSING_OVER;
}

static void begin_record(struct cairn_rinex_nav *reader, const struct cairn_line *line,
                         cairn_sat sat)
{
    finish_record(reader);
    reader->record.sat = sat;
    reader->record.lines = 0;
    reader->record_line = line->number;
    reader->gathering = cairn_sat_system(sat) < CAIRN_RANGING_SYSTEMS ? EPHEMERIS : PASSING_OVER;
}

static cairn_sat sat_at(const struct cairn_line *line, char letter, size_t column)
{
    return cairn_sat_parse(
        (char[]){letter, cairn_line_at(line, column), cairn_line_at(line, column + 1)});
}

/* RINEX 4 opens each record with a line such as "> EPH G05 LNAV". */
static void read_title(struct cairn_rinex_nav *reader, const struct cairn_line *line)
{
    cairn_sat sat = sat_at(line, cairn_line_at(line, 6), 7);
    begin_record(reader, line, sat);
    if (line->length < 12 || line->unended) {
        spoil(reader, line, "the record's title is unreadable");
        return;
    }
    char message[5] = {line->text[10], line->text[11], cairn_line_at(line, 12),
                       cairn_line_at(line, 13)};
    if (memcmp(line->text, "> ION G", 7) == 0 && strcmp(message, "LNAV") == 0)
        reader->gathering = KLOBUCHAR;
    else if (memcmp(line->text, "> EPH", 5) != 0 ||
             !strstr("LNAV|FDMA|INAV|FNAV|D1  |D2  ", message))
        reader->gathering = PASSING_OVER;
    else if (!sat)
        spoil(reader, line, "the record's satellite is unreadable");
}

/* A number that the line's end cuts short is whole only if its exponent is. */
static bool is_cut_short(const struct cairn_line *line, size_t column)
{
    if (column + FIELD_WIDTH <= line->length || cairn_rinex_blank(line, column, FIELD_WIDTH))
        return false;
    return line->unended &&
           (line->length < 4 || !isalpha((unsigned char)line->text[line->length - 4]));
}

static void read_values(struct cairn_rinex_nav *reader, const struct cairn_line *line)
{
    struct cairn_nav_record *record = &reader->record;
    bool old = reader->version < 300;
    size_t row = record->lines++;
    if (row == 0 && !cairn_rinex_date(line, old ? 2 : 3, old ? 3 : 5, old ? 5 : 3, &record->date)) {
        spoil(reader, line, "the record's date is unreadable");
        return;
    }
    for (size_t i = row == 0; i < 4 && row < CAIRN_NAV_RECORD_LINES; i++) {
        size_t column = (old ? 3U : 4U) + i * FIELD_WIDTH;
        if (!cairn_rinex_number(line, column, FIELD_WIDTH, &record->values[row][i]) ||
            is_cut_short(line, column)) {
            spoil(reader, line, "a number in the record is unreadable");
            return;
        }
    }
}

static void read_body_line(struct cairn_rinex_nav *reader, const struct cairn_line *line)
{
    if (reader->version >= 400 && line->text[0] == '>') {
        read_title(reader, line);
        return;
    }
    if (reader->version < 400 && !cairn_rinex_blank(line, 0, 3)) {
        cairn_sat sat = reader->version < 300 ? sat_at(line, reader->system_letter, 0)
                                              : sat_at(line, line->text[0], 1);
        begin_record(reader, line, sat);
        if (!sat)
            spoil(reader, line, "expected a record's first line; skipping to the next");
    }
    if (reader->gathering == NOTHING)
        spoil(reader, line, "expected a record's first line; skipping to the next");
    if (reader->gathering != PASSING_OVER)
        read_values(reader, line);
}

static void end_file(struct cairn_rinex_nav *reader)
{
    if (reader->klobuchar_halves == 3 && reader->earliest != CAIRN_NEVER)
        reader->handlers.klobuchar(reader->damage.context, &reader->klobuchar, reader->earliest);
    reader->klobuchar_halves = 0;
    reader->earliest = CAIRN_NEVER;
}

static bool read_line(struct cairn_rinex_nav *reader, const struct cairn_line *line,
                      struct cairn_error *error)
{
    /* Files joined end to end have a header in the middle. */
    if (cairn_rinex_labelled(line, "RINEX VERSION")) {
        finish_record(reader);
        end_file(reader);
        reader->in_header = true;
        reader->header_start = line->number;
    }
    if (reader->in_header && line->number - reader->header_start >= CAIRN_RINEX_HEADER_LINES)
        return cairn_fail(error, "line %zu: the header has no line END OF HEADER", line->number);
    if (reader->in_header)
        return read_header_line(reader, line, error);
    if (!cairn_rinex_blank(line, 0, line->length))
        read_body_line(reader, line);
    return true;
}

bool cairn_rinex_nav_feed(struct cairn_rinex_nav *reader, const char *bytes, size_t size,
                          struct cairn_error *error)
{
    struct cairn_line line;
    while (cairn_lines_next(&reader->lines, &bytes, &size, &line))
        if (!read_line(reader, &line, error))
            return false;
    return true;
}

bool cairn_rinex_nav_finish(struct cairn_rinex_nav *reader, struct cairn_error *error)
{
    struct cairn_line line;
    if (cairn_lines_last(&reader->lines, &line) && !read_line(reader, &line, error))
        return false;
    size_t needed = reader->gathering == EPHEMERIS
                        ? cairn_nav_record_lines(cairn_sat_system(reader->record.sat))
                    : reader->gathering == KLOBUCHAR ? KLOBUCHAR_LINES
                                                     : 0;
    if (reader->record.lines < needed)
        reader->cut = true;
    else
        finish_record(reader);

    end_file(reader);
    if (reader->in_header || reader->cut)
        return cairn_fail(error, "line %zu: the file is truncated: it ends inside %s",
                          reader->lines.count, reader->in_header ? "its header" : "a record");
    return true;
}
