/* Positions that something else has computed: RTKLIB's files, and NMEA. */
#include "formats/nmea_fix.h"
#include "formats/rtklib_pos.h"
#include "node/fields.h"
#include "node/solution_messages.h"
#include "sensord/line_format.h"
#include "sensord/time_of_day.h"

/* With this many fixes and still no RMC, the date must come from elsewhere. */
#define UNDATED_LIMIT 50

static void emit_solution(const struct line_input *input, const struct cairn_solution *solution)
{
    feed_emit(input->feed, input->lines.count, "solution", solution->time,
              &cairn_solution_encode(solution, input->feed->arena)->base);
}

static bool read_pos(struct line_input *input, const struct cairn_line *line,
                     struct cairn_error *error)
{
    struct cairn_solution solution;
    enum cairn_pos_result result = cairn_pos_parse(input->state, line, &solution, error);
    if (result == CAIRN_POS_SOLUTION)
        emit_solution(input, &solution);
    else if (result == CAIRN_POS_DAMAGED)
        cairn_damage_report(&input->feed->damage, line->number, "%s", error->text);
    return result != CAIRN_POS_UNUSABLE;
}

static bool recognise_pos(const struct sample *sample)
{
    return cairn_pos_recognise(sample->bytes, sample->size);
}

static const struct line_format POS_LINES = {sizeof(struct cairn_pos_layout), .read = read_pos};

const struct format rtklib_pos_format = {
    .name = "RTKLIB solutions",
    .kinds = "vehicle",
    .leap = CAIRN_SECOND,
    .recognise = recognise_pos,
    .create = line_format_create,
    LINE_FORMAT(POS_LINES),
};

struct sentences {
    struct cairn_nmea_fix reader;
    size_t given;
};

static void on_solution(void *context, const struct cairn_solution *solution)
{
    const struct line_input *input = context;
    ((struct sentences *)input->state)->given++;
    emit_solution(input, solution);
}

static void on_heading(void *context, cairn_time time, double heading_rad)
{
    const struct line_input *input = context;
    Cairn__V1__TrueHeading *message = CAIRN_MESSAGE(input->feed->arena, TrueHeading, TRUE_HEADING);
    message->heading_deg = heading_rad / CAIRN_DEGREE;
    ((struct sentences *)input->state)->given++;
    feed_emit(input->feed, input->lines.count, "true-heading", time, &message->base);
}

static cairn_time reference(void *context)
{
    const struct line_input *input = context;
    struct cairn_error ignored;
    cairn_time near = 0;
    return feed_reference(input->feed, &near, &ignored) ? middle_of_date(input->feed, near) : 0;
}

static bool is_dated(const struct sentences *sentences, size_t allowed, struct cairn_error *error)
{
    if (sentences->given || sentences->reader.undated <= allowed)
        return true;
    if (!sentences->reader.seen)
        return cairn_fail(error, "its headings have no time: log GGA or RMC with them");
    return cairn_fail(error, "its times have no full date: log RMC too, or set date = YYYY-MM-DD "
                             "in the section");
}

static bool read_nmea(struct line_input *input, const struct cairn_line *line,
                      struct cairn_error *error)
{
    struct sentences *sentences = input->state;
    cairn_nmea_fix_line(&sentences->reader, *line, input->feed->arrival);
    return is_dated(sentences, UNDATED_LIMIT, error);
}

static bool flush_nmea(struct line_input *input, bool ended, struct cairn_error *error)
{
    struct sentences *sentences = input->state;
    if (!ended)
        return true;
    cairn_nmea_fix_finish(&sentences->reader);
    return is_dated(sentences, 0, error);
}

static void *create_nmea(struct feed *feed, struct cairn_error *error)
{
    struct line_input *input = line_format_create(feed, error);
    struct sentences *sentences = input->state;
    sentences->reader.handlers =
        (struct cairn_nmea_fix_handlers){on_solution, on_heading, reference, input};
    sentences->reader.damage = feed->damage;
    return input;
}

static bool recognise_nmea(const struct sample *sample)
{
    return cairn_nmea_recognise(sample->bytes, sample->size, CAIRN_NMEA_FIX_TYPES);
}

static const struct line_format NMEA_LINES = {sizeof(struct sentences), read_nmea, flush_nmea};

const struct format nmea_fix_format = {
    .name = "NMEA positions and headings",
    .kinds = GNSS_KINDS,
    .yields = true,
    .leap = CAIRN_SECOND,
    .recognise = recognise_nmea,
    .create = create_nmea,
    LINE_FORMAT(NMEA_LINES),
};
