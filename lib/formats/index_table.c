#include "formats/index_table.h"

#include "core/memory.h"
#include "formats/table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A filter on raw phase rings for 150 s, and the window is a further minute. */
#define SETTLED_LOCK_S 240.0

#define ISMR_FIELDS 62

enum {
    WEEK,
    TOW,
    SVID,
    AZIMUTH,
    ELEVATION,
    ROTI,
    LAST_ISMR_FIELD,
    FIRST_SIGNAL
};
enum {
    CN0,
    S4,
    S4_NOISE,
    PHI,
    LOCK = PHI + CAIRN_PHASE_SPANS,
    SIGNAL_COLUMNS
};
#define SIGNALS 3

/* clang-format off */
#define SIGNAL(n, phi60_optional) \
    {"AvgCN0s" #n, true}, {"S4s" #n, true}, {"S4cors" #n, true}, \
    {"Phi01s" #n, true}, {"Phi03s" #n, true}, {"Phi10s" #n, true}, {"Phi30s" #n, true}, \
    {"Phi60s" #n, phi60_optional}, {"lockts" #n, true}

static const struct cairn_column COLUMNS[] = {
    {"GPSWeek week WN", false}, {"TOW", false}, {"SVID sat", false},
    {"Azimuth", true}, {"Elevation", true}, {"ROTI1Hz ROTI", true}, {"ISMR62", true},
    SIGNAL(1, false), SIGNAL(2, true), SIGNAL(3, true),
};

/* The header that an ISMR file lacks. */
static const char ISMR_HEADER[] =
    "GPSWeek,TOW,SVID,_,Azimuth,Elevation,"
    "AvgCN0s1,S4s1,S4cors1,Phi01s1,Phi03s1,Phi10s1,Phi30s1,Phi60s1,_,_,_,_,_,_,_,_,_,_,lockts1,"
    "_,_,_,_,_,_,"
    "AvgCN0s2,S4s2,S4cors2,Phi01s2,Phi03s2,Phi10s2,Phi30s2,Phi60s2,_,_,lockts2,_,_,_,"
    "AvgCN0s3,S4s3,S4cors3,Phi01s3,Phi03s3,Phi10s3,Phi30s3,Phi60s3,_,_,lockts3,_,_,_,_,_,ISMR62\n";
/* clang-format on */

/* Septentrio's numbering, and the three signals that it reports of each system. */
static const struct {
    int first, last, offset;
    enum cairn_system system;
} SVIDS[] = {
    {1, 37, 0, CAIRN_GPS},        {38, 61, 37, CAIRN_GLONASS},   {63, 68, 38, CAIRN_GLONASS},
    {71, 106, 70, CAIRN_GALILEO}, {120, 140, 100, CAIRN_SBAS},   {141, 180, 140, CAIRN_BEIDOU},
    {181, 187, 180, CAIRN_QZSS},  {191, 197, 190, CAIRN_NAVIC},  {198, 215, 157, CAIRN_SBAS},
    {216, 222, 208, CAIRN_NAVIC}, {223, 245, 182, CAIRN_BEIDOU},
};
#define SVID_OF_UNKNOWN_SLOT 62

static const char *const CODES[CAIRN_SYSTEMS][SIGNALS] = {
    [CAIRN_GPS] = {"1C", "2L", "5Q"},
    [CAIRN_GLONASS] = {"1C", "2C"},
    [CAIRN_GALILEO] = {"1C", "5Q", "7Q"},
    [CAIRN_BEIDOU] = {"2I", "7I", "6I"},
    [CAIRN_QZSS] = {"1C", "2L", "5Q"},
    [CAIRN_SBAS] = {"1C", "5I"},
    [CAIRN_NAVIC] = {"5A"},
};

struct cairn_index_reader {
    struct cairn_table *table;
    void (*take)(void *context, const struct cairn_indices *indices);
    struct cairn_damage damage;
    bool ismr;
    struct cairn_indices indices;
};

/* A number within the range, or NaN for anything that stands for a missing one. */
static bool read_value(struct cairn_table *table, size_t column, double above, double below,
                       double *value, struct cairn_error *error)
{
    const char *text = cairn_table_text(table, column);
    *value = NAN;
    if (!*text || strcasecmp(text + (*text == '-'), "nan") == 0)
        return true;
    if (!cairn_table_number(table, column, value, error))
        return false;
    if (!(*value > above && *value < below))
        *value = NAN;
    return true;
}

static bool read_index(struct cairn_table *table, size_t column, double *value,
                       struct cairn_error *error)
{
    bool good = read_value(table, column, 0, 99, value, error);
    if (*value >= 9.99 && *value < 10)
        *value = NAN;
    return good;
}

static bool read_signal(struct cairn_table *table, size_t first, const char *code,
                        struct cairn_sat_indices *sat, struct cairn_error *error)
{
    double v[SIGNAL_COLUMNS];
    bool any = false;
    for (size_t i = 0; i < LOCK; i++) {
        if (!read_index(table, first + i, &v[i], error))
            return false;
        any |= (i == S4 || i >= PHI) && !isnan(v[i]);
    }
    if (!read_value(table, first + LOCK, 0, HUGE_VAL, &v[LOCK], error))
        return false;
    if (!code || !any || v[LOCK] < SETTLED_LOCK_S)
        return true;
    struct cairn_signal_indices *signal = cairn_sat_indices_obtain(sat, code);
    memcpy(signal->sigma_phi_rad, v + PHI, sizeof signal->sigma_phi_rad);
    signal->cn0_dbhz = v[CN0];
    signal->s4 = isnan(v[S4_NOISE]) || isnan(v[S4])
                     ? v[S4]
                     : sqrt(fmax(cairn_square(v[S4]) - cairn_square(v[S4_NOISE]), 0));
    return true;
}

/* The satellite is 0 if the receiver did not know it. */
static bool read_sat(struct cairn_table *table, cairn_sat *sat, struct cairn_error *error)
{
    const char *text = cairn_table_text(table, SVID);
    *sat = strlen(text) == 3 ? cairn_sat_parse(text) : 0;
    double svid = 0;
    if (*sat)
        return true;
    if (!cairn_table_number(table, SVID, &svid, error))
        return false;
    for (size_t i = 0; i < CAIRN_COUNT(SVIDS); i++)
        if (svid >= SVIDS[i].first && svid <= SVIDS[i].last && svid == floor(svid))
            *sat = cairn_sat_make(SVIDS[i].system, (int)svid - SVIDS[i].offset);
    return *sat || svid == SVID_OF_UNKNOWN_SLOT ||
           cairn_fail(error, "SVID: %g is no satellite", svid);
}

static bool read_time(struct cairn_table *table, cairn_time *time, struct cairn_error *error)
{
    double week = 0;
    double tow_s = 0;
    if (!cairn_table_number(table, WEEK, &week, error) ||
        !cairn_table_number(table, TOW, &tow_s, error))
        return false;
    if (!(week >= 1024 && week < cairn_seconds(CAIRN_TIME_LIMIT) / 604800 && week == floor(week)))
        return cairn_fail(error, "GPSWeek: %g is not a full GPS week, such as 2249", week);
    if (!(tow_s >= 0 && tow_s <= cairn_seconds(CAIRN_WEEK)))
        return cairn_fail(error, "TOW: %g is not a second of the week", tow_s);
    *time = (cairn_time)week * CAIRN_WEEK + cairn_span(tow_s);
    return true;
}

static bool read_row(void *context, struct cairn_table *table, struct cairn_error *error)
{
    struct cairn_index_reader *reader = context;
    struct cairn_sat_indices sat = {.own_rad = NAN};
    cairn_time time = 0;
    double azimuth_deg = NAN;
    double elevation_deg = NAN;
    if (reader->ismr && !*cairn_table_text(table, LAST_ISMR_FIELD))
        return cairn_fail(error, "the row has fewer than %d fields", ISMR_FIELDS);
    if (!read_time(table, &time, error) || !read_sat(table, &sat.sat, error) ||
        !read_value(table, AZIMUTH, -180.5, 360.5, &azimuth_deg, error) ||
        !read_value(table, ELEVATION, -90.5, 90.5, &elevation_deg, error) ||
        !read_index(table, ROTI, &sat.roti_tecu_min, error))
        return false;
    for (size_t i = 0; i < SIGNALS; i++)
        if (!read_signal(table, FIRST_SIGNAL + i * SIGNAL_COLUMNS,
                         CODES[cairn_sat_system(sat.sat)][i], &sat, error))
            return false;
    /* Both zero is no direction: taken as one, it would put the satellite below the mask. */
    sat.bearing =
        azimuth_deg == 0 && elevation_deg == 0
            ? (struct cairn_bearing){NAN, NAN}
            : (struct cairn_bearing){azimuth_deg * CAIRN_DEGREE, elevation_deg * CAIRN_DEGREE};

    if (time != reader->indices.time)
        cairn_index_reader_flush(reader);
    reader->indices.time = time;
    struct cairn_sat_indices *entry = sat.sat && (sat.count || !isnan(sat.roti_tecu_min))
                                          ? cairn_indices_obtain(&reader->indices, sat.sat)
                                          : NULL;
    if (entry)
        *entry = sat;
    return true;
}

static const struct cairn_table_layout LAYOUT = {COLUMNS, CAIRN_COUNT(COLUMNS), read_row};

bool cairn_index_table_recognise(const char *bytes, size_t size)
{
    return cairn_table_compare(&LAYOUT, bytes, size).found;
}

bool cairn_ismr_recognise(const char *bytes, size_t size)
{
    size_t commas = 0;
    bool numeric = true;
    for (size_t i = 0; i <= size; i++) {
        if (i < size && bytes[i] != '\n' && bytes[i] != '\r') {
            commas += bytes[i] == ',';
            numeric &= bytes[i] && strchr("0123456789,.+-eEnNaAif \t\"", bytes[i]);
        } else if (numeric && commas == ISMR_FIELDS - 1) {
            return true;
        } else {
            commas = 0;
            numeric = true;
        }
    }
    return false;
}

static void report(void *context, size_t line, const char *cause)
{
    const struct cairn_index_reader *reader = context;
    reader->damage.report(reader->damage.context, line - reader->ismr, cause);
}

struct cairn_index_reader *
cairn_index_reader_create(bool ismr, void (*take)(void *context, const struct cairn_indices *),
                          struct cairn_damage damage)
{
    struct cairn_index_reader *reader = CAIRN_NEW(struct cairn_index_reader);
    reader->take = take;
    reader->damage = damage;
    reader->ismr = ismr;
    reader->table = cairn_table_create(&LAYOUT, reader, (struct cairn_damage){report, reader},
                                       (struct cairn_table_clock){0});
    struct cairn_error unused;
    if (ismr)
        cairn_table_feed(reader->table, ISMR_HEADER, strlen(ISMR_HEADER), &unused);
    return reader;
}

void cairn_index_reader_destroy(struct cairn_index_reader *reader)
{
    cairn_table_destroy(reader->table);
    free(reader);
}

bool cairn_index_reader_feed(struct cairn_index_reader *reader, const char *bytes, size_t size,
                             struct cairn_error *error)
{
    return cairn_table_feed(reader->table, bytes, size, error);
}

void cairn_index_reader_flush(struct cairn_index_reader *reader)
{
    if (reader->indices.count)
        reader->take(reader->damage.context, &reader->indices);
    reader->indices.count = 0;
}

bool cairn_index_reader_finish(struct cairn_index_reader *reader, struct cairn_error *error)
{
    bool good = cairn_table_finish(reader->table, error);
    cairn_index_reader_flush(reader);
    return good;
}
