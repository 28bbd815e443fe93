/* The cells that lists of surveyed places share: latitudes and longitudes. */
#ifndef CAIRN_FORMATS_PLACE_CELLS_H
#define CAIRN_FORMATS_PLACE_CELLS_H

#include "formats/table.h"

/* In any form that coordinate.h reads. */
bool cairn_cell_degrees(struct cairn_table *table, size_t column, bool latitude, double *degrees,
                        struct cairn_error *error);

#define CAIRN_LATITUDE_COLUMN "lat latitude lat_deg latitude_deg"
#define CAIRN_LONGITUDE_COLUMN "lon longitude long lng lon_deg longitude_deg"

#endif
