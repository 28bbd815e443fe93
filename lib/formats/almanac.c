#include "formats/almanac.h"

#include "core/text.h"
#include "formats/lines.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define LAST_GPS_PRN 32
#define QZSS_PRN_OFFSET 192
#define LAST_QZSS_PRN 202

/* SEM gives the inclination as an offset from this, in semicircles. */
#define SEM_INCLINATION 0.3

/* One satellite's numbers, in YUMA's order and units. */
enum {
    PRN,
    HEALTH,
    ECCENTRICITY,
    SECOND,
    INCLINATION,
    NODE_RATE,
    SQRT_A,
    NODE,
    PERIGEE,
    MEAN_ANOMALY,
    CLOCK_BIAS,
    CLOCK_DRIFT,
    WEEK,
    FIELDS,
};

/* How YUMA's labels begin. Their ends vary with the publisher. */
static const char *const LABELS[FIELDS] = {
    "ID",
    "Health",
    "Eccentricity",
    "Time of Applicability",
    "Orbital Inclination",
    "Rate of Right Ascen",
    "SQRT",
    "Right Ascen",
    "Argument of Perigee",
    "Mean Anom",
    "Af0",
    "Af1",
    "week",
};

struct reader {
    const char *bytes;
    size_t size;
    struct cairn_lines lines;
    char buffer[CAIRN_LINE_LIMIT + 1];
    char *text; /* the current line, trimmed */
    size_t line;
    void (*take)(void *context, const struct cairn_ephemeris *set);
    struct cairn_damage damage;
};

/* Moves to the next line that is not blank. */
static bool next_line(struct reader *reader)
{
    struct cairn_line line;
    while (cairn_lines_next(&reader->lines, &reader->bytes, &reader->size, &line) ||
           cairn_lines_last(&reader->lines, &line)) {
        snprintf(reader->buffer, sizeof reader->buffer, "%.*s", (int)line.length, line.text);
        reader->text = cairn_text_trim(reader->buffer);
        reader->line = line.number;
        if (*reader->text)
            return true;
    }
    return false;
}

static bool is_time(double week, double second)
{
    return cairn_is_whole(week, 0, cairn_seconds(CAIRN_TIME_LIMIT) / 604800 - 1) && second >= 0 &&
           second < 604800;
}

static void give(const struct reader *reader, size_t line, const double *v, double accuracy_m)
{
    bool qzss = cairn_is_whole(v[PRN], QZSS_PRN_OFFSET + 1, LAST_QZSS_PRN);
    const char *flaw = NULL;
    if (!qzss && !cairn_is_whole(v[PRN], 1, LAST_GPS_PRN))
        flaw = "it is not a GPS or QZSS satellite";
    else if (!is_time(v[WEEK], v[SECOND]))
        flaw = "the week or the time of applicability is out of range";
    else {
        cairn_time time = (cairn_time)v[WEEK] * CAIRN_WEEK + cairn_span(v[SECOND]);
        struct cairn_ephemeris set = {
            .sat = qzss ? cairn_sat_make(CAIRN_QZSS, (int)v[PRN] - QZSS_PRN_OFFSET)
                        : cairn_sat_make(CAIRN_GPS, (int)v[PRN]),
            .id = {CAIRN_LNAV, time, 0},
            .sent = time,
            .health = cairn_is_whole(v[HEALTH], 0, 255) ? (unsigned)v[HEALTH] : 255,
            .accuracy_m = accuracy_m,
            .toc = time,
            .clock_bias_s = v[CLOCK_BIAS],
            .clock_drift = v[CLOCK_DRIFT],
            .kepler = {v[SQRT_A], v[ECCENTRICITY], v[INCLINATION], v[NODE], v[PERIGEE],
                       v[MEAN_ANOMALY], .node_rate_rad_s = v[NODE_RATE]},
        };
        flaw = cairn_ephemeris_flaw(&set);
        if (!flaw)
            reader->take(reader->damage.context, &set);
    }
    if (flaw)
        cairn_damage_report(&reader->damage, line, "PRN %g: %s", v[PRN], flaw);
}

/* Which field a line of YUMA is, or -1. Its value is NaN if it is not a number. */
static int yuma_field(char *text, double *value)
{
    char *colon = strchr(text, ':');
    for (int field = 0; colon && field < FIELDS; field++)
        if (strncasecmp(text, LABELS[field], strlen(LABELS[field])) == 0) {
            if (!cairn_text_number(cairn_text_trim(colon + 1), value))
                *value = NAN;
            return field;
        }
    return -1;
}

struct yuma_record {
    size_t line, lines[FIELDS]; /* of its start and of each field; 0 if there is none */
    double values[FIELDS];
};

static void end_yuma_record(const struct reader *reader, struct yuma_record *record)
{
    int field = 0;
    while (field < FIELDS && record->lines[field] && isfinite(record->values[field]))
        field++;
    if (field == FIELDS)
        give(reader, record->line, record->values, 0);
    else if (record->lines[field])
        cairn_damage_report(&reader->damage, record->lines[field], "'%s' is not a number",
                            LABELS[field]);
    else if (record->line)
        cairn_damage_report(&reader->damage, record->line, "it has no '%s'", LABELS[field]);
    *record = (struct yuma_record){0};
}

