#include "formats/place_cells.h"

#include "formats/coordinate.h"

#include <stdio.h>
#include <string.h>

bool cairn_cell_degrees(struct cairn_table *table, size_t column, bool latitude, double *degrees,
                        struct cairn_error *error)
{
    const char *text = cairn_table_text(table, column);
    if (strncmp(cairn_table_unit(table, column), "rad", 3) == 0)
        return cairn_fail(error, "positions must be in degrees, not radians");
    /* A spreadsheet may write a number with an exponent. */
    char plain[400];
    if (strpbrk(text, "eE") && cairn_table_number(table, column, degrees, error)) {
        snprintf(plain, sizeof plain, "%.12f", *degrees);
        text = plain;
    }
    return cairn_coordinate_read(text, latitude, degrees, error);
}
