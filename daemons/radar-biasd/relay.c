#include "radar-biasd/relay.h"

#include "formats/asterix.h"
#include "node/fields.h"
#include "node/link.h"

#include <stdlib.h>

#define DEFAULT_SOURCE 1

struct relay {
    struct cairn_node *node;
    const char *name;
    const struct cairn_frame *antenna;
    const struct cairn_radar_calibration *calibration;
    struct cairn_bias bias; /* the last that held */
    cairn_time bias_time, hold;

    Cairn__V1__CorrectedPlot *plots;
    size_t count, capacity;
    bool held;
    struct cairn_arena arena;

    struct cairn_outlet **outlets;
    size_t outlet_count, outlet_capacity;
    int stated_source, source;
    struct cairn_asterix_block block;
    cairn_time north;
    bool warned;
};

int relay_source_number(const char *text)
{
    char *slash = NULL;
    unsigned long area = strtoul(text ? text : "", &slash, 10);
    return *slash == '/' ? (int)(area % 256 * 256 + strtoul(slash + 1, NULL, 10) % 256) : -1;
}

struct relay *relay_create(struct cairn_node *node, const struct cairn_section *section,
                           const struct cairn_frame *antenna,
                           const struct cairn_radar_calibration *calibration,
                           struct cairn_error *error)
{
    struct relay *relay = CAIRN_NEW(struct relay);
    *relay = (struct relay){node, cairn_section_name(section), antenna, calibration,
                            .hold = cairn_span(cairn_section_number(section, "hold_s"))};
    relay->stated_source = relay_source_number(cairn_section_text(section, "asterix_source"));
    relay->block.category = (int)strtol(cairn_section_text(section, "asterix_category"), NULL, 10);
    const char *location = NULL;
    for (size_t i = 0; (location = cairn_section_item(section, "asterix_output", i)); i++) {
        relay->outlets = cairn_grow(relay->outlets, &relay->outlet_capacity, i + 1, sizeof(void *));
        relay->outlets[relay->outlet_count++] = cairn_outlet_open(node, location, "ASTERIX", error);
        if (!relay->outlets[i]) {
            cairn_section_blame(section, "asterix_output", i, error);
            relay_destroy(relay);
            return NULL;
        }
    }
    return relay;
}

void relay_destroy(struct relay *relay)
{
    if (!relay)
        return;
    cairn_arena_release(&relay->arena);
    free(relay->plots);
    free(relay->outlets);
    free(relay);
}

void relay_add(struct relay *relay, const Cairn__V1__Plot *plot, int source)
{
    relay->held = relay->calibration->status != CAIRN_RADAR_CALIBRATED;
    if (!relay->held) {
        relay->bias = relay->calibration->solution.bias;
        relay->bias_time = relay->calibration->time;
    } else if (!relay->bias_time || llabs(plot->gps_ns - relay->bias_time) >= relay->hold) {
        return;
    }
    relay->source = relay->stated_source >= 0 ? relay->stated_source
                    : source >= 0             ? source
                                              : DEFAULT_SOURCE;
    struct cairn_polar polar = cairn_bias_correct(
        &relay->bias, (struct cairn_polar){plot->range_m, plot->azimuth_deg * CAIRN_DEGREE});
    struct cairn_geodetic place = cairn_polar_locate(relay->antenna, polar);

    relay->plots =
        cairn_grow(relay->plots, &relay->capacity, relay->count + 1, sizeof *relay->plots);
    Cairn__V1__CorrectedPlot *out = &relay->plots[relay->count++];
    *out = (Cairn__V1__CorrectedPlot)CAIRN__V1__CORRECTED_PLOT__INIT;
    out->gps_ns = plot->gps_ns;
    out->range_m = polar.range_m;
    out->azimuth_deg = polar.azimuth_rad / CAIRN_DEGREE;
    out->latitude_deg = place.latitude_rad / CAIRN_DEGREE;
    out->longitude_deg = place.longitude_rad / CAIRN_DEGREE;
    if (plot->optional_track_case) {
        out->optional_track_case = CAIRN__V1__CORRECTED_PLOT__OPTIONAL_TRACK_TRACK;
        out->track = plot->track;
    }
}

static void write_block(const struct relay *relay, struct cairn_asterix_block *block)
{
    for (size_t i = 0; i < relay->outlet_count; i++)
        cairn_outlet_write(relay->outlets[i], block->bytes, block->size);
    block->size = 0;
}

static double time_of_day_s(cairn_time time)
{
    return cairn_seconds(cairn_time_to_unix(time) % CAIRN_DAY);
}

/*
 * The radar's own marker is at its own north, so true north's time is worked back from the plots.
 */
static void mark_north(struct relay *relay, const Cairn__V1__CorrectedPlot *plot)
{
    double scan_s = relay->calibration->radar.scan_s;
    cairn_time north = plot->gps_ns - cairn_span(scan_s * plot->azimuth_deg / 360);
    double since_s = cairn_seconds(north - relay->north);
    if (since_s < 0.75 * scan_s && since_s > -10 * scan_s)
        return;
    relay->north = north;
    struct cairn_asterix_block marker =
        cairn_asterix_north(relay->block.category, relay->source, time_of_day_s(north));
    write_block(relay, &relay->block);
    write_block(relay, &marker);
}

static void write_plot(struct relay *relay, const Cairn__V1__CorrectedPlot *plot)
{
    if (!cairn_asterix_reaches(relay->block.category, plot->range_m)) {
        if (!relay->warned)
            cairn_log(
                cairn_node_log(relay->node), CAIRN_WARNING,
                "%s: ASTERIX category %d cannot express a range of %.0f m; such plots are left out",
                relay->name, relay->block.category, plot->range_m);
        relay->warned = true;
        return;
    }
    mark_north(relay, plot);
    struct cairn_asterix_record record = {
        .source = relay->source,
        .track = plot->optional_track_case && plot->track <= INT32_MAX ? (int)plot->track : -1,
        .time_s = time_of_day_s(plot->gps_ns),
        .range_m = plot->range_m,
        .azimuth_rad = plot->azimuth_deg * CAIRN_DEGREE,
    };
    while (!cairn_asterix_add_plot(&relay->block, &record))
        write_block(relay, &relay->block);
}

void relay_send(struct relay *relay)
{
    if (!relay->count)
        return;
    Cairn__V1__CorrectedPlots message = CAIRN__V1__CORRECTED_PLOTS__INIT;
    message.held = relay->held;
    message.plots = CAIRN_LIST(&relay->arena, relay->count);
    for (size_t i = 0; i < relay->count; i++) {
        message.plots[message.n_plots++] = &relay->plots[i];
        if (relay->outlet_count)
            write_plot(relay, &relay->plots[i]);
    }
    write_block(relay, &relay->block);
    cairn_publish(relay->node, "corrected-plots", relay->name,
                  relay->plots[relay->count - 1].gps_ns, &message.base);
    cairn_arena_reset(&relay->arena);
    relay->count = 0;
}
