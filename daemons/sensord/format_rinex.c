#include "formats/rinex.h"
#include "formats/rinex_nav.h"
#include "formats/rinex_obs.h"
#include "sensord/format.h"
#include "sensord/gnss_feed.h"

static bool recognise_obs(const struct sample *sample)
{
    return cairn_rinex_kind(sample->bytes, sample->size) == CAIRN_RINEX_OBSERVATIONS;
}

static void *create_obs(struct feed *feed, struct cairn_error *error)
{
    (void)error;
    return cairn_rinex_obs_create(feed_epoch, feed->damage);
}

static bool decode_obs(void *reader, const char *bytes, size_t size, struct cairn_error *error)
{
    return cairn_rinex_obs_feed(reader, bytes, size, error);
}

static bool finish_obs(void *reader, struct cairn_error *error)
{
    return cairn_rinex_obs_finish(reader, error);
}

static void destroy_obs(void *reader)
{
    cairn_rinex_obs_destroy(reader);
}

const struct format rinex_obs_format = {
    .name = "RINEX observations",
    .kinds = GNSS_KINDS,
    .recognise = recognise_obs,
    .create = create_obs,
    .decode = decode_obs,
    .finish = finish_obs,
    .destroy = destroy_obs,
};

/* A file's sets are made known as soon as they are valid, whenever they were sent. */
static void on_ephemeris(void *feed, const struct cairn_ephemeris *ephemeris)
{
    feed_ephemeris(feed, ephemeris, cairn_ephemeris_start(ephemeris));
}

static bool recognise_nav(const struct sample *sample)
{
    return cairn_rinex_kind(sample->bytes, sample->size) == CAIRN_RINEX_NAVIGATION;
}

static void *create_nav(struct feed *feed, struct cairn_error *error)
{
    (void)error;
    return cairn_rinex_nav_create((struct cairn_rinex_nav_handlers){on_ephemeris, feed_klobuchar},
                                  feed->damage);
}

static bool decode_nav(void *reader, const char *bytes, size_t size, struct cairn_error *error)
{
    return cairn_rinex_nav_feed(reader, bytes, size, error);
}

static bool finish_nav(void *reader, struct cairn_error *error)
{
    return cairn_rinex_nav_finish(reader, error);
}

static void destroy_nav(void *reader)
{
    cairn_rinex_nav_destroy(reader);
}

const struct format rinex_nav_format = {
    .name = "RINEX navigation",
    .kinds = GNSS_KINDS,
    .supporting = true,
    .recognise = recognise_nav,
    .create = create_nav,
    .decode = decode_nav,
    .finish = finish_nav,
    .destroy = destroy_nav,
};
