/*
 * The one reader of CSV tables, as loggers, people and spreadsheets write them.
 *
 * It finds the header among the first lines, and from it the delimiter (comma, semicolon, tab or
 * bar). Columns may be in any order. A title matches a name whatever its case, blanks and
 * punctuation, and may have a unit in brackets: "Gyro X (deg/s)" matches "gyro_x". Empty rows,
 * lines that start with '#' and repeats of the header are passed over. A row is one line.
 */
#ifndef CAIRN_FORMATS_TABLE_H
#define CAIRN_FORMATS_TABLE_H

#include "core/timescale.h"
#include "formats/damage.h"

#define CAIRN_TABLE_COLUMNS 128

struct cairn_column {
    const char *names; /* that it may have, with blanks between them; the first is for messages */
    bool optional;
};

/*
 * The names of a time column: ISO 8601, Unix seconds, seconds from the start, or of the GPS week.
 */
#define CAIRN_TIME_COLUMN "t time tow timestamp time_s t_s"

/* Gives the date that a time column lacks: the recording's start, or a time in its week. */
struct cairn_table_clock {
    bool (*reference)(void *context, bool from_start, cairn_time *time, struct cairn_error *error);
    void *context;
    bool live; /* the start is then the time of the first row, whatever that has counted up to */
};

struct cairn_table;

struct cairn_table_layout {
    const struct cairn_column *columns; /* the functions below take an index into these */
    size_t count;
    /* Takes a row. If it returns false the row is reported as damaged, with the error's text. */
    bool (*row)(void *context, struct cairn_table *table, struct cairn_error *error);
};

/* How near the best of a file's first lines comes to being the layout's header. */
struct cairn_table_likeness {
    bool found;
    size_t matched;      /* columns */
    const char *lacking; /* the names of the first that it needs and has not; or NULL */
};

struct cairn_table_likeness cairn_table_compare(const struct cairn_table_layout *layout,
                                                const char *bytes, size_t size);

/* The layout must outlive the table. `clock` may be zero if no time is read. */
struct cairn_table *cairn_table_create(const struct cairn_table_layout *layout, void *context,
                                       struct cairn_damage damage, struct cairn_table_clock clock);
void cairn_table_destroy(struct cairn_table *table);

/* False, with "line N: cause", if the header, a unit or the times are unusable; feed it no more. */
bool cairn_table_feed(struct cairn_table *table, const char *bytes, size_t size,
                      struct cairn_error *error);

/* Takes a last row that has no line end. Leave it out if the input was cut off in mid-row. */
bool cairn_table_finish(struct cairn_table *table, struct cairn_error *error);

/* Reads a whole file that is a setting, such as a list of anchors: a bad row is an error. */
bool cairn_table_load(const char *path, const struct cairn_table_layout *layout, void *context,
                      struct cairn_error *error);

/* For the row function: */

size_t cairn_table_line(const struct cairn_table *table);
bool cairn_table_has(const struct cairn_table *table, size_t column);

/* What the title has in brackets, in lower case; or "". */
const char *cairn_table_unit(const struct cairn_table *table, size_t column);

/* The cell, trimmed, in UTF-8 (from CP949 or Windows-1252 if need be); "" if it is absent. */
const char *cairn_table_text(struct cairn_table *table, size_t column);

/* A finite number, with a decimal point or comma. An optional column's empty cell is NaN. */
bool cairn_table_number(struct cairn_table *table, size_t column, double *value,
                        struct cairn_error *error);

/* A list of these ends with a zeroed one. Its first is meant when the title gives no unit. */
struct cairn_unit {
    const char *names; /* with blanks between them; a square is written 2, and a degree deg */
    double factor;
};

extern const struct cairn_unit cairn_length_units[]; /* to metres */
extern const struct cairn_unit cairn_angle_units[];  /* to radians, from degrees unless stated */

/* The number times its unit's factor. A unit that is not in the list makes the table unusable. */
bool cairn_table_quantity(struct cairn_table *table, size_t column, const struct cairn_unit *units,
                          double *value, struct cairn_error *error);

bool cairn_table_time(struct cairn_table *table, size_t column, cairn_time *time,
                      struct cairn_error *error);

#endif
