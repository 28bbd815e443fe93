#include "node/command.h"

#include "core/text.h"

#include <gsl/gsl_errno.h>
#include <stdlib.h>
#include <sys/resource.h>

static error_t parse_version(int key, char *value, struct argp_state *state)
{
    (void)value;
    if (key != 'V')
        return ARGP_ERR_UNKNOWN;
    printf("%s %s\n", state->name, CAIRN_VERSION);
    exit(EXIT_SUCCESS);
}

/*
 * Each input holds a descriptor, and the usual allowance of 1,024 is less than a large site needs.
 */
static void allow_many_files(void)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
}

void cairn_command_parse(const char *program, const struct argp *parser, int argc, char **argv,
                         void *input)
{
    static const struct argp_option OPTIONS[] = {
        {"version", 'V', .doc = "Print the version", .group = -1},
        {0},
    };
    static const struct argp VERSION = {OPTIONS, .parser = parse_version};
    const struct argp_child children[] = {{.argp = parser}, {.argp = &VERSION}, {0}};

    /* A parser with no function of its own hands `input` to its first child. */
    argv[0] = (char *)program;
    argp_err_exit_status = CAIRN_EXIT_USAGE;
    argp_parse(&(struct argp){.children = children}, argc, argv, ARGP_IN_ORDER, NULL, input);
    gsl_set_error_handler_off();
    allow_many_files();
}

double cairn_command_number(const struct argp_state *state, const char *option, const char *value,
                            double least, double most)
{
    double number = 0;
    if (!cairn_text_number(value, &number) || number < least || number > most)
        argp_failure(state, CAIRN_EXIT_USAGE, 0, "%s: '%s' is not a number from %g to %g", option,
                     value, least, most);
    return number;
}

error_t cairn_command_one_file(int key, const char *value, const struct argp_state *state,
                               const char **path, const char *what)
{
    if (key == ARGP_KEY_NO_ARGS || (key == ARGP_KEY_ARG && *path))
        argp_error(state, "give one %s", what);
    if (key != ARGP_KEY_ARG)
        return ARGP_ERR_UNKNOWN;
    *path = value;
    return 0;
}
