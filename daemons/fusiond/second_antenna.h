/*
 * A vehicle's second GNSS antenna: pairs its epochs with the first's, and publishes the baseline.
 */
#ifndef CAIRN_FUSIOND_SECOND_ANTENNA_H
#define CAIRN_FUSIOND_SECOND_ANTENNA_H

#include "fusiond/vehicle_gnss.h"
#include "gnss/epoch.h"
#include "node/waiting_room.h"

struct second_antenna;

/* The room, where the first antenna's epochs wait, is reviewed after each of the second's. */
struct second_antenna *second_antenna_create(const struct vehicle_commons *commons,
                                             const struct cairn_section *vehicle,
                                             struct cairn_waiting_room *room);
void second_antenna_destroy(struct second_antenna *antenna);

/* Whether its epoch of that time may still come. */
bool second_antenna_is_behind(const struct second_antenna *antenna, cairn_time time);

/* Publishes the epoch's baseline. True, with a heading, if it was fixed. */
bool second_antenna_heading(struct second_antenna *antenna, const struct cairn_epoch *first,
                            struct cairn_vec3 near_m, struct cairn_vec3 velocity_m_s,
                            struct cairn_aid *heading);

#endif
