/* ASTERIX, bare or in a packet capture. */
#include "formats/asterix.h"
#include "formats/pcap_reader.h"
#include "sensord/format.h"
#include "sensord/plot_batch.h"
#include "sensord/time_of_day.h"

#include <math.h>
#include <stdlib.h>

#define UNDATED_LIMIT 10000

struct decoder {
    struct feed *feed;
    struct plot_batch batch;
    struct cairn_asterix *asterix;
    struct cairn_pcap *pcap;
    uint8_t ports[65536 / 8]; /* a bit for each on which the capture has had ASTERIX */

    cairn_time near;  /* the last record's time; before that, a time on the right day */
    bool timed;       /* `near` is right to a minute or so */
    cairn_time clock; /* of the last arrival or capture */
    bool wants_date;

    /* Category 001 has no hour: in a bare file its plots wait for the first service message. */
    struct cairn_asterix_record *undated;
    size_t undated_count, undated_capacity;
};

/* The short clock starts again at midnight, which is not a whole number of its periods on. */
static cairn_time from_short_clock(cairn_time near, double time_s)
{
    const cairn_time period = CAIRN_ASTERIX_SHORT_CLOCK_S * CAIRN_SECOND;
    cairn_time best = 0;
    for (cairn_time side = -period / 2; side <= period / 2; side += period) {
        cairn_time midnight = utc_midnight(near + side);
        cairn_time into =
            cairn_time_nearest(near - midnight + period, cairn_span(time_s), period) - period;
        if (into >= 0 && into < CAIRN_DAY && llabs(midnight + into - near) < llabs(best - near))
            best = midnight + into;
    }
    return best ? best : near;
}

static void send_record(struct decoder *decoder, const struct cairn_asterix_record *record)
{
    if (isfinite(record->time_s))
        decoder->near = record->category == 1 ? from_short_clock(decoder->near, record->time_s)
                                              : time_of_day_near(decoder->near, record->time_s);
    if (isfinite(record->range_m) && !record->unreal)
        plot_batch_add(&decoder->batch, decoder->feed,
                       (struct plot){decoder->near, record->range_m, record->azimuth_rad,
                                     record->source, .track = record->track});
    else if (isnan(record->range_m))
        plot_batch_service(&decoder->batch, decoder->feed, decoder->near, record->source,
                           record->scan_s);
}

static void send_undated(struct decoder *decoder, cairn_time near)
{
    decoder->timed = true;
    decoder->near = near;
    for (size_t i = 0; i < decoder->undated_count; i++)
        send_record(decoder, &decoder->undated[i]);
    decoder->undated_count = 0;
}

/* With no hour to be had, the recording is put at the start of its day. */
static void give_up_waiting(struct decoder *decoder)
{
    if (!decoder->timed)
        send_undated(decoder,
                     utc_midnight(decoder->near) + CAIRN_ASTERIX_SHORT_CLOCK_S * CAIRN_SECOND / 2);
}

static void on_record(void *context, const struct cairn_asterix_record *record)
{
    struct decoder *decoder = context;
    if (!decoder->timed && record->category != 1 && isfinite(record->time_s))
        send_undated(decoder, time_of_day_near(decoder->near, record->time_s));
    if (decoder->undated_count == UNDATED_LIMIT)
        give_up_waiting(decoder);
    if (decoder->timed) {
        send_record(decoder, record);
        return;
    }
    decoder->undated = cairn_grow(decoder->undated, &decoder->undated_capacity,
                                  decoder->undated_count + 1, sizeof *record);
    decoder->undated[decoder->undated_count++] = *record;
}

/* The time of arrival or capture. The radar's clock may be off, so only its advance is taken. */
static void note_clock(struct decoder *decoder, cairn_time time)
{
    cairn_time advance = time - decoder->clock;
    if (!decoder->clock || llabs(decoder->near - decoder->clock) > CAIRN_DAY / 2)
        decoder->near = time;
    else
        decoder->near += advance;
    decoder->clock = time;
    decoder->timed = true;
}

