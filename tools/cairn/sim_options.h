/* What the simulators' command lines share. Each reader exits if the value is wrong. */
#ifndef CAIRN_TOOL_SIM_OPTIONS_H
#define CAIRN_TOOL_SIM_OPTIONS_H

#include "core/geodesy.h"
#include "core/timescale.h"
#include "node/command.h"

#define SIM_SEED_DOC "The same seed gives the same files (default 1)"

uint64_t sim_seed(const struct argp_state *state, const char *value);
cairn_time sim_start(const struct argp_state *state, const char *value);
struct cairn_geodetic sim_position(const struct argp_state *state, const char *value);
unsigned sim_systems(const struct argp_state *state, const char *value);

/* The place of `value` among `choices`, which have blanks between them. */
int sim_choice(const struct argp_state *state, const char *option, const char *choices,
               const char *value);

/* Reads as many numbers as `example`, such as "--outage 120,60", has. */
void sim_numbers(const struct argp_state *state, const char *example, const char *value,
                 double *numbers);

/* Says what to try next with the site in `folder`, and returns the exit status for success. */
int sim_suggest(const char *folder, const char *options);

#endif
