/* A pld that serves only some of a site's rovers. */
#ifndef CAIRN_PLD_SHARE_H
#define CAIRN_PLD_SHARE_H

#include "node/live.h"

/* Restricts the site, and gives up watching separation if a watched rover is served elsewhere. */
bool share_take(struct cairn_site *site, const struct cairn_live_options *options,
                struct cairn_error *error);

#endif
