#include "sensord/sensord.h"

#include "core/heap.h"
#include "core/url.h"
#include "node/duties.h"
#include "sensord/feeder.h"
#include "sensord/recording.h"

#include <stdlib.h>

/* Beyond this, further files wait closed until they are due: a year of daily files must fit. */
#define WAITING_BYTES (12 << 20)

/* One `input` key. A section's are side by side. */
struct input {
    struct cairn_heap_item queued;
    const struct cairn_section *section;
    size_t index; /* in the section */
    const char *location;
    struct recording *recording; /* once it is open, it has one of these two */
    struct feeder *feeder;
};

struct sensord {
    struct cairn_node *node;
    struct input *inputs;
    size_t count, opened, waiting_bytes;
    struct cairn_heap queue;
    size_t playing;   /* files of sensor data that have not ended */
    cairn_time start; /* of the first of them */
    bool live, only_supporting;
};

static bool is_supporting(const struct input *input)
{
    return input->recording && recording_format(input->recording)->supporting;
}

static void requeue(struct sensord *sensord, struct input *input)
{
    input->queued.key = recording_due(input->recording);
    if (input->queued.key != CAIRN_NEVER) {
        cairn_heap_put(&sensord->queue, &input->queued);
        return;
    }
    cairn_heap_remove(&sensord->queue, &input->queued);
    sensord->playing -= !is_supporting(input);
}

static void add_recording(struct sensord *sensord, struct input *input)
{
    /* At equal times, ephemerides go before the observations that need them. */
    struct recording *recording = input->recording;
    input->queued.tie = (int64_t)sensord->opened++ + (is_supporting(input) ? INT32_MIN : 0);
    sensord->playing += !is_supporting(input);
    if (!is_supporting(input) && recording_due(recording) < sensord->start)
        sensord->start = recording_due(recording);
    requeue(sensord, input);

    if (sensord->waiting_bytes + recording_bytes(recording) > WAITING_BYTES)
        recording_park(recording);
    sensord->waiting_bytes += recording_bytes(recording);
}

/* Until its last chance, it succeeds without opening a file that needs another to give a date. */
static bool open_input(struct sensord *sensord, struct input *input, struct feed feed,
                       struct cairn_error *error)
{
    feed.section = input->section;
    cairn_section_date(input->section, "date", &feed.reference);
    if (cairn_is_url(input->location))
        input->feeder = feeder_open(sensord->node, input->section, input->location, error);
    else
        input->recording =
            recording_open(input->location, &feed, cairn_node_log(sensord->node), error);
    if (input->recording)
        add_recording(sensord, input);
    sensord->live |= input->feeder != NULL;
    return input->feeder || input->recording || (feed.wants_reference && !feed.last_chance) ||
           cairn_section_blame(input->section, "input", input->index, error);
}

/* When the first of the open files starts, of the supporting ones or of the rest; or 0. */
static cairn_time earliest(const struct input *inputs, const struct input *end, bool supporting)
{
    cairn_time time = CAIRN_NEVER;
    for (const struct input *input = inputs; input < end; input++)
        if (input->recording && is_supporting(input) == supporting &&
            recording_due(input->recording) < time)
            time = recording_due(input->recording);
    return time == CAIRN_NEVER ? 0 : time;
}

/*
 * Opens a section's files that waited: they start with its others, or failing that with the site.
 */
static bool complete_section(struct sensord *sensord, struct input *inputs, const struct input *end,
                             cairn_time site_start, struct cairn_error *error)
{
    cairn_time start = earliest(inputs, end, false);
    struct feed dated = {.reference = start ? start : site_start, .last_chance = true};
    bool senses = false;
    for (struct input *input = inputs; input < end; input++) {
        if (!input->recording && !input->feeder && !open_input(sensord, input, dated, error))
            return false;
        senses |= !is_supporting(input);
    }
    if (senses)
        return true;
    cairn_error_set(error,
                    "%s: wrong kind of file: it only supports observations, and the %s has none",
                    inputs->location, cairn_section_kind(inputs->section));
    return cairn_section_blame(inputs->section, "input", 0, error);
}

static bool open_inputs(struct sensord *sensord, struct cairn_error *error)
{
    struct input *end = sensord->inputs + sensord->count;
    for (struct input *input = sensord->inputs; input < end; input++)
        if (!open_input(sensord, input, (struct feed){0}, error))
            return false;

    cairn_time start = earliest(sensord->inputs, end, false);
    start = start ? start : earliest(sensord->inputs, end, true);
    for (struct input *first = sensord->inputs, *next = first; first < end; first = next) {
        while (next < end && next->section == first->section)
            next++;
        if (!complete_section(sensord, first, next, start, error))
            return false;
    }
    return true;
}

static void destroy(void *state)
{
    struct sensord *sensord = state;
    for (size_t i = 0; i < sensord->count; i++)
        if (sensord->inputs[i].recording)
            recording_close(sensord->inputs[i].recording);
        else if (sensord->inputs[i].feeder)
            feeder_close(sensord->inputs[i].feeder);
    free(sensord->inputs);
    cairn_heap_release(&sensord->queue);
    free(sensord);
}

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    struct sensord *sensord = CAIRN_NEW(struct sensord);
    sensord->node = node;
    sensord->start = CAIRN_NEVER;

    size_t capacity = 0;
    const char *location = NULL;
    CAIRN_EACH_SECTION (section, cairn_node_site(node), NULL)
        for (size_t index = 0; (location = cairn_section_item(section, "input", index)); index++) {
            sensord->inputs =
                cairn_grow(sensord->inputs, &capacity, sensord->count + 1, sizeof *sensord->inputs);
            sensord->inputs[sensord->count++] =
                (struct input){.section = section, .index = index, .location = location};
        }
    if (sensord->inputs && !open_inputs(sensord, error)) {
        destroy(sensord);
        return NULL;
    }
    /* Beside live streams, navigation files alone are played against the clock. */
    sensord->only_supporting = sensord->live && !sensord->playing;
    if (sensord->only_supporting)
        sensord->start = cairn_node_now(node);
    return sensord;
}

static bool wanted(const struct cairn_site *site)
{
    return cairn_site_needs(site, "sensord");
}

static cairn_time due(void *state)
{
    const struct sensord *sensord = state;
    const struct cairn_heap_item *next = cairn_heap_first(&sensord->queue);
    if (!next || !(sensord->playing || sensord->only_supporting))
        return CAIRN_NEVER;
    return next->key > sensord->start ? next->key : sensord->start;
}

static void play(void *state)
{
    struct sensord *sensord = state;
    struct input *input = (struct input *)cairn_heap_first(&sensord->queue);
    recording_play(input->recording, sensord->node);
    requeue(sensord, input);
}

static void finish(void *state)
{
    const struct sensord *sensord = state;
    for (size_t i = 0; i < sensord->count; i++)
        if (sensord->inputs[i].recording)
            recording_summarise(sensord->inputs[i].recording);
        else
            feeder_summarise(sensord->inputs[i].feeder);
}

const struct cairn_node_type sensord_node = {
    .name = "sensord",
    .summary = "Reads a site's inputs and publishes them as raw messages.",
    .create = create,
    .destroy = destroy,
    .wanted = wanted,
    .finish = finish,
    .due = due,
    .play = play,
};
