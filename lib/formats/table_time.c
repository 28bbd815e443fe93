/* Reads the cells of a table's time column. */
#include "core/text.h"
#include "formats/table_private.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Smaller times count from the recording's start; larger ones are Unix time. */
#define RELATIVE_BELOW_S 1e8
#define LATEST_UNIX_S 4.8e9
#define SHORTEST_DATE 8

static const struct cairn_unit TIME_UNITS[] = {
    {"s sec seconds utc", 1}, {"ms", 1e-3}, {"us \u00b5s", 1e-6}, {"ns", 1e-9}, {0}};

/* Dates as spreadsheets write them, for strptime. */
static const char *const DATE_FORMS[] = {
    "%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y. %m. %d.", "%Y년 %m월 %d일", "%d.%m.%Y",  "%d/%m/%Y",
    "%m/%d/%Y", "%d-%m-%Y", "%m-%d-%Y", "%d %b %Y",    "%d-%b-%Y",       "%b %d, %Y",
};

/* Takes a word for the half of the day out of the text: 0 for morning, 1 for afternoon, or -1. */
static int take_half_of_day(char *text)
{
    static const char *const WORDS[] = {"AM", "PM", "오전", "오후"};
    for (size_t i = 0; i < CAIRN_COUNT(WORDS); i++) {
        char *word = strcasestr(text, WORDS[i]);
        if (word) {
            memset(word, ' ', strlen(WORDS[i]));
            return (int)i % 2;
        }
    }
    return -1;
}

/* Respells the text as ISO 8601. */
static bool read_in_form(const char *text, const char *form, cairn_time *time)
{
    struct tm date = {0};
    const char *rest = strptime(text, form, &date);
    char clock[64];
    if (!rest || strlen(rest) >= sizeof clock || (*rest && !strchr(" ,", *rest)))
        return false;
    snprintf(clock, sizeof clock, "%s", *rest ? rest + 1 : "0:00");
    int half = take_half_of_day(clock);
    char *minutes = NULL;
    long hour = strtol(cairn_text_trim(clock), &minutes, 10);
    if (half >= 0 && (hour < 1 || hour > 12))
        return false;
    char iso[160];
    snprintf(iso, sizeof iso, "%d-%d-%dT%ld%s", date.tm_year + 1900, date.tm_mon + 1, date.tm_mday,
             half < 0 ? hour : hour % 12 + 12L * half, minutes);
    return cairn_time_parse(iso, time);
}

/* A row such as 13/01/2025, which only one form fits, settles the form of those after it. */
static bool read_spelled(struct cairn_table *table, size_t column, cairn_time *time,
                         struct cairn_error *error)
{
    const char *name = table->places[column].name;
    const char *text = cairn_table_text(table, column);
    if (table->date_form && read_in_form(text, table->date_form, time))
        return true;
    const char *form = NULL;
    size_t fitting = 0;
    for (size_t i = 0; i < CAIRN_COUNT(DATE_FORMS) && !table->date_form; i++) {
        cairn_time reading = 0;
        if (!read_in_form(text, DATE_FORMS[i], &reading))
            continue;
        if (fitting++ && reading != *time) {
            table->unusable = !table->last_time;
            return cairn_fail(
                error, "%s: '%.40s' could have the day or the month first: write the year first",
                name, text);
        }
        form = DATE_FORMS[i];
        *time = reading;
    }
    if (fitting == 1)
        table->date_form = form;
    return fitting ||
           cairn_fail(error,
                      "%s: '%.40s' is neither seconds nor a time such as 2024-05-03T12:00:00Z",
                      name, text);
}

