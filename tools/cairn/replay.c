/* cairn replay: recordings, back onto the bus. */
#include "cairn/archive.h"
#include "cairn/commands.h"
#include "cairn/playback.h"
#include "core/memory.h"
#include "node/command.h"
#include "node/live.h"

#include <signal.h>
#include <stdlib.h>

enum {
    OPTION_SPEED = 256,
    OPTION_RAW,
};

struct arguments {
    const char **files; /* the site file, then the recordings */
    size_t count;
    double speed;
    bool raw_only;
};

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct arguments *arguments = state->input;
    if (key == OPTION_SPEED)
        arguments->speed =
            cairn_command_number(state, "--speed", value, CAIRN_SLOWEST_SPEED, CAIRN_FASTEST_SPEED);
    else if (key == OPTION_RAW)
        arguments->raw_only = true;
    else if (key == ARGP_KEY_ARG)
        arguments->files[arguments->count++] = value;
    else if (key == ARGP_KEY_END &&
             (arguments->count < 2 || archive_recognise(arguments->files[0])))
        argp_error(state, "give the site file whose bus to play onto, then the recordings");
    else
        return ARGP_ERR_UNKNOWN;
    return 0;
}

/* The runtime goes on when a node's files end, as a daemon must; this command stops. */
static void play_then_stop(void *state)
{
    playback_node.play(state);
    if (playback_node.due(state) == CAIRN_NEVER)
        raise(SIGTERM);
}

static bool replay(const struct cairn_site *site, const struct arguments *arguments)
{
    struct playback_options playback = {arguments->files + 1, arguments->count - 1,
                                        arguments->raw_only, .live = true};
    struct cairn_node_type type = playback_node;
    type.play = play_then_stop;
    return cairn_live_run(&type, &(struct cairn_live_options){.site = site,
                                                              .log = cairn_log_to_stderr("cairn"),
                                                              .argument = &playback,
                                                              .speed = arguments->speed});
}

int command_replay(int argc, char **argv)
{
    static const struct argp_option OPTIONS[] = {
        {"speed", OPTION_SPEED, "N", .doc = "Play at N times the recorded pace (default 1)"},
        {"raw", OPTION_RAW, .doc = "Play only the sensors' data, for running daemons to work on"},
        {0},
    };
    static const struct argp PARSER = {
        OPTIONS, parse, "SITE.ini RECORDING...",
        .doc = "Plays recordings (MCAP files, or folders of them) onto a site's bus, whose busd "
               "must be running. Do not use a bus that people are steering by."};
    struct arguments arguments = {.files = cairn_alloc((size_t)argc, sizeof(char *)), .speed = 1};
    cairn_command_parse("cairn replay", &PARSER, argc, argv, &arguments);

    struct cairn_error error;
    struct cairn_site *site = cairn_site_load(arguments.files[0], &error);
    int status = EXIT_FAILURE;
    if (!site)
        command_fail(&error);
    else if (replay(site, &arguments))
        status = EXIT_SUCCESS;
    cairn_site_destroy(site);
    free(arguments.files);
    return status;
}
