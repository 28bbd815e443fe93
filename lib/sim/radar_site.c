#include "sim/radar_site.h"

#include "formats/asterix.h"
#include "formats/nmea.h"
#include "sim/folder.h"

#define SOURCE 1 /* SAC 0, SIC 1 */

static const char *const FILE_NAMES[] = {"plots.csv", "plots.ast", "plots.ast", "plots.nmea"};

static double time_of_day_s(cairn_time time)
{
    return cairn_seconds(cairn_time_to_unix(time) % CAIRN_DAY);
}

static void write_row(FILE *out, const struct cairn_sim_plot *plot)
{
    fprintf(out, "%.3f,%.1f,%.3f\n", cairn_seconds(cairn_time_to_unix(plot->time)),
            plot->measured.range_m, plot->measured.azimuth_rad / CAIRN_DEGREE);
}

static void write_ttm(FILE *out, const struct cairn_sim_plot *plot)
{
    long hundredths = (long)(100 * time_of_day_s(plot->time));
    char body[128];
    char sentence[sizeof body + 8];
    snprintf(body, sizeof body, "RATTM,,%.4f,%.2f,T,,,T,,,N,,Q,,%02ld%02ld%02ld.%02ld,A",
             plot->measured.range_m / 1852, plot->measured.azimuth_rad / CAIRN_DEGREE,
             hundredths / 360000, hundredths / 6000 % 60, hundredths / 100 % 60, hundredths % 100);
    fwrite(sentence, 1, cairn_nmea_frame(sentence, sizeof sentence, body), out);
}

static void write_asterix(FILE *out, int category, const struct cairn_sim_plot *plots, size_t count)
{
    struct cairn_asterix_block block = {.category = category};
    for (size_t i = 0; i < count; i++) {
        struct cairn_asterix_record record = {.source = SOURCE,
                                              .track = -1,
                                              .time_s = time_of_day_s(plots[i].time),
                                              .range_m = plots[i].measured.range_m,
                                              .azimuth_rad = plots[i].measured.azimuth_rad};
        while (cairn_asterix_reaches(category, record.range_m) &&
               !cairn_asterix_add_plot(&block, &record)) {
            fwrite(block.bytes, 1, block.size, out);
            block.size = 0;
        }
    }
    fwrite(block.bytes, 1, block.size, out);
}

static void write_plots(FILE *out, enum cairn_plot_format format, struct cairn_radar_sim *sim)
{
    if (format == CAIRN_PLOTS_CSV)
        fputs("t,range_m,azimuth_deg\n", out);
    size_t count = 0;
    for (const struct cairn_sim_plot *plots; (plots = cairn_radar_sim_scan(sim, &count));) {
        if (format == CAIRN_PLOTS_CAT048 || format == CAIRN_PLOTS_CAT010)
            write_asterix(out, format == CAIRN_PLOTS_CAT048 ? 48 : 10, plots, count);
        else
            for (size_t i = 0; i < count; i++)
                (format == CAIRN_PLOTS_CSV ? write_row : write_ttm)(out, &plots[i]);
    }
}

static void write_aids(FILE *out, const struct cairn_radar_sim *sim, size_t count)
{
    fputs("name,lat,lon,height_m\n", out);
    for (size_t i = 0; i < count; i++) {
        struct cairn_geodetic place = cairn_radar_sim_aid(sim, i);
        fprintf(out, "aid %zu,%.9f,%.9f,%.3f\n", i + 1, place.latitude_rad / CAIRN_DEGREE,
                place.longitude_rad / CAIRN_DEGREE, place.height_m);
    }
}

static void write_site(FILE *out, const struct cairn_radar_scenario *scenario, const char *input)
{
    fprintf(out,
            CAIRN_SIMULATED "cairn sim radar.\n\n[radar jodo]\ninput = %s\ndate = %s\n"
                            "position = %.9f %.9f %.3f\natons = atons.csv\n"
                            "range_sigma_m = %g\nazimuth_sigma_deg = %g\nscan_s = %g\n",
            input, cairn_time_text(scenario->start).text,
            scenario->antenna.latitude_rad / CAIRN_DEGREE,
            scenario->antenna.longitude_rad / CAIRN_DEGREE, scenario->antenna.height_m,
            scenario->range_sigma_m, scenario->azimuth_sigma_rad / CAIRN_DEGREE, scenario->scan_s);
    if (scenario->reach_m > 25000)
        fprintf(out, "max_range_m = %g\n", scenario->reach_m);
}

static void write_truth(FILE *out, const struct cairn_radar_scenario *scenario)
{
    fputs("gps_s,range_bias_m,range_gain,azimuth_bias_deg\n", out);
    for (size_t scan = 0; scan < scenario->scans; scan++) {
        double time_s = (double)scan * scenario->scan_s;
        struct cairn_polar bias = cairn_radar_scenario_bias(scenario, time_s);
        fprintf(out, "%.3f,%.3f,%g,%.5f\n", cairn_seconds(scenario->start) + time_s, bias.range_m,
                scenario->range_gain, cairn_wrap_angle(bias.azimuth_rad) / CAIRN_DEGREE);
    }
}

bool cairn_radar_site_write(const struct cairn_radar_scenario *scenario,
                            enum cairn_plot_format format, const char *path,
                            struct cairn_error *error)
{
    struct cairn_folder folder = {.path = path};
    FILE *plots = cairn_folder_file(&folder, FILE_NAMES[format]);
    FILE *aids = cairn_folder_file(&folder, "atons.csv");
    FILE *site = cairn_folder_file(&folder, "site.ini");
    FILE *truth = cairn_folder_file(&folder, "truth.csv");
    if (!folder.failed) {
        struct cairn_radar_sim *sim = cairn_radar_sim_create(scenario);
        write_plots(plots, format, sim);
        write_aids(aids, sim, scenario->aids);
        write_site(site, scenario, FILE_NAMES[format]);
        write_truth(truth, scenario);
        cairn_radar_sim_destroy(sim);
    }
    return cairn_folder_close(&folder, error);
}
