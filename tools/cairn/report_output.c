/* The tables and plots of `cairn report`. */
#include "cairn/report.h"
#include "node/fields.h"
#include "report/trace.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A Stanford diagram shows one epoch from each cell of a grid with this many on a side. */
#define STANFORD_CELLS 200
#define ROVERS_PLOTTED 50

static const char *const AXES[CAIRN_AXES] = {"Horizontal", "Vertical"};

struct writing {
    const struct report *report;
    struct cairn_html *html;
    cairn_time window;
    size_t written;
};

/* To the second, with a blank for the T. */
static struct cairn_time_text when(cairn_time time)
{
    struct cairn_time_text text = cairn_time_text(time + CAIRN_SECOND / 100);
    text.text[10] = ' ';
    text.text[19] = '\0';
    return text;
}

/* Downwards, so that only a period with no fault reads 100. */
static void percent_cell(struct cairn_html *html, double share)
{
    cairn_html_number(html, floor(share * 1e5 + 1e-9) / 1000, 3, "%");
}

static void count_regions(const struct report_mover *rover, enum cairn_axis axis, size_t *counts)
{
    for (size_t i = 0; i < rover->count; i++)
        counts[cairn_region_of(&rover->outcomes[i], axis)]++;
}

static void write_summary(void *context, const char *name, void *value)
{
    const struct writing *writing = context;
    const struct report_mover *rover = value;
    struct cairn_html *html = writing->html;
    struct cairn_service_figures figures =
        cairn_service_figures(rover->outcomes, rover->count, writing->window);
    size_t known = 0;
    size_t beyond = 0;
    for (const struct cairn_outcome *o = rover->outcomes; o < rover->outcomes + rover->count; o++) {
        known += cairn_region_of(o, CAIRN_HORIZONTALLY) != CAIRN_REGIONS;
        beyond += o->error_m[0] > o->level_m[0] || o->error_m[1] > o->level_m[1];
    }
    cairn_html_cell(html, "%s", name);
    cairn_html_cell(html, "%s", rover->profile);
    percent_cell(html, (double)figures.available / (double)figures.period);
    percent_cell(html, figures.continuity);
    cairn_html_cell(html, "%zu", figures.losses);
    cairn_html_number(html, cairn_seconds(figures.longest_outage), 1, "s");
    cairn_html_number(
        html, cairn_accuracy_of(rover->outcomes, rover->count, CAIRN_HORIZONTALLY).p95_m, 2, "m");
    cairn_html_cell(html, known ? "%zu of %zu" : "not known", beyond, known);
}

static void write_accuracy(struct cairn_html *html, const struct report_mover *mover)
{
    cairn_html_table(html, "Error|Epochs with truth|RMS|95%|Largest");
    for (enum cairn_axis axis = 0; axis < CAIRN_AXES; axis++) {
        struct cairn_accuracy accuracy = cairn_accuracy_of(mover->outcomes, mover->count, axis);
        cairn_html_cell(html, "%s", AXES[axis]);
        cairn_html_cell(html, "%zu", accuracy.count);
        cairn_html_number(html, accuracy.rms_m, 2, "m");
        cairn_html_number(html, accuracy.p95_m, 2, "m");
        cairn_html_number(html, accuracy.largest_m, 2, "m");
    }
}

static void write_regions(struct cairn_html *html, const struct report_mover *rover)
{
    cairn_html_table(html, "Stanford region|Nominal|Unavailable|Misleading|Unavailable and "
                           "misleading|Hazardous|No level or no truth");
    for (enum cairn_axis axis = 0; axis < CAIRN_AXES; axis++) {
        size_t counts[CAIRN_REGIONS + 1] = {0};
        count_regions(rover, axis, counts);
        cairn_html_cell(html, "%s", AXES[axis]);
        for (size_t region = 0; region <= CAIRN_REGIONS; region++)
            cairn_html_cell(html, "%zu", counts[region]);
    }
}

static void plot_over_time(struct cairn_html *html, const struct report_mover *mover,
                           enum cairn_axis axis, cairn_time interval)
{
    struct cairn_trace *traces = cairn_alloc(3, sizeof *traces);
    for (size_t i = 0; i < mover->count; i++) {
        const struct cairn_outcome *o = &mover->outcomes[i];
        const double values_m[] = {o->level_m[axis], o->limit_m[axis], o->error_m[axis]};
        for (size_t k = 0; k < CAIRN_COUNT(values_m); k++) {
            if (i && cairn_is_silence(o->time - o[-1].time, interval))
                cairn_trace_add(&traces[k], o[-1].time + interval, NAN);
            cairn_trace_add(&traces[k], o->time, values_m[k]);
        }
    }
    cairn_html_plot(html,
                    (struct cairn_plot){axis ? "Vertically" : "Horizontally", .y_label = "m"});
    cairn_trace_write(&traces[0], html, "Protection level", "line", "first");
    cairn_trace_write(&traces[1], html, "Alert limit", "limit", "alarm");
    cairn_trace_write(&traces[2], html, "True error", "thin", "ink");
    free(traces);
}

