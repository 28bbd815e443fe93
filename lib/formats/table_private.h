/* What the table reader's parts share: finding rows, and reading their cells. */
#ifndef CAIRN_FORMATS_TABLE_PRIVATE_H
#define CAIRN_FORMATS_TABLE_PRIVATE_H

#include "core/memory.h"
#include "formats/lines.h"
#include "formats/table.h"

#include <csv.h>

struct cairn_table_place {
    int field; /* -1 if the table lacks the column */
    char name[48];
    char unit[24];
    double factor; /* of that unit, once it has been looked up */
};

struct cairn_table {
    const struct cairn_table_layout *layout;
    void *context;
    struct cairn_damage damage;
    struct cairn_table_clock clock;

    struct cairn_lines lines;
    struct csv_parser parser;
    char delimiter; /* 0 until the header is found */
    size_t width;
    struct cairn_table_place places[CAIRN_TABLE_COLUMNS];
    struct cairn_table_likeness likeness;

    struct cairn_arena arena; /* for one row */
    size_t line, field_count;
    char *fields[CAIRN_TABLE_COLUMNS];

    bool is_setting;  /* then a name that cannot be decoded is an error */
    bool undecodable; /* a cell of this row is */
    bool unusable;    /* the row's error is one that no later row can mend */

    /* How the numbers so far have used a point (0) and a comma (1). */
    bool marks_decimals[2], marks_thousands[2];

    cairn_time start, last_time;
    const char *date_form;

    /* Of the times that count from the start, leaving out repeats. */
    size_t relative_count;
    double first_relative_s, last_relative_s;
};

/* As it is written, trimmed; "" if it is absent. */
const char *cairn_table_cell(const struct cairn_table *table, size_t column);

/* Multiplies by the factor of the column's unit. */
bool cairn_table_scale(struct cairn_table *table, size_t column, const struct cairn_unit *units,
                       double *value, struct cairn_error *error);

/* At the end: false if the times, taken together, cannot be what they were read as. */
bool cairn_table_judge_times(const struct cairn_table *table, struct cairn_error *error);

#endif
