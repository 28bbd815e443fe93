/* A weighted least-squares position from ranges, whatever model made them. */
#ifndef CAIRN_GNSS_FIX_H
#define CAIRN_GNSS_FIX_H

#include "core/geodesy.h"
#include "gnss/sat.h"

#include <stddef.h>

#define CAIRN_FIX_ROWS 96
#define CAIRN_FIX_CLOCKS 16

struct cairn_row {
    /* From the caller: */
    cairn_sat sat;
    unsigned clock_key;            /* rows with the same key share a receiver clock */
    struct cairn_vec3 satellite_m; /* at transmission */
    double pseudorange_m;          /* with the satellite's clock and any correction applied */
    const void *source;            /* for the caller's model */
    double broadcast_sigma_m;      /* likewise */
    bool dual;                     /* ionosphere-free */
    bool excluded;

    /* From the model, which is given `sight` and `elevation_rad`: */
    double delay_m;      /* in the atmosphere, beyond what the corrections remove */
    double integrity_m2; /* the variance that overbounds the error; its inverse is the weight */
    double accuracy_m2;  /* the variance that is expected */
    double bias_m;       /* the largest nominal bias */

    /* From the solver: */
    bool used;
    size_t clock;
    struct cairn_vec3 sight; /* unit vector to the satellite: east, north, up */
    double elevation_rad;
    double residual_m;
};

struct cairn_fix {
    struct cairn_frame frame; /* at the position */
    size_t count, used, clocks;
    struct cairn_row rows[CAIRN_FIX_ROWS];
};

struct cairn_range_model {
    /*
     * Fills in the model's part of each row that is `used`, for a receiver at the frame's origin.
     */
    void (*apply)(const void *context, struct cairn_fix *fix);
    const void *context;
    double mask_rad;
};

enum cairn_fix_result {
    CAIRN_FIX_TOO_FEW,
    CAIRN_FIX_NO_SOLUTION,
    CAIRN_FIX_SOLVED,
};

/*
 * Solves for the position and the clocks. `guess_m` saves time and may be NULL or wrong. A row that
 * is alone with its clock says nothing about position, and is not used.
 */
enum cairn_fix_result cairn_fix_solve(struct cairn_fix *fix, const struct cairn_range_model *model,
                                      const struct cairn_vec3 *guess_m);

/* The weighted sum of squared residuals, by the accuracy variances. */
double cairn_fix_chi_square(const struct cairn_fix *fix);

#endif
