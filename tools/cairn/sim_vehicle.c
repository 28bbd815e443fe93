/* cairn sim vehicle */
#include "cairn/commands.h"
#include "cairn/sim_options.h"
#include "gnss/sat.h"
#include "sim/vehicle_site.h"
#include "sim/wrong_fixes.h"

#include <gsl/gsl_cdf.h>
#include <stdlib.h>

#define ROUTES "flight pole drive"
#define HEADINGS "none course sensor antennas"

enum {
    SEED = 256,
    ROUTE,
    HEADING,
    DURATION,
    SYSTEMS,
    COARSE,
    FAULT,
    OUTAGE,
    WRONG_FIXES,
    EPOCHS
};

static const struct argp_option OPTIONS[] = {
    {"seed", SEED, "N", .doc = SIM_SEED_DOC},
    {"route", ROUTE, "NAME", .doc = "flight (the default), pole or drive"},
    {"heading", HEADING, "SOURCE",
     .doc = "none, course, sensor (with NMEA for GNSS) or antennas (the default)"},
    {"duration", DURATION, "S", .doc = "In seconds (default 420)"},
    {"constellations", SYSTEMS, "LIST", .doc = "Such as GPS,Galileo (default GPS)"},
    {"coarse-imu", COARSE, .doc = "Scale errors of up to 6%, rather than 0.3%"},
    {"fault", FAULT, "START,LENGTH,DEG", .doc = "A bias in the sensor's or the antennas' heading"},
    {"outage", OUTAGE, "START,LENGTH", .doc = "The vehicle has no GNSS for these seconds"},
    {"wrong-fixes", WRONG_FIXES, "CODE,CARRIER,BASELINE",
     .doc = "Write no files, but count two antennas' wrong fixes at these sigmas and this length, "
            "all in metres"},
    {"epochs", EPOCHS, "N", .doc = "For --wrong-fixes (default 100000)"},
    {0},
};

struct request {
    struct cairn_vehicle_scenario scenario;
    double trial[3], epochs;
    const char *folder;
};

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct request *request = state->input;
    struct cairn_vehicle_scenario *scenario = &request->scenario;
    const double *trial = request->trial;
    switch (key) {
    case SEED:
        scenario->seed = sim_seed(state, value);
        return 0;
    case ROUTE:
        scenario->route = (enum cairn_route)sim_choice(state, "--route", ROUTES, value);
        return 0;
    case HEADING:
        scenario->heading = (enum cairn_sim_heading)sim_choice(state, "--heading", HEADINGS, value);
        return 0;
    case DURATION:
        scenario->duration_s = cairn_command_number(state, "--duration", value, 1, 3600);
        return 0;
    case SYSTEMS:
        scenario->systems = sim_systems(state, value);
        return 0;
    case COARSE:
        scenario->coarse_imu = true;
        return 0;
    case FAULT:
        sim_numbers(state, "--fault 300,50,20", value, scenario->fault);
        return 0;
    case OUTAGE:
        sim_numbers(state, "--outage 120,15", value, scenario->outage);
        return 0;
    case WRONG_FIXES:
        sim_numbers(state, "--wrong-fixes 1,0.01,0.7", value, request->trial);
        if (trial[0] < 0.01 || trial[0] > 10 || trial[1] < 5e-4 || trial[1] > 0.02 ||
            trial[2] < 0.2 || trial[2] > 20)
            argp_failure(state, CAIRN_EXIT_USAGE, 0,
                         "--wrong-fixes: the ranges are 0.01 to 10, 0.0005 to 0.02 and 0.2 to 20");
        return 0;
    case EPOCHS:
        request->epochs = cairn_command_number(state, "--epochs", value, 100, 1e8);
        return 0;
    default:
        return trial[0] > 0 ? ARGP_ERR_UNKNOWN
                            : cairn_command_one_file(key, value, state, &request->folder, "folder");
    }
}

static double mean_spell_s(const struct cairn_fix_tally *tally)
{
    return (double)tally->wrong / fmax((double)tally->spells, 1) * CAIRN_TRIAL_INTERVAL_S;
}

static void print_tally(const char *title, const struct cairn_fix_tally *tally)
{
    printf("; %s: %zu epochs fixed, %zu wrong, in spells of %.2f s on average and %.1f s at most\n",
           title, tally->fixed, tally->wrong, mean_spell_s(tally),
           (double)tally->longest * CAIRN_TRIAL_INTERVAL_S);
}

/* Wrong epochs come in spells, so it is the spells that are counted as independent. */
static void print_wrong_fixes(const struct request *request)
{
    struct cairn_wrong_fixes found = cairn_count_wrong_fixes(&(struct cairn_fix_trials){
        request->scenario.seed, request->scenario.systems, (size_t)request->epochs,
        request->trial[0], request->trial[1], request->trial[2]});
    print_tally("best integers", &found.best);
    print_tally("validated", &found.validated);
    double spell_s = fmax(fmax(mean_spell_s(&found.best), mean_spell_s(&found.validated)),
                          CAIRN_TRIAL_INTERVAL_S);
    double spells = gsl_cdf_gamma_Pinv(0.95, (double)found.validated.spells + 1, 1);
    printf("wrong_fix_probability = %.3g\nwrong_fix_s = %.2f\n",
           fmin(spells * spell_s / CAIRN_TRIAL_INTERVAL_S / (double)found.validated.fixed, 1),
           spell_s);
}

int sim_vehicle(int argc, char **argv)
{
    static const struct argp PARSER = {
        OPTIONS, parse, "FOLDER\n--wrong-fixes=CODE,CARRIER,BASELINE",
        .doc = "Simulates a vehicle, and writes its sensors' files, a site file and the truth."};
    struct request request = {.scenario = {.seed = 1,
                                           .heading = CAIRN_SIM_ANTENNAS,
                                           .systems = 1U << CAIRN_GPS,
                                           .duration_s = 420},
                              .epochs = 1e5};
    cairn_command_parse("cairn sim vehicle", &PARSER, argc, argv, &request);
    if (request.trial[0] > 0) {
        print_wrong_fixes(&request);
        return EXIT_SUCCESS;
    }
    struct cairn_error error;
    if (!cairn_vehicle_site_write(&request.scenario, request.folder, &error))
        return command_fail(&error);
    return sim_suggest(request.folder, "--format text");
}
