#include "node/daemon.h"

#include "node/command.h"
#include "node/live.h"

#include <stdlib.h>
#include <systemd/sd-daemon.h>

enum {
    OPTION_SPEED = 256,
    OPTION_SUPERVISOR,
    OPTION_ONLY,
    OPTION_INSTANCE,
};

struct arguments {
    const char *path;
    struct cairn_live_options *options;
};

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct arguments *arguments = state->input;
    struct cairn_error error;
    switch (key) {
    case OPTION_SPEED:
        arguments->options->speed =
            cairn_command_number(state, "--speed", value, CAIRN_SLOWEST_SPEED, CAIRN_FASTEST_SPEED);
        return 0;
    case OPTION_SUPERVISOR:
        arguments->options->supervisor.fd =
            (int)cairn_command_number(state, "--supervisor-fd", value, 3, 1023);
        return 0;
    case OPTION_ONLY:
        arguments->options->only = value;
        return 0;
    case OPTION_INSTANCE:
        if (!cairn_name_check(value, &error))
            argp_failure(state, CAIRN_EXIT_USAGE, 0, "--instance: %s", error.text);
        arguments->options->instance = value;
        return 0;
    case ARGP_KEY_END:
        if (arguments->options->only && !arguments->options->instance)
            argp_error(state, "--only needs --instance, to tell this daemon from its fellows");
        return 0;
    default:
        return cairn_command_one_file(key, value, state, &arguments->path, "site file");
    }
}

/* Only daemons come here, so no other program loads libsystemd and the five libraries behind it. */
static void notify_systemd(const char *state)
{
    sd_notify(0, state);
}

struct cairn_site *cairn_daemon_setup(const char *name, const char *summary, int argc, char **argv,
                                      struct cairn_live_options *options)
{
    static const struct argp_option OPTIONS[] = {
        {"speed", OPTION_SPEED, "N",
         .doc = "The site's files play at N times real time (default 1)"},
        {"only", OPTION_ONLY, "NAMES",
         .doc = "Serve only these sections, with commas between them"},
        {"instance", OPTION_INSTANCE, "NAME",
         .doc = "Be PROGRAM.NAME on the bus, where several of this program run"},
        {"supervisor-fd", OPTION_SUPERVISOR, "FD",
         .doc = "Report readiness on this socket, and stop when it closes (for `cairn run`)"},
        {0},
    };
    options->log = cairn_log_to_stderr(name);
    options->speed = 1;
    struct arguments arguments = {.options = options};
    cairn_command_parse(name, &(struct argp){OPTIONS, parse, "SITE.ini", .doc = summary}, argc,
                        argv, &arguments);
    if (!options->supervisor.fd) {
        options->supervisor.notify = notify_systemd;
        sd_watchdog_enabled(0, &options->supervisor.watchdog_us);
    }
    cairn_loop_hold_reload();

    struct cairn_error error;
    options->site_path = arguments.path;
    struct cairn_site *site = cairn_live_load_site(options, &error);
    if (!site)
        cairn_log(&options->log, CAIRN_ERROR, "%s", error.text);
    options->site = site;
    return site;
}

int cairn_daemon_run(const struct cairn_node_type *type, struct cairn_live_options options,
                     int argc, char **argv)
{
    struct cairn_site *site = cairn_daemon_setup(type->name, type->summary, argc, argv, &options);
    bool good = site && cairn_live_run(type, &options);
    cairn_site_destroy(site);
    return good ? EXIT_SUCCESS : EXIT_FAILURE;
}

int cairn_daemon_main_with(const struct cairn_node_type *type, void *argument, int argc,
                           char **argv)
{
    return cairn_daemon_run(type, (struct cairn_live_options){.argument = argument}, argc, argv);
}

int cairn_daemon_main(const struct cairn_node_type *type, int argc, char **argv)
{
    return cairn_daemon_main_with(type, NULL, argc, argv);
}
