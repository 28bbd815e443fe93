/* cairn sim iono */
#include "cairn/commands.h"
#include "cairn/sim_options.h"
#include "core/text.h"
#include "iono/slope.h"
#include "sim/iono_site.h"

/* The ship sails in a straight line, and the front's place is found from one set of orbits. */
#define LONGEST_S 7200

enum {
    OPTION_FRONT = 256,
    OPTION_SCINTILLATION,
    OPTION_RATE,
    OPTION_NEIGHBOUR,
    OPTION_DISTANCE,
    OPTION_SPEED,
    OPTION_CONSTELLATIONS,
    OPTION_DURATION,
    OPTION_SEED,
};

static const struct argp_option OPTIONS[] = {
    {"front", OPTION_FRONT, "SLOPE,WIDTH,SPEED,AZIMUTH,ARRIVAL",
     .doc = "In mm/km, km, m/s, degrees towards which it moves, and seconds until it reaches the "
            "station on the target (without --scintillation, the default is 400,30,100,270,200)"},
    {"scintillation", OPTION_SCINTILLATION, "START,LENGTH,SIGMA_PHI,S4",
     .doc = "On the target, in seconds and radians; it takes a --rate of 10 or more to see it"},
    {"rate", OPTION_RATE, "HZ", .doc = "Of the station's epochs (default 1)"},
    {"neighbour", OPTION_NEIGHBOUR, "M", .doc = "Adds a station this far to the east"},
    {"distance", OPTION_DISTANCE, "M", .doc = "East to the ship's track (default 2000)"},
    {"ship-speed", OPTION_SPEED, "M/S", .doc = "(default 5)"},
    {"constellations", OPTION_CONSTELLATIONS, "LIST", .doc = "Besides GPS (default Galileo)"},
    {"duration", OPTION_DURATION, "S", .doc = "In seconds (default 900)"},
    {"seed", OPTION_SEED, "N", .doc = SIM_SEED_DOC},
    {0},
};

struct arguments {
    struct cairn_iono_scenario scenario;
    bool has_event;
    const char *folder;
};

static void set_front(struct cairn_iono_scenario *scenario, const double *v)
{
    scenario->front =
        (struct cairn_front){v[0] * CAIRN_MM_KM, v[1] * 1000, v[2], v[3] * CAIRN_DEGREE};
    scenario->arrival_s = v[4];
}

static void read_event(int key, const char *value, const struct argp_state *state)
{
    struct arguments *arguments = state->input;
    struct cairn_iono_scenario *scenario = &arguments->scenario;
    double v[5] = {0};
    arguments->has_event = true;
    if (key == OPTION_FRONT) {
        if (!cairn_text_numbers(value, v, 5) || fabs(v[0]) > 5000 || v[1] < 0 || v[1] > 5000 ||
            v[2] < 0 || v[2] > 5000 || fabs(v[4]) > LONGEST_S)
            argp_failure(state, CAIRN_EXIT_USAGE, 0, "--front: write it as in 400,30,100,270,200");
        set_front(scenario, v);
        return;
    }
    if (!cairn_text_numbers(value, v, 4) || v[2] < 0 || v[2] > 10 || v[3] < 0 || v[3] > 1.5)
        argp_failure(state, CAIRN_EXIT_USAGE, 0, "--scintillation: write it as in 120,90,0.9,0.3");
    scenario->scintillation_start_s = v[0];
    scenario->scintillation_length_s = v[1];
    scenario->sigma_phi_rad = v[2];
    scenario->s4 = v[3];
}

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct arguments *arguments = state->input;
    struct cairn_iono_scenario *scenario = &arguments->scenario;
    if (key == OPTION_FRONT || key == OPTION_SCINTILLATION)
        read_event(key, value, state);
    else if (key == OPTION_RATE)
        scenario->rate_hz = round(cairn_command_number(state, "--rate", value, 1, 100));
    else if (key == OPTION_NEIGHBOUR)
        scenario->neighbour_m = cairn_command_number(state, "--neighbour", value, -1e6, 1e6);
    else if (key == OPTION_DISTANCE)
        scenario->site.distance_m = cairn_command_number(state, "--distance", value, 0, 1e6);
    else if (key == OPTION_SPEED)
        scenario->site.speed_m_s = cairn_command_number(state, "--ship-speed", value, 0, 100);
    else if (key == OPTION_DURATION)
        scenario->site.duration_s = cairn_command_number(state, "--duration", value, 1, LONGEST_S);
    else if (key == OPTION_SEED)
        scenario->site.seed = sim_seed(state, value);
    else if (key == OPTION_CONSTELLATIONS)
        scenario->site.systems = sim_systems(state, value);
    else
        return cairn_command_one_file(key, value, state, &arguments->folder, "folder");
    return 0;
}

int sim_iono(int argc, char **argv)
{
    static const struct argp PARSER = {
        OPTIONS, parse, "FOLDER",
        .doc = "Simulates a station and a ship under a front or scintillation, and writes their "
               "RINEX files, a site file and the truth. The target is the highest GPS satellite."};
    struct arguments arguments = {.scenario = {cairn_gnss_scenario_default(), .rate_hz = 1}};
    arguments.scenario.site.duration_s = 900;
    arguments.scenario.site.systems = 1U << CAIRN_GALILEO;
    cairn_command_parse("cairn sim iono", &PARSER, argc, argv, &arguments);
    if (!arguments.has_event)
        set_front(&arguments.scenario, (double[]){400, 30, 100, 270, 200});

    struct cairn_error error;
    if (!cairn_iono_site_write(&arguments.scenario, arguments.folder, &error))
        return command_fail(&error);
    return sim_suggest(arguments.folder, "--topic alarm");
}
