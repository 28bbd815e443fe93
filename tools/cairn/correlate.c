/* cairn correlate */
#include "cairn/commands.h"
#include "cairn/console.h"
#include "cairn/output.h"
#include "cairn/v1/ionosphere.pb-c.h"
#include "core/url.h"
#include "formats/table.h"
#include "formats/weather_feed.h"
#include "gnss/atmosphere.h"
#include "iono/correlation.h"
#include "ionod/ionod.h"
#include "node/command.h"
#include "node/fields.h"
#include "sensord/sensord.h"

#include <stdlib.h>
#include <strings.h>

enum {
    OPTION_BIN = 256,
    OPTION_LAGS,
    OPTION_GRADIENTS,
    OPTION_FEED
};

static const struct argp_option OPTIONS[] = {
    {"bin", OPTION_BIN, "HOURS", .doc = "The span that gives one value (default 24)"},
    {"lags", OPTION_LAGS, "N", .doc = "The index leads by 0 to N bins (default 3)"},
    {"gradients", OPTION_GRADIENTS, "FILE.csv",
     .doc = "Instead of the site's recordings: t, slope_mm_km and, if slant, elevation_deg"},
    {"feed", OPTION_FEED, "FILE", .doc = "Indices, besides the site's. Repeatable"},
    {0},
};

struct study {
    const char *site_path, *table_path;
    size_t feed_count;
    const char **feeds;
    int lags;
    struct console console;
    bool overflowed;
    struct cairn_weather weather;
    struct cairn_gradient_bins by_pair, by_step;
};

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct study *study = state->input;
    if (key == OPTION_BIN)
        study->by_pair.span = study->by_step.span =
            cairn_span(3600 * cairn_command_number(state, "--bin", value, 1.0 / 60, 24 * 31));
    else if (key == OPTION_LAGS)
        study->lags = (int)cairn_command_number(state, "--lags", value, 0, 1000);
    else if (key == OPTION_GRADIENTS)
        study->table_path = value;
    else if (key == OPTION_FEED)
        study->feeds[study->feed_count++] = value;
    else if (key != ARGP_KEY_ARG && study->table_path)
        return ARGP_ERR_UNKNOWN;
    else
        return cairn_command_one_file(key, value, state, &study->site_path, "site file");
    return 0;
}

static bool fail_spread(struct cairn_error *error)
{
    return cairn_fail(error, "the times are spread over more than %d bins", CAIRN_BINS_LIMIT);
}

static bool add_slope(struct cairn_gradient_bins *bins, cairn_time time, double slope_mm_km,
                      double elevation_deg)
{
    double obliquity =
        isnan(elevation_deg) ? 1 : cairn_ionosphere_obliquity(sin(elevation_deg * CAIRN_DEGREE));
    return cairn_gradient_bins_add(bins, time, slope_mm_km / obliquity);
}

static void on_gradient(void *context, const struct cairn_message *message)
{
    struct study *study = context;
    const Cairn__V1__Gradient *gradient = message->body;
    bool paired = gradient->method == CAIRN__V1__GRADIENT__METHOD__STATION_PAIR;
    for (size_t i = 0; i < gradient->n_satellites; i++)
        study->overflowed |= !add_slope(paired ? &study->by_pair : &study->by_step, message->time,
                                        gradient->satellites[i]->slope_mm_km,
                                        CAIRN_GET(gradient->satellites[i], elevation_deg));
}

static void *listen_for_gradients(struct cairn_node *node, struct cairn_error *error)
{
    (void)error;
    cairn_subscribe(node, "gradient", NULL, &cairn__v1__gradient__descriptor, on_gradient,
                    cairn_node_argument(node));
    return cairn_node_argument(node);
}

static bool run_site(struct study *study, const struct cairn_site *site, struct cairn_error *error)
{
    static const struct cairn_node_type LISTENER = {"cairn", .create = listen_for_gradients};
    struct cairn_batch *batch = cairn_batch_create(site, console_log(&study->console));
    bool good = cairn_batch_add(batch, &sensord_node, NULL, error) &&
                cairn_batch_add(batch, &ionod_node, NULL, error) &&
                cairn_batch_add(batch, &LISTENER, study, error);
    if (good)
        console_play(&study->console, batch);
    good = good && (cairn_batch_finish(batch) || cairn_fail(error, "an input could not be read"));
    cairn_batch_destroy(batch);
    return good && (!study->overflowed || fail_spread(error));
}

