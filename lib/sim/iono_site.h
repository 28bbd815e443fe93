/*
 * A simulated site under a disturbed ionosphere: one or two stations, and a ship that sails north.
 */
#ifndef CAIRN_SIM_IONO_SITE_H
#define CAIRN_SIM_IONO_SITE_H

#include "sim/gnss_site.h"
#include "sim/iono_front.h"

/* Times are seconds from the start. The target is the GPS satellite that is highest midway. */
struct cairn_iono_scenario {
    struct cairn_gnss_scenario site; /* without its outage and faults; the interval is the ship's */
    double rate_hz;                  /* of the station `base` */
    double neighbour_m;              /* of the station `far`, to the east; 0 for none */

    struct cairn_front front; /* with no slope for none */
    double arrival_s;         /* of its leading edge at the base's line of sight to the target */

    double scintillation_start_s, scintillation_length_s; /* on the target */
    double sigma_phi_rad, s4;
};

/* Writes site.ini, an .obs file for each receiver, broadcast.nav and truth.csv. */
bool cairn_iono_site_write(const struct cairn_iono_scenario *scenario, const char *folder,
                           struct cairn_error *error);

#endif
