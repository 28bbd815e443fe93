/*
 * The things that are fuzzed. Each takes any bytes, and must neither crash nor leak nor hang. It
 * returns whether it made something of them, which is what qualifies them as a seed.
 */
#ifndef CAIRN_FUZZ_TARGETS_H
#define CAIRN_FUZZ_TARGETS_H

#include "core/log.h"
#include "sensord/format.h"

/* One of sensord's formats, fed in uneven pieces, for a section of the first kind that takes it. */
bool fuzz_format(const struct cairn_site *site, const struct format *format, const uint8_t *bytes,
                 size_t size);
const struct cairn_section *fuzz_section(const struct cairn_site *site,
                                         const struct format *format);

/*
 * Messages for every daemon of the site, busd's cache and webd's board. Each is a byte for its
 * topic's length, the topic, two bytes for the body's length, low first, and the body.
 */
bool fuzz_bus(const struct cairn_site *site, const uint8_t *bytes, size_t size);

/* The other parsers. The list ends with one that has no name. */
struct fuzz_parser {
    const char *name;
    bool (*parse)(const uint8_t *bytes, size_t size);
};
extern const struct fuzz_parser fuzz_parsers[];

/* SBAS messages of 29 bytes, one a second, and then the corrections that they add up to. */
bool fuzz_sbas(const uint8_t *bytes, size_t size);

/* Two that their files keep private. */
bool fuzz_ntrip_answer(const uint8_t *bytes, size_t size);
bool fuzz_host_header(const char *text);

extern const struct cairn_log fuzz_silence;
extern const struct cairn_damage fuzz_no_reports;

#endif
