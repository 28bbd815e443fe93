/* A rover's ranges to fixed transmitters: a table whose rows are gathered into rounds. */
#include "cairn/v1/ranging.pb-c.h"
#include "integrity/transmitters.h"
#include "node/fields.h"
#include "sensord/table_format.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A round ends when a transmitter comes again, or after this long. */
#define LONGEST_ROUND (100 * CAIRN_MILLISECOND)

enum {
    TIME,
    NAME,
    RANGE
};

struct round {
    cairn_time time;
    size_t line, count;
    size_t usual; /* the count of the round before */
    bool sent;
    char names[CAIRN_TRANSMITTER_RANGES][CAIRN_NAME_LIMIT + 1];
    double ranges_m[CAIRN_TRANSMITTER_RANGES];
};

static void send_round(struct round *round, struct feed *feed)
{
    if (!round->count || round->sent)
        return;
    Cairn__V1__TransmitterRanges *out =
        CAIRN_MESSAGE(feed->arena, TransmitterRanges, TRANSMITTER_RANGES);
    out->ranges = CAIRN_LIST(feed->arena, round->count);
    for (size_t i = 0; i < round->count; i++) {
        Cairn__V1__TransmitterRange *range = out->ranges[out->n_ranges++] =
            CAIRN_MESSAGE(feed->arena, TransmitterRange, TRANSMITTER_RANGE);
        range->transmitter = cairn_arena_string(feed->arena, round->names[i]);
        range->range_m = round->ranges_m[i];
    }
    round->sent = true;
    feed_emit(feed, round->line, "transmitter-ranges", round->time, &out->base);
}

/* A stream's round does not wait for the next, once it has as many ranges as the last had. */
static void flush(struct table_input *input, bool ended)
{
    struct round *round = input->state;
    if (ended || (round->usual && round->count >= round->usual))
        send_round(round, input->feed);
}

static bool take_row(void *context, struct cairn_table *table, struct cairn_error *error)
{
    struct table_input *input = context;
    struct round *round = input->state;
    const char *name = cairn_table_text(table, NAME);
    cairn_time time = 0;
    double range_m = 0;
    if (!cairn_table_time(table, TIME, &time, error) ||
        !cairn_table_quantity(table, RANGE, cairn_length_units, &range_m, error))
        return false;
    if (!*name || strlen(name) > CAIRN_NAME_LIMIT)
        return cairn_fail(error, "the transmitter's name is empty or longer than %d bytes",
                          CAIRN_NAME_LIMIT);

    bool again =
        round->count == CAIRN_TRANSMITTER_RANGES || llabs(time - round->time) >= LONGEST_ROUND;
    for (size_t i = 0; i < round->count; i++)
        again |= strcmp(round->names[i], name) == 0;
    if (again || !round->count) {
        send_round(round, input->feed);
        round->usual = round->count;
        round->count = 0;
        round->sent = false;
        round->time = time;
        round->line = cairn_table_line(table);
    }
    snprintf(round->names[round->count], sizeof round->names[0], "%s", name);
    round->ranges_m[round->count++] = range_m;
    return true;
}

static const struct cairn_column COLUMNS[] = {
    [TIME] = {CAIRN_TIME_COLUMN, false},
    [NAME] = {"transmitter mast anchor", false},
    [RANGE] = {"range_m range", false},
};
static const struct table_format TABLE = {
    {COLUMNS, CAIRN_COUNT(COLUMNS), take_row}, sizeof(struct round), flush};

static void *create(struct feed *feed, struct cairn_error *error)
{
    if (cairn_section_has(feed->section, "transmitters"))
        return table_format_create(feed, error);
    cairn_error_set(error, "these are ranges, but the section names no list of transmitters");
    return NULL;
}

const struct format transmitters_format = {
    .name = "a table of ranges (t, transmitter, range_m)",
    .kinds = "rover",
    .create = create,
    TABLE_FORMAT(TABLE),
};
