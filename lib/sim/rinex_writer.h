/* Writes what the simulator makes as RINEX 3.04. The caller checks the stream for errors. */
#ifndef CAIRN_SIM_RINEX_WRITER_H
#define CAIRN_SIM_RINEX_WRITER_H

#include "sim/receiver.h"

#include <stdio.h>

struct cairn_rinex_about {
    const char *marker;
    struct cairn_vec3 ecef_m;
    cairn_time start;
    double interval_s;
};

void cairn_write_obs_header(FILE *out, const struct cairn_rinex_about *about,
                            const struct cairn_sky *sky);
void cairn_write_epoch(FILE *out, const struct cairn_epoch *epoch);

void cairn_write_nav_header(FILE *out, cairn_time start);

/* The ephemerides that the sky's last advance renewed. */
void cairn_write_renewals(FILE *out, const struct cairn_sky *sky);

#endif