static bool read_row(void *context, struct cairn_table *table, struct cairn_error *error)
{
    struct study *study = context;
    cairn_time time = 0;
    double slope_mm_km = NAN;
    double elevation_deg = NAN;
    if (!cairn_table_time(table, 0, &time, error) ||
        !cairn_table_number(table, 2, &elevation_deg, error))
        return false;
    const char *slope = cairn_table_text(table, 1);
    if (!*slope || strcasecmp(slope, "nan") == 0)
        return true;
    if (!cairn_table_number(table, 1, &slope_mm_km, error))
        return false;
    bool is_fill = fabs(slope_mm_km) >= 9999 || (slope_mm_km <= -999 && slope_mm_km > -1000) ||
                   (slope_mm_km >= 999.9 && slope_mm_km < 1000);
    return is_fill || add_slope(&study->by_pair, time, slope_mm_km, elevation_deg) ||
           fail_spread(error);
}

static bool read_table(struct study *study, struct cairn_error *error)
{
    static const struct cairn_column COLUMNS[] = {{CAIRN_TIME_COLUMN " date", false},
                                                  {"slope_mm_km slope", false},
                                                  {"elevation_deg elevation", true}};
    static const struct cairn_table_layout LAYOUT = {COLUMNS, CAIRN_COUNT(COLUMNS), read_row};
    return cairn_table_load(study->table_path, &LAYOUT, study, error) &&
           (study->by_pair.count || cairn_fail(error, "%s: no row has a slope", study->table_path));
}

static void warn_of_damage(void *path, size_t line, const char *cause)
{
    struct cairn_log log = cairn_log_to_stderr("cairn");
    cairn_log(&log, CAIRN_WARNING, "%s:%zu: skipped a damaged record: %s", (const char *)path, line,
              cause);
}

static bool read_feed(struct study *study, const char *path, struct cairn_error *error)
{
    return cairn_weather_load(path, &study->weather,
                              (struct cairn_damage){warn_of_damage, (void *)path}, error);
}

static bool gather(struct study *study, const struct cairn_site *site, struct cairn_error *error)
{
    const struct cairn_section *section = cairn_site_find(site, "space-weather", NULL);
    size_t files = study->feed_count;
    for (size_t i = 0; i < study->feed_count; i++)
        if (!read_feed(study, study->feeds[i], error))
            return false;
    for (size_t i = 0; cairn_section_item(section, "feed", i); i++) {
        const char *feed = cairn_section_item(section, "feed", i);
        files += !cairn_is_url(feed);
        if (!cairn_is_url(feed) && !read_feed(study, feed, error))
            return cairn_section_blame(section, "feed", i, error);
    }
    if (!files)
        return cairn_fail(error, "there are no indices: give --feed FILE, or a file as a feed of "
                                 "the site's [space-weather]");
    return study->table_path ? read_table(study, error) : run_site(study, site, error);
}

/* The two methods do not measure quite the same thing, so they are never mixed. */
static bool print_correlations(const struct study *study, struct cairn_error *error)
{
    const struct cairn_gradient_bins *bins =
        study->by_pair.count ? &study->by_pair : &study->by_step;
    if (!bins->count)
        return cairn_fail(error, "there are no gradients: they take a station's observations on "
                                 "two bands, and either ephemerides or a second station");
    bool any = false;
    for (enum cairn_index index = 0; index < CAIRN_INDICES; index++)
        for (int lag = 0; lag <= study->lags; lag++) {
            struct cairn_correlation c = cairn_correlate(bins, &study->weather, index, lag);
            if (isnan(c.r))
                continue;
            printf("%s%s,%g,%zu,%.4f,%.4f,%.4f\n", any ? "" : "index,lag_h,bins,r,r_low,r_high\n",
                   cairn_index_name(index), lag * cairn_seconds(bins->span) / 3600, c.count, c.r,
                   c.low, c.high);
            any = true;
        }
    return any || cairn_fail(error,
                             "no index varies over four or more of the gradients' %zu bins: check "
                             "that the dates overlap, or give a shorter --bin",
                             bins->count);
}

int command_correlate(int argc, char **argv)
{
    static const struct argp PARSER = {
        OPTIONS, parse, "SITE.ini\n--gradients FILE.csv --feed FILE",
        .doc = "Correlates a site's ionospheric gradients with Dst, Bz and Kp at a range of lags, "
               "and prints CSV."};
    struct study study = {
        .feeds = cairn_alloc((size_t)argc, sizeof *study.feeds),
        .lags = 3,
        .by_pair.span = CAIRN_DAY,
        .by_step.span = CAIRN_DAY,
    };
    cairn_command_parse("cairn correlate", &PARSER, argc, argv, &study);

    struct cairn_error error;
    struct cairn_site *site =
        study.site_path ? cairn_site_load(study.site_path, &error) : cairn_site_create(NULL);
    bool good = site && gather(&study, site, &error) && print_correlations(&study, &error) &&
                output_finish(&error);
    cairn_site_destroy(site);
    cairn_weather_release(&study.weather);
    free(study.by_pair.bins);
    free(study.by_step.bins);
    free(study.feeds);
    return good ? EXIT_SUCCESS : command_fail(&error);
}
