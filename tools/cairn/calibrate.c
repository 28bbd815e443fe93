/* cairn calibrate: a station's own recordings become its thresholds and sigmas. */
#include "cairn/commands.h"
#include "cairn/console.h"
#include "cairn/output.h"
#include "cairn/site_nodes.h"
#include "cairn/v1/monitors.pb-c.h"
#include "core/file.h"
#include "gnss-refd/gnss_refd.h"
#include "ionod/ionod.h"
#include "monitor/calibration_file.h"
#include "monitor/calibrator.h"
#include "node/command.h"
#include "node/fields.h"
#include "node/gnss_messages.h"
#include "report/html.h"
#include "sensord/sensord.h"

#include <stdlib.h>

#define OPTION_HTML 256

struct job {
    const char *site_path, *station, *output, *html_path;
    struct cairn_html *html;
    struct cairn_calibrator *calibrator;
    size_t flagged; /* readings beyond the default thresholds */
};

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct job *job = state->input;
    if (key == 's')
        job->station = value;
    else if (key == 'o')
        job->output = value;
    else if (key == OPTION_HTML)
        job->html_path = value;
    else
        return cairn_command_one_file(key, value, state, &job->site_path, "site file");
    return 0;
}

static void on_monitors(void *context, const struct cairn_message *message)
{
    struct job *job = context;
    const Cairn__V1__Monitors *monitors = message->body;
    for (size_t i = 0; i < monitors->n_satellites; i++) {
        const Cairn__V1__SatelliteMonitors *sat = monitors->satellites[i];
        struct cairn_calibration_sample sample = {
            .sat = cairn_sat_decode(sat->sat),
            .time = message->time,
            .elevation_rad = sat->elevation_deg * CAIRN_DEGREE,
            .interval_s = monitors->interval_s,
            .multipath_m = CAIRN_GET(sat, multipath_m),
            .arc = sat->arc_gps_ns,
        };
        for (size_t monitor = 0; monitor < CAIRN_COUNT(sample.statistics); monitor++)
            sample.statistics[monitor] = NAN;
        for (size_t k = 0; k < sat->n_readings; k++) {
            const Cairn__V1__MonitorReading *reading = sat->readings[k];
            if (reading->monitor - 1U >= CAIRN_COUNT(sample.statistics))
                continue;
            sample.statistics[reading->monitor - 1] = reading->statistic;
            job->flagged += reading->flagged != 0;
        }
        cairn_calibrator_add(job->calibrator, &sample);
    }
}

static void *create_listener(struct cairn_node *node, struct cairn_error *error)
{
    (void)error;
    struct job *job = cairn_node_argument(node);
    cairn_subscribe(node, "monitors", job->station, &cairn__v1__monitors__descriptor, on_monitors,
                    job);
    return job;
}

static const struct cairn_node_type LISTENER = {.name = "cairn", .create = create_listener};

static bool choose_station(const struct cairn_site *site, struct job *job,
                           struct cairn_error *error)
{
    if (!job->station && cairn_site_count(site, "station") != 1)
        return cairn_fail(error, "%s: the site has %zu stations: name one with --station",
                          job->site_path, cairn_site_count(site, "station"));
    const struct cairn_section *section = job->station
                                              ? cairn_site_find(site, "station", job->station)
                                              : cairn_site_next(site, "station", NULL);
    if (!section)
        return cairn_fail(error, "%s: there is no section [station %s]", job->site_path,
                          job->station);
    job->station = cairn_section_name(section);
    job->output = job->output ? job->output : cairn_section_text(section, "calibration");
    return job->output ||
           cairn_fail(error, "give --output FILE, or set 'calibration' in [station %s]",
                      job->station);
}

static void summarise(const struct cairn_calibration *calibration)
{
    fprintf(stderr,
            "Sigmas at 30 degrees, as multiples of the defaults; - where there was too little "
            "data:\n%-8s",
            "");
    for (unsigned quantity = 0; quantity < CAIRN_CALIBRATED; quantity++)
        fprintf(stderr, " %12s", cairn_calibrated_name(quantity));
    for (unsigned system = 0; system < CAIRN_RANGING_SYSTEMS; system++) {
        struct cairn_aspect aspect = {system, 30.5 * CAIRN_DEGREE, calibration->interval_s};
        fprintf(stderr, "\n%-8s", cairn_system_name(system));
        for (unsigned quantity = 0; quantity < CAIRN_CALIBRATED; quantity++) {
            double sigma =
                calibration->sigmas[system][quantity][cairn_elevation_bin(aspect.elevation_rad)];
            if (sigma > 0)
                fprintf(stderr, " %12.2f", sigma / cairn_monitor_sigma(NULL, quantity, aspect));
            else
                fprintf(stderr, " %12s", "-");
        }
    }
    putc('\n', stderr);
}

