/* What the RINEX readers share: telling the kinds of file apart, and reading fixed columns. */
#ifndef CAIRN_FORMATS_RINEX_H
#define CAIRN_FORMATS_RINEX_H

#include "core/error.h"
#include "core/timescale.h"
#include "formats/lines.h"

#define CAIRN_RINEX_HEADER_LINES 10000

enum cairn_rinex_kind {
    CAIRN_NOT_RINEX,
    CAIRN_RINEX_OBSERVATIONS, /* plain or Hatanaka */
    CAIRN_RINEX_NAVIGATION,
    CAIRN_RINEX_OTHER, /* such as weather or clocks */
};

/* By a file's first bytes. */
enum cairn_rinex_kind cairn_rinex_kind(const char *bytes, size_t size);

/* Whether a header line's label, from column 60, starts with `label`. */
bool cairn_rinex_labelled(const struct cairn_line *line, const char *label);

/* From the line RINEX VERSION / TYPE, in hundredths: 304. Fails unless it is 2, 3 or 4. */
bool cairn_rinex_version(const struct cairn_line *line, int *version, struct cairn_error *error);

bool cairn_rinex_blank(const struct cairn_line *line, size_t column, size_t width);

/* False if the field is blank, or holds anything else. */
bool cairn_rinex_integer(const struct cairn_line *line, size_t column, size_t width, int *value);

/* With an exponent by E or D, or none. A blank field is NaN; false if it holds anything else. */
bool cairn_rinex_number(const struct cairn_line *line, size_t column, size_t width, double *value);

/*
 * Year, month, day, hour and minute from `column`, the year `year_width` wide and the others three,
 * then seconds `seconds_width` wide. Two-digit years are from 1980 to 2079.
 */
bool cairn_rinex_date(const struct cairn_line *line, size_t column, size_t year_width,
                      size_t seconds_width, struct cairn_date *date);

/* GPS time less UTC from the line LEAP SECONDS, or 0. */
int cairn_rinex_leap_seconds(const struct cairn_line *line);

#endif
