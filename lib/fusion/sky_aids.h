/* Turns a receiver's epochs into the pseudoranges and rates that aid inertial navigation. */
#ifndef CAIRN_FUSION_SKY_AIDS_H
#define CAIRN_FUSION_SKY_AIDS_H

#include "fusion/aid.h"
#include "gnss/corrections.h"
#include "gnss/standalone.h"

/* Zeroed, it is ready. */
struct cairn_sky_aids {
    /*
     * Either may have no rows. Without Doppler the rates come from the carrier's change since the
     * last epoch, and belong to the time half way there.
     */
    struct cairn_aid ranges, rates;

    /* Private */
    struct cairn_fix fix;
    cairn_time last;
    double carriers_m[CAIRN_RANGING_SATS];
};

struct cairn_sky_request {
    const struct cairn_epoch *epoch;
    struct cairn_positioning from;
    const struct cairn_corrections *corrections; /* or NULL */
    const struct cairn_vec3 *near_m;             /* for too few satellites to tell; or NULL */
    double speed_m_s;
};

void cairn_sky_aids_update(struct cairn_sky_aids *aids, const struct cairn_sky_request *request);

#endif
