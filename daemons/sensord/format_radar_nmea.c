/* NMEA for a radar: its targets in TTM, and aids to navigation in AIS. One input may have both. */
#include "formats/ais.h"
#include "formats/ttm.h"
#include "node/fields.h"
#include "sensord/line_format.h"
#include "sensord/plot_batch.h"
#include "sensord/time_of_day.h"

#include <stdlib.h>
#include <string.h>

#define UNDATED_LIMIT 10000

struct decoder {
    struct feed *feed;
    struct plot_batch batch;
    struct cairn_ais ais;
    cairn_time time; /* of the last sentence that had one; or 0 */
    cairn_time arrival, last_sign_of_life;
    bool heard_ships, heard_aids;

    /* In a file, reports that come before any time wait for the first. */
    size_t undated_count;
    struct cairn_ais_aid undated[UNDATED_LIMIT];
};

static void send_aids(struct feed *feed, const struct cairn_ais_aid *aids, size_t count,
                      cairn_time time)
{
    Cairn__V1__AidReports *message = CAIRN_MESSAGE(feed->arena, AidReports, AID_REPORTS);
    message->aids = CAIRN_LIST(feed->arena, count + 1);
    for (size_t i = 0; i < count; i++) {
        Cairn__V1__AidReport *report = CAIRN_MESSAGE(feed->arena, AidReport, AID_REPORT);
        report->mmsi = aids[i].mmsi;
        report->name = cairn_arena_string(feed->arena, aids[i].name);
        report->aid_type = aids[i].type;
        CAIRN_SET(report, latitude_deg, aids[i].latitude_deg);
        CAIRN_SET(report, longitude_deg, aids[i].longitude_deg);
        report->accurate = aids[i].accurate;
        report->off_position = aids[i].off_position;
        report->virtual_aid = aids[i].is_virtual;
        message->aids[message->n_aids++] = report;
    }
    feed_emit(feed, 0, "ais-aids", time, &message->base);
}

static void send_undated(struct decoder *decoder, cairn_time time)
{
    for (size_t i = 0; i < decoder->undated_count; i++)
        send_aids(decoder->feed, &decoder->undated[i], 1, time);
    decoder->undated_count = 0;
}

static void set_time(struct decoder *decoder, cairn_time time)
{
    decoder->time = time;
    send_undated(decoder, time);
}

static bool give_up_waiting(struct decoder *decoder, struct cairn_error *error)
{
    cairn_time start = 0;
    if (decoder->undated_count && !feed_start(decoder->feed, &start, error))
        return false;
    send_undated(decoder, start);
    return true;
}

static bool read_ais(struct decoder *decoder, const struct cairn_nmea *sentence, size_t line,
                     struct cairn_error *error)
{
    struct feed *feed = decoder->feed;
    struct cairn_ais_aid aid;
    const char *fault = NULL;
    enum cairn_ais_result result = cairn_ais_read(&decoder->ais, sentence, &aid, &fault);
    cairn_time time = decoder->time ? decoder->time : feed->arrival;
    decoder->heard_ships |= result == CAIRN_AIS_OTHER;
    decoder->heard_aids |= result == CAIRN_AIS_AID;
    if (result == CAIRN_AIS_DAMAGED) {
        cairn_damage_report(&feed->damage, line, "AIS: %s", fault);
    } else if (result == CAIRN_AIS_OTHER) {
        /* An aid reports every three minutes, and the input is not dead meanwhile. */
        if (feed->arrival && llabs(feed->arrival - decoder->last_sign_of_life) >= CAIRN_SECOND) {
            decoder->last_sign_of_life = feed->arrival;
            send_aids(feed, NULL, 0, time);
        }
    } else if (time) {
        plot_batch_send(&decoder->batch, decoder->feed);
        send_aids(feed, &aid, 1, time);
    } else {
        decoder->undated[decoder->undated_count++] = aid;
    }
    return decoder->undated_count < UNDATED_LIMIT || give_up_waiting(decoder, error);
}

