/* What a tag measures its ranges to: a walker's UWB anchors, or a rover's transmitters. */
#ifndef CAIRN_FORMATS_BEACONS_H
#define CAIRN_FORMATS_BEACONS_H

#include "core/map.h"
#include "core/site.h"

#define CAIRN_ANCHORS_LIMIT 4096
#define CAIRN_TRANSMITTERS_LIMIT 100000

struct cairn_beacon {
    char name[CAIRN_NAME_LIMIT + 1];
    size_t number; /* from 1 */
    struct cairn_vec3 position_m;
};

/*
 * These two fill an empty map with struct cairn_beacon, or leave it empty if the section has no
 * such file. The caller releases the map, even after an error.
 */

/* From `anchors`, in the file's own frame. */
bool cairn_anchors_load(const struct cairn_section *section, struct cairn_map *anchors,
                        struct cairn_error *error);

/* From `transmitters`, in ECEF. The file has x, y and z if the section has an `origin`. */
bool cairn_transmitters_load(const struct cairn_section *section, struct cairn_map *transmitters,
                             struct cairn_error *error);

/* Names match whatever their letter case and leading zeros. NULL if there is none. */
const struct cairn_beacon *cairn_beacon_find(const struct cairn_map *beacons, const char *name);

/* Adds or moves an anchor that states its own position. Past the limits it does nothing. */
void cairn_anchor_put(struct cairn_map *anchors, const char *name, struct cairn_vec3 position_m);

#endif
