#include "monitor/thresholds.h"

#include "gnss/error_model.h"
#include "monitor/ccd.h"

#define SIGMAS 6.0
#define DIVERGENCE_SIGMAS 5.83

#define LARGEST_CORRECTION_M 125.0
#define LARGEST_RATE_M_S 0.8
#define LARGEST_EPHEMERIS_CHANGE_M 250.0
#define MOST_LOSSES_OF_LOCK 3.0

size_t cairn_elevation_bin(double elevation_rad)
{
    double degrees = elevation_rad / CAIRN_DEGREE;
    return degrees >= CAIRN_ELEVATION_BINS ? CAIRN_ELEVATION_BINS - 1
           : degrees > 0                   ? (size_t)degrees
                                           : 0;
}

bool cairn_calibration_suits(const struct cairn_calibration *calibration, double interval_s)
{
    return calibration &&
           fabs(interval_s - calibration->interval_s) <= 0.1 * calibration->interval_s;
}

/* Falls from 1 at the horizon to 0.1 at 30°: the shape of multipath and of the antenna's gain. */
static double lowness(double elevation_rad)
{
    return 1 / cairn_square(cairn_square(1 + (elevation_rad > 0 ? 1.5 * elevation_rad : 0)));
}

static double default_sigma(unsigned quantity, struct cairn_aspect aspect)
{
    double low = lowness(aspect.elevation_rad);
    double step_s = aspect.interval_s > 1 ? aspect.interval_s : 1;
    /* GLONASS's code is noisier, and its clocks wander more from second to second. */
    double system = aspect.system == CAIRN_GLONASS ? 2 : 1;
    switch (quantity) {
    case CAIRN_MONITOR_DIVERGENCE:
        return system * (0.004 + 0.025 * low) * (1 + step_s / CAIRN_CCD_TAU_S);
    case CAIRN_MONITOR_INNOVATION:
        return system * (0.5 + 2 * low);
    case CAIRN_MONITOR_ACCELERATION:
        return 0.002 + 0.002 * low;
    case CAIRN_MONITOR_RAMP:
        return 0.01 + 0.01 * low;
    case CAIRN_MONITOR_STEP:
        return (0.015 + 0.02 * low) * sqrt(step_s);
    case CAIRN_MONITOR_SIGNAL:
        return 2.5;
    default:
        return cairn_code_sigma_m(aspect.elevation_rad, NAN);
    }
}

double cairn_monitor_sigma(const struct cairn_calibration *calibration, unsigned quantity,
                           struct cairn_aspect aspect)
{
    double sigma = 0;
    if (cairn_calibration_suits(calibration, aspect.interval_s))
        sigma =
            calibration->sigmas[aspect.system][quantity][cairn_elevation_bin(aspect.elevation_rad)];
    return sigma > 0 ? sigma : default_sigma(quantity, aspect);
}

double cairn_monitor_threshold(const struct cairn_calibration *calibration,
                               enum cairn_monitor monitor, struct cairn_aspect aspect)
{
    switch (monitor) {
    case CAIRN_MONITOR_LOCK:
        return MOST_LOSSES_OF_LOCK;
    case CAIRN_MONITOR_CORRECTION:
        return LARGEST_CORRECTION_M;
    case CAIRN_MONITOR_RATE:
        return LARGEST_RATE_M_S;
    case CAIRN_MONITOR_EPHEMERIS:
        return LARGEST_EPHEMERIS_CHANGE_M;
    default:
        return (monitor == CAIRN_MONITOR_DIVERGENCE ? DIVERGENCE_SIGMAS : SIGMAS) *
               cairn_monitor_sigma(calibration, monitor, aspect);
    }
}

double cairn_expected_cn0_dbhz(const struct cairn_calibration *calibration,
                               struct cairn_aspect aspect)
{
    double mean_dbhz = 0;
    if (cairn_calibration_suits(calibration, aspect.interval_s))
        mean_dbhz = calibration->cn0_dbhz[aspect.system][cairn_elevation_bin(aspect.elevation_rad)];
    return mean_dbhz > 0 ? mean_dbhz : 44 - 20 * lowness(aspect.elevation_rad);
}
