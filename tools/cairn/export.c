/* cairn export: recordings as text, or a list of their topics. */
#include "cairn/archive.h"
#include "cairn/commands.h"
#include "cairn/console.h"
#include "cairn/output.h"
#include "cairn/printer.h"
#include "core/map.h"
#include "core/memory.h"
#include "core/text.h"
#include "node/catalog.h"
#include "node/command.h"
#include "node/render.h"

#include <stdlib.h>

enum {
    OPTION_FROM = 256,
    OPTION_TO,
};

struct request {
    struct printer_options printer;
    const char **paths;
    size_t count;
    const char *output;
    cairn_time from, to;
    bool list;
    const ProtobufCMessageDescriptor *csv_type;
    struct cairn_map tallies; /* by topic */
    size_t matched;
};

struct tally {
    size_t count, bytes;
    cairn_time first, last;
};

static error_t parse(int key, char *value, struct argp_state *state)
{
    struct request *request = state->input;
    if (key == 't') {
        printer_add_prefix(&request->printer, value, state);
    } else if (key == 'f') {
        printer_set_format(&request->printer, value, state);
    } else if (key == 'o') {
        request->output = value;
    } else if (key == 'l') {
        request->list = true;
    } else if (key == OPTION_FROM || key == OPTION_TO) {
        if (!cairn_time_parse(value, key == OPTION_FROM ? &request->from : &request->to))
            argp_error(state, "'%s' is not a time such as 2024-05-10T18:00:00Z", value);
    } else if (key == ARGP_KEY_ARG) {
        request->paths[request->count++] = value;
    } else if (key == ARGP_KEY_NO_ARGS) {
        argp_error(state, "give a recording, or a folder of them");
    } else if (key == ARGP_KEY_END && request->to <= request->from) {
        argp_error(state, "--to must be later than --from");
    } else {
        return ARGP_ERR_UNKNOWN;
    }
    return 0;
}

static bool prepare(struct request *request, struct cairn_error *error)
{
    if (request->list)
        request->printer.format = PRINT_TEXT;
    if (!printer_prepare(&request->printer, &request->csv_type, error) ||
        !output_open(request->output, NULL, error))
        return false;
    if (request->csv_type)
        cairn_render_csv_header(stdout, request->csv_type);
    return true;
}

static bool is_chosen(const struct request *request, const struct cairn_message *message)
{
    if (message->time < request->from || message->time >= request->to ||
        (request->csv_type && request->csv_type != cairn_topic_type(message->topic)))
        return false;
    for (size_t i = 0; i < request->printer.count; i++)
        if (cairn_text_starts(message->topic, request->printer.prefixes[i]))
            return true;
    return false;
}

static void count_message(struct request *request, const struct archived *archived)
{
    cairn_time time = archived->message.time;
    struct tally *tally =
        cairn_map_obtain(&request->tallies, archived->message.topic, sizeof *tally);
    if (!tally->count++ || time < tally->first)
        tally->first = time;
    if (time > tally->last)
        tally->last = time;
    tally->bytes += archived->size;
}

static void print_tally(void *context, const char *topic, void *value)
{
    (void)context;
    const struct tally *tally = value;
    const struct cairn_kind *kind = cairn_catalog_find(topic);
    char shown[CAIRN_TOPIC_LIMIT + 1];
    snprintf(shown, sizeof shown, "%s", topic);
    printf("%-28s %-18s %9zu %11zu  %s  %s\n", cairn_text_tame(shown),
           kind ? kind->type->short_name : "unknown", tally->count, tally->bytes,
           cairn_time_text(tally->first).text, cairn_time_text(tally->last).text);
}

static void take(struct request *request, const struct archived *archived)
{
    request->matched++;
    if (request->list)
        count_message(request, archived);
    else if (request->printer.format == PRINT_JSON)
        cairn_render_json(stdout, &archived->message);
    else if (request->printer.format == PRINT_CSV)
        cairn_render_csv(stdout, &archived->message);
    else
        cairn_render_readable(stdout, &archived->message);
}

static bool print_all(struct request *request, struct archive *archive, struct cairn_error *error)
{
    for (const struct archived *next = NULL; !ferror(stdout) && (next = archive_next(archive));)
        if (is_chosen(request, &next->message))
            take(request, next);
    if (request->tallies.count)
        printf("%-28s %-18s %9s %11s  first and last time\n", "topic", "type", "messages", "bytes");
    cairn_map_each(&request->tallies, print_tally, NULL);
    return output_finish(error);
}

int command_export(int argc, char **argv)
{
    static const struct argp_option OPTIONS[] = {
        {"topic", 't', "PREFIX",
         .doc = "Print the topics that start with PREFIX; repeatable. The default is every topic; "
                "for CSV it is integrity/"},
        {"format", 'f', "FORMAT", .doc = "json (JSON Lines, the default), csv or text"},
        {"from", OPTION_FROM, "TIME", .doc = "Leave out messages for times before this"},
        {"to", OPTION_TO, "TIME", .doc = "Leave out messages for this time and later"},
        {"list", 'l', .doc = "Print a line for each topic instead: its type, count and times"},
        {"output", 'o', "FILE", .doc = "Write to FILE instead of standard output"},
        {0},
    };
    static const struct argp PARSER = {
        OPTIONS, parse, "RECORDING...",
        .doc = "Prints recordings (MCAP files, or folders of them) as they were recorded."};
    struct request request = {.paths = cairn_alloc((size_t)argc, sizeof(char *)),
                              .to = CAIRN_NEVER};
    cairn_command_parse("cairn export", &PARSER, argc, argv, &request);

    struct cairn_error error;
    struct console console = {0};
    const struct cairn_log log = console_log(&console);
    struct archive *archive = archive_open(request.paths, request.count, &log, &error);
    if (!archive || !prepare(&request, &error) || !print_all(&request, archive, &error))
        cairn_log(&log, CAIRN_ERROR, "%s", error.text);
    else if (!request.matched && !console.failed)
        cairn_log(&log, CAIRN_WARNING, "no recorded message matches; --list shows what there is");
    archive_close(archive);
    cairn_map_release(&request.tallies);
    free(request.paths);
    return console.failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
