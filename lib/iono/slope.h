/* Gradients of the slant delay at L1, and the check of one by a single frequency. */
#ifndef CAIRN_IONO_SLOPE_H
#define CAIRN_IONO_SLOPE_H

#include "iono/tec.h"

/* One sigma of the vertical delay's gradient on a quiet day. */
#define CAIRN_QUIET_GRADIENT (4 * CAIRN_MM_KM)

/* The numbers are those of SatelliteGradient.Verdict. */
enum cairn_slope_verdict {
    CAIRN_ORDINARY,
    CAIRN_SUSPECTED,
    CAIRN_CONFIRMED,
};

/* Slopes are in metres per metre. */
struct cairn_slope {
    cairn_sat sat;
    struct cairn_sight sight;
    double slope, sigma;
    double single_slope; /* by the first band alone; NaN where that is too noisy to mean anything */
    bool single_agrees;
    enum cairn_slope_verdict verdict; /* set by cairn_jury_judge() */
};

/* The size from which a slope is beyond a limit, and beyond its own noise. */
double cairn_slope_threshold(const struct cairn_slope *slope, double limit);

struct cairn_slopes {
    cairn_time time;
    size_t count;
    struct cairn_slope sats[CAIRN_EPOCH_SATS];
};

/*
 * Whether half of code less carrier has followed the two carriers since the delay was last calm. A
 * fault of the second band, or a slip, moves them differently. Zeroed, it is ready.
 */
struct cairn_single_check {
    double count, offset_m; /* the mean of single less dual while calm */
    double calm_m;          /* the dual delay when it was last calm */
    double misfit_m;        /* single less dual, less the offset */
};

/* Below this slope a delay counts as calm. */
#define CAIRN_CALM_SLOPE (75 * CAIRN_MM_KM)

struct cairn_single_sample {
    double dual_m, single_m, sigma_m;
    bool calm;
};

bool cairn_single_check_update(struct cairn_single_check *check, struct cairn_single_sample sample);

/* Decides which slopes are extreme, and whether anything else bears them out. */
struct cairn_jury;

struct cairn_jury *cairn_jury_create(void);
void cairn_jury_destroy(struct cairn_jury *jury);

/*
 * Sets each verdict. `witness` stands for the pair or station that measured the slopes. Give one
 * jury the slopes of one method: a pair and its own station's time step share their faults.
 */
void cairn_jury_judge(struct cairn_jury *jury, const void *witness, double extreme,
                      struct cairn_slopes *slopes);

#endif
