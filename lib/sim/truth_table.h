/* A true track, as the key `truth` reads it. */
#ifndef CAIRN_SIM_TRUTH_TABLE_H
#define CAIRN_SIM_TRUTH_TABLE_H

#include "core/timescale.h"
#include "core/vector.h"

#include <stdio.h>

#define CAIRN_TRUTH_TITLES "time,gps_s,ecef_x_m,ecef_y_m,ecef_z_m"

/* It does not end the line, so that further columns can follow. */
static inline void cairn_write_truth(FILE *out, cairn_time time, struct cairn_vec3 ecef_m)
{
    fprintf(out, "%s,%.3f,%.4f,%.4f,%.4f", cairn_time_text(time).text, cairn_seconds(time),
            ecef_m.x, ecef_m.y, ecef_m.z);
}

#endif
