#include "webd/routes.h"

#include "core/text.h"
#include "report/assets.h"
#include "report/markup.h"
#include "webd/api.h"
#include "webd/metrics.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define PREFIXES_LIMIT 32
#define JSON "application/json"
#define SCRIPT "text/javascript; charset=utf-8"

static const struct {
    const char *path, *file, *package;
} LIBRARIES[] = {
    {"/lib/chart.js", CAIRN_CHART_LIBRARY, "libjs-chart.js"},
    {"/lib/three.js", CAIRN_THREE_LIBRARY, "libjs-three"},
    {"/lib/orbit-controls.js", CAIRN_ORBIT_LIBRARY, "libjs-three"},
};

void routes_check_libraries(const struct cairn_log *log)
{
    for (size_t i = 0; i < CAIRN_COUNT(LIBRARIES); i++)
        if (access(LIBRARIES[i].file, R_OK) != 0)
            cairn_log(log, CAIRN_WARNING, "%s is missing, so the page lacks plots: install %s",
                      LIBRARIES[i].file, LIBRARIES[i].package);
}

static enum MHD_Result queue(struct MHD_Connection *connection, unsigned status, const char *type,
                             struct MHD_Response *response)
{
    if (!response)
        return MHD_NO;
    MHD_add_response_header(response, "Content-Type", type);
    MHD_add_response_header(response, "Cache-Control", "no-store");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(response, "Content-Security-Policy",
                            "default-src 'self'; base-uri 'none'; form-action 'none'");
    if (status == MHD_HTTP_METHOD_NOT_ALLOWED)
        MHD_add_response_header(response, "Allow", "GET, HEAD");
    enum MHD_Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

static struct MHD_Response *lasting(const char *text)
{
    return MHD_create_response_from_buffer(strlen(text), (void *)text, MHD_RESPMEM_PERSISTENT);
}

enum MHD_Result routes_refuse(struct MHD_Connection *connection, unsigned status, const char *why)
{
    return queue(connection, status, "text/plain; charset=utf-8", lasting(why));
}

static const char *after(const char *text, const char *prefix)
{
    return cairn_text_starts(text, prefix) ? text + strlen(prefix) : NULL;
}

struct query {
    const char *prefixes[PREFIXES_LIMIT];
    size_t count;
    double last_s;
    bool bad;
};

static enum MHD_Result take_argument(void *context, enum MHD_ValueKind kind, const char *key,
                                     const char *value)
{
    (void)kind;
    struct query *query = context;
    if (value && strcmp(key, "prefix") == 0 && query->count < PREFIXES_LIMIT)
        query->prefixes[query->count++] = value;
    else if (value && strcmp(key, "last_s") == 0)
        query->bad |= !cairn_text_number(value, &query->last_s);
    else
        query->bad |= strcmp(key, "prefix") == 0;
    return MHD_YES;
}

static bool write_board(FILE *out, const struct board *board, const char *path, struct query *query)
{
    if (after(path, "/api/topics/"))
        return api_write_topic(out, board, after(path, "/api/topics/"));
    if (after(path, "/api/history/"))
        return api_write_history(out, board, after(path, "/api/history/"), query->last_s);
    if (strcmp(path, "/api/topics") == 0)
        api_write_topics(out, board, (struct api_filter){query->prefixes, query->count});
    else if (strcmp(path, "/api/alarms") == 0)
        api_write_alarms(out, board);
    else if (strcmp(path, "/metrics") == 0)
        metrics_write(out, board);
    else
        return false;
    return true;
}

static enum MHD_Result answer_from_board(struct board *board, struct MHD_Connection *connection,
                                         const char *path)
{
    struct query query = {.last_s = INFINITY};
    MHD_get_connection_values(connection, MHD_GET_ARGUMENT_KIND, take_argument, &query);
    if (query.bad)
        return routes_refuse(connection, MHD_HTTP_BAD_REQUEST,
                             "Give at most 32 prefixes, and last_s as a number.\n");
    char *text = NULL;
    size_t size = 0;
    FILE *out = cairn_markup_open(&text, &size);
    pthread_mutex_lock(&board->lock);
    bool found = write_board(out, board, path, &query);
    pthread_mutex_unlock(&board->lock);
    fclose(out);
    if (found)
        return queue(connection, MHD_HTTP_OK,
                     after(path, "/api/") ? JSON : "text/plain; version=0.0.4; charset=utf-8",
                     MHD_create_response_from_buffer(size, text, MHD_RESPMEM_MUST_FREE));
    free(text);
    return routes_refuse(connection, MHD_HTTP_NOT_FOUND,
                         "There is no such page, or no such topic has been heard.\n");
}

static enum MHD_Result answer_from_file(struct MHD_Connection *connection, const char *file)
{
    struct stat status;
    int fd = stat(file, &status) == 0 ? open(file, O_RDONLY | O_CLOEXEC) : -1;
    if (fd < 0)
        return routes_refuse(connection, MHD_HTTP_NOT_FOUND, "That library is not installed.\n");
    return queue(connection, MHD_HTTP_OK, SCRIPT,
                 MHD_create_response_from_fd((size_t)status.st_size, fd));
}

static const char *type_of(const char *name)
{
    static const char *const TYPES[] = {"text/html; charset=utf-8", "text/css; charset=utf-8",
                                        "image/svg+xml"};
    int known = cairn_text_choice(".html .css .svg", strrchr(name, '.'));
    return known < 0 ? SCRIPT : TYPES[known];
}

enum MHD_Result routes_answer(const struct routes *routes, struct MHD_Connection *connection,
                              const char *path)
{
    const char *name = strcmp(path, "/") == 0 ? "index.html" : path + (*path == '/');
    if (cairn_asset_text(name))
        return queue(connection, MHD_HTTP_OK, type_of(name), lasting(cairn_asset_text(name)));
    for (size_t i = 0; i < CAIRN_COUNT(LIBRARIES); i++)
        if (strcmp(path, LIBRARIES[i].path) == 0)
            return answer_from_file(connection, LIBRARIES[i].file);
    if (strcmp(path, "/api/site") == 0)
        return queue(connection, MHD_HTTP_OK, JSON, lasting(routes->layout));
    return answer_from_board(routes->board, connection, path);
}
