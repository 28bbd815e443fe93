/* cairn report: a recording's or a site's results as one HTML file. */
#include "cairn/report.h"

#include "cairn/archive.h"
#include "cairn/commands.h"
#include "cairn/console.h"
#include "cairn/playback.h"
#include "cairn/site_nodes.h"
#include "node/command.h"

#include <stdlib.h>

enum {
    OPTION_WINDOW = 256,
    OPTION_TITLE,
};

struct request {
    const char *site_path, *output, *title;
    const char **recordings;
    size_t recording_count;
    double window_s;
    struct console console;
};

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct request *request = state->input;
    if (key == 'o')
        request->output = value;
    else if (key == 'q')
        request->console.quiet = true;
    else if (key == OPTION_TITLE)
        request->title = value;
    else if (key == OPTION_WINDOW)
        request->window_s = cairn_command_number(state, "--window", value, 1, 86400);
    else if (key == ARGP_KEY_ARG && archive_recognise(value))
        request->recordings[request->recording_count++] = value;
    else if (key == ARGP_KEY_ARG && request->site_path)
        argp_error(state, "neither %s nor %s is a recording, and a report has one site file",
                   request->site_path, value);
    else if (key == ARGP_KEY_ARG)
        request->site_path = value;
    else if (key == ARGP_KEY_NO_ARGS)
        argp_error(state, "give a site file, recordings, or both");
    else
        return ARGP_ERR_UNKNOWN;
    return 0;
}

static bool load_truths(struct report *report, const struct cairn_site *site,
                        struct cairn_error *error)
{
    CAIRN_EACH_SECTION (section, site, NULL)
        if ((cairn_section_has(section, "truth") || cairn_section_has(section, "truth_ecef")) &&
            !cairn_truth_load(cairn_map_obtain(&report->truths, cairn_section_name(section),
                                               sizeof(struct cairn_truth)),
                              section, error))
            return false;
    return true;
}

/* `whole` is false if some input could not be read; the rest is still reported. */
static bool gather(struct report *report, const struct cairn_site *site, struct request *request,
                   bool *whole, struct cairn_error *error)
{
    struct playback_options playback = {.paths = request->recordings,
                                        .count = request->recording_count};
    struct cairn_batch *batch = cairn_batch_create(site, console_log(&request->console));
    bool good =
        load_truths(report, site, error) && cairn_batch_add(batch, &report_node, report, error) &&
        (playback.count ? cairn_batch_add(batch, &playback_node, &playback, error)
                        : site_is_recorded(site, error) && site_nodes_add(batch, site, error));
    if (good) {
        console_play(&request->console, batch);
        *whole = cairn_batch_finish(batch);
    }
    cairn_batch_destroy(batch);
    return good && (report->first || report->alarm_count ||
                    cairn_fail(error, "there are no results to report"));
}

static bool make(const struct cairn_site *site, struct request *request, struct cairn_error *error)
{
    struct report *report = CAIRN_NEW(struct report);
    struct cairn_html *html = cairn_html_create(request->output, request->title, error);
    bool whole = false;
    bool good = html && gather(report, site, request, &whole, error);
    if (good) {
        if (!whole)
            cairn_html_paragraph(html, "Incomplete: there were errors in reading the input.");
        else if (request->recording_count && request->console.warned)
            cairn_html_paragraph(html,
                                 "Part of the recording was damaged or unfinished, and was passed "
                                 "over. Any time that it held counts as not available.");
        report_write(report, cairn_span(request->window_s), html);
        good = cairn_html_save(html, error) &&
               (whole || cairn_fail(error, "%s is incomplete, because of the errors above",
                                    request->output));
    }
    if (good && !request->console.quiet)
        fprintf(stderr, "cairn: wrote %s\n", request->output);
    cairn_html_destroy(html);
    report_release(report);
    free(report);
    return good;
}

int command_report(int argc, char **argv)
{
    static const struct argp_option OPTIONS[] = {
        {"output", 'o', "FILE", .doc = "Write to FILE (default report.html)"},
        {"title", OPTION_TITLE, "TEXT", .doc = "The heading (default: Cairn report)"},
        {"window", OPTION_WINDOW, "S", .doc = "Continuity is judged over this span (default 900)"},
        {"quiet", 'q', .doc = "Print no progress and no summary"},
        {0},
    };
    static const struct argp PARSER = {
        OPTIONS, parse, "SITE.ini\n[SITE.ini] RECORDING...",
        .doc =
            "Writes one HTML file of availability, continuity, accuracy and alarms. A site alone "
            "is processed over its files. Recordings are reported as they were recorded, and a "
            "site file beside them gives only the true positions."};
    struct request request = {.output = "report.html",
                              .title = "Cairn report",
                              .window_s = 900,
                              .recordings = cairn_alloc((size_t)argc, sizeof(char *))};
    cairn_command_parse("cairn report", &PARSER, argc, argv, &request);

    struct cairn_error error;
    struct cairn_site *site =
        request.site_path ? cairn_site_load(request.site_path, &error) : cairn_site_create(NULL);
    bool good = site && make(site, &request, &error);
    cairn_site_destroy(site);
    free(request.recordings);
    return good ? EXIT_SUCCESS : command_fail(&error);
}
