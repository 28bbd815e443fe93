#include "cairn/sim_options.h"

#include "core/site_keys.h"
#include "core/text.h"
#include "gnss/sat.h"

#include <stdlib.h>
#include <string.h>

#define LARGEST_IN_A_LIST 1e7

uint64_t sim_seed(const struct argp_state *state, const char *value)
{
    return (uint64_t)cairn_command_number(state, "--seed", value, 0, 1e15);
}

cairn_time sim_start(const struct argp_state *state, const char *value)
{
    cairn_time start = 0;
    if (!cairn_time_parse(value, &start) || start < CAIRN_WEEK)
        argp_failure(state, CAIRN_EXIT_USAGE, 0,
                     "--start: '%s' is not a time such as 2025-01-15T12:00:00Z", value);
    return start;
}

/* Holds an option to the rules of a station's key of the same name. */
static void check_as_key(const struct argp_state *state, const char *name, const char *value)
{
    struct cairn_error error;
    if (!cairn_key_accepts(cairn_key_find("station", name), value, &error))
        argp_failure(state, CAIRN_EXIT_USAGE, 0, "--%s: %s", name, error.text);
}

struct cairn_geodetic sim_position(const struct argp_state *state, const char *value)
{
    double v[3] = {0};
    check_as_key(state, "position", value);
    sim_numbers(state, "--position 35.1,129.1,90", value, v);
    return (struct cairn_geodetic){v[0] * CAIRN_DEGREE, v[1] * CAIRN_DEGREE, v[2]};
}

unsigned sim_systems(const struct argp_state *state, const char *value)
{
    check_as_key(state, "constellations", value);
    return cairn_systems_named(value);
}

int sim_choice(const struct argp_state *state, const char *option, const char *choices,
               const char *value)
{
    int place = cairn_text_choice(choices, value);
    if (place < 0)
        argp_failure(state, CAIRN_EXIT_USAGE, 0, "%s: '%s' is not one of: %s", option, value,
                     choices);
    return place;
}

void sim_numbers(const struct argp_state *state, const char *example, const char *value,
                 double *numbers)
{
    size_t count = 1;
    for (const char *c = example; *c; c++)
        count += *c == ',';
    bool good = cairn_text_numbers(value, numbers, count);
    for (size_t i = 0; good && i < count; i++)
        good = fabs(numbers[i]) <= LARGEST_IN_A_LIST;
    if (!good)
        argp_failure(state, CAIRN_EXIT_USAGE, 0, "'%s': write it as in %s", value, example);
}

int sim_suggest(const char *folder, const char *options)
{
    fprintf(stderr, "cairn: wrote a simulated site; try: cairn process %s/site.ini %s\n", folder,
            options);
    return EXIT_SUCCESS;
}
