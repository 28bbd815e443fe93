/*
 * The serial lines of Decawave's UWB kits: TREK1000 `mc`, and the DWM1001 shell's `lec` and `les`.
 */
#ifndef CAIRN_FORMATS_DECAWAVE_H
#define CAIRN_FORMATS_DECAWAVE_H

#include "core/vector.h"
#include "formats/lines.h"

#include <stdint.h>

#define CAIRN_DECAWAVE_RANGES 16

struct cairn_decawave_round {
    char tag[12];      /* empty from a DWM1001 */
    uint32_t clock_ms; /* the radio's own; 0 if it gives none */
    size_t count;
    struct cairn_decawave_range {
        char anchor[8];
        double range_m;
        bool placed;
        struct cairn_vec3 anchor_m;
    } ranges[CAIRN_DECAWAVE_RANGES];
};

enum cairn_decawave_result {
    CAIRN_DECAWAVE_OTHER, /* a prompt, a position alone, or raw or anchor-to-anchor ranges */
    CAIRN_DECAWAVE_DAMAGED,
    CAIRN_DECAWAVE_ROUND,
};

enum cairn_decawave_result cairn_decawave_parse(const struct cairn_line *line,
                                                struct cairn_decawave_round *round);

#endif
