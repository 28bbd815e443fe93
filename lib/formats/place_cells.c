#include "formats/place_cells.h"

#include "core/text.h"
#include "formats/coordinate.h"

#include <stdio.h>
#include <string.h>

bool cairn_cell_metres(struct cairn_table *table, size_t column, double *metres,
                       struct cairn_error *error)
{
    static const double SIZES_M[] = {1, 1, 1, 0.1, 0.01, 0.001, 0.3048, 0.3048};
    const char *unit = cairn_table_unit(table, column);
    int choice = *unit ? cairn_text_choice("m metres meters dm cm mm ft feet", unit) : 0;
    if (choice < 0)
        return cairn_fail(error, "the header's unit '%s' is unknown: use m, cm, mm or ft", unit);
    if (!cairn_table_number(table, column, metres, error))
        return false;
    *metres *= SIZES_M[choice];
    return true;
}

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
