/* cairn: the one command that people type. */
#include "cairn/commands.h"
#include "core/log.h"
#include "core/memory.h"
#include "core/text.h"
#include "node/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct command COMMANDS[] = {
    {"process", command_process, "Run a site, or a base and a rover, over its files"},
    {"run", command_run, "Start a site's daemons on the bus"},
    {"sub", command_sub, "Print live topics"},
    {"check", command_check, "Check a site file and its inputs"},
    {"status", command_status, "Show a running site at a glance"},
    {"keygen", command_keygen, "Make a key for an encrypted bus"},
    {"replay", command_replay, "Play a recording onto the bus"},
    {"export", command_export, "Print a recording as CSV or JSON Lines"},
    {"report", command_report, "Write an HTML report of a recording or a site"},
    {"sim", command_sim, "Write a simulated site, with its truth"},
    {"mhss", command_mhss, "Compute protection levels for one geometry"},
    {"calibrate", command_calibrate, "Learn a station's thresholds from its recordings"},
    {"predict", command_predict, "Predict satellites, DOP and availability from an almanac"},
    {"threat", command_threat, "Estimate the risk from ionospheric fronts, by Monte Carlo"},
    {"correlate", command_correlate, "Correlate a site's gradients with space-weather indices"},
};

int command_fail(const struct cairn_error *error)
{
    struct cairn_log log = cairn_log_to_stderr("cairn");
    cairn_log(&log, CAIRN_ERROR, "%s", error->text);
    return EXIT_FAILURE;
}

void command_list(FILE *out, const struct command *commands, size_t count)
{
    for (size_t i = 0; i < count; i++)
        fprintf(out, "  %-10s %s\n", commands[i].name, commands[i].summary);
}

static void print_help(FILE *out)
{
    fputs("Usage: cairn COMMAND [ARGUMENT...]\n"
          "Tells how far a site's positions can be trusted.\n\n",
          out);
    command_list(out, COMMANDS, CAIRN_COUNT(COMMANDS));
    fputs("\n  --help     Give this list; after a command, give its options\n"
          "  --version  Print the version\n",
          out);
}

int main(int argc, char **argv)
{
    if (argc < 2 || cairn_text_choice("--help -h -? help", argv[1]) >= 0) {
        print_help(argc < 2 ? stderr : stdout);
        return argc < 2 ? CAIRN_EXIT_USAGE : EXIT_SUCCESS;
    }
    if (cairn_text_choice("--version -V", argv[1]) >= 0) {
        printf("cairn %s\n", CAIRN_VERSION);
        return EXIT_SUCCESS;
    }

    const struct command *nearest = COMMANDS;
    for (const struct command *command = COMMANDS; command < COMMANDS + CAIRN_COUNT(COMMANDS);
         command++) {
        if (strcmp(command->name, argv[1]) == 0)
            return command->run(argc - 1, argv + 1);
        if (cairn_text_distance(argv[1], command->name) <
            cairn_text_distance(argv[1], nearest->name))
            nearest = command;
    }
    fprintf(stderr, "cairn: unknown command '%s'; did you mean '%s'? See cairn --help.\n", argv[1],
            nearest->name);
    return CAIRN_EXIT_USAGE;
}
