/* Tells the bus what a station's monitors read and what its executive decided. */
#ifndef CAIRN_GNSS_REFD_REPORT_H
#define CAIRN_GNSS_REFD_REPORT_H

#include "gnss-refd/commons.h"
#include "monitor/executive.h"

/* Set `commons` and `name`, and zero the rest. */
struct report {
    struct commons *commons;
    const char *name;
    unsigned too_slow; /* a bit for each monitor that cannot run at the last epoch's rate */
    bool alarmed[CAIRN_RANGING_SATS];
    size_t satellite_alarms, clock_jumps;
};

/* The epoch's corrections and readings are those in the commons. */
void report_epoch(struct report *report, const struct cairn_executive *executive,
                  const struct cairn_ranges *ranges, bool calibrated);

#endif
