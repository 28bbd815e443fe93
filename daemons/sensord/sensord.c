#include "sensord/sensord.h"

#include "core/heap.h"
#include "core/url.h"
#include "node/duties.h"
#include "sensord/feeder.h"
#include "sensord/recording.h"

#include <stdlib.h>

/* Beyond this, further files wait closed until they are due: a year of daily files must fit. */
#define WAITING_BYTES (12 << 20)

struct input {
    struct cairn_heap_item queued;
    struct input *next;
    const struct cairn_section *section;
    struct recording *recording;
    bool dated; /* by itself or its section, not by another input */
};

/* One `input` key. */
struct request {
    const struct cairn_section *section;
    size_t index;
    bool done;
};

struct sensord {
    struct cairn_node *node;
    struct input *inputs, **end;
    size_t count, waiting_bytes;
    struct cairn_heap queue;
    size_t playing;   /* inputs of sensor data that have not ended */
    cairn_time start; /* of the first of them */
    struct feeder **feeders;
    size_t feeder_count, feeder_capacity;
    bool only_supporting;
};

static void requeue(struct sensord *sensord, struct input *input)
{
    input->queued.key = recording_due(input->recording);
    if (input->queued.key != CAIRN_NEVER) {
        cairn_heap_put(&sensord->queue, &input->queued);
        return;
    }
    cairn_heap_remove(&sensord->queue, &input->queued);
    sensord->playing -= !recording_format(input->recording)->supporting;
}

/* When the section's files start; failing that the site's; or 0. */
static cairn_time sensed_start(const struct sensord *sensord, const struct cairn_section *section)
{
    cairn_time earliest[3] = {CAIRN_NEVER, CAIRN_NEVER, CAIRN_NEVER};
    for (const struct input *input = sensord->inputs; input; input = input->next) {
        size_t rank =
            recording_format(input->recording)->supporting ? 2 : input->section != section;
        if (input->dated && recording_due(input->recording) < earliest[rank])
            earliest[rank] = recording_due(input->recording);
    }
    for (size_t rank = 0; rank < CAIRN_COUNT(earliest); rank++)
        if (earliest[rank] != CAIRN_NEVER)
            return earliest[rank];
    return 0;
}

static void add_input(struct sensord *sensord, const struct cairn_section *section,
                      struct recording *recording, bool dated)
{
    struct input *input = *sensord->end = CAIRN_NEW(struct input);
    sensord->end = &input->next;
    input->section = section;
    input->recording = recording;
    input->dated = dated;

    /* At equal times, ephemerides go before the observations that need them. */
    bool supporting = recording_format(recording)->supporting;
    input->queued.tie = (int64_t)sensord->count++ + (supporting ? INT32_MIN : 0);
    sensord->playing += !supporting;
    if (!supporting && recording_due(recording) < sensord->start)
        sensord->start = recording_due(recording);
    requeue(sensord, input);

    if (sensord->waiting_bytes + recording_bytes(recording) > WAITING_BYTES)
        recording_park(recording);
    sensord->waiting_bytes += recording_bytes(recording);
}

/* Succeeds without opening it if the file must wait for another to give a date. */
static bool open_file(struct sensord *sensord, struct request *request, bool last_chance,
                      struct cairn_error *error)
{
    struct feed feed = {.section = request->section, .last_chance = last_chance};
    if (!cairn_section_date(request->section, "date", &feed.reference) && last_chance)
        feed.reference = sensed_start(sensord, request->section);

    const char *path = cairn_section_item(request->section, "input", request->index);
    struct recording *recording = recording_open(path, &feed, cairn_node_log(sensord->node), error);
    request->done = recording != NULL;
    if (recording)
        add_input(sensord, request->section, recording, !last_chance);
    return recording || (feed.wants_reference && !last_chance);
}

static bool open_input(struct sensord *sensord, struct request *request, bool last_chance,
                       struct cairn_error *error)
{
    const char *location = cairn_section_item(request->section, "input", request->index);
    if (!cairn_is_url(location))
        return open_file(sensord, request, last_chance, error);
    request->done = true;
    struct feeder *feeder = feeder_open(sensord->node, request->section, location, error);
    if (!feeder)
        return false;
    sensord->feeders = cairn_grow(sensord->feeders, &sensord->feeder_capacity,
                                  sensord->feeder_count + 1, sizeof(void *));
    sensord->feeders[sensord->feeder_count++] = feeder;
    return true;
}

static bool has_sensor(const struct sensord *sensord, const struct cairn_section *section)
{
    for (size_t i = 0; cairn_section_item(section, "input", i); i++)
        if (cairn_is_url(cairn_section_item(section, "input", i)))
            return true;
    for (const struct input *input = sensord->inputs; input; input = input->next)
        if (input->section == section && !recording_format(input->recording)->supporting)
            return true;
    return false;
}

static bool open_inputs(struct sensord *sensord, struct request *requests, size_t count,
                        struct cairn_error *error)
{
    /* A file with no date of its own takes one from the others, so it may need a second turn. */
    for (int turn = 0; turn < 2; turn++)
        for (struct request *request = requests; request < requests + count; request++)
            if (!request->done && !open_input(sensord, request, turn == 1, error))
                return cairn_section_blame(request->section, "input", request->index, error);

    for (const struct request *request = requests; request < requests + count; request++)
        if (request->index == 0 && !has_sensor(sensord, request->section)) {
            cairn_error_set(
                error, "%s: wrong kind of file: it only supports observations, and the %s has none",
                cairn_section_item(request->section, "input", 0),
                cairn_section_kind(request->section));
            return cairn_section_blame(request->section, "input", 0, error);
        }
    return true;
}

static void destroy(void *state)
{
    struct sensord *sensord = state;
    while (sensord->inputs) {
        struct input *input = sensord->inputs;
        sensord->inputs = input->next;
        recording_close(input->recording);
        free(input);
    }
    for (size_t i = 0; i < sensord->feeder_count; i++)
        feeder_close(sensord->feeders[i]);
    free(sensord->feeders);
    cairn_heap_release(&sensord->queue);
    free(sensord);
}

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    struct sensord *sensord = CAIRN_NEW(struct sensord);
    sensord->node = node;
    sensord->end = &sensord->inputs;
    sensord->start = CAIRN_NEVER;

    struct request *requests = NULL;
    size_t count = 0;
    size_t capacity = 0;
    CAIRN_EACH_SECTION (section, cairn_node_site(node), NULL)
        for (size_t index = 0; cairn_section_item(section, "input", index); index++) {
            requests = cairn_grow(requests, &capacity, count + 1, sizeof *requests);
            requests[count++] = (struct request){section, index, false};
        }
    bool good = !requests || open_inputs(sensord, requests, count, error);
    free(requests);
    if (!good) {
        destroy(sensord);
        return NULL;
    }
    /* Beside live streams, navigation files alone are played against the clock. */
    sensord->only_supporting = sensord->feeder_count && !sensord->playing;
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
    for (const struct input *input = sensord->inputs; input; input = input->next)
        recording_summarise(input->recording);
    for (size_t i = 0; i < sensord->feeder_count; i++)
        feeder_summarise(sensord->feeders[i]);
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
