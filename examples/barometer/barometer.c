/*
 * A complete sensor daemon: a barometer that prints one reading a line, in hectopascals.
 *
 *     barometer SECTION ADDRESS [OPTION...] SITE.ini
 *     barometer base serial:///dev/ttyUSB1:9600 /etc/cairn/site.ini
 */
#include <cairn/v1/barometer.pb-c.h>
#include <formats/lines.h>
#include <node/daemon.h>
#include <node/link.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LOWEST_HPA 300
#define HIGHEST_HPA 1100
#define PATIENCE (10 * CAIRN_SECOND)

struct settings {
    const char *section, *address;
};

struct barometer {
    struct cairn_node *node;
    const char *section;
    struct cairn_lines lines;
    struct cairn_timer *quiet;
};

static struct cairn_alarm alarm_of(const struct barometer *barometer, Cairn__V1__Alarm__Kind kind)
{
    return (struct cairn_alarm){barometer->section, kind, "barometer"};
}

static void take_line(struct barometer *barometer, const struct cairn_line *line)
{
    struct cairn_node *node = barometer->node;
    cairn_time now = cairn_node_now(node);
    char text[CAIRN_LINE_LIMIT + 1];
    snprintf(text, sizeof text, "%.*s", (int)line->length, line->text);
    if (!text[strspn(text, " \t")])
        return;
    char *end = NULL;
    double hpa = strtod(text, &end);
    if (end[strspn(end, " \t")] || !(hpa >= LOWEST_HPA && hpa <= HIGHEST_HPA)) {
        cairn_alarm_raise(node, alarm_of(barometer, CAIRN_ALARM(SENSOR_DATA)), now,
                          "line %zu from the barometer is not a pressure in hectopascals",
                          line->number);
        return;
    }
    cairn_alarm_clear(node, alarm_of(barometer, CAIRN_ALARM(SENSOR_DATA)), now);
    cairn_alarm_clear(node, alarm_of(barometer, CAIRN_ALARM(INPUT_QUIET)), now);
    cairn_timer_start(barometer->quiet, PATIENCE);

    Cairn__V1__Pressure message = CAIRN__V1__PRESSURE__INIT;
    message.pressure_pa = 100 * hpa;
    cairn_publish(node, "pressure", barometer->section, now, &message.base);
}

static void on_bytes(void *context, const char *bytes, size_t size)
{
    struct barometer *barometer = context;
    struct cairn_line line;
    while (cairn_lines_next(&barometer->lines, &bytes, &size, &line))
        take_line(barometer, &line);
}

/* The runtime opens the port again. Half a line from before must not join what comes after. */
static void on_closed(void *context, const char *why)
{
    struct barometer *barometer = context;
    barometer->lines = (struct cairn_lines){0};
    cairn_alarm_raise(barometer->node, alarm_of(barometer, CAIRN_ALARM(INPUT_QUIET)),
                      cairn_node_now(barometer->node), "no readings from the barometer: %s", why);
}

static void on_quiet(void *context)
{
    on_closed(context, "it is silent");
}

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    const struct settings *settings = cairn_node_argument(node);
    struct barometer *barometer = calloc(1, sizeof *barometer);
    if (!barometer)
        abort();
    barometer->node = node;
    barometer->section = settings->section;
    barometer->quiet = cairn_timer_create(node, on_quiet, barometer);
    struct cairn_stream_reader reader = {on_bytes, on_closed, barometer};
    if (!cairn_stream_open(node, settings->address, reader, error)) {
        free(barometer);
        return NULL;
    }
    cairn_timer_start(barometer->quiet, PATIENCE);
    return barometer;
}

static const struct cairn_node_type BAROMETER = {
    .name = "barometer",
    .summary = "Publishes a barometer's readings as pressure/SECTION.",
    .create = create,
    .destroy = free,
};

int main(int argc, char **argv)
{
    if (argc < 4) {
        fputs("Usage: barometer SECTION ADDRESS [OPTION...] SITE.ini\n", stderr);
        return 2;
    }
    struct settings settings = {argv[1], argv[2]};
    return cairn_daemon_main_with(&BAROMETER, &settings, argc - 2, argv + 2);
}
