/*
 * Acceleration, ramp and step of a carrier correction, by a quadratic through its last ten values.
 */
#ifndef CAIRN_MONITOR_CARRIER_H
#define CAIRN_MONITOR_CARRIER_H

#include "core/timescale.h"

#include <stddef.h>

#define CAIRN_CARRIER_WINDOW 10

/* Zeroed, it is empty. The oldest is first. */
struct cairn_carrier_window {
    size_t count;
    cairn_time times[CAIRN_CARRIER_WINDOW];
    double values_m[CAIRN_CARRIER_WINDOW];
};

struct cairn_carrier_trend {
    double acceleration_m_s2, ramp_m_s; /* of the fit that includes the new value, at its time */
    double step_m;                      /* the new value less the fit before it */
};

/*
 * Adds a value, later than the last and with the receiver's clock removed. False, leaving `trend`,
 * until the window is full.
 */
bool cairn_carrier_update(struct cairn_carrier_window *window, cairn_time time, double value_m,
                          struct cairn_carrier_trend *trend);

#endif
