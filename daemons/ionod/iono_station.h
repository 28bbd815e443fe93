/* One station, as ionod watches it. */
#ifndef CAIRN_IONOD_IONO_STATION_H
#define CAIRN_IONOD_IONO_STATION_H

#include "iono/scintillation.h"
#include "iono/time_step.h"
#include "ionod/reports.h"
#include "ionod/space_weather.h"

/* So many seconds' delays are kept for a neighbour whose data comes late. */
#define RECENT_DELAYS 16

/* What the stations share. From the arena on, it is working space. */
struct iono_commons {
    struct cairn_node *node;
    struct cairn_navigation *navigation;
    struct space_weather *weather;
    struct cairn_jury *pair_jury, *step_jury;
    size_t count;
    struct iono_station *stations;
    struct cairn_arena arena;
    struct cairn_epoch epoch;
    struct cairn_indices indices;
    struct cairn_slopes slopes;
    struct cairn_advice advice;
};

struct iono_station {
    struct iono_commons *commons;
    struct reporter reporter;
    struct cairn_advisor_settings settings;
    double reach_m; /* of its pairs */

    struct cairn_vec3 ecef_m;
    struct cairn_sights *sights; /* NULL while the place is unknown */
    struct cairn_scintillation *scintillation;
    struct cairn_tec *tec;
    struct cairn_step_track *step_tracks[CAIRN_RANGING_SATS];
    struct cairn_advisor *advisor;

    cairn_time last;
    cairn_time paired;      /* when a pair last gave it slopes */
    cairn_time had_indices; /* from a scintillation receiver */
    struct cairn_delays recent[RECENT_DELAYS];
    size_t taken; /* the newest is recent[taken % RECENT_DELAYS] */

    struct station_pair **pairs;
    size_t pair_count, pair_capacity;
};

void iono_station_open(struct iono_station *station, struct iono_commons *commons,
                       const struct cairn_section *section);
void iono_station_close(struct iono_station *station);

#endif
