/* An ephemeris as binary messages carry it: numbered fields, and tables of where they lie. */
#ifndef CAIRN_FORMATS_NAV_FIELDS_H
#define CAIRN_FORMATS_NAV_FIELDS_H

#include "formats/bit_cursor.h"
#include "gnss/ephemeris.h"

enum cairn_nav_field {
    NAV_SPARE,
    NAV_NUMBER, /* of the satellite */
    NAV_WEEK,   /* by the constellation's own count; for GLONASS, the day in four years or 0 */
    NAV_TOE,    /* seconds of the constellation's week; for GLONASS, of the day in Moscow */
    NAV_TOC,
    NAV_ISSUE,
    NAV_CLOCK_ISSUE,
    NAV_ACCURACY, /* an index */
    NAV_HEALTH,   /* as in RINEX */
    NAV_LONG_FIT,
    NAV_BIAS,
    NAV_DRIFT,
    NAV_DRIFT_RATE,
    NAV_DELAY_1,
    NAV_DELAY_2,
    NAV_SQRT_A,
    NAV_ECCENTRICITY,
    NAV_INCLINATION,
    NAV_NODE,
    NAV_PERIGEE,
    NAV_ANOMALY,
    NAV_DELTA_N,
    NAV_NODE_RATE,
    NAV_INCLINATION_RATE,
    NAV_CUC,
    NAV_CUS,
    NAV_CRC,
    NAV_CRS,
    NAV_CIC,
    NAV_CIS,
    NAV_X,
    NAV_Y,
    NAV_Z,
    NAV_VX,
    NAV_VY,
    NAV_VZ,
    NAV_AX,
    NAV_AY,
    NAV_AZ,
    NAV_CHANNEL,    /* plus 7 */
    NAV_FRAME_TIME, /* GLONASS's t_k, as its 12 bits */
    NAV_FIELDS,
};

/* In metres, seconds and radians. */
struct cairn_nav_fields {
    double value[NAV_FIELDS];
};

enum cairn_nav_coding {
    NAV_UNSIGNED,
    NAV_SIGNED,    /* two's complement */
    NAV_MAGNITUDE, /* a sign bit, then the magnitude */
};

/* A layout is a list of these that ends with no bits. A field may be the sum of several. */
struct cairn_nav_slot {
    enum cairn_nav_field field;
    unsigned bits;
    enum cairn_nav_coding coding;
    double scale;
};

/* Shorthand for layouts; an angle's scale is in semicircles. */
/* clang-format off */
#define NAV_SKIP(bits) {NAV_SPARE, bits, NAV_UNSIGNED, 0}
#define NAV_U(field, bits, scale) {NAV_##field, bits, NAV_UNSIGNED, scale}
#define NAV_S(field, bits, scale) {NAV_##field, bits, NAV_SIGNED, scale}
#define NAV_M(field, bits, scale) {NAV_##field, bits, NAV_MAGNITUDE, scale}
#define NAV_ANGLE(field) NAV_S(field, 32, 0x1p-31 * CAIRN_PI)
#define NAV_RATE(field, bits) NAV_S(field, bits, 0x1p-43 * CAIRN_PI)
#define NAV_ROOT_A NAV_U(SQRT_A, 32, 0x1p-19)
#define NAV_E NAV_U(ECCENTRICITY, 32, 0x1p-33)
#define NAV_END {NAV_SPARE, 0, NAV_UNSIGNED, 0}
/* clang-format on */

struct cairn_nav_fields cairn_nav_fields_read(const struct cairn_nav_slot *layout,
                                              struct cairn_bit_reader *reader);

/*
 * False if a value does not fit, or a time not exactly. Weeks and health give each slot its own
 * bits.
 */
bool cairn_nav_fields_write(const struct cairn_nav_slot *layout,
                            const struct cairn_nav_fields *fields, struct cairn_bit_writer *writer);

/*
 * Fills a set whose `sat` and `id.message` are given, all but `sent`. `near` settles only which
 * turn of the week counter is meant. Returns NULL, or what is wrong.
 */
const char *cairn_nav_fields_decode(const struct cairn_nav_fields *fields, cairn_time near,
                                    int stated_leap_s, struct cairn_ephemeris *set);

struct cairn_nav_fields cairn_nav_fields_encode(const struct cairn_ephemeris *set);

/* The index of GPS, QZSS and BeiDou for a range accuracy. */
unsigned cairn_nav_ura_index(double accuracy_m);

/* The GPS time nearest to `near` at which GLONASS's clock, UTC + 3 h, reads that time of day. */
cairn_time cairn_glonass_time(cairn_time near, cairn_time of_day, int stated_leap_s);

/* GLONASS's clock at a GPS time, counted from its midnight on 1980-01-06. */
cairn_time cairn_glonass_clock(cairn_time time);

#endif
