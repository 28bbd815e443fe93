/* RTKLIB's solution files (.pos): geodetic or ECEF, with or without velocities. */
#ifndef CAIRN_FORMATS_RTKLIB_POS_H
#define CAIRN_FORMATS_RTKLIB_POS_H

#include "core/error.h"
#include "formats/lines.h"
#include "formats/solution.h"

/* What the header has said. Zeroed, it is ready. */
struct cairn_pos_layout {
    enum {
        CAIRN_POS_UNKNOWN,
        CAIRN_POS_DEGREES,
        CAIRN_POS_DMS,
        CAIRN_POS_ECEF
    } form;
    enum {
        CAIRN_POS_GPST,
        CAIRN_POS_UTC,
        CAIRN_POS_JST
    } scale;
    bool has_velocity;
    bool commas; /* divide the fields; if not, one is a decimal comma */
};

enum cairn_pos_result {
    CAIRN_POS_HEADER,
    CAIRN_POS_SOLUTION,
    CAIRN_POS_DAMAGED,
    CAIRN_POS_UNUSABLE, /* and so is the rest of the file */
};

bool cairn_pos_recognise(const char *bytes, size_t size);

/* The last two results set the error. */
enum cairn_pos_result cairn_pos_parse(struct cairn_pos_layout *layout,
                                      const struct cairn_line *line,
                                      struct cairn_solution *solution, struct cairn_error *error);

#endif