static bool read_ttm(struct decoder *decoder, const struct cairn_nmea *sentence, size_t line,
                     struct cairn_error *error)
{
    struct feed *feed = decoder->feed;
    struct cairn_ttm target;
    if (!cairn_ttm_read(sentence, &target, error)) {
        cairn_damage_report(&feed->damage, line, "%s", error->text);
        return true;
    }
    if (isfinite(target.time_s)) {
        cairn_time near = decoder->time;
        if (!near && !feed_reference(feed, &near, error))
            return false;
        set_time(decoder, time_of_day_near(decoder->time ? near : middle_of_date(feed, near),
                                           target.time_s));
    } else if (isnan(cairn_ais_tag_time_s(sentence))) {
        if (!feed->arrival) {
            cairn_damage_report(&feed->damage, line, "TTM: it has no time, nor has its tag block");
            return true;
        }
        set_time(decoder, feed->arrival);
    }
    if (target.measured)
        plot_batch_add(&decoder->batch, decoder->feed,
                       (struct plot){decoder->time, target.range_m, target.azimuth_rad, -1,
                                     target.track, line});
    return true;
}

static bool read_line(struct line_input *input, const struct cairn_line *whole,
                      struct cairn_error *error)
{
    struct decoder *decoder = input->state;
    const struct feed *feed = input->feed;
    if (feed->arrival != decoder->arrival && !feed->reference)
        decoder->time = decoder->arrival = feed->arrival;

    struct cairn_line line = *whole;
    struct cairn_nmea sentence;
    for (enum cairn_nmea_result result; (result = cairn_nmea_next(&line, &sentence));) {
        if (result == CAIRN_NMEA_DAMAGED) {
            cairn_damage_report(&decoder->feed->damage, line.number,
                                "its checksum is wrong or missing");
            continue;
        }
        double tagged_s = cairn_ais_tag_time_s(&sentence);
        if (isfinite(tagged_s))
            set_time(decoder, cairn_time_from_unix(llround(tagged_s * 1e3) * CAIRN_MILLISECOND));
        bool ais = strcmp(sentence.type, "VDM") == 0 || strcmp(sentence.type, "VDO") == 0;
        if ((ais && !read_ais(decoder, &sentence, line.number, error)) ||
            (strcmp(sentence.type, "TTM") == 0 &&
             !read_ttm(decoder, &sentence, line.number, error)))
            return false;
    }
    return true;
}

/* A recording of AIS that has no aid in it is not an empty file. */
static bool show_life(struct decoder *decoder, struct cairn_error *error)
{
    struct feed *feed = decoder->feed;
    if (feed->arrival || !decoder->heard_ships || decoder->heard_aids)
        return true;
    if (!decoder->time && !feed_start(feed, &decoder->time, error))
        return false;
    send_aids(feed, NULL, 0, decoder->time);
    return true;
}

static bool flush(struct line_input *input, bool ended, struct cairn_error *error)
{
    struct decoder *decoder = input->state;
    plot_batch_send(&decoder->batch, input->feed);
    return !ended || (give_up_waiting(decoder, error) && show_life(decoder, error));
}

static void *create(struct feed *feed, struct cairn_error *error)
{
    struct line_input *input = line_format_create(feed, error);
    ((struct decoder *)input->state)->feed = feed;
    return input;
}

static bool recognise(const struct sample *sample)
{
    return cairn_nmea_recognise(sample->bytes, sample->size, "TTM VDM VDO");
}

/* A section's only input must hold its plots, however much AIS comes before the first. */
static bool recognise_ais(const struct sample *sample)
{
    return cairn_section_item(sample->section, "input", 1) && recognise(sample) &&
           !cairn_nmea_recognise(sample->bytes, sample->size, "TTM");
}

static const struct line_format LINES = {sizeof(struct decoder), read_line, flush};

const struct format ais_format = {
    .name = "AIS",
    .kinds = "radar",
    .supporting = true,
    .recognise = recognise_ais,
    .create = create,
    LINE_FORMAT(LINES),
};

const struct format radar_nmea_format = {
    .name = "NMEA with TTM or AIS",
    .kinds = "radar",
    .recognise = recognise,
    .create = create,
    LINE_FORMAT(LINES),
};
