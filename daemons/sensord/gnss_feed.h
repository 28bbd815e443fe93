/* How the GNSS formats emit what they have decoded. `feed` is a struct feed. */
#ifndef CAIRN_SENSORD_GNSS_FEED_H
#define CAIRN_SENSORD_GNSS_FEED_H

#include "gnss/atmosphere.h"
#include "gnss/ephemeris.h"
#include "gnss/epoch.h"
#include "sensord/feed.h"

void feed_epoch(void *feed, const struct cairn_epoch *epoch);
void feed_ephemeris(void *feed, const struct cairn_ephemeris *ephemeris, cairn_time from);
void feed_klobuchar(void *feed, const struct cairn_klobuchar *model, cairn_time from);

/* `bits` are a message's 226, in 29 bytes. */
void feed_sbas(void *feed, int prn, const uint8_t *bits, cairn_time from);

#endif
