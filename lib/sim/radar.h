/* A simulated shore radar: aids to navigation, ships, land and clutter, through known biases. */
#ifndef CAIRN_SIM_RADAR_H
#define CAIRN_SIM_RADAR_H

#include "core/error.h"
#include "core/timescale.h"
#include "radar/model.h"

#include <stdint.h>

struct cairn_radar_scenario {
    uint64_t seed;
    cairn_time start;
    size_t scans;
    double scan_s;
    struct cairn_geodetic antenna;
    size_t aids; /* 1 to 4: the paper's, in its order of use; more: scattered within `reach_m` */
    double reach_m;
    size_t ships, land, clutter; /* `land` counts steady echoes that are not aids */
    double detection;
    double range_sigma_m, azimuth_sigma_rad;
    double survey_sigma_m; /* of the aids' listed positions */
    double range_bias_m, range_gain, azimuth_bias_rad;

    /* Faults. Times are from the start. */
    double drift_rad_s;
    double step_s, step_m, step_rad;
    size_t moved_aid; /* from 1; 0 for none */
    double moved_s, moved_east_m, moved_north_m;
};

/*
 * The radar on Jodo, Busan, with the paper's aids, biases and noise; and ships, misses and clutter.
 */
struct cairn_radar_scenario cairn_radar_scenario_default(void);

/* The paper's experiment: nothing in the picture but the aids, which are never missed. */
void cairn_radar_scenario_paper(struct cairn_radar_scenario *scenario);

struct cairn_sim_plot {
    cairn_time time;
    struct cairn_polar measured;
};

struct cairn_radar_sim;

struct cairn_radar_sim *cairn_radar_sim_create(const struct cairn_radar_scenario *scenario);
void cairn_radar_sim_destroy(struct cairn_radar_sim *sim);

/* Where the list says that an aid is. */
struct cairn_geodetic cairn_radar_sim_aid(const struct cairn_radar_sim *sim, size_t index);

/* The next scan's plots in order of time, valid until the next call; NULL after the last scan. */
const struct cairn_sim_plot *cairn_radar_sim_scan(struct cairn_radar_sim *sim, size_t *count);

/* The range bias and the azimuth bias at a time from the start. */
struct cairn_polar cairn_radar_scenario_bias(const struct cairn_radar_scenario *scenario,
                                             double time_s);

#endif
