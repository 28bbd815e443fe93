/* RTKLIB's text log of SBAS messages. */
#include "formats/sbas_log.h"
#include "sensord/gnss_feed.h"
#include "sensord/line_format.h"

static bool recognise(const struct sample *sample)
{
    return cairn_sbas_log_recognise(sample->bytes, sample->size);
}

static bool read_line(struct line_input *input, const struct cairn_line *line,
                      struct cairn_error *error)
{
    struct cairn_sbas_message message;
    int prn = 0;
    enum cairn_sbas_line kind = cairn_sbas_log_line(line, &prn, &message, error);
    if (kind == CAIRN_SBAS_LINE_DAMAGED)
        cairn_damage_report(&input->feed->damage, line->number, "%s", error->text);
    else if (kind == CAIRN_SBAS_LINE_MESSAGE)
        feed_sbas(input->feed, prn, message.bits, message.received);
    return true;
}

static const struct line_format LINES = {.read = read_line};

const struct format sbas_log_format = {
    .name = "an RTKLIB SBAS log",
    .kinds = GNSS_KINDS,
    .supporting = true,
    .recognise = recognise,
    .create = line_format_create,
    LINE_FORMAT(LINES),
};
