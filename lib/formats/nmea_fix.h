/*
 * Gathers a receiver's NMEA sentences GGA, RMC, GST and VTG into solutions, and reads HDT and THS.
 */
#ifndef CAIRN_FORMATS_NMEA_FIX_H
#define CAIRN_FORMATS_NMEA_FIX_H

#include "formats/damage.h"
#include "formats/nmea.h"
#include "formats/solution.h"

#define CAIRN_NMEA_FIX_TYPES "GGA RMC GST VTG HDT THS"

struct cairn_nmea_fix_handlers {
    void (*solution)(void *context, const struct cairn_solution *solution);
    void (*heading)(void *context, cairn_time time, double heading_rad);
    /* A time within 12 hours of the data, for sentences that come before any RMC; or 0. */
    cairn_time (*reference)(void *context);
    void *context;
};

/* Set `handlers` and `damage`, and zero the rest. */
struct cairn_nmea_fix {
    struct cairn_nmea_fix_handlers handlers;
    struct cairn_damage damage;
    size_t undated; /* fixes and headings that were dropped for want of a date or a time */

    /* Private */
    struct cairn_solution solution;
    cairn_time of_day, near, arrived;
    unsigned seen, usual;
    bool sent, denied;
    double heading_rad;
    bool has_heading;
};

/*
 * A stream gives a solution as soon as it has the sentences that the last one had. A heading has no
 * time of its own: it takes the current fix's, plus the time since that arrived. With no fixes it
 * takes `arrival`, which is 0 in a file.
 */
void cairn_nmea_fix_line(struct cairn_nmea_fix *reader, struct cairn_line line, cairn_time arrival);

/* Gives out what is held. */
void cairn_nmea_fix_finish(struct cairn_nmea_fix *reader);

#endif
