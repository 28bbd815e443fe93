/* The cells that lists of surveyed places share: lengths, latitudes and longitudes. */
#ifndef CAIRN_FORMATS_PLACE_CELLS_H
#define CAIRN_FORMATS_PLACE_CELLS_H

#include "formats/table.h"

/* Metres, unless the column's title gives another unit. */
bool cairn_cell_metres(struct cairn_table *table, size_t column, double *metres,
                       struct cairn_error *error);

/* In any form that coordinate.h reads. */
bool cairn_cell_degrees(struct cairn_table *table, size_t column, bool latitude, double *degrees,
                        struct cairn_error *error);

#define CAIRN_LATITUDE_COLUMN "lat latitude lat_deg latitude_deg"
#define CAIRN_LONGITUDE_COLUMN "lon longitude long lng lon_deg longitude_deg"

#endif
