#include "webd/webd.h"

#include "core/text.h"
#include "node/catalog.h"
#include "node/duties.h"
#include "webd/http.h"
#include "webd/layout.h"

#include <stdlib.h>

struct webd {
    struct board board;
    struct cairn_map truths; /* by rover */
    char *layout;
    struct routes routes;
    struct http *http;
};

static void on_message(void *state, const struct cairn_message *message)
{
    struct webd *webd = state;
    board_post(&webd->board, message, cairn_map_find(&webd->truths, message->name));
}

static void release_truth(void *context, const char *name, void *truth)
{
    (void)context;
    (void)name;
    cairn_truth_release(truth);
}

static void destroy(void *state)
{
    struct webd *webd = state;
    http_stop(webd->http);
    board_release(&webd->board);
    cairn_map_each(&webd->truths, release_truth, NULL);
    cairn_map_release(&webd->truths);
    free(webd->layout);
    free(webd);
}

static void expect(struct board *board, const struct cairn_site *site)
{
    static const char *const KINDS[][2] = {{"rover", "integrity"},
                                           {"station", "corrections"},
                                           {"radar", "radar-bias"},
                                           {"walker", "track"},
                                           {"vehicle", "track"}};
    for (size_t i = 0; i < CAIRN_COUNT(KINDS); i++)
        CAIRN_EACH_SECTION (section, site, KINDS[i][0])
            board_expect(board, KINDS[i][1], cairn_section_name(section));
    for (size_t i = 0; cairn_needed_daemon(site, i); i++)
        board_expect(board, "heartbeat", cairn_needed_daemon(site, i));
}

static bool start(struct webd *webd, struct cairn_node *node, struct cairn_error *error)
{
    const struct cairn_site *site = cairn_node_site(node);
    CAIRN_EACH_SECTION (rover, site, "rover")
        if (!cairn_truth_load(cairn_map_obtain(&webd->truths, cairn_section_name(rover),
                                               sizeof(struct cairn_truth)),
                              rover, error))
            return false;
    webd->layout = layout_describe(site, error);
    if (!webd->layout)
        return false;
    expect(&webd->board, site);
    routes_check_libraries(cairn_node_log(node));
    webd->routes = (struct routes){&webd->board, webd->layout};
    webd->http =
        http_start(cairn_site_find(site, "web", NULL), &webd->routes, cairn_node_log(node), error);
    return webd->http != NULL;
}

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    struct webd *webd = CAIRN_NEW(struct webd);
    board_init(&webd->board, cairn_node_speed(node));
    if (!start(webd, node, error)) {
        destroy(webd);
        return NULL;
    }
    for (const struct cairn_kind *kind = cairn_catalog; kind->name; kind++)
        if (!kind->raw || cairn_text_choice("monitors plots heartbeat", kind->name) >= 0)
            cairn_subscribe(node, kind->name, NULL, kind->type, on_message, webd);
    return webd;
}

const struct cairn_node_type webd_node = {
    .name = "webd",
    .summary = "Serves the operator's page, Prometheus metrics and the latest value of each topic.",
    .create = create,
    .destroy = destroy,
};
