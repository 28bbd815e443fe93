/* The serial lines of Decawave's UWB kits. */
#include "cairn/v1/motion_sensors.pb-c.h"
#include "formats/decawave.h"
#include "node/fields.h"
#include "sensord/line_format.h"

/* A longer step of the radio's clock is a reset or a damaged digit. */
#define LONGEST_STEP_MS 60000U

/* It dates a file's rounds. */
struct clock {
    cairn_time time, interval; /* of the last round, and between untimed rounds */
    uint32_t clock_ms;
    bool begun;
};

static bool recognise(const struct sample *sample)
{
    const char *bytes = sample->bytes;
    size_t size = sample->size;
    struct cairn_lines lines = {0};
    struct cairn_line line;
    struct cairn_decawave_round round;
    while (cairn_lines_next(&lines, &bytes, &size, &line))
        if (cairn_decawave_parse(&line, &round) == CAIRN_DECAWAVE_ROUND)
            return true;
    return false;
}

static void *create(struct feed *feed, struct cairn_error *error)
{
    cairn_time start = 0;
    if (!feed_start(feed, &start, error))
        return NULL;
    struct line_input *input = line_format_create(feed, error);
    *(struct clock *)input->state = (struct clock){
        start, .interval = cairn_span(1 / cairn_section_number(feed->section, "round_rate_hz"))};
    return input;
}

static cairn_time time_of(struct clock *clock, uint32_t clock_ms)
{
    uint32_t step_ms = clock_ms - clock->clock_ms;
    if (clock->begun)
        clock->time +=
            clock_ms && step_ms <= LONGEST_STEP_MS ? step_ms * CAIRN_MILLISECOND : clock->interval;
    clock->begun = true;
    clock->clock_ms = clock_ms;
    return clock->time;
}

static bool read_line(struct line_input *input, const struct cairn_line *line,
                      struct cairn_error *error)
{
    (void)error;
    struct feed *feed = input->feed;
    struct clock *clock = input->state;
    struct cairn_decawave_round round;
    enum cairn_decawave_result result = cairn_decawave_parse(line, &round);
    if (result == CAIRN_DECAWAVE_OTHER)
        return true;
    if (result == CAIRN_DECAWAVE_DAMAGED) {
        cairn_damage_report(&feed->damage, line->number, "the ranges are cut short or garbled");
        clock->time += clock->begun && !clock->clock_ms ? clock->interval : 0;
        return true;
    }
    cairn_time time = feed->arrival ? feed->arrival : time_of(clock, round.clock_ms);
    for (size_t i = 0; i < round.count; i++) {
        Cairn__V1__UwbRange *message = CAIRN_MESSAGE(feed->arena, UwbRange, UWB_RANGE);
        message->tag = cairn_arena_string(feed->arena, round.tag);
        message->anchor = cairn_arena_string(feed->arena, round.ranges[i].anchor);
        message->range_m = round.ranges[i].range_m;
        if (round.ranges[i].placed)
            CAIRN_SET_VEC3(message, anchor_m, round.ranges[i].anchor_m, feed->arena);
        feed_emit(feed, line->number, "uwb", time, &message->base);
    }
    return true;
}

static const struct line_format LINES = {sizeof(struct clock), .read = read_line};

const struct format decawave_format = {
    .name = "Decawave TREK1000 or DWM1001 lines",
    .kinds = "walker",
    .recognise = recognise,
    .create = create,
    LINE_FORMAT(LINES),
};
