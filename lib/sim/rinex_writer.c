#include "sim/rinex_writer.h"

#include "core/error.h"

#include <stdarg.h>

#define BEIDOU_FIRST_WEEK 1356
#define GALILEO_INAV_SOURCES 517

static void CAIRN_PRINTF(3) header_line(FILE *out, const char *label, const char *format, ...)
{
    char text[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fprintf(out, "%-60.60s%s\n", text, label);
}

/* The date is the data's, so that a seed always gives the same bytes. */
static void open_header(FILE *out, const char *type, cairn_time start)
{
    struct cairn_date date = cairn_time_to_utc(start);
    header_line(out, "RINEX VERSION / TYPE", "     3.04           %-20sM", type);
    header_line(out, "PGM / RUN BY / DATE", "%-40s%04d%02d%02d %02d%02d00 UTC", "cairn sim",
                date.year, date.month, date.day, date.hour, date.minute);
    header_line(out, "COMMENT", "SIMULATED DATA");
}

static void write_systems(FILE *out, const struct cairn_sky *sky)
{
    const struct cairn_ephemeris *glonass[100];
    size_t count = 0;
    for (size_t i = 0; i < cairn_sky_count(sky); i++) {
        const struct cairn_ephemeris *set = &cairn_sky_satellite(sky, i)->truth;
        enum cairn_system system = cairn_sat_system(set->sat);
        const char *a = cairn_sim_signals(system);
        const char *b = a + 2;
        if (system == CAIRN_GLONASS)
            glonass[count++] = set;
        if (i > 0 && cairn_sat_system(cairn_sky_satellite(sky, i - 1)->truth.sat) == system)
            continue;
        header_line(out, "SYS / # / OBS TYPES", "%c    8 C%.2s L%.2s D%.2s S%.2s C%s L%s D%s S%s",
                    cairn_system_letter(system), a, a, a, a, b, b, b, b);
        header_line(out, "SYS / PHASE SHIFT", "%c", cairn_system_letter(system));
    }
    for (size_t first = 0; first < count; first += 8) {
        fprintf(out, "%3.0zu ", first ? 0 : count);
        for (size_t i = first; i < first + 8; i++)
            i < count ? fprintf(out, "%s %2d ", cairn_sat_name(glonass[i]->sat).text,
                                glonass[i]->glonass.channel)
                      : fprintf(out, "%7s", "");
        fputs("GLONASS SLOT / FRQ #\n", out);
    }
    if (count)
        header_line(out, "GLONASS COD/PHS/BIS",
                    " C1C    0.000 C1P    0.000 C2C    0.000 C2P    0.000");
}

void cairn_write_obs_header(FILE *out, const struct cairn_rinex_about *about,
                            const struct cairn_sky *sky)
{
    struct cairn_date date = cairn_time_to_date(about->start);
    open_header(out, "OBSERVATION DATA", about->start);
    header_line(out, "MARKER NAME", "%s", about->marker);
    header_line(out, "OBSERVER / AGENCY", "%s", "");
    header_line(out, "REC # / TYPE / VERS", "%-20s%s", "", "SIMULATED");
    header_line(out, "ANT # / TYPE", "%-20s%s", "", "SIMULATED");
    header_line(out, "APPROX POSITION XYZ", "%14.4f%14.4f%14.4f", about->ecef_m.x, about->ecef_m.y,
                about->ecef_m.z);
    header_line(out, "ANTENNA: DELTA H/E/N", "%14.4f%14.4f%14.4f", 0.0, 0.0, 0.0);
    write_systems(out, sky);
    header_line(out, "INTERVAL", "%10.3f", about->interval_s);
    header_line(out, "TIME OF FIRST OBS", "%6d%6d%6d%6d%6d%13.7f     GPS", date.year, date.month,
                date.day, date.hour, date.minute, cairn_seconds(date.second_ns));
    header_line(out, "END OF HEADER", "%s", "");
}

void cairn_write_epoch(FILE *out, const struct cairn_epoch *epoch)
{
    struct cairn_date date = cairn_time_to_date(epoch->time);
    fprintf(out, "> %04d %02d %02d %02d %02d%11.7f  0%3zu\n", date.year, date.month, date.day,
            date.hour, date.minute, cairn_seconds(date.second_ns), epoch->count);
    for (const struct cairn_observation *o = epoch->sats; o < epoch->sats + epoch->count; o++) {
        fputs(cairn_sat_name(o->sat).text, out);
        for (const struct cairn_signal *s = o->signals; s < o->signals + o->count; s++)
            fprintf(out, "%14.3f  %14.3f%c %14.3f  %14.3f  ", s->pseudorange_m, s->carrier_cycles,
                    s->loss_of_lock ? '1' : ' ', s->doppler_hz, s->cn0_dbhz);
        putc('\n', out);
    }
}

void cairn_write_nav_header(FILE *out, cairn_time start)
{
    open_header(out, "N: GNSS NAV DATA", start);
    for (int half = 0; half < 2; half++) {
        const double *v = half ? cairn_sky_klobuchar.beta : cairn_sky_klobuchar.alpha;
        header_line(out, "IONOSPHERIC CORR", "GPS%c %12.4E%12.4E%12.4E%12.4E", 'A' + half, v[0],
                    v[1], v[2], v[3]);
    }
    header_line(out, "LEAP SECONDS", "%6d", cairn_leap_seconds(start));
    header_line(out, "END OF HEADER", "%s", "");
}

static void write_record(FILE *out, cairn_sat sat, struct cairn_date date, const double *values,
                         size_t count)
{
    fprintf(out, "%s %04d %02d %02d %02d %02d %02d", cairn_sat_name(sat).text, date.year,
            date.month, date.day, date.hour, date.minute, (int)(date.second_ns / CAIRN_SECOND));
    for (size_t i = 0; i < count; i++)
        fprintf(out, "%s%19.12E", i % 4 == 3 ? "\n    " : "", values[i]);
    putc('\n', out);
}

static void write_glonass(FILE *out, const struct cairn_ephemeris *set)
{
    const double km = 1000;
    const struct cairn_glonass_orbit *o = &set->glonass;
    cairn_time sent_utc = set->sent - cairn_leap_seconds(set->sent) * CAIRN_SECOND;
    const double values[] = {
        set->clock_bias_s,
        set->clock_drift,
        cairn_seconds(sent_utc % CAIRN_WEEK),
        o->position_m.x / km,
        o->velocity_m_s.x / km,
        o->acceleration_m_s2.x / km,
        set->health,
        o->position_m.y / km,
        o->velocity_m_s.y / km,
        o->acceleration_m_s2.y / km,
        o->channel,
        o->position_m.z / km,
        o->velocity_m_s.z / km,
        o->acceleration_m_s2.z / km,
        0,
    };
    write_record(out, set->sat, cairn_time_to_utc(set->toc), values,
                 sizeof values / sizeof *values);
}

static void write_ephemeris(FILE *out, const struct cairn_ephemeris *ephemeris)
{
    if (ephemeris->id.message == CAIRN_FDMA) {
        write_glonass(out, ephemeris);
        return;
    }
    const struct cairn_kepler *k = &ephemeris->kepler;
    bool beidou = ephemeris->id.message == CAIRN_D1D2;
    bool lnav = ephemeris->id.message == CAIRN_LNAV;
    cairn_time offset = beidou ? CAIRN_GPS_MINUS_BDT : 0;
    int64_t week = (ephemeris->id.toe - offset) / CAIRN_WEEK;
    cairn_time week_start = week * CAIRN_WEEK + offset;
    const double values[] = {
        ephemeris->clock_bias_s,
        ephemeris->clock_drift,
        ephemeris->clock_drift_rate,
        ephemeris->id.issue,
        k->crs_m,
        k->delta_n_rad_s,
        k->mean_anomaly_rad,
        k->cuc_rad,
        k->eccentricity,
        k->cus_rad,
        k->sqrt_a,
        cairn_seconds(ephemeris->id.toe - week_start),
        k->cic_rad,
        k->node_rad,
        k->cis_rad,
        k->inclination_rad,
        k->crc_m,
        k->perigee_rad,
        k->node_rate_rad_s,
        k->inclination_rate_rad_s,
        beidou || lnav ? 0 : GALILEO_INAV_SOURCES,
        (double)(week - (beidou ? BEIDOU_FIRST_WEEK : 0)),
        0,
        ephemeris->accuracy_m,
        ephemeris->health,
        ephemeris->group_delay_s[0],
        lnav ? ephemeris->id.issue : ephemeris->group_delay_s[1],
        cairn_seconds(ephemeris->sent - week_start),
        cairn_sat_system(ephemeris->sat) == CAIRN_GPS ? 4 : 0,
    };
    write_record(out, ephemeris->sat, cairn_time_to_date(ephemeris->toc - offset), values,
                 sizeof values / sizeof *values);
}

void cairn_write_renewals(FILE *out, const struct cairn_sky *sky)
{
    for (size_t i = 0; i < cairn_sky_count(sky); i++)
        if (cairn_sky_satellite(sky, i)->renewed)
            write_ephemeris(out, &cairn_sky_satellite(sky, i)->broadcast);
}
