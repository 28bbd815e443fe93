/* What ionod advises about one station's epochs. */
#ifndef CAIRN_GNSS_REFD_ADVICE_H
#define CAIRN_GNSS_REFD_ADVICE_H

#include "gnss/corrections.h"
#include "node/node.h"

struct advice;

/* Subscribes to the station's advisories, and calls `arrived` after each. */
struct advice *advice_create(struct cairn_node *node, const char *station,
                             void (*arrived)(void *context), void *context);
void advice_destroy(struct advice *advice);

/* Whether the epoch's advisory has yet to come. */
bool advice_awaited(const struct advice *advice, cairn_time time);

/*
 * Withholds and de-weights as advised, and sets the gradient sigma: a cautious one with no advice.
 */
void advice_apply(struct advice *advice, struct cairn_corrections *corrections);

#endif
