/* cairn sim walker */
#include "cairn/commands.h"
#include "cairn/sim_options.h"
#include "sim/walk_site.h"

enum {
    SEED = 256,
    LAPS,
    ANCHORS,
    STRIDE,
    RISE,
    BLOCKED,
    HIDDEN
};

static const struct argp_option OPTIONS[] = {
    {"seed", SEED, "N", .doc = SIM_SEED_DOC},
    {"laps", LAPS, "N", .doc = "Of 26 m each (default 3)"},
    {"anchors", ANCHORS, "N", .doc = "3 or 4, in the hall's corners (default 3)"},
    {"stride", STRIDE, "S", .doc = "Seconds that a stride takes (default 1.1)"},
    {"rise", RISE, "M", .doc = "Of each stride along the first side, as on stairs (default 0)"},
    {"blocked", BLOCKED, "START,LENGTH,N",
     .doc = "For these seconds, ranges to the first N anchors are 0.5 m or more too long"},
    {"hidden", HIDDEN, "START,LENGTH,N", .doc = "The same, but the ranges are missing"},
    {0},
};

struct request {
    struct cairn_walk_scenario scenario;
    const char *folder;
};

static struct cairn_walk_trouble trouble_of(const struct argp_state *state, const char *example,
                                            const char *value)
{
    double v[3] = {0};
    sim_numbers(state, example, value, v);
    return (struct cairn_walk_trouble){v[0], v[1], v[2]};
}

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct request *request = state->input;
    struct cairn_walk_scenario *walk = &request->scenario;
    if (key == SEED)
        walk->seed = sim_seed(state, value);
    else if (key == LAPS)
        walk->laps = (int)cairn_command_number(state, "--laps", value, 1, 1000);
    else if (key == ANCHORS)
        walk->anchors = (int)cairn_command_number(state, "--anchors", value, 3, CAIRN_HALL_ANCHORS);
    else if (key == STRIDE)
        walk->stride_s = cairn_command_number(state, "--stride", value, 0.5, 3);
    else if (key == RISE)
        walk->rise_m = cairn_command_number(state, "--rise", value, -0.5, 0.5);
    else if (key == BLOCKED)
        walk->blocked = trouble_of(state, "--blocked 20,30,1", value);
    else if (key == HIDDEN)
        walk->hidden = trouble_of(state, "--hidden 20,30,1", value);
    else
        return cairn_command_one_file(key, value, state, &request->folder, "folder");
    return 0;
}

int sim_walker(int argc, char **argv)
{
    static const struct argp PARSER = {
        OPTIONS, parse, "FOLDER",
        .doc = "Simulates a walk round a hall, and writes a foot IMU's samples, UWB ranges, a site "
               "file and the truth."};
    struct request request = {.scenario = {.seed = 1, .laps = 3, .anchors = 3, .stride_s = 1.1}};
    cairn_command_parse("cairn sim walker", &PARSER, argc, argv, &request);
    struct cairn_error error;
    if (!cairn_walk_site_write(&request.scenario, request.folder, &error))
        return command_fail(&error);
    return sim_suggest(request.folder, "--format text");
}
