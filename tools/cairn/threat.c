/* cairn threat */
#include "sim/threat.h"

#include "cairn/commands.h"
#include "cairn/sim_options.h"
#include "cairn/threat_plot.h"
#include "core/memory.h"
#include "core/site_keys.h"
#include "core/text.h"
#include "iono/slope.h"
#include "monitor/calibration_file.h"
#include "sim/gnss_site.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define THREADS_LIMIT 1024
#define MONITORS "divergence innovation acceleration ramp step gradient"

/* The options that are one number each. */
enum {
    DRAWS,
    SEED,
    THREADS,
    LIMIT,
    DISTANCE,
    USER_SPEED,
    DELAY,
    INTERVAL,
    SMOOTHING,
    TIME_TO_ALARM,
    HOLD,
    ALARM_SLOPE,
    MASK,
    NUMBERS,
};
enum {
    SLOPE = NUMBERS,
    WIDTH,
    SPEED,
    POSITION,
    CHOSEN_MONITORS,
    CALIBRATION,
    HTML
};
#define KEY(option) (256 + (option))

/* In the order of the two lists above. */
static const struct argp_option OPTIONS[] = {
    {"draws", KEY(DRAWS), "N", .doc = "(default 100000)"},
    {"seed", KEY(SEED), "N", .doc = "The same seed gives the same result (default 1)"},
    {"threads", KEY(THREADS), "N", .doc = "(default: one a core)"},
    {"limit", KEY(LIMIT), "M", .doc = "The user's tolerable range error (default 5)"},
    {"distance", KEY(DISTANCE), "M", .doc = "From the station to the user (default 10000)"},
    {"user-speed", KEY(USER_SPEED), "M/S", .doc = "(default 5)"},
    {"delay", KEY(DELAY), "M", .doc = "The most that a front adds (default 35)"},
    {"interval", KEY(INTERVAL), "S", .doc = "Between epochs (default 1)"},
    {"smoothing", KEY(SMOOTHING), "S", .doc = "The key smoothing_s"},
    {"time-to-alarm", KEY(TIME_TO_ALARM), "S", .doc = "(default 10)"},
    {"hold", KEY(HOLD), "S", .doc = "For which a flag withholds a satellite: the key readmit_s"},
    {"gradient-alarm", KEY(ALARM_SLOPE), "MM/KM", .doc = "The key gradient_alarm_mm_km"},
    {"mask", KEY(MASK), "DEG", .doc = "The key mask_deg"},
    {"slope", KEY(SLOPE), "LEAST,MOST", .doc = "Slant, in mm/km (default 0,850.7)"},
    {"width", KEY(WIDTH), "LEAST,MOST", .doc = "In km (default 20,450)"},
    {"speed", KEY(SPEED), "LEAST,MOST", .doc = "Of the front, in m/s (default 40,250)"},
    {"position", KEY(POSITION), "LAT,LON,H", .doc = "(default: King Sejong Station)"},
    {"monitors", KEY(CHOSEN_MONITORS), "LIST", .doc = "none, or any of " MONITORS " (default all)"},
    {"calibration", KEY(CALIBRATION), "FILE", .doc = "Thresholds from `cairn calibrate`"},
    {"html", KEY(HTML), "FILE", .doc = "Also plot the risk against the number of draws"},
    {0},
};

/* One with a site key takes that key's default. */
static const struct {
    double usual, least, most;
    const char *key;
} RANGES[NUMBERS] = {
    [DRAWS] = {1e5, 1, 1e9, NULL},
    [SEED] = {1, 0, 1e15, NULL},
    [THREADS] = {0, 1, THREADS_LIMIT, NULL},
    [LIMIT] = {5, 0.01, 1000, NULL},
    [DISTANCE] = {1e4, 0, 1e6, NULL},
    [USER_SPEED] = {5, 0, 300, NULL},
    [DELAY] = {35, 0.1, 1000, NULL},
    [INTERVAL] = {1, 1, 30, NULL},
    [SMOOTHING] = {0, 0, 600, "smoothing_s"},
    [TIME_TO_ALARM] = {10, 0, 600, NULL},
    [HOLD] = {0, 0, 3600, "readmit_s"},
    [ALARM_SLOPE] = {0, 50, 5000, "gradient_alarm_mm_km"},
    [MASK] = {0, 0, 40, "mask_deg"},
};

