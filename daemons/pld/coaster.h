/* Keeps a rover's last assured fix, and coasts from it. */
#ifndef CAIRN_PLD_COASTER_H
#define CAIRN_PLD_COASTER_H

#include "gnss/coast.h"
#include "pld/guard.h"

/* Zeroed, it has no anchor. */
struct coaster {
    struct cairn_anchor anchor;
    double accuracy_m[CAIRN_AXES];
    Cairn__V1__Integrity__Mode origin;  /* of the assured fix */
    cairn_time since;                   /* its time */
    struct cairn_allocation allocation; /* for all its legs */
    unsigned legs;
};

/* The answer has levels, and was made from these ranges. */
void coaster_anchor(struct coaster *coaster, const struct answer *answer,
                    const struct cairn_ranges *ranges, double ionosphere_factor);

/* An answer with levels, or none: coasting that has failed once is over. */
void coaster_solve(struct coaster *coaster, struct guard guard,
                   const struct cairn_positioning *from, struct answer *answer);

#endif
