#include "sensord/format.h"

#include "core/text.h"
#include "formats/rinex.h"
#include "sensord/table_format.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

/* In the order in which they are tried: raw data has NMEA mixed in, and a capture holds ASTERIX. */
static const struct format *const FORMATS[] = {
    &rinex_obs_format, &rinex_nav_format, &pressure_format, &transmitters_format, &sbas_log_format,
    &ubx_format,       &novatel_format,   &rtcm3_format,    &index_table_format,  &ismr_format,
    &pcap_format,      &asterix_format,   &ais_format,      &radar_nmea_format,   &plots_format,
    &imu_format,       &ranges_format,    &decawave_format, &rtklib_pos_format,   &nmea_fix_format,
};

const struct format *format_at(size_t index)
{
    return index < CAIRN_COUNT(FORMATS) ? FORMATS[index] : NULL;
}

static bool is_for_section(const struct sample *sample)
{
    return cairn_text_choice(sample->format->kinds, cairn_section_kind(sample->section)) >= 0;
}

const struct format *format_recognise(struct sample sample, bool only_raw)
{
    for (size_t i = 0; (sample.format = format_at(i)); i++)
        if ((sample.format->raw || !only_raw) && is_for_section(&sample) &&
            sample.format->recognise(&sample))
            break;
    return sample.format;
}

static bool starts_with(const char *bytes, size_t size, const char *start)
{
    return size >= strlen(start) && strncasecmp(bytes, start, strlen(start)) == 0;
}

/* Files that are often given by mistake. */
static const char *likeness(const char *bytes, size_t size)
{
    if (cairn_rinex_kind(bytes, size) == CAIRN_RINEX_OTHER)
        return "RINEX of another type, such as weather or clocks";
    if (starts_with(bytes, size, "#cP") || starts_with(bytes, size, "#dP") ||
        starts_with(bytes, size, "#aP"))
        return "SP3 precise orbits";
    if (starts_with(bytes, size, "<!DOCTYPE html") || starts_with(bytes, size, "<html"))
        return "a web page, as a failed download leaves";
    return NULL;
}

/* True, and says so, if the sample is a table of its section's but for a column. */
static bool lacks_column(struct sample sample, struct cairn_error *error)
{
    size_t most = 1; /* every table has a time */
    for (size_t i = 0; (sample.format = format_at(i)); i++) {
        if (sample.format->recognise != table_format_recognise || !is_for_section(&sample))
            continue;
        struct cairn_table_likeness header = table_format_compare(&sample);
        if (header.matched <= most)
            continue;
        most = header.matched;
        cairn_error_set(error, "line 1: it is like %s, but no header has the column '%.*s'",
                        sample.format->name, (int)strcspn(header.lacking, " "), header.lacking);
    }
    return most > 1;
}

void format_refuse(struct sample sample, struct cairn_error *error)
{
    const char *seems = likeness(sample.bytes, sample.size);
    char expected[512] = "";
    for (size_t i = 0; (sample.format = format_at(i)); i++) {
        size_t used = strlen(expected);
        if (is_for_section(&sample))
            snprintf(expected + used, sizeof expected - used, "%s%s", used ? ", " : "",
                     sample.format->name);
        else if (sample.format->recognise(&sample))
            seems = sample.format->name;
    }
    if (seems || !lacks_column(sample, error))
        cairn_error_set(error, "line 1: wrong kind of file: %s%s; a %s reads %s",
                        seems ? "it is " : "its format is not recognised", seems ? seems : "",
                        cairn_section_kind(sample.section), expected);
}