static struct decoder *make_decoder(struct feed *feed)
{
    struct decoder *decoder = CAIRN_NEW(struct decoder);
    decoder->feed = feed;
    decoder->asterix = cairn_asterix_create(on_record, decoder, feed->damage);
    return decoder;
}

static void destroy(void *state)
{
    struct decoder *decoder = state;
    if (decoder->pcap)
        cairn_pcap_destroy(decoder->pcap);
    cairn_asterix_destroy(decoder->asterix);
    free(decoder->undated);
    free(decoder);
}

static bool finish(void *state, struct cairn_error *error)
{
    (void)error;
    struct decoder *decoder = state;
    if (decoder->pcap)
        cairn_pcap_finish(decoder->pcap);
    cairn_asterix_finish(decoder->asterix);
    give_up_waiting(decoder);
    plot_batch_send(&decoder->batch, decoder->feed);
    return true;
}

static bool recognise_bare(const struct sample *sample)
{
    return !cairn_pcap_recognise(sample->bytes, sample->size) &&
           cairn_asterix_recognise(sample->bytes, sample->size);
}

static void *create_bare(struct feed *feed, struct cairn_error *error)
{
    cairn_time reference = 0;
    if (!feed_reference(feed, &reference, error))
        return NULL;
    struct decoder *decoder = make_decoder(feed);
    decoder->near = middle_of_date(feed, reference);
    return decoder;
}

static bool decode_bare(void *state, const char *bytes, size_t size, struct cairn_error *error)
{
    (void)error;
    struct decoder *decoder = state;
    const struct feed *feed = decoder->feed;
    if (feed->arrival && !feed->reference)
        note_clock(decoder, feed->arrival);
    cairn_asterix_feed(decoder->asterix, bytes, size);
    if (feed->arrival)
        plot_batch_send(&decoder->batch, decoder->feed);
    return true;
}

const struct format asterix_format = {
    .name = "ASTERIX",
    .kinds = "radar",
    .binary = true,
    .recognise = recognise_bare,
    .create = create_bare,
    .decode = decode_bare,
    .finish = finish,
    .destroy = destroy,
};

/* A capture has other traffic too, which is no damage. */
static void on_datagram(void *context, const struct cairn_datagram *datagram, int64_t unix_ns,
                        size_t place)
{
    struct decoder *decoder = context;
    uint8_t *ports = &decoder->ports[datagram->port / 8];
    uint8_t bit = (uint8_t)(1 << datagram->port % 8);
    if (!(*ports & bit) && !cairn_asterix_begins(datagram->bytes, datagram->size))
        return;
    *ports |= bit;
    /* A device that has no clock captures in 1970. */
    const struct feed *feed = decoder->feed;
    cairn_time time = cairn_time_from_unix(unix_ns);
    if (time > CAIRN_WEEK)
        note_clock(decoder, time);
    else if (!decoder->near && feed->reference)
        decoder->near = middle_of_date(feed, feed->reference);
    decoder->wants_date = !decoder->near;
    if (decoder->near)
        cairn_asterix_datagram(decoder->asterix, datagram->bytes, datagram->size, place);
}

static bool recognise_pcap(const struct sample *sample)
{
    return cairn_pcap_recognise(sample->bytes, sample->size);
}

static void *create_pcap(struct feed *feed, struct cairn_error *error)
{
    (void)error;
    struct decoder *decoder = make_decoder(feed);
    decoder->pcap = cairn_pcap_create(on_datagram, decoder, feed->damage);
    return decoder;
}

static bool decode_pcap(void *state, const char *bytes, size_t size, struct cairn_error *error)
{
    struct decoder *decoder = state;
    bool good = cairn_pcap_feed(decoder->pcap, bytes, size, error);
    if (decoder->feed->arrival || !good)
        plot_batch_send(&decoder->batch, decoder->feed);
    return good && (!decoder->wants_date || feed_reference(decoder->feed, &decoder->near, error));
}

const struct format pcap_format = {
    .name = "a packet capture of ASTERIX",
    .kinds = "radar",
    .binary = true,
    .recognise = recognise_pcap,
    .create = create_pcap,
    .decode = decode_pcap,
    .finish = finish,
    .destroy = destroy,
};
