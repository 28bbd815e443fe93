/*
 * The aids within a radar's range, from its list and from AIS, and which may serve as references.
 */
#ifndef CAIRN_RADAR_BIASD_ROSTER_H
#define CAIRN_RADAR_BIASD_ROSTER_H

#include "cairn/v1/radar.pb-c.h"
#include "core/map.h"
#include "formats/aid_list.h"
#include "node/node.h"
#include "radar/calibrator.h"

#define ROSTER_LIMIT 1000
#define AID_STATE(name) CAIRN__V1__RADAR_AID__STATE__##name

struct roster_entry {
    struct cairn_aton aid;
    bool listed, heard; /* it is in the list; AIS has reported it */
    struct cairn_polar place;
    Cairn__V1__RadarAid__State bar; /* why it is not a reference; SOUGHT if it is one */
};

/* An entry's index is its number in the calibrator. Set the first four, and zero the rest. */
struct roster {
    const struct cairn_section *section;
    const struct cairn_log *log;
    struct cairn_frame antenna;
    struct cairn_radar_calibrator *calibrator;
    struct roster_entry *entries;
    size_t count, capacity;
    struct cairn_map names;
    bool overflowed;
};

/* Enters the aids of the section's list. */
bool roster_load(struct roster *roster, struct cairn_error *error);
void roster_release(struct roster *roster);

/* Enters an aid that AIS has reported, or brings its entry up to date. */
void roster_hear(struct roster *roster, const struct cairn_aton *aid);

bool roster_has_heard(const struct roster *roster, uint32_t mmsi);

/* NULL if there is none of that name. */
const struct roster_entry *roster_find(const struct roster *roster, const char *name);

#endif
