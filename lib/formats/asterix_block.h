/* One ASTERIX data block: a category, a length, and records. */
#ifndef CAIRN_FORMATS_ASTERIX_BLOCK_H
#define CAIRN_FORMATS_ASTERIX_BLOCK_H

#include "core/vector.h"
#include "formats/asterix.h"

#define CAIRN_ASTERIX_HEADER 3
#define CAIRN_ASTERIX_TICK_S (1 / 128.0)
#define CAIRN_ASTERIX_ANGLE_RAD (2 * CAIRN_PI / 65536)

enum cairn_block_state {
    CAIRN_BLOCK_SOUND,
    CAIRN_BLOCK_PARTIAL, /* sound as far as the bytes go */
    CAIRN_BLOCK_FOREIGN, /* of a category that is not read, so only its length is known */
    CAIRN_BLOCK_MALFORMED,
};

struct cairn_block {
    enum cairn_block_state state;
    size_t size;       /* as its header states */
    int source;        /* of its first record, or -1 */
    const char *fault; /* if it is malformed */
};

static inline unsigned cairn_asterix_u16(const uint8_t *bytes)
{
    return (unsigned)bytes[0] << 8 | bytes[1];
}

/* Metres in one step of a category's range. */
double cairn_asterix_range_step_m(int category);

/*
 * Reads the block at `bytes`. `handler` may be NULL; it is called for each record before a fault.
 */
struct cairn_block cairn_asterix_block_read(const uint8_t *bytes, size_t size,
                                            cairn_asterix_handler *handler, void *context);

#endif
