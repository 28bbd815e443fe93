/* cairn sim gnss */
#include "cairn/commands.h"
#include "cairn/sim_options.h"
#include "core/text.h"
#include "sim/gnss_site.h"

#include <string.h>

#define LONGEST_S (31 * 86400.0)

enum {
    OPTION_SEED = 256,
    OPTION_START,
    OPTION_DURATION,
    OPTION_INTERVAL,
    OPTION_POSITION,
    OPTION_CONSTELLATIONS,
    OPTION_DISTANCE,
    OPTION_SPEED,
    OPTION_OUTAGE,
    OPTION_DESCENT,
    OPTION_FAULT,
};

static const struct argp_option OPTIONS[] = {
    {"seed", OPTION_SEED, "N", .doc = SIM_SEED_DOC},
    {"start", OPTION_START, "TIME", .doc = "UTC (default 2025-01-15T12:00:00Z)"},
    {"duration", OPTION_DURATION, "S", .doc = "In seconds (default 300)"},
    {"interval", OPTION_INTERVAL, "S", .doc = "Between epochs, in seconds (default 1)"},
    {"position", OPTION_POSITION, "LAT,LON,H",
     .doc = "Of the station (default: King Sejong Station)"},
    {"constellations", OPTION_CONSTELLATIONS, "LIST", .doc = "Such as GPS,Galileo (default: all)"},
    {"distance", OPTION_DISTANCE, "M",
     .doc = "From the station to the ship's circle (default 2000)"},
    {"ship-speed", OPTION_SPEED, "M/S", .doc = "(default 5)"},
    {"outage", OPTION_OUTAGE, "START,LENGTH",
     .doc = "The station records nothing for these seconds"},
    {"descent", OPTION_DESCENT, "S",
     .doc = "The rover is a drone, which from the outage's start takes S seconds to land between "
            "buildings"},
    {"fault", OPTION_FAULT, "WHERE,SAT,START,LENGTH,STEP,RAMP",
     .doc = "A step in the code (m) and a ramp in code and carrier (m/s), seen at the station, the "
            "rover or both. SAT is a name or 'highest'. Repeatable"},
    {0},
};

struct arguments {
    struct cairn_gnss_scenario scenario;
    const char *folder;
};

static void add_fault(struct cairn_gnss_scenario *scenario, char *text,
                      const struct argp_state *state)
{
    int where = cairn_text_choice("station rover both", strsep(&text, ","));
    const char *name = text ? strsep(&text, ",") : "";
    cairn_sat sat = strlen(name) == 3 ? cairn_sat_parse(name) : 0;
    double v[4];
    if (where < 0 || (!sat && strcmp(name, "highest") != 0) || !text ||
        !cairn_text_numbers(text, v, 4) || fabs(v[0]) > LONGEST_S || fabs(v[2]) > 1e6 ||
        fabs(v[3]) > 1e3)
        argp_failure(state, CAIRN_EXIT_USAGE, 0, "--fault: write it as in rover,G05,60,30,50,0");
    else if (scenario->fault_count == CAIRN_SIM_FAULTS)
        argp_failure(state, CAIRN_EXIT_USAGE, 0, "--fault: at most %d", CAIRN_SIM_FAULTS);
    else
        scenario->faults[scenario->fault_count++] =
            (struct cairn_sim_fault){sat, where != 1, where != 0, v[0], v[1], v[2], v[3]};
}

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct arguments *arguments = state->input;
    struct cairn_gnss_scenario *scenario = &arguments->scenario;
    double v[2] = {0};
    switch (key) {
    case OPTION_SEED:
        scenario->seed = sim_seed(state, value);
        break;
    case OPTION_START:
        scenario->start = sim_start(state, value);
        break;
    case OPTION_DURATION:
        scenario->duration_s = cairn_command_number(state, "--duration", value, 1, LONGEST_S);
        break;
    case OPTION_INTERVAL:
        scenario->interval_s = cairn_command_number(state, "--interval", value, 0.01, 300);
        break;
    case OPTION_POSITION:
        scenario->station = sim_position(state, value);
        break;
    case OPTION_CONSTELLATIONS:
        scenario->systems = sim_systems(state, value);
        break;
    case OPTION_DISTANCE:
        scenario->distance_m = cairn_command_number(state, "--distance", value, 0, 1e6);
        break;
    case OPTION_SPEED:
        scenario->speed_m_s = cairn_command_number(state, "--ship-speed", value, 0, 100);
        break;
    case OPTION_OUTAGE:
        sim_numbers(state, "--outage 120,60", value, v);
        scenario->outage_start_s = v[0];
        scenario->outage_length_s = v[1];
        break;
    case OPTION_DESCENT:
        scenario->descent_s = cairn_command_number(state, "--descent", value, 1, 3600);
        break;
    case OPTION_FAULT:
        add_fault(scenario, value, state);
        break;
    default:
        return cairn_command_one_file(key, value, state, &arguments->folder, "folder");
    }
    return 0;
}

int sim_gnss(int argc, char **argv)
{
    static const struct argp PARSER = {OPTIONS, parse, "FOLDER",
                                       .doc =
                                           "Simulates a reference station and a ship, and writes "
                                           "their RINEX files, a site file and the truth."};
    struct arguments arguments = {.scenario = cairn_gnss_scenario_default()};
    cairn_command_parse("cairn sim gnss", &PARSER, argc, argv, &arguments);

    struct cairn_error error;
    if (!cairn_gnss_site_write(&arguments.scenario, arguments.folder, &error))
        return command_fail(&error);
    return sim_suggest(arguments.folder, "--format text");
}
