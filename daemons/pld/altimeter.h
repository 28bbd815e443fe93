/* A rover's barometer, corrected by its station's. */
#ifndef CAIRN_PLD_ALTIMETER_H
#define CAIRN_PLD_ALTIMETER_H

#include "integrity/height.h"
#include "node/node.h"

struct altimeter;

/*
 * Subscribes to both. NULL if the rover has no station: pressure alone is hundreds of metres off.
 */
struct altimeter *altimeter_create(struct cairn_node *node, const struct cairn_section *section);
void altimeter_destroy(struct altimeter *altimeter);

/* These accept a NULL altimeter. */

/* Calls `arrived` after each of the rover's readings. */
void altimeter_watch(struct altimeter *altimeter, void (*arrived)(void *context), void *context);

/* Whether a reading is due by an epoch at `time`, and has not come. */
bool altimeter_awaited(const struct altimeter *altimeter, cairn_time time);

/* The antenna's height at an epoch, for a rover near `near_m`; NaN if there is none. */
struct cairn_height altimeter_height(const struct altimeter *altimeter, cairn_time time,
                                     struct cairn_vec3 near_m);

#endif