struct arguments {
    double numbers[NUMBERS];
    struct cairn_threat_model model;
    const char *monitors, *calibration, *html_path;
    struct cairn_html *html;
};

static void read_range(const struct argp_state *state, int option, const char *value, double unit,
                       double *range)
{
    if (!cairn_text_numbers(value, range, 2) || range[0] < 0 || range[0] > range[1] ||
        range[1] > 5000)
        argp_failure(state, CAIRN_EXIT_USAGE, 0,
                     "--%s: '%s' is not the least and the most, each from 0 to 5000, as in 40,250",
                     OPTIONS[option].name, value);
    range[0] *= unit;
    range[1] *= unit;
}

static error_t parse(int key, char *value, struct argp_state *state)
{
    static const struct cairn_key MONITORS_KEY = {"", "monitors", CAIRN_KEY_CHOICES,
                                                  .choices = "none " MONITORS};
    struct arguments *arguments = state->input;
    struct cairn_threat_model *model = &arguments->model;
    int option = key - KEY(0);
    char flag[32];
    struct cairn_error error;
    if (option >= 0 && option < NUMBERS) {
        snprintf(flag, sizeof flag, "--%s", OPTIONS[option].name);
        arguments->numbers[option] =
            cairn_command_number(state, flag, value, RANGES[option].least, RANGES[option].most);
    } else if (option == SLOPE) {
        read_range(state, option, value, CAIRN_MM_KM, model->slope);
    } else if (option == WIDTH) {
        read_range(state, option, value, 1000, model->width_m);
    } else if (option == SPEED) {
        read_range(state, option, value, 1, model->speed_m_s);
    } else if (option == POSITION) {
        model->station = sim_position(state, value);
    } else if (option == CHOSEN_MONITORS) {
        arguments->monitors = value;
        if (!cairn_key_accepts(&MONITORS_KEY, value, &error))
            argp_failure(state, CAIRN_EXIT_USAGE, 0, "--monitors: %s", error.text);
    } else if (option == CALIBRATION) {
        arguments->calibration = value;
    } else if (option == HTML) {
        arguments->html_path = value;
    } else if (key == ARGP_KEY_END &&
               model->slope[1] * model->width_m[0] > arguments->numbers[DELAY] * (1 + 1e-9)) {
        argp_failure(state, CAIRN_EXIT_USAGE, 0,
                     "the steepest slope over the least width is more than --delay allows");
    } else {
        return ARGP_ERR_UNKNOWN;
    }
    return 0;
}

struct work {
    const struct cairn_threat *threat;
    size_t draws, blocks;
    struct cairn_threat_tally *tallies;
    atomic_size_t next, done;
};

/* On a terminal each hundredth is shown over the last; in a log, each tenth on a line. */
static void show_progress(size_t done, size_t blocks)
{
    bool terminal = isatty(STDERR_FILENO);
    size_t parts = terminal ? 100 : 10;
    if (done * parts / blocks != (done - 1) * parts / blocks)
        fprintf(stderr, "cairn: %zu%% of the draws%c", 100 * done / blocks,
                terminal && done < blocks ? '\r' : '\n');
}

static void *draw_blocks(void *context)
{
    struct work *work = context;
    for (size_t block = 0; (block = work->next++) < work->blocks;) {
        size_t left = work->draws - block * CAIRN_THREAT_BLOCK;
        work->tallies[block] = cairn_threat_draw(
            work->threat, block, left < CAIRN_THREAT_BLOCK ? left : CAIRN_THREAT_BLOCK);
        show_progress(++work->done, work->blocks);
    }
    return NULL;
}

/* The blocks are summed in their order, so the result does not depend on the threads. */
static struct cairn_threat_tally draw_all(const struct cairn_threat *threat, size_t draws,
                                          size_t threads, struct cairn_html *html)
{
    struct work work = {threat, draws, .blocks = (draws - 1) / CAIRN_THREAT_BLOCK + 1};
    work.tallies = cairn_alloc(work.blocks, sizeof *work.tallies);
    cpu_set_t cores;
    if (!threads && sched_getaffinity(0, sizeof cores, &cores) == 0)
        threads = (size_t)CPU_COUNT(&cores);
    pthread_t others[THREADS_LIMIT];
    size_t started = 0;
    while (started + 1 < threads && pthread_create(&others[started], NULL, draw_blocks, &work) == 0)
        started++;
    draw_blocks(&work);
    while (started)
        pthread_join(others[--started], NULL);

    struct cairn_threat_tally sum = {0};
    for (size_t block = 0; block < work.blocks; block++)
        cairn_threat_tally_add(&sum, &work.tallies[block]);
    if (html)
        threat_plot(work.tallies, work.blocks, html);
    free(work.tallies);
    return sum;
}

