/* Command lines, by argp: every program has the same --help, --version and usage errors. */
#ifndef CAIRN_NODE_COMMAND_H
#define CAIRN_NODE_COMMAND_H

#include <argp.h>

#define CAIRN_EXIT_USAGE 2

/*
 * Parses the arguments into `input`, or exits: 0 after --help or --version, 2 after a mistake. It
 * then readies the process: GSL returns its errors, and as many files may be open as is allowed.
 */
void cairn_command_parse(const char *program, const struct argp *parser, int argc, char **argv,
                         void *input);

/* An option's value as a number in a range; exits if it is not one. */
double cairn_command_number(const struct argp_state *state, const char *option, const char *value,
                            double least, double most);

/* The part of a parser that takes exactly one argument, a `what` such as "site file". */
error_t cairn_command_one_file(int key, const char *value, const struct argp_state *state,
                               const char **path, const char *what);

#endif
