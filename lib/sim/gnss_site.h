/* A simulated site: a reference station, and a ship that circles near it. */
#ifndef CAIRN_SIM_GNSS_SITE_H
#define CAIRN_SIM_GNSS_SITE_H

#include "core/error.h"
#include "core/geodesy.h"
#include "core/timescale.h"
#include "gnss/sat.h"

#include <stddef.h>

#define CAIRN_SIM_FAULTS 16

/* Times are seconds from the start. */
struct cairn_sim_fault {
    cairn_sat sat; /* 0: the GPS satellite that is highest when the fault begins */
    bool at_station, at_rover;
    double start_s, length_s;
    double code_step_m; /* in the code alone, as multipath is */
    double ramp_m_s;    /* in code and carrier, as a satellite's clock is */
};

struct cairn_gnss_scenario {
    uint64_t seed;
    unsigned systems;
    cairn_time start;
    double duration_s, interval_s;
    struct cairn_geodetic station;
    double distance_m, speed_m_s;           /* of the ship's circle, and the ship */
    double outage_start_s, outage_length_s; /* in which the station records nothing */
    /*
     * If not 0, the rover is a drone: it hovers, and from the outage's start takes this long to
     * land in a street.
     */
    double descent_s;
    size_t fault_count;
    struct cairn_sim_fault faults[CAIRN_SIM_FAULTS];
};

/* Five minutes at 1 Hz by King Sejong Station, with every constellation and no fault. */
struct cairn_gnss_scenario cairn_gnss_scenario_default(void);

/* Writes site.ini, base.obs, ship.obs, broadcast.nav and truth.csv. */
bool cairn_gnss_site_write(const struct cairn_gnss_scenario *scenario, const char *folder,
                           struct cairn_error *error);

#endif