static void read_yuma(struct reader *reader)
{
    struct yuma_record record = {0};
    while (next_line(reader)) {
        double value = NAN;
        int field = yuma_field(reader->text, &value);
        if (field < 0)
            continue;
        if (field == PRN || record.lines[field])
            end_yuma_record(reader, &record);
        record.line = record.line ? record.line : reader->line;
        record.lines[field] = reader->line;
        record.values[field] = value;
    }
    end_yuma_record(reader, &record);
}

/* The count of records and a title; then the week and the time of applicability. */
static bool read_sem_header(struct reader *reader, double *count, double time[2])
{
    if (!next_line(reader))
        return false;
    reader->text[strcspn(reader->text, " \t")] = '\0';
    return cairn_text_number(reader->text, count) && cairn_is_whole(*count, 1, 63) &&
           next_line(reader) && cairn_text_numbers(reader->text, time, 2) &&
           is_time(time[0], time[1]);
}

/* A record's lines: PRN; SVN; URA index; three of three numbers; health; configuration. */
#define SEM_LINES 8

struct sem_line {
    size_t number, count;
    double values[3];
};

static bool is_sem_record(const struct sem_line *lines)
{
    for (size_t i = 0; i < SEM_LINES; i++)
        if (lines[i].count != (i >= 3 && i <= 5 ? 3 : 1))
            return false;
    return true;
}

static void give_sem(const struct reader *reader, const struct sem_line *lines, const double *time)
{
    const double values[FIELDS] = {
        [PRN] = lines[0].values[0],
        [ECCENTRICITY] = lines[3].values[0],
        [INCLINATION] = CAIRN_PI * (SEM_INCLINATION + lines[3].values[1]),
        [NODE_RATE] = CAIRN_PI * lines[3].values[2],
        [SQRT_A] = lines[4].values[0],
        [NODE] = CAIRN_PI * lines[4].values[1],
        [PERIGEE] = CAIRN_PI * lines[4].values[2],
        [MEAN_ANOMALY] = CAIRN_PI * lines[5].values[0],
        [CLOCK_BIAS] = lines[5].values[1],
        [CLOCK_DRIFT] = lines[5].values[2],
        [HEALTH] = lines[6].values[0],
        [WEEK] = time[0],
        [SECOND] = time[1],
    };
    double ura = lines[2].values[0];
    if (values[PRN] > LAST_GPS_PRN)
        cairn_damage_report(&reader->damage, lines->number, "PRN %g: it is not a GPS satellite",
                            values[PRN]);
    else
        give(reader, lines->number, values, exp2(ura <= 6 ? 1 + ura / 2 : ura - 2));
}

/* Nothing labels a line, so a record is found by its shape, and a damaged one costs only itself. */
static void read_sem(struct reader *reader, double stated, const double *time)
{
    struct sem_line lines[SEM_LINES];
    size_t held = 0;
    size_t found = 0;
    bool lost = false;
    while (next_line(reader)) {
        struct sem_line *line = &lines[held++];
        line->number = reader->line;
        line->count = cairn_text_numbers(reader->text, line->values, 3)
                          ? 3
                          : cairn_text_number(reader->text, line->values);
        if (held < SEM_LINES)
            continue;
        if (is_sem_record(lines)) {
            give_sem(reader, lines, time);
            held = 0;
            found++;
            lost = false;
            continue;
        }
        if (!lost) {
            cairn_damage_report(&reader->damage, lines->number, "it is not eight lines of numbers");
            found++;
        }
        lost = true;
        memmove(lines, lines + 1, --held * sizeof *lines);
    }
    if ((double)found < stated)
        cairn_damage_report(&reader->damage, reader->line, "the file ends after %zu of %g records",
                            found, stated);
}

enum cairn_almanac_kind cairn_almanac_kind(const char *bytes, size_t size)
{
    double count = 0;
    double numbers[2];
    struct reader reader = {.bytes = bytes, .size = size};
    if (read_sem_header(&reader, &count, numbers))
        return CAIRN_SEM;
    reader = (struct reader){.bytes = bytes, .size = size};
    while (next_line(&reader))
        if (yuma_field(reader.text, numbers) == SECOND)
            return CAIRN_YUMA;
    return CAIRN_NOT_ALMANAC;
}

void cairn_almanac_read(const char *bytes, size_t size,
                        void (*take)(void *context, const struct cairn_ephemeris *set),
                        struct cairn_damage damage)
{
    double count = 0;
    double time[2];
    struct reader reader = {.bytes = bytes, .size = size, .take = take, .damage = damage};
    if (cairn_almanac_kind(bytes, size) == CAIRN_YUMA)
        read_yuma(&reader);
    else if (read_sem_header(&reader, &count, time))
        read_sem(&reader, count, time);
}
