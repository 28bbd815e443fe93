/* cairn process: a whole site over its files, in one process. */
#include "cairn/archive.h"
#include "cairn/commands.h"
#include "cairn/console.h"
#include "cairn/output.h"
#include "cairn/playback.h"
#include "cairn/printer.h"
#include "cairn/site_nodes.h"
#include "core/memory.h"
#include "node/command.h"
#include "sensord/sensord.h"

#include <stdlib.h>

enum {
    OPTION_BASE = 256,
    OPTION_ROVER,
    OPTION_BASE_ECEF,
    OPTION_BASE_POSITION,
    OPTION_MASK,
    OPTION_CONSTELLATIONS,
    OPTION_PROFILE,
    OPTION_DATE,
};

static const struct argp_option OPTIONS[] = {
    {"topic", 't', "PREFIX",
     .doc = "Print the topics that start with PREFIX; repeatable. The default is every result, "
            "without raw sensor data; for CSV, and without a site file, it is integrity/"},
    {"format", 'f', "FORMAT", .doc = "json (JSON Lines, the default), csv or text"},
    {"output", 'o', "FILE", .doc = "Write to FILE instead of standard output"},
    {"quiet", 'q', .doc = "Print no progress and no summary"},
    {.doc = "Without a site file:"},
    {"rover", OPTION_ROVER, "FILE", .doc = "The rover's observations; repeatable"},
    {"base", OPTION_BASE, "FILE",
     .doc = "The reference station's; without them the rover is standalone"},
    {"base-ecef", OPTION_BASE_ECEF, "X,Y,Z",
     .doc = "Its antenna, in metres; the default is the file's header"},
    {"base-position", OPTION_BASE_POSITION, "LAT,LON,H", .doc = "The same in degrees and metres"},
    {"mask", OPTION_MASK, "DEG", .doc = "The elevation mask (default 10)"},
    {"constellations", OPTION_CONSTELLATIONS, "LIST", .doc = "Such as GPS,Galileo (default: all)"},
    {"profile", OPTION_PROFILE, "NAME", .doc = "The alert limits (default coastal)"},
    {"date", OPTION_DATE, "YYYY-MM-DD", .doc = "Dates a recording whose format has no full date"},
    {0},
};

/* The site-file key that each of the short form's options sets. */
static const struct shorthand {
    int option;
    const char *key;
    bool on_station, on_rover;
} SHORTHANDS[] = {
    {OPTION_BASE, "input", true, false},      {OPTION_ROVER, "input", false, true},
    {OPTION_BASE_ECEF, "ecef", true, false},  {OPTION_BASE_POSITION, "position", true, false},
    {OPTION_MASK, "mask_deg", true, true},    {OPTION_CONSTELLATIONS, "constellations", true, true},
    {OPTION_PROFILE, "profile", false, true}, {OPTION_DATE, "date", true, true},
};

struct given {
    const struct shorthand *shorthand;
    const char *value;
};

struct arguments {
    struct printer_options printer;
    struct playback_options playback; /* recordings that stand in for the site's inputs */
    const char *output;
    bool quiet, has_base, has_rover, places_base;
    struct given *given;
    const char **files;
    size_t given_count, file_count;
};

static void check_form(const struct arguments *arguments, const struct argp_state *state)
{
    if (!arguments->given_count && !arguments->file_count)
        argp_error(state, "give one site file, or --rover FILE and navigation files");
    if (!arguments->given_count && archive_recognise(arguments->files[0]))
        argp_error(state, "give the site file before the recording, or use `cairn export`");
    for (size_t i = 1; !arguments->given_count && i < arguments->file_count; i++)
        if (!archive_recognise(arguments->files[i]))
            argp_error(state, "give one site file, then only recordings; %s is not one",
                       arguments->files[i]);
    if (arguments->given_count && !arguments->has_rover)
        argp_error(state,
                   "without a site file, --rover is needed; with one, set such things in it");
    if (arguments->places_base && !arguments->has_base)
        argp_error(state, "the base's position is given, but not --base");
}

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct arguments *arguments = state->input;
    for (size_t i = 0; i < CAIRN_COUNT(SHORTHANDS); i++)
        if (SHORTHANDS[i].option == key) {
            arguments->given[arguments->given_count++] = (struct given){&SHORTHANDS[i], value};
            arguments->has_base |= key == OPTION_BASE;
            arguments->has_rover |= key == OPTION_ROVER;
            arguments->places_base |= key == OPTION_BASE_ECEF || key == OPTION_BASE_POSITION;
            return 0;
        }
    if (key == 't')
        printer_add_prefix(&arguments->printer, value, state);
    else if (key == 'f')
        printer_set_format(&arguments->printer, value, state);
    else if (key == 'o')
        arguments->output = value;
    else if (key == 'q')
        arguments->quiet = true;
    else if (key == ARGP_KEY_ARG)
        arguments->files[arguments->file_count++] = value;
    else if (key == ARGP_KEY_END)
        check_form(arguments, state);
    else
        return ARGP_ERR_UNKNOWN;
    return 0;
}

