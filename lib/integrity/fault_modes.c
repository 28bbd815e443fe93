#include "integrity/fault_modes.h"

#include <string.h>

static void add_event(struct cairn_fault_modes *modes, double prior, int measurement, int group)
{
    if (prior <= 0)
        return;
    struct cairn_event event = {prior / (1 - prior), measurement, group};
    size_t place = modes->event_count++;
    for (; place > 0 && modes->events[place - 1].odds < event.odds; place--)
        modes->events[place] = modes->events[place - 1];
    modes->events[place] = event;
    modes->fault_free *= 1 - prior;
}

/* Queues the mode made of the first `kept` events of `from`, and `event`. */
static void offer(struct cairn_fault_modes *modes, const struct cairn_fault_mode *from, size_t kept,
                  size_t event)
{
    if (event >= modes->event_count || kept >= modes->most_faults)
        return;
    struct cairn_fault_mode *mode = &modes->modes[modes->made];
    *mode = (struct cairn_fault_mode){.odds = 1, .count = kept + 1};
    for (size_t i = 0; i <= kept; i++) {
        mode->events[i] = i < kept ? from->events[i] : (unsigned char)event;
        mode->odds *= modes->events[mode->events[i]].odds;
    }
    /* Positive doubles are in the same order as their bits. */
    memcpy(&mode->queued.key, &mode->odds, sizeof mode->odds);
    mode->queued.key = -mode->queued.key;
    mode->queued.tie = (int64_t)modes->made++;
    cairn_heap_put(&modes->queue, &mode->queued);
}

void cairn_fault_modes_start(struct cairn_fault_modes *modes, const struct cairn_problem *problem,
                             size_t most_faults)
{
    modes->most_faults = most_faults < CAIRN_MODE_FAULTS ? most_faults : CAIRN_MODE_FAULTS;
    modes->problem = problem;
    modes->fault_free = 1;
    modes->event_count = modes->made = modes->taken = modes->queue.count = 0;

    bool present[CAIRN_GROUPS] = {false};
    for (size_t i = 0; i < problem->count; i++) {
        add_event(modes, problem->measurements[i].prior, (int)i, CAIRN_NONE);
        if (problem->measurements[i].group != CAIRN_NONE)
            present[problem->measurements[i].group] = true;
    }
    for (int group = 0; group < CAIRN_GROUPS; group++)
        if (present[group])
            add_event(modes, problem->group_priors[group], CAIRN_NONE, group);
    offer(modes, NULL, 0, 0);
}

void cairn_fault_modes_release(struct cairn_fault_modes *modes)
{
    cairn_heap_release(&modes->queue);
}

/*
 * With the events in falling order, each set has two successors that are no likelier than itself:
 * its last event swapped for the next, and the next added. Together they reach every set once.
 */
const struct cairn_fault_mode *cairn_fault_modes_next(struct cairn_fault_modes *modes)
{
    struct cairn_fault_mode *mode = (struct cairn_fault_mode *)cairn_heap_first(&modes->queue);
    if (!mode || modes->taken == CAIRN_MODE_LIMIT)
        return NULL;
    modes->taken++;
    cairn_heap_remove(&modes->queue, &mode->queued);
    size_t next = mode->events[mode->count - 1] + 1U;
    offer(modes, mode, mode->count - 1, next);
    offer(modes, mode, mode->count, next);
    return mode;
}

struct cairn_omission cairn_fault_mode_omission(const struct cairn_fault_modes *modes,
                                                const struct cairn_fault_mode *mode, size_t *room)
{
    const struct cairn_measurement *measurements = modes->problem->measurements;
    struct cairn_omission omission = {CAIRN_NONE, 0, room};
    /* A bit for each failed group, shifted by one so that CAIRN_NONE's is never set. */
    unsigned groups = 0;
    for (size_t e = 0; e < mode->count; e++) {
        int group = modes->events[mode->events[e]].group;
        if (group == CAIRN_NONE)
            continue;
        for (size_t i = 0; groups && i < modes->problem->count; i++)
            if (measurements[i].group == group)
                room[omission.count++] = i;
        omission.group = groups ? omission.group : group;
        groups |= 2U << group;
    }
    for (size_t e = 0; e < mode->count; e++) {
        int i = modes->events[mode->events[e]].measurement;
        if (i != CAIRN_NONE && !(groups >> (measurements[i].group + 1) & 1))
            room[omission.count++] = (size_t)i;
    }
    return omission;
}
