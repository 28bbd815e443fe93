/* Makes corrections from the ranges of a receiver at a known point. */
#ifndef CAIRN_GNSS_REFERENCE_H
#define CAIRN_GNSS_REFERENCE_H

#include "gnss/corrections.h"
#include "gnss/standalone.h"

struct cairn_reference;

struct cairn_reference *cairn_reference_create(void);
void cairn_reference_destroy(struct cairn_reference *reference);

/*
 * One correction for each range, in the same order, from the first epoch on. Each constellation's
 * have a median of zero, which takes out the receiver's clock. With a NULL `antenna` all are
 * withheld.
 */
void cairn_reference_update(struct cairn_reference *reference, const struct cairn_positioning *from,
                            const struct cairn_frame *antenna, struct cairn_corrections *out);

/*
 * The signal's path to the antenna less the satellite's clock: what a perfect receiver would read.
 */
double cairn_reference_expected_m(const struct cairn_ephemeris *set, cairn_time time,
                                  double pseudorange_m, const struct cairn_frame *antenna);

#endif
