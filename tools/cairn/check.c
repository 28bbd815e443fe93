/* cairn check: whether a site would start. */
#include "busd/settings.h"
#include "cairn/commands.h"
#include "cairn/console.h"
#include "cairn/site_nodes.h"
#include "node/bus.h"
#include "node/command.h"

#include <stdlib.h>

static error_t parse(int key, char *value, struct argp_state *state)
{
    return cairn_command_one_file(key, value, state, state->input, "site file");
}

/* A site file with none of these may be for a machine that only connects to the bus. */
static bool check_broker(const struct cairn_site *site, struct cairn_error *error)
{
    const struct cairn_section *bus = cairn_site_find(site, "bus", NULL);
    if (!cairn_section_has(bus, "allow_subscribe") && !cairn_section_has(bus, "allow_publish") &&
        !cairn_section_has(bus, "forward") && !cairn_section_has(bus, "forward_to"))
        return true;
    struct busd_settings *settings = busd_settings_read(site, error);
    if (!settings)
        return false;
    busd_settings_destroy(settings);
    return true;
}

static void describe(const char *path, const struct cairn_site *site, const struct cairn_bus *bus)
{
    printf("%s: OK\n", path);
    CAIRN_EACH_SECTION (section, site, NULL) {
        size_t inputs = 0;
        while (cairn_section_item(section, "input", inputs))
            inputs++;
        if (*cairn_section_name(section))
            printf("  %s %s: %zu input%s%s\n", cairn_section_kind(section),
                   cairn_section_name(section), inputs, inputs == 1 ? "" : "s",
                   inputs ? "" : ", so its data must come from another publisher");
    }
    const char *programs[SITE_PROGRAMS_LIMIT];
    printf("  daemons:");
    for (size_t i = 0, count = site_programs(site, programs); i < count; i++)
        printf(" %s", programs[i]);
    printf("\n  subscribe at %s\n", bus->subscribe);
}

int command_check(int argc, char **argv)
{
    static const struct argp PARSER = {
        .parser = parse,
        .args_doc = "SITE.ini",
        .doc = "Checks a site file's settings, and that each input opens and is of the right kind. "
               "It starts nothing, and reads observation files only as far as their first epoch."};
    const char *path = NULL;
    cairn_command_parse("cairn check", &PARSER, argc, argv, &path);

    struct cairn_error error;
    struct cairn_bus bus;
    struct console console = {0};
    struct cairn_site *site = cairn_site_load(path, &error);
    if (!site || !cairn_bus_of_site(site, &bus, &error) || !check_broker(site, &error) ||
        !site_nodes_check(site, console_log(&console), &error))
        console.failed = command_fail(&error);
    if (!console.failed)
        describe(path, site, &bus);
    cairn_site_destroy(site);
    return console.failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
