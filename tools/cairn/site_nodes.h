/* Cairn's own daemons, as the commands that run a whole site see them. */
#ifndef CAIRN_TOOL_SITE_NODES_H
#define CAIRN_TOOL_SITE_NODES_H

#include "node/batch.h"

/* In the order in which data flows; the list ends in NULL. */
extern const struct cairn_node_type *const site_nodes[];

#define SITE_PROGRAMS_LIMIT 16

/* Lists the programs that a live site needs, in their order of starting; returns how many. */
size_t site_programs(const struct cairn_site *site, const char **programs);

/* Adds those that the site has work for. */
bool site_nodes_add(struct cairn_batch *batch, const struct cairn_site *site,
                    struct cairn_error *error);

/* Whether they would start: their settings are sound, and each file opens and is recognised. */
bool site_nodes_check(const struct cairn_site *site, struct cairn_log log,
                      struct cairn_error *error);

/* Whether every sensor has input, all of it from files: offline, nothing else can publish. */
bool site_is_recorded(const struct cairn_site *site, struct cairn_error *error);

#endif
