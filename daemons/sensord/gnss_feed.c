#include "sensord/gnss_feed.h"

#include "cairn/v1/sbas.pb-c.h"
#include "node/fields.h"
#include "node/gnss_messages.h"
#include "sbas/message.h"

void feed_epoch(void *feed, const struct cairn_epoch *epoch)
{
    struct feed *to = feed;
    feed_emit(to, 0, "observations", epoch->time, &cairn_epoch_encode(epoch, to->arena)->base);
}

void feed_ephemeris(void *feed, const struct cairn_ephemeris *ephemeris, cairn_time from)
{
    struct feed *to = feed;
    Cairn__V1__Ephemeris *message = cairn_ephemeris_encode(ephemeris, to->arena);
    feed_record(to, (struct record){"ephemeris", message->sat, from, .body = &message->base});
}

void feed_klobuchar(void *feed, const struct cairn_klobuchar *model, cairn_time from)
{
    struct feed *to = feed;
    feed_record(to, (struct record){"klobuchar", "G", from,
                                    .body = &cairn_klobuchar_encode(model, to->arena)->base});
}

void feed_sbas(void *feed, int prn, const uint8_t *bits, cairn_time from)
{
    struct feed *to = feed;
    Cairn__V1__SbasMessage *message = CAIRN_MESSAGE(to->arena, SbasMessage, SBAS_MESSAGE);
    message->prn = (uint32_t)prn;
    message->bits.len = CAIRN_SBAS_BYTES;
    message->bits.data = cairn_arena_copy(to->arena, bits, CAIRN_SBAS_BYTES);
    const char *name = cairn_sat_encode(cairn_sat_make(CAIRN_SBAS, prn - 100), to->arena);
    feed_record(to, (struct record){"sbas", name, from, .body = &message->base});
}
