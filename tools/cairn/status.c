/* cairn status: a running site at a glance, as a monitoring plugin. */
#include "cairn/bus_choice.h"
#include "cairn/commands.h"
#include "cairn/glance.h"
#include "node/bus.h"
#include "node/command.h"
#include "node/live.h"

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct bus_choice *choice = state->input;
    if (key == ARGP_KEY_INIT) {
        state->child_inputs[0] = choice;
        argp_err_exit_status = HEALTH_UNKNOWN;
        return 0;
    }
    return key == ARGP_KEY_ARG
               ? cairn_command_one_file(key, value, state, &choice->site, "site file")
               : ARGP_ERR_UNKNOWN;
}

int command_status(int argc, char **argv)
{
    static const struct argp_child CHILDREN[] = {{.argp = &bus_choice_parser}, {0}};
    static const struct argp PARSER = {
        NULL, parse, "[SITE.ini]",
        "Shows a running site's daemons, rovers and alarms. With a site file it also knows which "
        "should be there.\vExit status: 0 OK, 1 WARNING, 2 CRITICAL, 3 UNKNOWN.",
        .children = CHILDREN};
    struct bus_choice choice = {0};
    cairn_command_parse("cairn status", &PARSER, argc, argv, &choice);

    struct cairn_error error;
    struct cairn_bus bus;
    struct cairn_site *site = bus_choice_site(&choice, &error);
    if (!site || !cairn_bus_of_site(site, &bus, &error)) {
        printf("CAIRN UNKNOWN - %s\n", error.text);
        cairn_site_destroy(site);
        return HEALTH_UNKNOWN;
    }
    struct glance *glance = glance_create();
    enum health health = HEALTH_CRITICAL;
    if (cairn_live_run(&glance_node, &(struct cairn_live_options){.site = site,
                                                                  .log = cairn_log_to_nowhere(),
                                                                  .argument = glance,
                                                                  .speed = 1,
                                                                  .listen_only = true,
                                                                  .once = true}))
        health = glance_print(glance, site, stdout);
    else
        printf("CAIRN CRITICAL - busd does not answer at %s: it is down or out of reach, or the "
               "keys are wrong\n",
               bus.subscribe);
    glance_destroy(glance);
    cairn_site_destroy(site);
    return (int)health;
}
