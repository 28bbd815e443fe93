/* Decides which of a radar's aids are in use. */
#ifndef CAIRN_RADAR_REVIEW_H
#define CAIRN_RADAR_REVIEW_H

#include "radar/fit.h"

/* The log odds at which an aid's echo is taken to have gone. */
#define CAIRN_AID_GONE 20.0

/* Sets aside the aids that plots of this noise cannot tell apart, and seeks the others again. */
void cairn_review_crowding(struct cairn_watches watches, const double sigma[CAIRN_POLAR_AXES]);

/*
 * After a scan that bore the solution out: drops the aids whose echoes have gone or are out of
 * place, and takes up those whose echoes are steadily where they should be.
 */
void cairn_review_aids(struct cairn_watches watches, const struct cairn_bias_fit *solution,
                       const struct cairn_radar *radar);

#endif
