/*
 * Between the GNSS algorithms' plain structs and their messages.
 *
 * Encoding builds the message in the arena. Decoding trusts nothing: it leaves out any part that
 * is malformed, since a message may come from any publisher.
 */
#ifndef CAIRN_NODE_GNSS_MESSAGES_H
#define CAIRN_NODE_GNSS_MESSAGES_H

#include "cairn/v1/corrections.pb-c.h"
#include "cairn/v1/ephemeris.pb-c.h"
#include "cairn/v1/observations.pb-c.h"
#include "core/memory.h"
#include "gnss/corrections.h"
#include "gnss/tracker.h"
#include "node/node.h"

/* The satellite's name, in the arena; and the satellite of a name, or 0. */
char *cairn_sat_encode(cairn_sat sat, struct cairn_arena *arena);
cairn_sat cairn_sat_decode(const char *name);

Cairn__V1__Observations *cairn_epoch_encode(const struct cairn_epoch *epoch,
                                            struct cairn_arena *arena);
void cairn_epoch_decode(const Cairn__V1__Observations *message, struct cairn_epoch *epoch);

Cairn__V1__Corrections *cairn_corrections_encode(const struct cairn_corrections *corrections,
                                                 struct cairn_arena *arena);
void cairn_corrections_decode(const Cairn__V1__Corrections *message,
                              struct cairn_corrections *corrections);

Cairn__V1__EphemerisId *cairn_ephemeris_id_encode(struct cairn_ephemeris_id id,
                                                  struct cairn_arena *arena);
struct cairn_ephemeris_id cairn_ephemeris_id_decode(const Cairn__V1__EphemerisId *message);

Cairn__V1__Ephemeris *cairn_ephemeris_encode(const struct cairn_ephemeris *ephemeris,
                                             struct cairn_arena *arena);

Cairn__V1__Klobuchar *cairn_klobuchar_encode(const struct cairn_klobuchar *model,
                                             struct cairn_arena *arena);

/* Keeps `navigation` filled with the site's broadcast data for as long as the node runs. */
void cairn_navigation_subscribe(struct cairn_node *node, struct cairn_navigation *navigation);

/* Raises or clears the section's NO_EPHEMERIS alarm. False while it is raised. */
bool cairn_navigation_check(struct cairn_node *node, const char *section,
                            const struct cairn_navigation *navigation,
                            const struct cairn_ranges *ranges);

#endif
