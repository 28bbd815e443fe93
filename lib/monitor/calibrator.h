/*
 * Learns a station's sigmas, by constellation and degree of elevation, from its monitors' readings.
 */
#ifndef CAIRN_MONITOR_CALIBRATOR_H
#define CAIRN_MONITOR_CALIBRATOR_H

#include "monitor/thresholds.h"

/* One satellite at one epoch. NaN where a value is absent. */
struct cairn_calibration_sample {
    cairn_sat sat;
    cairn_time time;
    double elevation_rad, interval_s;
    double statistics[CAIRN_CODE_SIGMA]; /* by monitor, against the default thresholds */
    double multipath_m; /* the smoothed code less the carrier and the ionosphere: its error, plus a
                           constant */
    cairn_time arc;     /* that constant is the same while this is */
};

struct cairn_calibrator;

struct cairn_calibrator *cairn_calibrator_create(void);
void cairn_calibrator_destroy(struct cairn_calibrator *calibrator);

void cairn_calibrator_add(struct cairn_calibrator *calibrator,
                          const struct cairn_calibration_sample *sample);

/* Returns how many sigmas there was enough data for; none from under ten minutes. */
size_t cairn_calibrator_finish(struct cairn_calibrator *calibrator,
                               struct cairn_calibration *calibration);

#endif
