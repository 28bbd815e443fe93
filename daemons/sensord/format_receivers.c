/* Receivers' binary protocols. See docs/receivers.md. */
#include "core/text.h"
#include "formats/raw.h"
#include "sensord/format.h"
#include "sensord/gnss_feed.h"

#include <stdlib.h>
#include <string.h>

#define GLONASS_SLOTS 24

/* How much of an RTCM 3 file is searched for its date before any of it is given out. */
#define SCOUTED_BYTES (256 << 10)

struct decoder {
    struct feed *feed;
    struct cairn_raw *raw;
    bool by_clock; /* a stream that is dated by its arrival */

    /* While this reads ahead, `raw` is NULL and the bytes are kept. */
    struct cairn_raw *scout;
    char *kept;
    size_t kept_size, kept_capacity;
};

static void start(struct decoder *decoder, cairn_time near)
{
    struct cairn_raw_handlers handlers = {feed_epoch, feed_ephemeris, feed_klobuchar, feed_sbas};
    decoder->raw =
        cairn_raw_create(decoder->feed->format->detail, handlers, decoder->feed->damage, near);

    double channels[GLONASS_SLOTS];
    const char *table = cairn_section_text(decoder->feed->section, "glonass_channels");
    if (table && cairn_text_numbers(table, channels, GLONASS_SLOTS))
        for (int slot = 1; slot <= GLONASS_SLOTS; slot++)
            cairn_raw_set_channel(decoder->raw, cairn_sat_make(CAIRN_GLONASS, slot),
                                  (int)channels[slot - 1]);
}

/* A file's records must come in time order, so its week is settled before the first. */
static void end_scouting(struct decoder *decoder)
{
    struct feed *feed = decoder->feed;
    cairn_raw_finish(decoder->scout);
    cairn_time own = cairn_raw_dated(decoder->scout);
    bool differs = own && llabs(own - feed->reference) > CAIRN_WEEK / 2;
    if (differs)
        cairn_log(feed->log, CAIRN_WARNING,
                  "%s: the data says that it is of %.10s, not %.10s, and is dated so",
                  cairn_section_name(feed->section), cairn_time_text(own).text,
                  cairn_time_text(feed->reference).text);
    start(decoder, own ? own : feed->reference);
    cairn_raw_feed(decoder->raw, decoder->kept, decoder->kept_size);
    cairn_raw_destroy(decoder->scout);
    free(decoder->kept);
    decoder->scout = NULL;
    decoder->kept = NULL;
}

static void scout(struct decoder *decoder, const char *bytes, size_t size)
{
    decoder->kept =
        cairn_grow(decoder->kept, &decoder->kept_capacity, decoder->kept_size + size, 1);
    memcpy(decoder->kept + decoder->kept_size, bytes, size);
    decoder->kept_size += size;
    cairn_raw_feed(decoder->scout, bytes, size);
    if (cairn_raw_dated(decoder->scout) || decoder->kept_size >= SCOUTED_BYTES)
        end_scouting(decoder);
}

static bool decode(void *context, const char *bytes, size_t size, struct cairn_error *error)
{
    (void)error;
    struct decoder *decoder = context;
    if (decoder->by_clock)
        cairn_raw_set_present(decoder->raw, decoder->feed->arrival);
    if (decoder->scout)
        scout(decoder, bytes, size);
    else
        cairn_raw_feed(decoder->raw, bytes, size);
    return true;
}

static bool finish(void *context, struct cairn_error *error)
{
    (void)error;
    struct decoder *decoder = context;
    if (decoder->scout)
        end_scouting(decoder);
    cairn_raw_finish(decoder->raw);
    return true;
}

static void destroy(void *context)
{
    struct decoder *decoder = context;
    cairn_raw_destroy(decoder->scout ? decoder->scout : decoder->raw);
    free(decoder->kept);
    free(decoder);
}

static bool recognise(const struct sample *sample)
{
    return cairn_raw_recognise(sample->format->detail, sample->bytes, sample->size);
}

/* Only RTCM 3 does not say which week it is of. */
static void *create(struct feed *feed, struct cairn_error *error)
{
    bool undated = feed->format == &rtcm3_format;
    cairn_time near = 0;
    if (undated && !feed_reference(feed, &near, error))
        return NULL;
    struct decoder *decoder = CAIRN_NEW(struct decoder);
    decoder->feed = feed;
    decoder->by_clock = undated && !feed->reference;
    if (undated && !feed->arrival)
        decoder->scout = cairn_raw_create(&cairn_rtcm3_protocol, (struct cairn_raw_handlers){0},
                                          (struct cairn_damage){0}, near);
    else
        start(decoder, near);
    return decoder;
}

#define RAW_FORMAT(title, protocol)                                                               \
    {                                                                                             \
        .name = (title), .kinds = GNSS_KINDS, .binary = true, .raw = true, .detail = &(protocol), \
        .recognise = recognise, .create = create, .decode = decode, .finish = finish,             \
        .destroy = destroy                                                                        \
    }

const struct format ubx_format = RAW_FORMAT("u-blox UBX", cairn_ubx_protocol);
const struct format novatel_format = RAW_FORMAT("NovAtel OEM", cairn_novatel_protocol);
const struct format rtcm3_format = RAW_FORMAT("RTCM 3", cairn_rtcm3_protocol);
