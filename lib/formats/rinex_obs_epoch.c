/* Builds the epochs of a RINEX observation file, and keeps them in order. */
#include "formats/rinex_obs_private.h"

enum {
    FLAG_POWER_FAILURE = 1,
    FLAG_NEW_SITE = 3,
    FLAG_CYCLE_SLIPS = 6,
};

bool cairn_rinex_parse_opening(const struct cairn_rinex_header *header,
                               const struct cairn_line *line, struct cairn_rinex_opening *opening)
{
    bool old = header->version < 300;
    size_t flag_column = old ? 28 : 31;
    int count = 0;
    opening->flag = cairn_line_at(line, flag_column) - '0';
    if ((!old && cairn_line_at(line, 0) != '>') || opening->flag < 0 ||
        opening->flag > FLAG_CYCLE_SLIPS || !cairn_rinex_blank(line, flag_column - 2, 2))
        return false;

    /* An event may have no date, and no count. */
    bool event = opening->flag > FLAG_POWER_FAILURE && opening->flag < FLAG_CYCLE_SLIPS;
    if (!cairn_rinex_integer(line, flag_column + 1, 3, &count) &&
        !(event && cairn_rinex_blank(line, flag_column + 1, 3)))
        return false;
    struct cairn_date date;
    bool dated = cairn_rinex_date(line, old ? 0 : 1, old ? 3 : 5, 11, &date);
    opening->count = (size_t)count;
    opening->time = dated ? cairn_rinex_header_time(header, &date) : 0;
    return count >= 0 && (dated || (event && cairn_rinex_blank(line, 1, flag_column - 1)));
}

cairn_sat cairn_rinex_sat(const struct cairn_rinex_header *header, const struct cairn_line *line,
                          size_t column)
{
    char name[3] = {cairn_line_at(line, column), cairn_line_at(line, column + 1),
                    cairn_line_at(line, column + 2)};
    if (name[0] == ' ' && header->version < 300)
        name[0] = 'G';
    return cairn_sat_parse(name);
}

static void give_held(struct cairn_rinex_obs *reader)
{
    if (!reader->held)
        return;
    reader->given = reader->held->time;
    reader->handle(reader->damage.context, reader->held);
    reader->held = NULL;
}

/* Of two epochs that are out of order, whether the one written first is the one that is wrong. */
static bool held_is_misplaced(const struct cairn_rinex_obs *reader)
{
    if (reader->open->time == reader->held->time)
        return false;
    if (reader->given)
        return reader->open->time > reader->given;
    const struct cairn_date *first = &reader->header.first_epoch;
    return !first->year || reader->held->time != cairn_rinex_header_time(&reader->header, first);
}

void cairn_rinex_close(struct cairn_rinex_obs *reader)
{
    if (!reader->open)
        return;
    if (reader->held && reader->open->time <= reader->held->time) {
        bool blame_held = held_is_misplaced(reader);
        cairn_damage_report(&reader->damage, blame_held ? reader->held_line : reader->open_line,
                            "the epoch's time is out of order");
        if (!blame_held) {
            reader->open = NULL;
            return;
        }
        reader->held = NULL;
    }
    give_held(reader);
    reader->held = reader->open;
    reader->held_line = reader->open_line;
    reader->open = NULL;
}

void cairn_rinex_flush(struct cairn_rinex_obs *reader)
{
    cairn_rinex_close(reader);
    give_held(reader);
}

void cairn_rinex_open(struct cairn_rinex_obs *reader, struct cairn_rinex_opening opening,
                      size_t line)
{
    cairn_rinex_close(reader);
    reader->restarted |= opening.flag == FLAG_POWER_FAILURE || opening.flag == FLAG_NEW_SITE;
    if (opening.flag > FLAG_POWER_FAILURE) {
        reader->event_lines = opening.flag == FLAG_CYCLE_SLIPS ? 0 : opening.count;
        return;
    }
    struct cairn_epoch *epoch = reader->open = &reader->epochs[reader->held == reader->epochs];
    reader->open_line = line;
    cairn_epoch_begin(epoch, opening.time);
    epoch->interval_s = reader->header.interval_s;
    epoch->restarted = reader->restarted;
    epoch->has_stated_position = epoch->stated_roughly = reader->header.has_position;
    epoch->stated_ecef_m = reader->header.antenna_m;
    reader->restarted = false;
}

void cairn_rinex_drop(struct cairn_rinex_obs *reader)
{
    reader->open = NULL;
}

static void set_value(struct cairn_signal *signal, char kind, double value, char flag)
{
    if (kind == 'C') {
        signal->pseudorange_m = value;
    } else if (kind == 'D') {
        signal->doppler_hz = value;
    } else if (kind == 'S') {
        signal->cn0_dbhz = value;
    } else {
        /* A blank and the digits have the same low bits as their values. */
        signal->carrier_cycles = value;
        signal->loss_of_lock = flag & 1;
        signal->half_cycle = flag & 2;
    }
}

void cairn_rinex_add(struct cairn_rinex_obs *reader, cairn_sat sat,
                     const struct cairn_rinex_values *values, size_t line)
{
    if (!reader->open)
        return;
    size_t before = reader->open->count;
    struct cairn_observation *observation = cairn_epoch_obtain(reader->open, sat);
    if (reader->open->count == before) {
        cairn_damage_report(&reader->damage, line,
                            observation ? "%s is in the epoch twice"
                                        : "%s is one satellite too many for an epoch",
                            cairn_sat_name(sat).text);
        return;
    }
    if (cairn_sat_system(sat) == CAIRN_GLONASS)
        observation->glonass_channel = reader->header.glonass_channels[cairn_sat_number(sat)];

    const struct cairn_rinex_types *list = &reader->header.systems[cairn_sat_system(sat)];
    for (size_t i = 0; i < list->count; i++) {
        const struct cairn_rinex_type *type = &list->types[i];
        struct cairn_signal *signal = type->kind && values->digits[i]
                                          ? cairn_observation_obtain(observation, type->code)
                                          : NULL;
        if (signal)
            set_value(signal, type->kind, (double)values->digits[i] / type->divisor,
                      values->flags[i]);
    }
    reader->open->count -= observation->count == 0;
}