static bool fill_short_site(struct cairn_site *site, const struct arguments *arguments,
                            struct cairn_error *error)
{
    struct cairn_section *station =
        arguments->has_base ? cairn_site_add(site, "station", "base", 0, error) : NULL;
    struct cairn_section *rover = cairn_site_add(site, "rover", "rover", 0, error);
    bool good = !station || cairn_section_set(rover, "station", "base", 0, error);
    for (size_t i = 0; good && i < arguments->given_count; i++) {
        const struct shorthand *shorthand = arguments->given[i].shorthand;
        const char *value = arguments->given[i].value;
        good = (!station || !shorthand->on_station ||
                cairn_section_set(station, shorthand->key, value, 0, error)) &&
               (!shorthand->on_rover || cairn_section_set(rover, shorthand->key, value, 0, error));
    }
    for (size_t i = 0; good && i < arguments->file_count; i++)
        good = cairn_section_set(rover, "input", arguments->files[i], 0, error);
    return good && cairn_site_validate(site, error);
}

static struct cairn_site *make_site(struct arguments *arguments, struct cairn_error *error)
{
    if (!arguments->has_rover) {
        arguments->playback = (struct playback_options){
            .paths = arguments->files + 1, .count = arguments->file_count - 1, .raw_only = true};
        return cairn_site_load(arguments->files[0], error);
    }
    if (!arguments->printer.count)
        arguments->printer.prefixes[arguments->printer.count++] = "integrity/";
    struct cairn_site *site = cairn_site_create(NULL);
    if (fill_short_site(site, arguments, error))
        return site;
    cairn_site_destroy(site);
    return NULL;
}

static bool add_nodes(struct cairn_batch *batch, const struct cairn_site *site,
                      struct playback_options *playback, struct cairn_error *error)
{
    if (!playback->count)
        return site_is_recorded(site, error) && site_nodes_add(batch, site, error);
    bool good = cairn_batch_add(batch, &playback_node, playback, error);
    for (const struct cairn_node_type *const *type = site_nodes; good && *type; type++)
        if (*type != &sensord_node && (*type)->wanted(site))
            good = cairn_batch_add(batch, *type, NULL, error);
    return good;
}

static int process(const struct cairn_site *site, struct arguments *arguments)
{
    struct cairn_error error;
    struct console console = {.quiet = arguments->quiet};
    struct cairn_batch *batch = cairn_batch_create(site, console_log(&console));
    int status = EXIT_FAILURE;
    if (!printer_check_prefixes(&arguments->printer, &error) ||
        !cairn_batch_add(batch, &printer_node, &arguments->printer, &error) ||
        !add_nodes(batch, site, &arguments->playback, &error) ||
        !output_open(arguments->output, site, &error)) {
        command_fail(&error);
    } else {
        console_play(&console, batch);
        status = cairn_batch_finish(batch) ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    cairn_batch_destroy(batch);
    return status;
}

int command_process(int argc, char **argv)
{
    static const struct argp PARSER = {
        OPTIONS, parse, "SITE.ini [RECORDING...]\n[--base FILE] --rover FILE NAV...",
        .doc = "Runs a site over its files, in one process, and prints the results. Recordings "
               "(MCAP files, or folders of them) take the place of the site's inputs."};
    struct arguments arguments = {
        .given = cairn_alloc((size_t)argc, sizeof *arguments.given),
        .files = cairn_alloc((size_t)argc, sizeof *arguments.files),
    };
    cairn_command_parse("cairn process", &PARSER, argc, argv, &arguments);

    struct cairn_error error;
    struct cairn_site *site = make_site(&arguments, &error);
    int status = site ? process(site, &arguments) : command_fail(&error);
    cairn_site_destroy(site);
    free(arguments.given);
    free(arguments.files);
    return status;
}