static void plot_sigmas(const struct cairn_calibration *calibration, unsigned quantity,
                        struct cairn_html *html)
{
    static const char *const LOOKS[][2] = {{"dots", "first"},
                                           {"pluses", "second"},
                                           {"rings", "third"},
                                           {"triangles", "fourth"},
                                           {"squares", "fifth"}};
    bool code = quantity == CAIRN_CODE_SIGMA;
    char title[128];
    snprintf(title, sizeof title, "Sigma of the %s",
             code ? "smoothed code" : cairn_monitor_title(quantity));
    cairn_html_plot(html,
                    (struct cairn_plot){title, "Elevation, degrees",
                                        .y_label = code ? "m" : cairn_monitor_unit(quantity)});
    for (unsigned system = 0; system < CAIRN_RANGING_SYSTEMS; system++) {
        const char *const *look = LOOKS[system % CAIRN_COUNT(LOOKS)];
        for (size_t bin = 0, drawn = 0; bin < CAIRN_ELEVATION_BINS; bin++) {
            double sigma = calibration->sigmas[system][quantity][bin];
            if (sigma > 0 && !drawn++)
                cairn_html_series(html, cairn_system_name(system), look[0], look[1]);
            if (sigma > 0)
                cairn_html_point(html, (double)bin + 0.5, sigma);
        }
    }
    cairn_html_series(html, "Default for GPS", "limit", "faint");
    for (int degrees = 0; degrees <= CAIRN_ELEVATION_BINS; degrees++)
        cairn_html_point(
            html, degrees,
            cairn_monitor_sigma(
                NULL, quantity,
                (struct cairn_aspect){CAIRN_GPS, degrees * CAIRN_DEGREE, calibration->interval_s}));
}

static bool plot(const struct job *job, const struct cairn_calibration *calibration,
                 struct cairn_error *error)
{
    cairn_html_paragraph(
        job->html,
        "Station %s, at an interval of %g s. Each mark is the overbounding sigma in one "
        "degree of elevation. Where there is none, the default applies.",
        job->station, calibration->interval_s);
    for (unsigned quantity = 0; quantity < CAIRN_CALIBRATED; quantity++)
        plot_sigmas(calibration, quantity, job->html);
    return cairn_html_save(job->html, error);
}

static bool save(const struct job *job, struct cairn_error *error)
{
    struct cairn_calibration *calibration = CAIRN_NEW(struct cairn_calibration);
    size_t known = cairn_calibrator_finish(job->calibrator, calibration);
    char *text = known ? cairn_calibration_format(calibration, job->station) : NULL;
    bool good =
        text ? cairn_file_replace(job->output, text, error)
             : cairn_fail(error, "station %s has too little data to calibrate: record a day of it",
                          job->station);
    if (good) {
        summarise(calibration);
        fprintf(stderr,
                "cairn: wrote %zu sigmas to %s; use them with 'calibration =' in [station %s]\n",
                known, job->output, job->station);
    }
    if (good && job->flagged)
        fprintf(
            stderr,
            "cairn: warning: %zu readings were beyond the default thresholds; if they were faults, "
            "the new thresholds will let such faults pass\n",
            job->flagged);
    good = good && (!job->html || plot(job, calibration, error));
    free(text);
    free(calibration);
    return good;
}

static bool calibrate(const struct cairn_site *site, struct job *job, struct cairn_error *error)
{
    struct console console = {0};
    struct cairn_batch *batch = cairn_batch_create(site, console_log(&console));
    bool good = choose_station(site, job, error) &&
                output_check(job->output, site, "calibration", error) &&
                site_is_recorded(site, error) && cairn_batch_add(batch, &LISTENER, job, error) &&
                cairn_batch_add(batch, &sensord_node, NULL, error) &&
                (!ionod_node.wanted(site) || cairn_batch_add(batch, &ionod_node, NULL, error)) &&
                cairn_batch_add(batch, &gnss_refd_node,
                                &(struct gnss_refd_options){.uncalibrated = true}, error);
    if (good)
        console_play(&console, batch);
    good = good &&
           (cairn_batch_finish(batch) ||
            cairn_fail(error, "no calibration was written, because of the errors above")) &&
           save(job, error);
    cairn_batch_destroy(batch);
    return good;
}

int command_calibrate(int argc, char **argv)
{
    static const struct argp_option OPTIONS[] = {
        {"station", 's', "NAME", .doc = "Which station, if the site has several"},
        {"output", 'o', "FILE",
         .doc = "Where to write; the default is the station's `calibration`"},
        {"html", OPTION_HTML, "FILE", .doc = "Also plot the sigmas against elevation"},
        {0},
    };
    static const struct argp PARSER = {OPTIONS, parse, "SITE.ini",
                                       .doc = "Learns a station's monitor thresholds and code "
                                              "sigmas from its recordings, which should "
                                              "cover at least a day and hold no faults."};
    struct job job = {0};
    cairn_command_parse("cairn calibrate", &PARSER, argc, argv, &job);

    struct cairn_error error;
    struct cairn_site *site = cairn_site_load(job.site_path, &error);
    job.calibrator = cairn_calibrator_create();
    if (site && job.html_path)
        job.html = cairn_html_create(job.html_path, "Station calibration", &error);
    bool good = site && (job.html || !job.html_path) && calibrate(site, &job, &error);
    cairn_html_destroy(job.html);
    cairn_calibrator_destroy(job.calibrator);
    cairn_site_destroy(site);
    return good ? EXIT_SUCCESS : command_fail(&error);
}
