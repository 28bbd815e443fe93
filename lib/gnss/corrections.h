/* A reference station's code corrections for one epoch. See corrections.proto for the fields. */
#ifndef CAIRN_GNSS_CORRECTIONS_H
#define CAIRN_GNSS_CORRECTIONS_H

#include "core/geodesy.h"
#include "gnss/ephemeris.h"
#include "gnss/epoch.h"

/* The numbers are those of Correction.Reason. */
enum cairn_withheld {
    CAIRN_NOT_WITHHELD,
    CAIRN_WITHHELD_NO_EPHEMERIS,
    CAIRN_WITHHELD_UNHEALTHY,
    CAIRN_WITHHELD_MASKED,
    CAIRN_WITHHELD_NO_SIGNAL,
    CAIRN_WITHHELD_CODE_OUTLIER,
    CAIRN_WITHHELD_STATION_POSITION,
    CAIRN_WITHHELD_MONITOR,
    CAIRN_WITHHELD_RECEIVER,
    CAIRN_WITHHELD_POSITION_DOMAIN,
    CAIRN_WITHHELD_IONOSPHERE,
};

/* At most this many receivers are averaged. */
#define CAIRN_RECEIVERS 4

struct cairn_correction {
    cairn_sat sat;
    bool usable;
    enum cairn_withheld reason;
    char code[3];
    struct cairn_bearing bearing; /* NaN without an ephemeris */
    struct cairn_ephemeris_id ephemeris;
    double correction_m, rate_m_s;
    double sigma_m, rate_sigma_m_s;
    double smoothing_lag_s;
    double slant_gradient_sigma; /* metres per metre; 0 unless it is raised for this satellite */
    unsigned receivers;          /* in the mean; 0 or 1 for one alone, which has no B-values */
    double b_values_m[CAIRN_RECEIVERS];

    /* Known only at the station: */
    double expected_m;       /* the path less the satellite's clock */
    struct cairn_vec3 sight; /* the bearing as a unit vector */
};

/* How far a position may be from the truth, beyond what its ranges' sigmas say. */
struct cairn_doubt {
    double horizontal_m, vertical_m;
};

struct cairn_corrections {
    cairn_time time;
    double interval_s;
    bool has_position;
    struct cairn_vec3 ecef_m;
    struct cairn_doubt doubt;
    double gradient_sigma; /* of the vertical delay, metres per metre; 0 if not stated */
    size_t receivers;      /* that the B-values are of; 0 if there are none */
    size_t count;
    struct cairn_correction sats[CAIRN_EPOCH_SATS];
};

static inline void cairn_correction_withhold(struct cairn_correction *correction,
                                             enum cairn_withheld reason)
{
    correction->usable = false;
    correction->reason = reason;
}

/* The satellite's correction, usable or not; or NULL. */
const struct cairn_correction *cairn_corrections_find(const struct cairn_corrections *corrections,
                                                      cairn_sat sat);

/* Copies only as much as is in use. */
void cairn_corrections_copy(struct cairn_corrections *to, const struct cairn_corrections *from);

#endif
