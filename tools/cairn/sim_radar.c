/* cairn sim radar */
#include "cairn/commands.h"
#include "cairn/sim_options.h"
#include "sim/radar_site.h"

enum {
    OPTION_SEED = 256,
    OPTION_START,
    OPTION_FORMAT,
    OPTION_PAPER,
    OPTION_SCANS,
    OPTION_SCAN,
    OPTION_AIDS,
    OPTION_REACH,
    OPTION_SHIPS,
    OPTION_LAND,
    OPTION_CLUTTER,
    OPTION_DETECTION,
    OPTION_BIAS,
    OPTION_DRIFT,
    OPTION_STEP,
    OPTION_MOVE,
};

static const struct argp_option OPTIONS[] = {
    {"seed", OPTION_SEED, "N", .doc = SIM_SEED_DOC},
    {"start", OPTION_START, "TIME", .doc = "UTC (default 2025-01-15T12:00:00Z)"},
    {"format", OPTION_FORMAT, "NAME",
     .doc = "Of the plots: csv (the default), cat048, cat010 or ttm"},
    {"paper", OPTION_PAPER, .doc = "As Kim, Kim and Lee (2013): no ships, clutter or misses"},
    {"scans", OPTION_SCANS, "N", .doc = "(default 100)"},
    {"scan", OPTION_SCAN, "S", .doc = "The antenna's period (default 3)"},
    {"aids", OPTION_AIDS, "N", .doc = "Up to 4 are the paper's; more are scattered (default 4)"},
    {"reach", OPTION_REACH, "M", .doc = "How far things are scattered (default 4000)"},
    {"ships", OPTION_SHIPS, "N", .doc = "(default 5)"},
    {"land", OPTION_LAND, "N", .doc = "Steady echoes that are not aids (default 0)"},
    {"clutter", OPTION_CLUTTER, "N", .doc = "False plots in each scan (default 20)"},
    {"detection", OPTION_DETECTION, "P", .doc = "The chance of a plot in a scan (default 0.9)"},
    {"bias", OPTION_BIAS, "M,GAIN,DEG", .doc = "The true biases (default 100,0.0005,30)"},
    {"drift", OPTION_DRIFT, "DEG/H", .doc = "The azimuth bias changes steadily"},
    {"step", OPTION_STEP, "START,M,DEG", .doc = "The biases jump, START seconds in"},
    {"move", OPTION_MOVE, "AID,START,EAST,NORTH", .doc = "An aid, counted from 1, moves by metres"},
    {0},
};

struct arguments {
    struct cairn_radar_scenario scenario;
    enum cairn_plot_format format;
    const char *folder;
};

static bool parse_errors(int key, const char *value, const struct argp_state *state,
                         struct cairn_radar_scenario *scenario)
{
    double v[4] = {0};
    if (key == OPTION_BIAS) {
        sim_numbers(state, "--bias 100,0.0005,30", value, v);
        scenario->range_bias_m = v[0];
        scenario->range_gain = v[1];
        scenario->azimuth_bias_rad = v[2] * CAIRN_DEGREE;
    } else if (key == OPTION_DRIFT) {
        scenario->drift_rad_s =
            cairn_command_number(state, "--drift", value, -360, 360) * CAIRN_DEGREE / 3600;
    } else if (key == OPTION_STEP) {
        sim_numbers(state, "--step 150,0,2.5", value, v);
        scenario->step_s = v[0];
        scenario->step_m = v[1];
        scenario->step_rad = v[2] * CAIRN_DEGREE;
    } else if (key == OPTION_MOVE) {
        sim_numbers(state, "--move 3,150,0,40", value, v);
        scenario->moved_aid = v[0] >= 1 ? (size_t)v[0] : SIZE_MAX;
        scenario->moved_s = v[1];
        scenario->moved_east_m = v[2];
        scenario->moved_north_m = v[3];
    }
    return key >= OPTION_BIAS && key <= OPTION_MOVE;
}

static bool parse_scene(int key, const char *value, const struct argp_state *state,
                        struct cairn_radar_scenario *scenario)
{
    if (key == OPTION_PAPER)
        cairn_radar_scenario_paper(scenario);
    else if (key == OPTION_SCANS)
        scenario->scans = (size_t)cairn_command_number(state, "--scans", value, 1, 1e6);
    else if (key == OPTION_SCAN)
        scenario->scan_s = cairn_command_number(state, "--scan", value, 0.2, 60);
    else if (key == OPTION_AIDS)
        scenario->aids = (size_t)cairn_command_number(state, "--aids", value, 1, 1000);
    else if (key == OPTION_REACH)
        scenario->reach_m = cairn_command_number(state, "--reach", value, 500, 200000);
    else if (key == OPTION_SHIPS)
        scenario->ships = (size_t)cairn_command_number(state, "--ships", value, 0, 1e5);
    else if (key == OPTION_LAND)
        scenario->land = (size_t)cairn_command_number(state, "--land", value, 0, 1e5);
    else if (key == OPTION_CLUTTER)
        scenario->clutter = (size_t)cairn_command_number(state, "--clutter", value, 0, 1e5);
    else if (key == OPTION_DETECTION)
        scenario->detection = cairn_command_number(state, "--detection", value, 0, 1);
    return key >= OPTION_PAPER && key <= OPTION_DETECTION;
}

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct arguments *arguments = state->input;
    struct cairn_radar_scenario *scenario = &arguments->scenario;
    if (key == ARGP_KEY_END && scenario->moved_aid > scenario->aids)
        argp_failure(state, CAIRN_EXIT_USAGE, 0, "--move: the aids are 1 to %zu", scenario->aids);
    if (key == OPTION_SEED)
        scenario->seed = sim_seed(state, value);
    else if (key == OPTION_START)
        scenario->start = sim_start(state, value);
    else if (key == OPTION_FORMAT)
        arguments->format =
            (enum cairn_plot_format)sim_choice(state, "--format", CAIRN_PLOT_FORMATS, value);
    else if (!parse_scene(key, value, state, scenario) &&
             !parse_errors(key, value, state, scenario))
        return cairn_command_one_file(key, value, state, &arguments->folder, "folder");
    return 0;
}

int sim_radar(int argc, char **argv)
{
    static const struct argp PARSER = {OPTIONS, parse, "FOLDER",
                                       .doc =
                                           "Simulates the shore radar on Jodo, Busan, and writes "
                                           "its plots, its aids, a site file and the truth."};
    struct arguments arguments = {.scenario = cairn_radar_scenario_default()};
    cairn_command_parse("cairn sim radar", &PARSER, argc, argv, &arguments);

    struct cairn_error error;
    if (!cairn_radar_site_write(&arguments.scenario, arguments.format, arguments.folder, &error))
        return command_fail(&error);
    return sim_suggest(arguments.folder, "--topic radar-bias");
}
