#include "node/pulse.h"

#include "node/fields.h"
#include "node/host.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>

/* Beyond this many inputs, further ones are reported by kind, so that a heartbeat stays small. */
#define NAMED_INPUTS 200
#define INPUTS_LIMIT 256

struct draft {
    Cairn__V1__Heartbeat *heartbeat;
    struct cairn_arena arena;
    cairn_time now;
};

static int64_t read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * CAIRN_SECOND + now.tv_nsec;
}

cairn_time cairn_steady_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

cairn_time cairn_system_now(void)
{
    cairn_time time = cairn_time_from_unix(read_clock(CLOCK_REALTIME));
    return time < 1 ? 1 : time < CAIRN_TIME_LIMIT ? time : CAIRN_TIME_LIMIT;
}

void cairn_pulse_start(struct cairn_pulse *pulse)
{
    cairn_time now = cairn_steady_now();
    *pulse = (struct cairn_pulse){.started = now, .due = now};
    pulse->clock_offset = cairn_system_now() - now;
    if (getrandom(&pulse->run, sizeof pulse->run, GRND_NONBLOCK) != sizeof pulse->run)
        pulse->run = (uint32_t)now;
}

void cairn_pulse_release(struct cairn_pulse *pulse)
{
    cairn_map_release(&pulse->inputs);
}

void cairn_pulse_heard(struct cairn_pulse *pulse, const char *input, cairn_time now)
{
    cairn_time *heard = cairn_map_find(&pulse->inputs, input);
    char kind[CAIRN_TOPIC_LIMIT + 1];
    if (!heard && pulse->inputs.count >= NAMED_INPUTS) {
        snprintf(kind, sizeof kind, "%.*s/", (int)strcspn(input, "/"), input);
        input = kind;
        heard = cairn_map_find(&pulse->inputs, input);
    }
    if (!heard && pulse->inputs.count < INPUTS_LIMIT)
        heard = cairn_map_obtain(&pulse->inputs, input, sizeof *heard);
    if (heard)
        *heard = now;
}

static void add_counter(void *context, const char *name, void *value)
{
    struct draft *draft = context;
    Cairn__V1__Counter *counter = CAIRN_MESSAGE(&draft->arena, Counter, COUNTER);
    counter->name = (char *)name;
    counter->value = *(uint64_t *)value;
    draft->heartbeat->counters[draft->heartbeat->n_counters++] = counter;
}

static void add_input(void *context, const char *name, void *heard)
{
    struct draft *draft = context;
    Cairn__V1__InputAge *input = CAIRN_MESSAGE(&draft->arena, InputAge, INPUT_AGE);
    input->name = (char *)name;
    input->age_s = cairn_seconds(draft->now - *(cairn_time *)heard);
    draft->heartbeat->inputs[draft->heartbeat->n_inputs++] = input;
}

static void watch_clock(struct cairn_pulse *pulse, struct cairn_node *node, cairn_time offset)
{
    if (llabs(offset - pulse->clock_offset) > 2 * CAIRN_SECOND) {
        ++*cairn_node_counter(node, "clock_steps");
        cairn_log(&node->log, CAIRN_WARNING, "the system's clock has stepped by %+.0f s",
                  cairn_seconds(offset - pulse->clock_offset));
    }
    pulse->clock_offset = offset;
}

void cairn_pulse_beat(struct cairn_pulse *pulse, struct cairn_node *node,
                      Cairn__V1__Heartbeat *heartbeat)
{
    struct draft draft = {heartbeat, .now = cairn_steady_now()};
    cairn_time time = cairn_system_now();
    watch_clock(pulse, node, time - draft.now);
    pulse->due = draft.now + CAIRN_SECOND;

    heartbeat->run = pulse->run;
    heartbeat->uptime_s = cairn_seconds(draft.now - pulse->started);
    heartbeat->counters = CAIRN_LIST(&draft.arena, node->host->counters.count);
    cairn_map_each(&node->host->counters, add_counter, &draft);
    heartbeat->inputs = CAIRN_LIST(&draft.arena, pulse->inputs.count);
    cairn_map_each(&pulse->inputs, add_input, &draft);
    cairn_publish(node, "heartbeat", cairn_node_name(node), time, &heartbeat->base);
    cairn_arena_release(&draft.arena);
}

uint64_t cairn_heartbeat_counter(const Cairn__V1__Heartbeat *heartbeat, const char *name)
{
    for (size_t i = 0; i < heartbeat->n_counters; i++)
        if (strcmp(heartbeat->counters[i]->name, name) == 0)
            return heartbeat->counters[i]->value;
    return 0;
}

bool cairn_tally(uint64_t *count, uint64_t more)
{
    uint64_t before = *count;
    *count = more < UINT64_MAX - before ? before + more : UINT64_MAX;
    return before == 0 || floor(log10((double)before)) < floor(log10((double)*count));
}
