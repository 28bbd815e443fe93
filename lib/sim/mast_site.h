/*
 * A simulated city block: ten LTE masts on roofs, a drone that hovers, and one that flies past it.
 */
#ifndef CAIRN_SIM_MAST_SITE_H
#define CAIRN_SIM_MAST_SITE_H

#include "core/error.h"

#include <stdint.h>

struct cairn_mast_scenario {
    uint64_t seed;
    double duration_s; /* at 1 Hz */
    double range_sigma_m, height_sigma_m;
    double fault_start_s, fault_m; /* on the hovering drone's range to the first mast */
};

/*
 * Writes site.ini, masts.csv, ground.csv, and for "hover" and "pass" their ranges, pressure and
 * truth.
 */
bool cairn_mast_site_write(const struct cairn_mast_scenario *scenario, const char *folder,
                           struct cairn_error *error);

#endif
