/* The body of an uncompressed observation file. */
#include "core/memory.h"
#include "formats/rinex_obs_private.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

#define FIELD_WIDTH 16 /* F14.3, the loss-of-lock flag, the signal strength digit */
#define POINT_COLUMN 10

/* RINEX 2 lists an epoch's satellites first, and then wraps each one's values. */
#define LIST_COLUMN 32
#define LISTED_PER_LINE 12
#define FIELDS_PER_LINE 5

struct cairn_rinex_plain {
    size_t expected, done; /* satellites in the epoch */
    size_t unknown;        /* lines in it that are no satellite's */
    size_t stray;          /* lines since its end */
    bool stray_values;     /* the first of those holds values */
    bool cut;              /* the last line stops in the middle of something */

    cairn_sat listed[1000];
    size_t list_length;
    size_t fields; /* read so far, of the current satellite */
    bool spoiled;  /* the current satellite has a bad field */
    struct cairn_rinex_values values;
};

struct cairn_rinex_plain *cairn_rinex_plain_create(void)
{
    return CAIRN_NEW(struct cairn_rinex_plain);
}

void cairn_rinex_plain_destroy(struct cairn_rinex_plain *plain)
{
    free(plain);
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/*
 * Eight digits at once, or blanks and then digits if `padded`. A loop would take a tenth of a run.
 */
static bool read_eight(const char *text, bool padded, int64_t *value)
{
    const uint64_t each = 0x0101010101010101;
    uint64_t bytes = 0;
    memcpy(&bytes, text, sizeof bytes);
    bytes = le64toh(bytes);
    /* Leading blanks become zeros, and then every digit its value. */
    uint64_t unlike_blank = bytes ^ ' ' * each;
    unsigned blank_bits = unlike_blank ? (unsigned)__builtin_ctzll(unlike_blank) & ~7U : 64;
    if (padded && blank_bits)
        bytes |= '0' * each >> (64 - blank_bits);
    bytes ^= '0' * each;
    if ((bytes | (bytes + 6 * each)) & 0xf0 * each)
        return false;
    /* Neighbours are joined in twos, fours and eights. */
    bytes = (10 * bytes + (bytes >> 8)) & 0x00ff00ff00ff00ff;
    bytes = (100 * bytes + (bytes >> 16)) & 0x0000ffff0000ffff;
    *value = (int64_t)((10000 * bytes + (bytes >> 32)) & 0xffffffff);
    return true;
}

/* The columns before the point. */
static bool read_whole(const char *field, int64_t *value, bool *minus)
{
    bool padded = field[1] == ' ';
    if (field[0] == ' ' && (padded || is_digit(field[1])) && read_eight(field + 2, padded, value)) {
        *value += padded ? 0 : 100000000L * (field[1] - '0');
        return true;
    }
    const char *c = field;
    const char *point = field + POINT_COLUMN;
    while (c < point && *c == ' ')
        c++;
    *minus = *c == '-';
    for (c += *minus; c < point && is_digit(*c); c++)
        *value = 10 * *value + (*c - '0');
    return c == point;
}

/* The point must be in its column: a lost or added character must not pass as another number. */
static bool read_digits(const char *field, int64_t *digits)
{
    const char *c = field + POINT_COLUMN;
    int64_t value = 0;
    bool minus = false;
    if (*c != '.' || !is_digit(c[1]) || !is_digit(c[2]) || !is_digit(c[3]) ||
        !read_whole(field, &value, &minus))
        return false;
    value = 1000 * value + (100 * (c[1] - '0') + 10 * (c[2] - '0') + (c[3] - '0'));
    *digits = minus ? -value : value;
    return true;
}

static bool read_field(const struct cairn_line *line, size_t column, int64_t *digits, char *flag)
{
    char strength = cairn_line_at(line, column + 15);
    *flag = cairn_line_at(line, column + 14);
    *digits = 0;
    if ((*flag != ' ' && !is_digit(*flag)) || (strength != ' ' && !is_digit(strength)))
        return false;
    if (column >= line->length ||
        (column + 14 <= line->length && (memcmp(line->text + column, "              ", 14) == 0 ||
                                         read_digits(line->text + column, digits))))
        return true;
    /* An absent value is blank, or any spelling of zero that fills its columns. */
    double value = 0;
    return cairn_rinex_number(line, column, 14, &value) &&
           (isnan(value) ? !(line->unended && line->length < column + 14)
                         : value == 0 && column + 14 <= line->length);
}

/* Reads `count` more of the satellite's fields, from `column` on. */
static void read_fields(struct cairn_rinex_obs *reader, const struct cairn_line *line,
                        cairn_sat sat, size_t column, size_t count)
{
    struct cairn_rinex_plain *plain = reader->plain;
    for (size_t i = 0; i < count; i++, plain->fields++, column += FIELD_WIDTH) {
        if (read_field(line, column, &plain->values.digits[plain->fields],
                       &plain->values.flags[plain->fields]) ||
            plain->spoiled)
            continue;
        plain->spoiled = true;
        plain->cut = line->unended;
        if (!plain->cut)
            cairn_damage_report(&reader->damage, line->number,
                                "%s has an unreadable value in column %zu",
                                cairn_sat_name(sat).text, column + 1);
    }
}

static void finish_satellite(struct cairn_rinex_obs *reader, cairn_sat sat, size_t line)
{
    struct cairn_rinex_plain *plain = reader->plain;
    if (sat && !plain->spoiled)
        cairn_rinex_add(reader, sat, &plain->values, line);
    plain->done++;
    plain->fields = 0;
    plain->spoiled = false;
}

static void read_version_3(struct cairn_rinex_obs *reader, const struct cairn_line *line)
{
    cairn_sat sat = cairn_rinex_sat(&reader->header, line, 0);
    size_t count = reader->header.systems[cairn_sat_system(sat)].count;
    if (sat && count && !line->overlong) {
        read_fields(reader, line, sat, 3, count);
        finish_satellite(reader, sat, line->number);
    } else if (line->unended) {
        reader->plain->cut = true;
    } else {
        /* It may be a satellite's line or an intruder, so it is not counted as one. */
        cairn_damage_report(&reader->damage, line->number,
                            sat && !count
                                ? "the header lists no observation types for this satellite"
                                : "the line is not a satellite's observations");
        reader->plain->unknown++;
    }
}

static void read_list(struct cairn_rinex_obs *reader, const struct cairn_line *line)
{
    struct cairn_rinex_plain *plain = reader->plain;
    for (size_t i = 0; i < LISTED_PER_LINE && plain->list_length < plain->expected; i++) {
        cairn_sat sat = cairn_rinex_sat(&reader->header, line, LIST_COLUMN + 3 * i);
        plain->listed[plain->list_length++] = sat;
        if (!sat && !line->unended)
            cairn_damage_report(&reader->damage, line->number, "a satellite's name is unreadable");
    }
}

static size_t lines_per_satellite(const struct cairn_rinex_obs *reader)
{
    return (reader->header.systems[CAIRN_GPS].count + FIELDS_PER_LINE - 1) / FIELDS_PER_LINE;
}

static void read_version_2(struct cairn_rinex_obs *reader, const struct cairn_line *line)
{
    struct cairn_rinex_plain *plain = reader->plain;
    if (plain->list_length < plain->expected) {
        read_list(reader, line);
        return;
    }
    cairn_sat sat = plain->listed[plain->done];
    size_t left = reader->header.systems[CAIRN_GPS].count - plain->fields;
    read_fields(reader, line, sat, 0, left < FIELDS_PER_LINE ? left : FIELDS_PER_LINE);
    if (left <= FIELDS_PER_LINE)
        finish_satellite(reader, sat, line->number);
}

/* RINEX 2's values go by position: with a line too few or too many, any may be another's. */
static void judge_epoch(struct cairn_rinex_obs *reader)
{
    struct cairn_rinex_plain *plain = reader->plain;
    bool old = reader->header.version < 300;
    bool short_of_lines = plain->done + plain->unknown < plain->expected;
    if (short_of_lines && reader->open)
        cairn_damage_report(&reader->damage, reader->open_line,
                            "the epoch states %zu satellites but has %zu", plain->expected,
                            plain->done);
    if (old && (short_of_lines ||
                (plain->stray_values && plain->stray <= 2 * lines_per_satellite(reader))))
        cairn_rinex_drop(reader);
    plain->expected = plain->done = plain->unknown = plain->stray = 0;
    plain->list_length = plain->fields = 0;
    plain->spoiled = plain->stray_values = false;
}

static void read_stray(struct cairn_rinex_obs *reader, const struct cairn_line *line)
{
    struct cairn_rinex_plain *plain = reader->plain;
    plain->cut = line->unended;
    if (plain->stray++ || plain->cut)
        return;
    plain->stray_values = cairn_line_at(line, POINT_COLUMN) == '.' ||
                          cairn_line_at(line, FIELD_WIDTH + POINT_COLUMN) == '.';
    cairn_damage_report(&reader->damage, line->number,
                        "expected an epoch's first line; skipping to the next");
}

void cairn_rinex_plain_line(struct cairn_rinex_obs *reader, const struct cairn_line *line)
{
    struct cairn_rinex_plain *plain = reader->plain;
    bool old = reader->header.version < 300;
    struct cairn_rinex_opening opening;
    if (cairn_rinex_parse_opening(&reader->header, line, &opening)) {
        judge_epoch(reader);
        cairn_rinex_open(reader, opening, line->number);
        plain->expected = opening.flag >= 2 && opening.flag <= 5 ? 0 : opening.count;
        if (old)
            read_list(reader, line);
    } else if (old && plain->done < plain->expected) {
        read_version_2(reader, line);
    } else if (cairn_rinex_blank(line, 0, line->length)) {
        return;
    } else if (plain->done < plain->expected && line->text[0] != '>' && !plain->stray) {
        read_version_3(reader, line);
    } else {
        read_stray(reader, line);
    }
}

bool cairn_rinex_plain_end(struct cairn_rinex_obs *reader)
{
    struct cairn_rinex_plain *plain = reader->plain;
    bool whole = plain->done + plain->unknown >= plain->expected || plain->stray;
    if (!whole || (plain->cut && !plain->stray))
        cairn_rinex_drop(reader);
    whole &= !plain->cut;
    plain->cut = false;
    judge_epoch(reader);
    return whole;
}
