#include "formats/weather_feed.h"

#include "core/memory.h"
#include "core/text.h"
#include "core/vector.h"
#include "formats/lines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FIELDS_LIMIT 60
#define KP_SPAN (3 * CAIRN_HOUR)
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

struct record {
    struct cairn_line line;
    size_t count; /* of its numbers; 0 if it has anything else */
    double v[FIELDS_LIMIT];
};

/* A minus sign may follow the number before it with no blank. */
static void split(struct record *record)
{
    const char *at = record->line.text;
    const char *end = at + record->line.length;
    record->count = 0;
    while ((at += strspn(at, " \t\r")) < end) {
        char *next = NULL;
        double value = strtod(at, &next);
        if (next == at || record->count == FIELDS_LIMIT) {
            record->count = 0;
            return;
        }
        record->v[record->count++] = value;
        at = next;
    }
}

/* The integer in fixed columns, from 0. Blanks give `blank`; anything else is NaN. */
static double in_columns(const struct record *record, size_t first, size_t width, double blank)
{
    char text[8] = "";
    for (size_t i = 0; i < width; i++)
        text[i] = cairn_line_at(&record->line, first + i);
    double value = NAN;
    if (strspn(text, " ") == width)
        return blank;
    return text[width - 1] != ' ' && cairn_text_number(cairn_text_trim(text), &value) &&
                   value == floor(value)
               ? value
               : (double)NAN;
}

/* False if there is no such day. The time is 0 for one before GPS time began. */
static bool day_start(double year, double month, double day, cairn_time *time)
{
    if (!cairn_is_whole(year, 1900, 2123) || !cairn_is_whole(month, 1, 12) ||
        !cairn_is_whole(day, 1, 31))
        return false;
    struct cairn_date date = {.year = (int)year, .month = (int)month, .day = (int)day};
    bool valid = cairn_date_valid(&date);
    *time = valid ? cairn_time_from_utc(&date) : 0;
    return valid || year <= 1980;
}

static bool omni_time(const double *v, double minute, cairn_time *time)
{
    if (!day_start(v[0], 7, 1, time) || !cairn_is_whole(v[1], 1, 366) ||
        !cairn_is_whole(v[2], 0, 23) || !cairn_is_whole(minute, 0, 59))
        return false;
    struct cairn_date new_year = {.year = (int)v[0], .month = 1, .day = 1};
    if (v[0] > 1980) {
        struct cairn_date date = cairn_time_to_date(cairn_time_from_date(&new_year) +
                                                    cairn_span(((v[1] - 1) * 24 + v[2]) * 3600));
        date.minute = (int)minute;
        *time = cairn_time_from_utc(&date);
    } else {
        *time = 0;
    }
    return true;
}

static void add(struct cairn_weather *weather, enum cairn_index index, cairn_time start, int step,
                cairn_time span, double value)
{
    cairn_weather_add(
        weather, index,
        (struct cairn_weather_reading){start + step * span, span, start ? value : (double)NAN});
}

/* Kp times ten, in which a last digit of 3 or 7 stands for a third. */
static double from_tenths(double tenths)
{
    return round(tenths * 0.3) / 3;
}

static bool read_kyoto(const struct record *record, struct cairn_weather *weather)
{
    if (record->line.length < 24 || strncmp(record->line.text, "DST", 3) != 0 ||
        record->line.text[7] != '*')
        return false;
    cairn_time day = 0;
    double year = 100 * in_columns(record, 14, 2, 19) + in_columns(record, 3, 2, NAN);
    double base_nt = 100 * in_columns(record, 16, 4, 0);
    double values_nt[24];
    for (size_t hour = 0; hour < 24; hour++)
        if (isnan(base_nt + (values_nt[hour] = in_columns(record, 20 + 4 * hour, 4, 9999))))
            return false;
    if (!day_start(year, in_columns(record, 5, 2, NAN), in_columns(record, 8, 2, NAN), &day))
        return false;
    for (int hour = 0; hour < 24; hour++)
        add(weather, CAIRN_DST, day, hour, CAIRN_HOUR,
            fabs(values_nt[hour]) >= 999 ? (double)NAN : base_nt + values_nt[hour]);
    return true;
}

static bool read_gfz(const struct record *record, struct cairn_weather *weather)
{
    /* The Bartels rotation, of 27 days from February 1832, gives the century. */
    double about = 1832.1 + (in_columns(record, 6, 4, NAN) - 1) * 27 / 365.25;
    double year = in_columns(record, 0, 2, NAN);
    year += 100 * round((about - year) / 100);
    double tenths[8];
    for (size_t i = 0; i < 8; i++)
        if (isnan(tenths[i] = in_columns(record, 12 + 2 * i, 2, 99)))
            return false;
    cairn_time day = 0;
    if (record->line.length > 80 || !(fabs(about - year - 0.5) < 0.7) ||
        !day_start(year, in_columns(record, 2, 2, NAN), in_columns(record, 4, 2, NAN), &day))
        return false;
    for (int i = 0; i < 8; i++)
        add(weather, CAIRN_KP, day, i, KP_SPAN, from_tenths(tenths[i]));
    return true;
}