static bool load_calibration(const char *path, double interval_s,
                             struct cairn_calibration *calibration, struct cairn_error *error)
{
    return cairn_calibration_load(path, calibration, error) &&
           (cairn_calibration_suits(calibration, interval_s) ||
            cairn_fail(error, "%s: it was made at an interval of %g s, not %g", path,
                       calibration->interval_s, interval_s));
}

static void estimate(struct arguments *arguments, const struct cairn_calibration *calibration)
{
    const double *n = arguments->numbers;
    bool by_step = strcasestr(arguments->monitors, "gradient") != NULL;
    struct cairn_defences defences = {
        .monitors = cairn_monitors_named(arguments->monitors) |
                    (by_step ? 1U << CAIRN_MONITOR_TIME_STEP : 0),
        .calibration = calibration,
        .interval_s = n[INTERVAL],
        .smoothing_s = n[SMOOTHING],
        .extreme = n[ALARM_SLOPE] * CAIRN_MM_KM,
        .hold_s = n[HOLD],
        .time_to_alarm_s = n[TIME_TO_ALARM],
        .limit_m = n[LIMIT],
    };
    arguments->model.largest_delay_m = n[DELAY];
    arguments->model.mask_rad = n[MASK] * CAIRN_DEGREE;
    arguments->model.distance_m = n[DISTANCE];
    arguments->model.user_m_s = n[USER_SPEED];
    struct cairn_threat *threat =
        cairn_threat_create(&arguments->model, &defences, (uint64_t)n[SEED]);
    struct cairn_threat_tally tally =
        draw_all(threat, (size_t)n[DRAWS], (size_t)n[THREADS], arguments->html);
    cairn_threat_destroy(threat);

    struct cairn_risk risk = cairn_threat_risk(&tally);
    printf("{\"risk\": %.6g, \"risk_low\": %.6g, \"risk_high\": %.6g, \"confidence\": 0.95, "
           "\"draws\": %.0f, \"beyond_limit\": %.0f, \"largest_error_m\": %.3f, \"seed\": %.0f}\n",
           risk.estimate, risk.low, risk.high, tally.draws, tally.hazardous, tally.largest_error_m,
           floor(n[SEED]));
}

int command_threat(int argc, char **argv)
{
    static const struct argp PARSER = {
        OPTIONS, parse,
        .doc = "Draws moving ionospheric fronts, and prints as JSON the chance that one puts a "
               "user's range error beyond a limit before the station's monitors flag it."};
    struct arguments arguments = {
        .model = {{0, 850.7 * CAIRN_MM_KM},
                  {20e3, 450e3},
                  {40, 250},
                  .station = cairn_gnss_scenario_default().station},
        .monitors = MONITORS,
    };
    for (size_t i = 0; i < NUMBERS; i++) {
        arguments.numbers[i] = RANGES[i].usual;
        if (RANGES[i].key)
            cairn_text_number(cairn_key_find("station", RANGES[i].key)->fallback,
                              &arguments.numbers[i]);
    }
    cairn_command_parse("cairn threat", &PARSER, argc, argv, &arguments);

    struct cairn_error error;
    struct cairn_calibration *calibration =
        arguments.calibration ? CAIRN_NEW(struct cairn_calibration) : NULL;
    bool good = !calibration || load_calibration(arguments.calibration, arguments.numbers[INTERVAL],
                                                 calibration, &error);
    if (good && arguments.html_path) {
        arguments.html = cairn_html_create(arguments.html_path, "Ionospheric threat", &error);
        good = arguments.html != NULL;
    }
    if (good)
        estimate(&arguments, calibration);
    good = good && (!arguments.html || cairn_html_save(arguments.html, &error));
    cairn_html_destroy(arguments.html);
    free(calibration);
    good = good && (fflush(stdout) == 0 || cairn_fail(&error, "cannot write the output"));
    return good ? EXIT_SUCCESS : command_fail(&error);
}
