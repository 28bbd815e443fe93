#include "cairn/printer.h"

#include "core/map.h"
#include "core/memory.h"
#include "core/text.h"
#include "node/cache.h"
#include "node/catalog.h"
#include "node/command.h"
#include "node/fields.h"
#include "node/render.h"
#include "node/verdict.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct printer {
    struct cairn_node *node;
    struct printer_options options;
    const ProtobufCMessageDescriptor *csv_type;
    bool hide_raw, titled, broken;
    struct cairn_map verdicts; /* by topic */
};

/* The last line of a topic, while that is one that a reader could rely on. */
struct verdict {
    struct printer *printer;
    struct cairn_timer *expiry;
    cairn_time until;
    char topic[];
};

void printer_add_prefix(struct printer_options *options, const char *prefix,
                        const struct argp_state *state)
{
    if (options->count == PRINTER_PREFIXES)
        argp_failure(state, CAIRN_EXIT_USAGE, 0, "at most %d topic prefixes", PRINTER_PREFIXES);
    else
        options->prefixes[options->count++] = prefix;
}

void printer_set_format(struct printer_options *options, const char *name,
                        const struct argp_state *state)
{
    int format = cairn_text_choice(PRINTER_FORMATS, strcmp(name, "jsonl") == 0 ? "json" : name);
    if (format < 0)
        argp_failure(state, CAIRN_EXIT_USAGE, 0, "--format: '%s' is not one of: %s", name,
                     PRINTER_FORMATS);
    options->format = (enum printer_format)format;
}

static void write_titles(struct printer *printer)
{
    if (printer->csv_type && !printer->titled)
        cairn_render_csv_header(stdout, printer->csv_type);
    printer->titled = true;
}

static void check_output(struct printer *printer, bool flush)
{
    if (printer->broken || !((flush && fflush(stdout) != 0) || ferror(stdout)))
        return;
    printer->broken = true;
    cairn_log(cairn_node_log(printer->node), CAIRN_ERROR, "cannot write the output: %s",
              strerror(errno));
}

static void on_expiry(void *context)
{
    const struct verdict *verdict = context;
    printf("%s %-17s UNAVAILABLE (the last result has expired)\n",
           cairn_time_text(verdict->until).text, verdict->topic);
    check_output(verdict->printer, true);
}

static void watch_verdict(struct printer *printer, const struct cairn_message *message,
                          cairn_time age)
{
    cairn_time life = cairn_verdict_life(message->body);
    struct verdict *verdict = cairn_map_find(&printer->verdicts, message->topic);
    if (!verdict && life != CAIRN_NEVER && printer->verdicts.count < CAIRN_CACHE_TOPIC_LIMIT) {
        size_t size = strlen(message->topic) + 1;
        verdict = cairn_map_obtain(&printer->verdicts, message->topic, sizeof *verdict + size);
        verdict->printer = printer;
        verdict->expiry = cairn_timer_create(printer->node, on_expiry, verdict);
        cairn_text_tame(memcpy(verdict->topic, message->topic, size));
    }
    if (verdict && life == CAIRN_NEVER) {
        cairn_timer_stop(verdict->expiry);
    } else if (verdict) {
        verdict->until = message->time + life;
        cairn_timer_start(verdict->expiry, life - age);
    }
}

static void write_text(struct printer *printer, const struct cairn_message *message)
{
    double age_s = (*cairn_message_header(message->body))->cached_age_s;
    if (printer->options.live && age_s > 0)
        printf("[%.1f s old] ", age_s);
    cairn_render_readable(stdout, message);
    if (printer->options.live)
        watch_verdict(printer, message, cairn_span(age_s));
}

static void on_message(void *context, const struct cairn_message *message)
{
    struct printer *printer = context;
    const struct cairn_kind *kind = cairn_catalog_find(message->topic);
    if (printer->broken ||
        (printer->hide_raw && kind && (kind->raw || strcmp(kind->name, "heartbeat") == 0)))
        return;
    write_titles(printer);
    if (printer->options.format == PRINT_JSON)
        cairn_render_json(stdout, message);
    else if (printer->options.format == PRINT_TEXT)
        write_text(printer, message);
    else if (((const ProtobufCMessage *)message->body)->descriptor == printer->csv_type)
        cairn_render_csv(stdout, message);
    check_output(printer, printer->options.flush);
}

bool printer_check_prefixes(const struct printer_options *options, struct cairn_error *error)
{
    for (size_t i = 0; i < options->count; i++) {
        const struct cairn_kind *kind = cairn_catalog;
        while (kind->name && !cairn_kind_matches(kind, options->prefixes[i]))
            kind++;
        if (!kind->name)
            return cairn_fail(error, "no kind of topic that Cairn knows starts with '%s'",
                              options->prefixes[i]);
    }
    return true;
}

bool printer_prepare(struct printer_options *options, const ProtobufCMessageDescriptor **csv_type,
                     struct cairn_error *error)
{
    if (!options->count)
        options->prefixes[options->count++] = options->format == PRINT_CSV ? "integrity/" : "";
    if (options->format != PRINT_CSV)
        return true;
    const struct cairn_kind *only = NULL;
    for (const struct cairn_kind *kind = cairn_catalog; kind->name; kind++)
        for (size_t i = 0; i < options->count && kind != only; i++) {
            if (!cairn_kind_matches(kind, options->prefixes[i]))
                continue;
            if (only)
                return cairn_fail(error, "CSV holds one kind of topic: choose %s/ or %s/",
                                  only->name, kind->name);
            only = kind;
            *csv_type = kind->type;
        }
    return printer_check_prefixes(options, error);
}

/* Whether another prefix already brings every topic that this one would. */
static bool is_covered(const struct printer_options *options, size_t index)
{
    const char *prefix = options->prefixes[index];
    for (size_t i = 0; i < options->count; i++) {
        const char *other = options->prefixes[i];
        if (strcmp(prefix, other) == 0 ? i < index : cairn_text_starts(prefix, other))
            return true;
    }
    return false;
}

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    struct printer printer = {node, .options =
                                        *(const struct printer_options *)cairn_node_argument(node)};
    struct printer_options *options = &printer.options;
    printer.hide_raw = options->count == 0;
    if (!printer_prepare(options, &printer.csv_type, error))
        return NULL;

    struct printer *state = CAIRN_NEW(struct printer);
    *state = printer;
    for (size_t i = 0; i < options->count; i++)
        if (!is_covered(options, i))
            cairn_subscribe_prefix(node, options->prefixes[i], on_message, state);
    return state;
}

static void finish(void *state)
{
    write_titles(state);
    check_output(state, true);
}

static void destroy(void *state)
{
    cairn_map_release(&((struct printer *)state)->verdicts);
    free(state);
}

const struct cairn_node_type printer_node = {
    .name = "cairn",
    .create = create,
    .destroy = destroy,
    .finish = finish,
};
