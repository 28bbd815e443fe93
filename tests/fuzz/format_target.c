#include "core/text.h"
#include "node/fields.h"
#include "targets.h"

#include <stdlib.h>
#include <string.h>

static void ignore_line(void *context, enum cairn_level level, const char *line)
{
    (void)context;
    (void)level;
    (void)line;
}

static void ignore_damage(void *context, size_t place, const char *cause)
{
    (void)context;
    (void)place;
    (void)cause;
}

const struct cairn_log fuzz_silence = {ignore_line, NULL};
const struct cairn_damage fuzz_no_reports = {ignore_damage, NULL};

struct counted_feed {
    struct feed feed;
    size_t records;
};

/* Packing reads every part of the message. */
static void pack(struct feed *feed, const struct record *record)
{
    size_t size = 0;
    ((struct counted_feed *)feed)->records++;
    if (!*record->kind || !*record->name || !cairn_message_pack(record->body, feed->arena, &size))
        abort();
}

const struct cairn_section *fuzz_section(const struct cairn_site *site, const struct format *format)
{
    const struct cairn_section *found = NULL;
    CAIRN_EACH_SECTION (section, site, NULL)
        if (cairn_text_choice(format->kinds, cairn_section_kind(section)) == 0)
            found = section;
    return found;
}

bool fuzz_format(const struct cairn_site *site, const struct format *format, const uint8_t *bytes,
                 size_t size)
{
    struct cairn_arena arena = {0};
    struct cairn_error error;
    struct counted_feed counted = {.feed = {.section = fuzz_section(site, format),
                                            .format = format,
                                            .arena = &arena,
                                            .damage = {ignore_damage, &counted},
                                            .last_chance = true,
                                            .take = pack,
                                            .log = &fuzz_silence}};
    struct feed *feed = &counted.feed;
    /* As a file or as a stream, by the length. */
    cairn_time_parse("2025-01-15T12:00:00Z", size % 4 ? &feed->reference : &feed->arrival);
    format->recognise(&(struct sample){feed->section, (const char *)bytes,
                                       size < FORMAT_SAMPLE_BYTES ? size : FORMAT_SAMPLE_BYTES,
                                       format});

    void *decoder = format->create(feed, &error);
    bool good = decoder != NULL;
    for (size_t piece = 1 + size % 1500; good && size; bytes += piece, size -= piece) {
        /* A copy of its own shows a read beyond the piece. */
        piece = piece < size ? piece : size;
        char *copy = memcpy(cairn_alloc(piece, 1), bytes, piece);
        good = format->decode(decoder, copy, piece, &error);
        free(copy);
        cairn_arena_reset(&arena);
    }
    if (good)
        format->finish(decoder, &error);
    if (decoder)
        format->destroy(decoder);
    cairn_arena_release(&arena);
    return counted.records > 0;
}