/* The plot reaches twice the limit; what lies beyond is drawn at its edge. */
static void plot_stanford(struct cairn_html *html, const struct report_mover *rover,
                          enum cairn_axis axis)
{
    double limit_m = NAN; /* the last that came with a level */
    double top_m = 1e-3;
    for (const struct cairn_outcome *o = rover->outcomes; o < rover->outcomes + rover->count; o++)
        if (cairn_region_of(o, axis) != CAIRN_REGIONS) {
            top_m = fmax(top_m, fmax(o->error_m[axis], o->level_m[axis]));
            limit_m = o->limit_m[axis] > 0 ? o->limit_m[axis] : (double)NAN;
        }
    top_m = fmin(top_m, 2 * limit_m);
    cairn_html_plot(html, (struct cairn_plot){axis ? "Vertical Stanford diagram"
                                                   : "Horizontal Stanford diagram",
                                              "True error, m", "Protection level, m",
                                              .stanford = true, .limit = limit_m});
    for (int beyond = 0; beyond < 2; beyond++) {
        bool(*drawn)[STANFORD_CELLS + 1] = cairn_alloc(STANFORD_CELLS + 1, sizeof *drawn);
        cairn_html_series(html, beyond ? "Error beyond its level" : "Error within its level",
                          beyond ? "crosses" : "dots", beyond ? "alarm" : "first");
        for (const struct cairn_outcome *o = rover->outcomes; o < rover->outcomes + rover->count;
             o++) {
            if (cairn_region_of(o, axis) == CAIRN_REGIONS ||
                (o->error_m[axis] > o->level_m[axis]) != beyond)
                continue;
            double x_m = fmin(o->error_m[axis], top_m);
            double y_m = fmin(fmax(o->level_m[axis], 0), top_m);
            bool *cell =
                &drawn[lround(STANFORD_CELLS * x_m / top_m)][lround(STANFORD_CELLS * y_m / top_m)];
            if (!*cell)
                cairn_html_point(html, x_m, y_m);
            *cell = true;
        }
        free(drawn);
    }
}

static void write_modes(struct cairn_html *html, const struct report_mover *rover)
{
    cairn_html_table(html, "Mode|Epochs|Share");
    for (int mode = 0; mode < REPORT_MODES; mode++) {
        if (!rover->by_mode[mode])
            continue;
        cairn_html_cell(html, "%s", cairn_enum_name(&cairn__v1__integrity__mode__descriptor, mode));
        cairn_html_cell(html, "%zu", rover->by_mode[mode]);
        percent_cell(html, (double)rover->by_mode[mode] / (double)rover->count);
    }
}

static void write_rover(void *context, const char *name, void *value)
{
    struct writing *writing = context;
    const struct report_mover *rover = value;
    struct cairn_html *html = writing->html;
    struct cairn_service_figures figures =
        cairn_service_figures(rover->outcomes, rover->count, writing->window);
    cairn_time last = rover->outcomes[rover->count - 1].time;
    cairn_html_heading(html, "Rover %s", name);
    cairn_html_paragraph(
        html,
        "%zu epochs, %g s apart, from %s to %s. Time with no epoch: %.1f s. Epochs "
        "with an alert: %zu. With a fault left out: %zu.",
        rover->count, cairn_seconds(figures.interval), when(rover->outcomes->time).text,
        when(last).text, cairn_seconds(figures.silent), rover->alerts, rover->with_exclusion);
    if (writing->report->last - last > CAIRN_MINUTE + figures.interval)
        cairn_html_paragraph(html,
                             "Its epochs end %.0f s before the site's other data. That time "
                             "is not in its figures.",
                             cairn_seconds(writing->report->last - last));
    write_modes(html, rover);
    bool has_truth = cairn_accuracy_of(rover->outcomes, rover->count, CAIRN_HORIZONTALLY).count;
    if (has_truth) {
        write_accuracy(html, rover);
        write_regions(html, rover);
    } else {
        cairn_html_paragraph(
            html, "Its true position is not known at these times, so there is no "
                  "accuracy and no Stanford diagram. Set truth or truth_ecef in its section.");
    }
    if (writing->written++ >= ROVERS_PLOTTED)
        return;
    for (enum cairn_axis axis = 0; axis < CAIRN_AXES; axis++)
        plot_over_time(html, rover, axis, figures.interval);
    for (enum cairn_axis axis = 0; has_truth && axis < CAIRN_AXES; axis++)
        plot_stanford(html, rover, axis);
}

