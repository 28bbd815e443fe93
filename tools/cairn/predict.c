/* cairn predict: satellites in view, DOP, protection levels and availability, ahead of time. */
#include "cairn/predict.h"
#include "cairn/commands.h"
#include "cairn/output.h"
#include "cairn/predict_plots.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>
#include <unistd.h>

#define FIRST_PROGRESS_S 1.0
#define LOGGED_PROGRESS_S 10.0

/*
 * On a terminal that the rows do not go to, one line written over; elsewhere a line now and then.
 */
struct progress {
    bool in_place, shown;
    double began_s, due_s;
};

static double clock_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void show_progress(struct progress *progress, double share)
{
    double spent_s = clock_s() - progress->began_s;
    if (spent_s < progress->due_s)
        return;
    progress->due_s = spent_s + (progress->in_place ? 1 : LOGGED_PROGRESS_S);
    progress->shown = true;
    fprintf(stderr, "%scairn: %.0f%% done, about %.0f s to go%s",
            progress->in_place ? "\r\033[K" : "", floor(100 * share), spent_s * (1 / share - 1),
            progress->in_place ? "" : "\n");
}

/* It writes rows, unless there are `traces` to fill. */
static void run(const struct predict_request *request, struct cairn_orbits *orbits,
                struct cairn_tally *tallies, struct predict_traces *traces)
{
    struct cairn_forecaster *forecaster = cairn_forecaster_create(&request->settings);
    struct cairn_arena arena = {0};
    struct cairn_orbits_snapshot snapshot;
    struct cairn_forecast forecast;
    struct progress progress = {
        .in_place = isatty(STDERR_FILENO) && (request->row == ROW_PLACE || !isatty(STDOUT_FILENO)),
        .began_s = clock_s(),
        .due_s = request->quiet ? (double)INFINITY : FIRST_PROGRESS_S,
    };
    int64_t epochs = (request->duration + request->interval - 1) / request->interval;
    double done = 0;
    for (int64_t epoch = 0; epoch < epochs && !ferror(stdout); epoch++) {
        cairn_orbits_at(orbits, request->start + epoch * request->interval, &snapshot);
        cairn_forecaster_begin(forecaster, &snapshot);
        for (size_t i = 0; i < request->place_count; i++) {
            struct cairn_frame frame = cairn_frame_at(cairn_geodetic_to_ecef(request->places[i]));
            cairn_forecaster_at(forecaster, &frame, &forecast);
            cairn_tally_add(&tallies[i], &forecast, snapshot.time);
            if (!traces)
                predict_write_forecast(request, request->places[i], snapshot.time, &forecast,
                                       &arena);
            else if (request->place_count == 1)
                predict_trace(traces, request, snapshot.time, &forecast);
            show_progress(&progress, ++done / ((double)epochs * (double)request->place_count));
        }
    }
    if (progress.shown && progress.in_place)
        fputs("\r\033[K", stderr);
    cairn_arena_release(&arena);
    cairn_forecaster_destroy(forecaster);
}

static bool open_output(const struct predict_request *request, struct cairn_error *error)
{
    const char *path = request->output;
    for (size_t i = 0; i < request->file_count; i++)
        if (output_is(path, request->files[i]))
            return cairn_fail(error, "%s: the output would overwrite an input", path);
    return output_open(path, NULL, error);
}

static bool predict(const struct predict_request *request, struct cairn_orbits *orbits,
                    const struct cairn_log *log, struct cairn_error *error)
{
    struct cairn_tally *tallies = cairn_alloc(request->place_count, sizeof *tallies);
    predict_write_titles(request);
    run(request, orbits, tallies, NULL);
    for (size_t i = 0; i < request->place_count && !ferror(stdout); i++)
        predict_write_tally(request, request->places[i], &tallies[i]);
    bool written = output_finish(error);
    if (written)
        predict_summarise(request, tallies, log);
    free(tallies);
    return written;
}

static bool wants_plots(const struct predict_request *request)
{
    const char *ending = request->output ? strrchr(request->output, '.') : NULL;
    return ending && (strcasecmp(ending, ".html") == 0 || strcasecmp(ending, ".htm") == 0);
}

static bool plot(const struct predict_request *request, struct cairn_orbits *orbits,
                 const struct cairn_log *log, struct cairn_error *error)
{
    struct cairn_html *html = cairn_html_create(request->output, "Predicted availability", error);
    if (!html)
        return false;
    struct cairn_tally *tallies = cairn_alloc(request->place_count, sizeof *tallies);
    struct predict_traces *traces = CAIRN_NEW(struct predict_traces);
    run(request, orbits, tallies, traces);
    predict_plot(request, tallies, traces, html);
    bool written = cairn_html_save(html, error);
    if (written)
        predict_summarise(request, tallies, log);
    free(traces);
    free(tallies);
    cairn_html_destroy(html);
    return written;
}

static void write_log(void *context, enum cairn_level level, const char *line)
{
    const struct predict_request *request = context;
    struct cairn_log plain = cairn_log_to_stderr("cairn");
    if (!request->quiet || level != CAIRN_INFO)
        plain.write(plain.context, level, line);
}

int command_predict(int argc, char **argv)
{
    struct predict_request request;
    predict_parse(&request, argc, argv);

    struct cairn_log log = {write_log, &request};
    struct cairn_orbits *orbits = cairn_orbits_create();
    struct cairn_error error;
    bool done = predict_load(&request, orbits, &log, &error) &&
                (wants_plots(&request)
                     ? plot(&request, orbits, &log, &error)
                     : open_output(&request, &error) && predict(&request, orbits, &log, &error));
    cairn_orbits_destroy(orbits);
    free(request.files);
    free(request.places);
    return done ? EXIT_SUCCESS : command_fail(&error);
}
