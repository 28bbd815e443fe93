/* The monitors' thresholds: from a site's calibration where it has one, and otherwise defaults. */
#ifndef CAIRN_MONITOR_THRESHOLDS_H
#define CAIRN_MONITOR_THRESHOLDS_H

#include "monitor/readings.h"

#define CAIRN_ELEVATION_BINS 90 /* of one degree */

/*
 * The monitors up to CAIRN_MONITOR_SIGNAL have sigmas; the smoothed code's own sigma follows them.
 */
#define CAIRN_CODE_SIGMA (CAIRN_MONITOR_SIGNAL + 1)
#define CAIRN_CALIBRATED (CAIRN_CODE_SIGMA + 1)

/* Overbounding sigmas; 0 where the recordings had too little data. */
struct cairn_calibration {
    double interval_s;
    double sigmas[CAIRN_RANGING_SYSTEMS][CAIRN_CALIBRATED][CAIRN_ELEVATION_BINS];
    double cn0_dbhz[CAIRN_RANGING_SYSTEMS][CAIRN_ELEVATION_BINS]; /* the mean */
};

/* Which satellite a threshold is for. */
struct cairn_aspect {
    enum cairn_system system;
    double elevation_rad;
    double interval_s; /* between the station's epochs */
};

size_t cairn_elevation_bin(double elevation_rad);

/*
 * Whether it was made at this rate. The statistics differ with the rate, so otherwise it is not
 * used.
 */
bool cairn_calibration_suits(const struct cairn_calibration *calibration, double interval_s);

/* `calibration` may be NULL. `quantity` is a monitor below CAIRN_CODE_SIGMA, or that. */
double cairn_monitor_sigma(const struct cairn_calibration *calibration, unsigned quantity,
                           struct cairn_aspect aspect);

/*
 * For any satellite's monitor but the B-value, whose threshold follows from the corrections'
 * sigmas.
 */
double cairn_monitor_threshold(const struct cairn_calibration *calibration,
                               enum cairn_monitor monitor, struct cairn_aspect aspect);

double cairn_expected_cn0_dbhz(const struct cairn_calibration *calibration,
                               struct cairn_aspect aspect);

#endif
