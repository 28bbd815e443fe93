/* cairn sim masts */
#include "cairn/commands.h"
#include "cairn/sim_options.h"
#include "sim/mast_site.h"

enum {
    OPTION_SEED = 256,
    OPTION_DURATION,
    OPTION_FAULT,
};

struct arguments {
    struct cairn_mast_scenario scenario;
    const char *folder;
};

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct arguments *arguments = state->input;
    double fault[2] = {0};
    if (key == OPTION_SEED) {
        arguments->scenario.seed = sim_seed(state, value);
    } else if (key == OPTION_DURATION) {
        arguments->scenario.duration_s = cairn_command_number(state, "--duration", value, 1, 1e6);
    } else if (key == OPTION_FAULT) {
        sim_numbers(state, "--fault 30,80", value, fault);
        arguments->scenario.fault_start_s = fault[0];
        arguments->scenario.fault_m = fault[1];
    } else {
        return cairn_command_one_file(key, value, state, &arguments->folder, "folder");
    }
    return 0;
}

int sim_masts(int argc, char **argv)
{
    static const struct argp_option OPTIONS[] = {
        {"seed", OPTION_SEED, "N", .doc = SIM_SEED_DOC},
        {"duration", OPTION_DURATION, "S", .doc = "In seconds (default 100)"},
        {"fault", OPTION_FAULT, "START,METRES",
         .doc = "From then on, one of the hovering drone's ranges is this much too long"},
        {0},
    };
    static const struct argp PARSER = {
        OPTIONS, parse, "FOLDER",
        .doc = "Simulates two drones that range to ten LTE masts and carry barometers."};
    /* The noise is that of Lee, Kang and Seo (2019). */
    struct arguments arguments = {
        .scenario = {.seed = 1, .duration_s = 100, .range_sigma_m = 2.9, .height_sigma_m = 11.73}};
    cairn_command_parse("cairn sim masts", &PARSER, argc, argv, &arguments);

    struct cairn_error error;
    if (!cairn_mast_site_write(&arguments.scenario, arguments.folder, &error))
        return command_fail(&error);
    return sim_suggest(arguments.folder, "--format text");
}