/* A title such as "time (KST)" or "time (GPST)" must not be passed over. */
static bool read_date(struct cairn_table *table, size_t column, cairn_time *time,
                      struct cairn_error *error)
{
    const struct cairn_table_place *place = &table->places[column];
    if (!cairn_time_parse(cairn_table_cell(table, column), time) &&
        !read_spelled(table, column, time, error))
        return false;
    table->unusable = place->unit[0] && cairn_text_choice("utc gmt z s", place->unit) < 0 &&
                      !strstr(place->unit, "yyyy") && !strstr(place->unit, "8601");
    return !table->unusable || cairn_fail(error,
                                          "%s: dates are read as UTC unless each has an offset "
                                          "such as +09:00, but the header says '%s'",
                                          place->name, place->unit);
}

static bool ask_clock(struct cairn_table *table, bool from_start, struct cairn_error *error)
{
    const struct cairn_table_clock *clock = &table->clock;
    table->unusable = clock->reference
                          ? !clock->reference(clock->context, from_start, &table->start, error)
                          : !cairn_fail(error, "the times have no date");
    return !table->unusable;
}

static bool from_week(struct cairn_table *table, double seconds, cairn_time *time,
                      struct cairn_error *error)
{
    if (!(seconds >= 0 && seconds < 2 * cairn_seconds(CAIRN_WEEK)))
        return cairn_fail(error, "tow: %.15g is not a second of the week", seconds);
    if (!table->start && !ask_clock(table, false, error))
        return false;
    /* Near the row before, so that a recording may run over the week's end. */
    *time = cairn_time_nearest(table->last_time ? table->last_time : table->start,
                               cairn_span(seconds), CAIRN_WEEK);
    return true;
}

static bool from_start(struct cairn_table *table, double seconds, cairn_time *time,
                       struct cairn_error *error)
{
    if (!table->relative_count) {
        if (!ask_clock(table, true, error))
            return false;
        table->start -= table->clock.live ? cairn_span(seconds) : 0;
        table->first_relative_s = seconds;
    }
    table->relative_count += !table->relative_count || seconds != table->last_relative_s;
    table->last_relative_s = seconds;
    *time = table->start + cairn_span(seconds);
    return true;
}

static bool read_seconds(struct cairn_table *table, size_t column, double number, cairn_time *time,
                         struct cairn_error *error)
{
    const char *name = table->places[column].name;
    double seconds = number;
    if (!cairn_table_scale(table, column, TIME_UNITS, &seconds, error))
        return false;
    if (strcmp(name, "tow") == 0)
        return from_week(table, seconds, time, error);
    if (!(seconds > -RELATIVE_BELOW_S && seconds < LATEST_UNIX_S))
        return cairn_fail(error, "%s: %.15g is out of range for seconds; is it in milliseconds?",
                          name, seconds);
    if (seconds < RELATIVE_BELOW_S)
        return from_start(table, seconds, time, error);
    /* A double holds Unix time only to a quarter of a microsecond. */
    *time = cairn_time_from_unix(llround(seconds * 1e6) * 1000);
    return true;
}

bool cairn_table_time(struct cairn_table *table, size_t column, cairn_time *time,
                      struct cairn_error *error)
{
    double number = 0;
    if (cairn_table_number(table, column, &number, error)) {
        if (!read_seconds(table, column, number, time, error))
            return false;
    } else if (strlen(cairn_table_cell(table, column)) < SHORTEST_DATE ||
               !read_date(table, column, time, error)) {
        return false;
    }
    table->last_time = *time;
    return true;
}

/* A spreadsheet keeps a date as days since 1900. Read as seconds, they pass far too quickly. */
bool cairn_table_judge_times(const struct cairn_table *table, struct cairn_error *error)
{
    const double year_2000 = 36526;
    const double shortest_step_s = 1e-4;
    double span_s = fabs(table->last_relative_s - table->first_relative_s);
    return table->relative_count < 3 || table->first_relative_s < year_2000 ||
           table->first_relative_s > 2 * year_2000 ||
           span_s >= shortest_step_s * (double)(table->relative_count - 1) ||
           cairn_fail(error,
                      "line %zu: the times seem to be a spreadsheet's day numbers, not seconds: "
                      "save them as dates, with the year first",
                      table->line);
}
