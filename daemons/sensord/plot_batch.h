/* Gathers a radar's plots into messages. */
#ifndef CAIRN_SENSORD_PLOT_BATCH_H
#define CAIRN_SENSORD_PLOT_BATCH_H

#include "cairn/v1/radar.pb-c.h"
#include "sensord/feed.h"

#define PLOT_BATCH 256

/* Zeroed, it is empty. */
struct plot_batch {
    int source;
    size_t count, line;
    Cairn__V1__Plot plots[PLOT_BATCH];
};

/* `source` is 256 SAC + SIC; it and `track` are -1 where there is none. */
struct plot {
    cairn_time time;
    double range_m, azimuth_rad;
    int source, track;
    size_t line;
};

void plot_batch_add(struct plot_batch *batch, struct feed *feed, struct plot plot);

/* Call it before returning from a stream's `decode`, so that no plot waits for the next. */
void plot_batch_send(struct plot_batch *batch, struct feed *feed);

/* Sends a message that has no plots. `scan_s` may be NaN. */
void plot_batch_service(struct plot_batch *batch, struct feed *feed, cairn_time time, int source,
                        double scan_s);

#endif
