/*
 * The sixth-order Butterworth high-pass that detrends carrier phase, as three causal biquads.
 *
 * Each biquad's numerator is a second difference. The first is taken before anything is rounded, so
 * the filter never holds the 1e9 radians of raw phase, and it starts as if the first phase and
 * Doppler had been removed.
 */
#ifndef CAIRN_IONO_PHASE_FILTER_H
#define CAIRN_IONO_PHASE_FILTER_H

#include <stddef.h>

struct cairn_high_pass {
    double gain;
    double poles[3][2]; /* a1 and a2 of each biquad */
    double settling_s;
};

struct cairn_high_pass cairn_high_pass_design(double cutoff_hz, double rate_hz);

/* Zeroed, it is ready. */
struct cairn_phase_filter {
    double past[3][2]; /* each biquad's last two outputs */
};

/* Takes the phase's second difference, and returns the detrended phase in the same unit. */
static inline double cairn_phase_filter_step(struct cairn_phase_filter *filter,
                                             const struct cairn_high_pass *design, double bend)
{
    double output = 0;
    bend *= design->gain;
#pragma GCC unroll 3
    for (size_t k = 0; k < 3; k++) {
        double *past = filter->past[k];
        output = bend - design->poles[k][0] * past[0] - design->poles[k][1] * past[1];
        bend = (output - past[0]) - (past[0] - past[1]);
        past[1] = past[0];
        past[0] = output;
    }
    return output;
}

#endif
