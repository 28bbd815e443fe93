/* The file that a command's --output names. */
#ifndef CAIRN_TOOL_OUTPUT_H
#define CAIRN_TOOL_OUTPUT_H

#include "core/site.h"

/*
 * Fails if the path is a recording, the site file, or a file that the site names by any key but
 * `own_key`. The site and the key may be NULL.
 */
bool output_check(const char *path, const struct cairn_site *site, const char *own_key,
                  struct cairn_error *error);

/* Whether the output exists, and is that same file. Either path may be NULL. */
bool output_is(const char *path, const char *other_path);

/* Checks the path, and sends standard output there. With NULL it does nothing. */
bool output_open(const char *path, const struct cairn_site *site, struct cairn_error *error);

/* Whether all that was printed has been written. */
bool output_finish(struct cairn_error *error);

#endif
