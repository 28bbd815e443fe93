/* cairn run: a site's daemons as child processes. */
#include "busd/settings.h"
#include "cairn/commands.h"
#include "cairn/site_nodes.h"
#include "cairn/supervisor.h"
#include "core/memory.h"
#include "node/bus.h"
#include "node/command.h"
#include "node/live.h"

#include <stdlib.h>
#include <string.h>

enum {
    OPTION_SPEED = 256,
    OPTION_EXIT_AT_END,
};

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct supervision *plan = state->input;
    if (key == OPTION_SPEED) {
        cairn_command_number(state, "--speed", value, CAIRN_SLOWEST_SPEED, CAIRN_FASTEST_SPEED);
        plan->speed = value;
    } else if (key == OPTION_EXIT_AT_END) {
        plan->exit_at_end = true;
    } else {
        return cairn_command_one_file(key, value, state, &plan->site_path, "site file");
    }
    return 0;
}

/* At the start each daemon checks its own part. On a reload, all or none must take the file. */
static bool read_plan(struct supervision *plan, bool thorough, struct cairn_error *error)
{
    struct cairn_site *site = cairn_site_load(plan->site_path, error);
    struct busd_settings *settings = site ? busd_settings_read(site, error) : NULL;
    bool good = settings && (!thorough || site_nodes_check(site, cairn_log_to_nowhere(), error));
    if (good) {
        plan->count = site_programs(site, plan->programs);
        memcpy(plan->subscribe, settings->bus.subscribe, sizeof plan->subscribe);
    }
    busd_settings_destroy(settings);
    cairn_site_destroy(site);
    return good;
}

static bool replan(struct supervision *plan, struct cairn_error *error)
{
    return read_plan(plan, true, error);
}

int command_run(int argc, char **argv)
{
    static const struct argp_option OPTIONS[] = {
        {"speed", OPTION_SPEED, "N", .doc = "Play files at N times real time (default 1)"},
        {"exit-at-end", OPTION_EXIT_AT_END, .doc = "Stop when the files have been played"},
        {0},
    };
    static const struct argp PARSER = {
        OPTIONS, parse, "SITE.ini",
        .doc = "Starts the daemons that a site needs and restarts any that dies. SIGHUP reloads "
               "the site file; SIGINT or SIGTERM stops them all."};
    struct supervision plan = {.speed = "1", .log = cairn_log_to_stderr("cairn"), .replan = replan};
    cairn_command_parse("cairn run", &PARSER, argc, argv, &plan);

    struct cairn_error error;
    if (!read_plan(&plan, false, &error))
        return command_fail(&error);
    return supervise(&plan) ? EXIT_SUCCESS : EXIT_FAILURE;
}
