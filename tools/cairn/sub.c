/* cairn sub: prints live topics. */
#include "cairn/bus_choice.h"
#include "cairn/commands.h"
#include "cairn/printer.h"
#include "node/command.h"
#include "node/live.h"

#include <stdlib.h>
#include <unistd.h>

struct arguments {
    struct printer_options printer;
    struct bus_choice bus;
};

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct arguments *arguments = state->input;
    if (key == ARGP_KEY_INIT)
        state->child_inputs[0] = &arguments->bus;
    else if (key == 'f')
        printer_set_format(&arguments->printer, value, state);
    else if (key == ARGP_KEY_ARG)
        printer_add_prefix(&arguments->printer, value, state);
    else
        return ARGP_ERR_UNKNOWN;
    return 0;
}

int command_sub(int argc, char **argv)
{
    static const struct argp_option OPTIONS[] = {
        {"format", 'f', "FORMAT",
         .doc = "text (the default on a terminal), json (in a pipe) or csv"},
        {0},
    };
    static const struct argp_child CHILDREN[] = {{.argp = &bus_choice_parser}, {0}};
    static const struct argp PARSER = {
        OPTIONS, parse, "[PREFIX...]",
        .doc = "Prints the live topics that start with a PREFIX, until interrupted. With none it "
               "prints every result, without raw sensor data or heartbeats.",
        .children = CHILDREN};
    struct arguments arguments = {
        .printer = {.format = isatty(STDOUT_FILENO) ? PRINT_TEXT : PRINT_JSON,
                    .flush = true,
                    .live = true}};
    cairn_command_parse("cairn sub", &PARSER, argc, argv, &arguments);

    struct cairn_error error;
    struct cairn_site *site = bus_choice_site(&arguments.bus, &error);
    if (!site)
        return command_fail(&error);
    bool good = cairn_live_run(&printer_node,
                               &(struct cairn_live_options){.site = site,
                                                            .log = cairn_log_to_stderr("cairn"),
                                                            .argument = &arguments.printer,
                                                            .speed = 1,
                                                            .listen_only = true});
    cairn_site_destroy(site);
    return good ? EXIT_SUCCESS : EXIT_FAILURE;
}