static bool read_omni_hour(const struct record *record, struct cairn_weather *weather)
{
    cairn_time time = 0;
    if (record->count < 55 || record->count > 57 || !omni_time(record->v, 0, &time))
        return false;
    add(weather, CAIRN_BZ, time, 0, CAIRN_HOUR, record->v[16]);
    add(weather, CAIRN_KP, time, 0, CAIRN_HOUR, from_tenths(record->v[38]));
    add(weather, CAIRN_DST, time, 0, CAIRN_HOUR, record->v[40]);
    return true;
}

/* SYM-H is Dst at a minute's resolution. */
static bool read_omni_minute(const struct record *record, struct cairn_weather *weather)
{
    cairn_time time = 0;
    if (record->count != 46 || !omni_time(record->v, record->v[3], &time))
        return false;
    add(weather, CAIRN_BZ, time, 0, CAIRN_MINUTE, record->v[18]);
    add(weather, CAIRN_DST, time, 0, CAIRN_MINUTE, record->v[41]);
    return true;
}

static bool read_ace(const struct record *record, struct cairn_weather *weather)
{
    const double *v = record->v;
    cairn_time day = 0;
    if (record->count != 13 || !day_start(v[0], v[1], v[2], &day) || !cairn_is_whole(v[3], 0, 2359))
        return false;
    int minute = (int)v[3] / 100 * 60 + (int)v[3] % 100;
    if (v[5] != 60 * minute)
        return false;
    bool sound = v[6] == 0 && v[10] > 0; /* the status, and the field's strength */
    add(weather, CAIRN_BZ, day, minute, CAIRN_MINUTE, sound ? v[9] : (double)NAN);
    return true;
}

/* After the date, A and eight K for each of two observatories, and then for the planet. */
static bool read_daily(const struct record *record, struct cairn_weather *weather)
{
    cairn_time day = 0;
    if (record->count != 30 || !day_start(record->v[0], record->v[1], record->v[2], &day))
        return false;
    for (int i = 0; i < 8; i++)
        add(weather, CAIRN_KP, day, i, KP_SPAN, record->v[22 + i]);
    return true;
}

static const struct layout {
    const char *name;
    bool (*read)(const struct record *record, struct cairn_weather *weather);
} LAYOUTS[] = {
    {"Kyoto's Dst", read_kyoto},
    {"hourly OMNI", read_omni_hour},
    {"one-minute OMNI", read_omni_minute},
    {"ACE magnetometer data", read_ace},
    {"daily geomagnetic data", read_daily},
    {"GFZ's Kp", read_gfz},
};

/* The first record that fits a layout chooses it. Lines before that are a heading. */
static void read_record(struct record *record, const struct layout **layout,
                        struct cairn_weather *weather, const struct cairn_damage *damage)
{
    const char *first = record->line.text + strspn(record->line.text, " \t\r");
    if (first >= record->line.text + record->line.length || strchr("#:[", *first))
        return;
    split(record);
    if (*layout && !(*layout)->read(record, weather))
        cairn_damage_report(damage, record->line.number, "it is not a record of %s",
                            (*layout)->name);
    for (size_t i = 0; !*layout && i < CAIRN_COUNT(LAYOUTS); i++)
        *layout = LAYOUTS[i].read(record, weather) ? &LAYOUTS[i] : NULL;
}

bool cairn_weather_parse(const char *text, struct cairn_weather *weather,
                         struct cairn_damage damage, struct cairn_error *error)
{
    if (strncmp(text, BYTE_ORDER_MARK, 3) == 0)
        text += 3;
    const char *start = text + strspn(text, " \t\r\n");
    if (*start == '[')
        return cairn_weather_parse_json(text, start, weather, damage, error);

    const struct layout *layout = NULL;
    struct record record = {0};
    while (*text) {
        size_t length = strcspn(text, "\n");
        record.line = (struct cairn_line){.text = text,
                                          .length = length - (length && text[length - 1] == '\r'),
                                          .number = record.line.number + 1};
        read_record(&record, &layout, weather, &damage);
        text += length + (text[length] != '\0');
    }
    return layout || cairn_fail(error, "%s",
                                !*start         ? "it is empty"
                                : *start == '<' ? "it is a web page, not a feed"
                                                : "it is in no known format of Dst, Bz or Kp");
}

bool cairn_weather_load(const char *path, struct cairn_weather *weather, struct cairn_damage damage,
                        struct cairn_error *error)
{
    char *text = cairn_text_load(path, CAIRN_WEATHER_FILE_LIMIT, error);
    bool good = text && (cairn_weather_parse(text, weather, damage, error) ||
                         cairn_fail_in_file(error, path));
    free(text);
    return good;
}
