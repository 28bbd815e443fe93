/* Which daemons a site needs, besides busd and webd. webd watches for the same ones. */
#ifndef CAIRN_NODE_DUTIES_H
#define CAIRN_NODE_DUTIES_H

#include "core/site.h"

bool cairn_site_needs(const struct cairn_site *site, const char *daemon);

/* Walks them in the order in which data flows: pass 0, 1, 2... NULL past the last. */
const char *cairn_needed_daemon(const struct cairn_site *site, size_t index);

#endif
