/* Finds a protocol's frames among noise, and keeps the decoder's time. */
#include "core/memory.h"
#include "formats/raw_private.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* More leap seconds than this beyond the built-in table are a receiver's mistake. */
#define LEAP_NEWS_LIMIT_S 10

/* The size of the frame that may start here: 0 if none does, more than `size` if it is cut off. */
static size_t candidate(const struct cairn_raw_protocol *protocol, const uint8_t *bytes,
                        size_t size)
{
    if (bytes[0] != protocol->sync)
        return 0;
    if (size < protocol->header_bytes)
        return protocol->header_bytes;
    size_t length = protocol->measure(bytes);
    if (length > CAIRN_RAW_FRAME_BYTES)
        return 0;
    return length > size || (length && protocol->intact(bytes, length)) ? length : 0;
}

bool cairn_raw_recognise(const struct cairn_raw_protocol *protocol, const char *bytes, size_t size)
{
    const uint8_t *start = (const uint8_t *)bytes;
    const uint8_t *end = start + size;
    for (; (start = memchr(start, protocol->sync, (size_t)(end - start))); start++) {
        size_t left = (size_t)(end - start);
        size_t length = left < protocol->header_bytes ? 0 : candidate(protocol, start, left);
        if (length && protocol->telling(start, length <= left))
            return true;
    }
    return false;
}

static void ignore_damage(void *context, size_t place, const char *cause)
{
    (void)context;
    (void)place;
    (void)cause;
}

struct cairn_raw *cairn_raw_create(const struct cairn_raw_protocol *protocol,
                                   struct cairn_raw_handlers handlers, struct cairn_damage damage,
                                   cairn_time near)
{
    struct cairn_raw *raw = CAIRN_NEW(struct cairn_raw);
    raw->protocol = protocol;
    raw->handlers = handlers;
    raw->damage = damage.report ? damage : (struct cairn_damage){ignore_damage, NULL};
    raw->near = near;
    raw->state = protocol->state_bytes ? cairn_alloc(1, protocol->state_bytes) : NULL;
    for (size_t i = 0; i < CAIRN_COUNT(raw->channels); i++)
        raw->channels[i] = CAIRN_NO_CHANNEL;
    return raw;
}

void cairn_raw_destroy(struct cairn_raw *raw)
{
    for (size_t sat = 0; sat < CAIRN_COUNT(raw->satellites); sat++)
        free(raw->satellites[sat]);
    free(raw->state);
    free(raw);
}

struct cairn_raw_satellite *cairn_raw_satellite(struct cairn_raw *raw, cairn_sat sat)
{
    if (!raw->satellites[sat])
        raw->satellites[sat] = CAIRN_NEW(struct cairn_raw_satellite);
    return raw->satellites[sat];
}

void cairn_raw_set_present(struct cairn_raw *raw, cairn_time present)
{
    raw->present = present;
}

cairn_time cairn_raw_dated(const struct cairn_raw *raw)
{
    return raw->dated ? raw->now : 0;
}

void cairn_raw_set_channel(struct cairn_raw *raw, cairn_sat sat, int channel)
{
    if (cairn_sat_system(sat) == CAIRN_GLONASS && cairn_channel_valid(channel))
        raw->channels[cairn_sat_number(sat)] = channel;
}

cairn_time cairn_raw_time(const struct cairn_raw *raw)
{
    return raw->now ? raw->now : raw->present ? raw->present : raw->near;
}

void cairn_raw_set_leap(struct cairn_raw *raw, int leap_s)
{
    if (leap_s <= cairn_leap_seconds(cairn_raw_time(raw)) + LEAP_NEWS_LIMIT_S)
        raw->leap_s = leap_s;
}

/* With no time at all to date them by, the frames are of no use. */
void cairn_raw_replay(struct cairn_raw *raw)
{
    if (raw->replaying)
        return;
    raw->replaying = true;
    for (size_t at = 0, size = 0; at < raw->backlog_size && cairn_raw_time(raw); at += size) {
        size = raw->protocol->measure(raw->backlog + at);
        raw->protocol->decode(raw, raw->backlog + at, size);
    }
    raw->backlog_size = 0;
    raw->replaying = false;
}

bool cairn_raw_postpone(struct cairn_raw *raw, const uint8_t *frame, size_t size)
{
    if (!raw->now && raw->backlog_size + size > sizeof raw->backlog)
        cairn_raw_replay(raw);
    if (raw->now || raw->present || raw->replaying)
        return false;
    memcpy(raw->backlog + raw->backlog_size, frame, size);
    raw->backlog_size += size;
    return true;
}

/* Receivers put NMEA sentences and replies to commands between their frames. */
static void end_skipping(struct cairn_raw *raw)
{
    if (raw->noisy)
        cairn_damage_report(&raw->damage, raw->place - raw->skipped,
                            "%zu bytes are not a whole %s frame with a good checksum", raw->skipped,
                            raw->protocol->name);
    raw->skipped = 0;
    raw->noisy = false;
}

/* A false start costs one byte, so the frames that it seemed to cover are still found. */
static void scan(struct cairn_raw *raw, bool ended)
{
    size_t at = 0;
    while (at < raw->buffered) {
        const uint8_t *start = raw->buffer + at;
        size_t size = candidate(raw->protocol, start, raw->buffered - at);
        bool cut_off = size > raw->buffered - at;
        if (cut_off && !ended)
            break;
        if (size && !cut_off) {
            end_skipping(raw);
            raw->protocol->decode(raw, start, size);
        } else {
            size = 1;
            raw->skipped++;
            raw->noisy |= !isprint(*start) && !isspace(*start);
        }
        at += size;
        raw->place += size;
    }
    raw->buffered -= at;
    memmove(raw->buffer, raw->buffer + at, raw->buffered);
}

void cairn_raw_feed(struct cairn_raw *raw, const char *bytes, size_t size)
{
    while (size) {
        size_t room = sizeof raw->buffer - raw->buffered;
        size_t taken = size < room ? size : room;
        memcpy(raw->buffer + raw->buffered, bytes, taken);
        raw->buffered += taken;
        bytes += taken;
        size -= taken;
        scan(raw, false);
    }
}

void cairn_raw_finish(struct cairn_raw *raw)
{
    scan(raw, true);
    end_skipping(raw);
    cairn_raw_replay(raw);
    cairn_raw_end(raw);
    if (raw->protocol->finish)
        raw->protocol->finish(raw);
}
