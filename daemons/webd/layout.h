/* What the page needs to know of the site file: its sections, anchors, masts and buildings. */
#ifndef CAIRN_WEBD_LAYOUT_H
#define CAIRN_WEBD_LAYOUT_H

#include "core/site.h"

/* The JSON of /api/site, to be released with free(); NULL if one of the files is bad. */
char *layout_describe(const struct cairn_site *site, struct cairn_error *error);

#endif
