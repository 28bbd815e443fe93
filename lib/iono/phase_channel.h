/* One signal's detrended phase and intensity over the last minute, in constant memory. */
#ifndef CAIRN_IONO_PHASE_CHANNEL_H
#define CAIRN_IONO_PHASE_CHANNEL_H

#include "core/statistics.h"
#include "iono/indices.h"
#include "iono/phase_filter.h"

#define CAIRN_PHASE_WINDOW_S 60

/* One epoch, as every channel of a receiver sees it. */
struct cairn_phase_clock {
    struct cairn_high_pass design;
    double rate_hz;
    int64_t sample; /* counts at the rate, missed epochs too */
    int64_t second; /* of GPS time */
    bool jumped;    /* the epoch's time is off the beat of the one before */
};

struct cairn_phase_second {
    int64_t second;
    struct cairn_moments phase, own, intensity;
    double changes; /* of the intensity */
};

/* Set the first two, and zero the rest. */
struct cairn_phase_channel {
    char code[3];
    double frequency_hz;

    int64_t sample;
    unsigned known; /* 0: nothing; 1: the phase; 2: its advance too */
    bool half_cycle;
    double cycles, advance_cycles; /* the last phase, and its change in one sample */
    struct cairn_phase_filter filter;
    int64_t settled_second; /* the first that can be used */
    double detrended_rad, cn0_dbhz, intensity;
    struct cairn_phase_second seconds[CAIRN_PHASE_WINDOW_S];
};

/*
 * Takes a sample, and returns whether `detrended_rad` has a settled value. A slip, a loss of lock
 * or a gap restarts the filter; a clock jump or a few missed samples are bridged.
 */
bool cairn_phase_channel_filter(struct cairn_phase_channel *channel,
                                const struct cairn_phase_clock *clock,
                                const struct cairn_signal *signal);

/* Adds the settled value to its second. `common_rad` is what all satellites share at this epoch. */
void cairn_phase_channel_record(struct cairn_phase_channel *channel, int64_t second,
                                double common_rad, double cn0_dbhz);

/*
 * The indices of the minute before `end_second`, and σφ without the common part. False unless the
 * filter was settled for the whole of it.
 */
bool cairn_phase_channel_indices(const struct cairn_phase_channel *channel, int64_t end_second,
                                 double rate_hz, struct cairn_signal_indices *indices,
                                 double *own_rad);

#endif
