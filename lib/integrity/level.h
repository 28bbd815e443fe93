/* Solves for a protection level: the distance at which a sum of Gaussian tails equals a risk. */
#ifndef CAIRN_INTEGRITY_LEVEL_H
#define CAIRN_INTEGRITY_LEVEL_H

#include <gsl/gsl_roots.h>
#include <stddef.h>

/* The sigmas beyond which one tail holds this probability; none if that is a half or more. */
double cairn_tail_sigmas(double probability);

/* weight Q((level - offset) / sigma); the whole weight where the level is below the offset. */
struct cairn_tail {
    double weight, offset_m, sigma_m;
};

/*
 * Never below the root, and within 0.1 mm of it. The first tail's weight must exceed twice the
 * risk. `solver` is a GSL bracketing solver. The tails are overwritten. NaN if one is not finite.
 */
double cairn_level_m(gsl_root_fsolver *solver, struct cairn_tail *tails, size_t count, double risk);

#endif