static void write_vehicle(void *context, const char *name, void *value)
{
    const struct writing *writing = context;
    cairn_html_heading(writing->html, "Vehicle %s", name);
    write_accuracy(writing->html, value);
    for (enum cairn_axis axis = 0; axis < CAIRN_AXES; axis++)
        plot_over_time(writing->html, value, axis, CAIRN_TRUTH_GAP);
}

static void write_radar(void *html, const char *name, void *value)
{
    const struct report_radar *radar = value;
    cairn_html_cell(html, "%s", name);
    cairn_html_cell(html, "%zu of %zu", radar->calibrated, radar->scans);
    cairn_html_cell(html, "%s", radar->estimated_at ? when(radar->estimated_at).text : "never");
    cairn_html_cell(html, radar->estimated_at ? "%.1f ± %.1f m" : "–", radar->range_bias_m,
                    2 * radar->range_sigma_m);
    cairn_html_cell(html, radar->estimated_at ? "%.3f ± %.3f°" : "–", radar->azimuth_bias_deg,
                    2 * radar->azimuth_sigma_deg);
}

static void write_alarm_count(void *html, const char *key, void *count)
{
    const char *newline = strrchr(key, '\n');
    cairn_html_cell(html, "%.*s", (int)(newline - key), key);
    cairn_html_cell(html, "%s", newline + 1);
    cairn_html_cell(html, "%zu", *(const size_t *)count);
}

static void write_alarms(const struct report *report, struct cairn_html *html)
{
    cairn_html_heading(html, "Alarms");
    if (!report->alarm_count) {
        cairn_html_paragraph(html, "None.");
        return;
    }
    cairn_html_table(html, "Where|Kind|Times raised");
    cairn_map_each(&report->alarm_counts, write_alarm_count, html);
    if (report->alarm_count > REPORT_ALARMS_LISTED)
        cairn_html_paragraph(html, "The first %d of %zu:", REPORT_ALARMS_LISTED,
                             report->alarm_count);
    cairn_html_table(html, "Raised|Lasted|Where|What");
    for (size_t i = 0; i < report->alarm_count && i < REPORT_ALARMS_LISTED; i++) {
        const struct report_alarm *alarm = &report->alarms[i];
        cairn_html_cell(html, "%s", when(alarm->raised).text);
        cairn_html_cell(html, alarm->cleared ? "%.0f s" : "to the end",
                        cairn_seconds(alarm->cleared - alarm->raised));
        cairn_html_cell(html, "%s", alarm->section);
        cairn_html_cell(html, "%s", alarm->text);
    }
}

void report_write(const struct report *report, cairn_time window, struct cairn_html *html)
{
    struct writing writing = {report, html, window, 0};
    if (report->first)
        cairn_html_paragraph(html, "From %s to %s UTC.", when(report->first).text,
                             when(report->last).text);
    if (report->rovers.count) {
        cairn_html_table(html, "Rover|Profile|Availability|Continuity|Losses|Longest outage|"
                               "Horizontal error, 95%|Errors beyond their level");
        cairn_map_each(&report->rovers, write_summary, &writing);
        cairn_html_paragraph(
            html,
            "Availability is the share of the time in which the status was OK. "
            "Continuity is the share of spans of %g s, begun while it was OK, in which it "
            "stayed so; a shorter period has none.",
            cairn_seconds(window));
    }
    if (report->rovers.count > ROVERS_PLOTTED)
        cairn_html_paragraph(html, "Only the first %d rovers have plots.", ROVERS_PLOTTED);
    cairn_map_each(&report->rovers, write_rover, &writing);
    cairn_map_each(&report->vehicles, write_vehicle, &writing);
    if (report->radars.count) {
        cairn_html_heading(html, "Radars");
        cairn_html_table(
            html, "Radar|Scans calibrated|Last estimate|Range bias, ± 2σ|Azimuth bias, ± 2σ");
        cairn_map_each(&report->radars, write_radar, html);
    }
    write_alarms(report, html);
}
