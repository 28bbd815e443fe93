#include "sensord/plot_batch.h"

#include "node/fields.h"

#include <stdio.h>
#include <stdlib.h>

#define BATCH_SPAN (250 * CAIRN_MILLISECOND)

static Cairn__V1__Plots *start_message(struct cairn_arena *arena, int source)
{
    Cairn__V1__Plots *message = CAIRN_MESSAGE(arena, Plots, PLOTS);
    char text[32];
    if (source >= 0) {
        snprintf(text, sizeof text, "%d/%d", source / 256, source % 256);
        message->source = cairn_arena_string(arena, text);
    }
    return message;
}

void plot_batch_send(struct plot_batch *batch, struct feed *feed)
{
    if (!batch->count)
        return;
    struct cairn_arena *arena = feed->arena;
    Cairn__V1__Plots *message = start_message(arena, batch->source);
    Cairn__V1__Plot *plots = cairn_arena_alloc(arena, batch->count, sizeof *plots);
    message->plots = CAIRN_LIST(arena, batch->count);
    for (size_t i = 0; i < batch->count; i++) {
        plots[i] = batch->plots[i];
        message->plots[message->n_plots++] = &plots[i];
    }
    batch->count = 0;
    feed_emit(feed, batch->line, "plots", plots[message->n_plots - 1].gps_ns, &message->base);
}

void plot_batch_add(struct plot_batch *batch, struct feed *feed, struct plot plot)
{
    if (batch->count == PLOT_BATCH || plot.source != batch->source ||
        llabs(plot.time - batch->plots[0].gps_ns) > BATCH_SPAN)
        plot_batch_send(batch, feed);
    batch->source = plot.source;
    batch->line = plot.line;
    Cairn__V1__Plot *out = &batch->plots[batch->count++];
    *out = (Cairn__V1__Plot)CAIRN__V1__PLOT__INIT;
    out->gps_ns = plot.time;
    out->range_m = plot.range_m;
    out->azimuth_deg = plot.azimuth_rad / CAIRN_DEGREE;
    if (plot.track >= 0) {
        out->optional_track_case = CAIRN__V1__PLOT__OPTIONAL_TRACK_TRACK;
        out->track = (uint32_t)plot.track;
    }
}

void plot_batch_service(struct plot_batch *batch, struct feed *feed, cairn_time time, int source,
                        double scan_s)
{
    plot_batch_send(batch, feed);
    Cairn__V1__Plots *message = start_message(feed->arena, source);
    CAIRN_SET(message, scan_s, scan_s);
    feed_emit(feed, 0, "plots", time, &message->base);
}
