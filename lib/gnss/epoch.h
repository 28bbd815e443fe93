/* What a receiver measured at one instant. Absent numbers are NaN. */
#ifndef CAIRN_GNSS_EPOCH_H
#define CAIRN_GNSS_EPOCH_H

#include "core/timescale.h"
#include "core/vector.h"
#include "gnss/sat.h"

#include <stddef.h>
#include <string.h>

#define CAIRN_EPOCH_SATS 160
#define CAIRN_SAT_SIGNALS 24

/* Two receivers' epochs are the same epoch if their clocks' readings are this close. */
#define CAIRN_SAME_EPOCH (25 * CAIRN_MILLISECOND)

struct cairn_signal {
    char code[3]; /* band and attribute as in RINEX 3.04: "1C" */
    bool loss_of_lock;
    bool half_cycle;
    double pseudorange_m, carrier_cycles, doppler_hz, cn0_dbhz;
};

struct cairn_observation {
    cairn_sat sat;
    int glonass_channel; /* or CAIRN_NO_CHANNEL */
    size_t count;
    struct cairn_signal signals[CAIRN_SAT_SIGNALS];
};

struct cairn_epoch {
    cairn_time time;   /* by the receiver's clock */
    double interval_s; /* nominal; 0 if not stated */
    bool restarted;    /* no carrier is continuous with the epoch before */
    bool has_stated_position;
    bool stated_roughly;             /* as in a RINEX header, rather than as a survey */
    struct cairn_vec3 stated_ecef_m; /* of the antenna */
    size_t count;
    bool obtained[CAIRN_SATS]; /* since it was begun; this spares the search for a new one */
    struct cairn_observation sats[CAIRN_EPOCH_SATS];
};

/* As CAIRN_SAME_EPOCH, but narrow enough that only one of a fast receiver's epochs can match. */
cairn_time cairn_epoch_tolerance(double interval_s);

/* Whether a receiver whose last epoch was at `last` should have another by `time`. */
bool cairn_epoch_is_due(cairn_time time, cairn_time last, double interval_s);

/* Empties the epoch without touching its large array. */
void cairn_epoch_begin(struct cairn_epoch *epoch, cairn_time time);

/* The satellite's observation, added empty if it is new; NULL if the epoch is full. */
struct cairn_observation *cairn_epoch_obtain(struct cairn_epoch *epoch, cairn_sat sat);

/* The signal with that code, added with nothing measured if it is new; NULL if there is no room. */
static inline struct cairn_signal *cairn_observation_obtain(struct cairn_observation *observation,
                                                            const char *code)
{
    for (size_t i = observation->count; i-- > 0;)
        if (memcmp(observation->signals[i].code, code, 2) == 0)
            return &observation->signals[i];
    if (observation->count == CAIRN_SAT_SIGNALS)
        return NULL;

    struct cairn_signal *signal = &observation->signals[observation->count++];
    *signal = (struct cairn_signal){
        .pseudorange_m = NAN,
        .carrier_cycles = NAN,
        .doppler_hz = NAN,
        .cn0_dbhz = NAN,
    };
    memcpy(signal->code, code, 2);
    return signal;
}

#endif
