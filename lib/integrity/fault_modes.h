/* The ways in which a problem's measurements can fail, the likeliest first. */
#ifndef CAIRN_INTEGRITY_FAULT_MODES_H
#define CAIRN_INTEGRITY_FAULT_MODES_H

#include "core/heap.h"
#include "integrity/subsets.h"

/* At most this many modes are looked at, each of at most this many faults at once. */
#define CAIRN_MODE_LIMIT 2000
#define CAIRN_MODE_FAULTS 4

#define CAIRN_EVENTS (CAIRN_MEASUREMENTS + CAIRN_GROUPS)

/* A set of independent events, each the failure of one measurement or of one group. */
struct cairn_fault_mode {
    struct cairn_heap_item queued;
    double odds; /* its probability over that of no fault; so, a little above its probability */
    size_t count;
    unsigned char events[CAIRN_MODE_FAULTS];
};

/* Zeroed, it is ready. It allocates only while it meets longer lists than before. */
struct cairn_fault_modes {
    const struct cairn_problem *problem;
    size_t most_faults;
    double fault_free; /* the probability of no fault */
    size_t event_count;
    struct cairn_event {
        double odds;
        int measurement, group; /* one is CAIRN_NONE */
    } events[CAIRN_EVENTS];
    struct cairn_heap queue;
    size_t made, taken;
    struct cairn_fault_mode modes[2 * CAIRN_MODE_LIMIT + 1];
};

void cairn_fault_modes_start(struct cairn_fault_modes *modes, const struct cairn_problem *problem,
                             size_t most_faults);
void cairn_fault_modes_release(struct cairn_fault_modes *modes);

/* The likeliest mode not yet taken; NULL when none is left, or at the limit. */
const struct cairn_fault_mode *cairn_fault_modes_next(struct cairn_fault_modes *modes);

/* The measurements that the mode spoils, each once. `room` is for CAIRN_MEASUREMENTS of them. */
struct cairn_omission cairn_fault_mode_omission(const struct cairn_fault_modes *modes,
                                                const struct cairn_fault_mode *mode, size_t *room);

#endif
