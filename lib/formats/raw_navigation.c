/*
 * The satellites' navigation messages, by IS-GPS-200, the GLONASS ICD, the Galileo OS SIS ICD and
 * the BeiDou B1I ICD. The parts of one set are gathered, joined end to end and read as one layout.
 */
#include "formats/raw_private.h"

#include <string.h>

#define LNAV_PREAMBLE 0x8B
#define LNAV_IONOSPHERE_PAGE 56
#define BEIDOU_PREAMBLE 0x712

/* Every set is sent in 30 s. Parts further apart than this may only seem to belong together. */
#define GATHERING (90 * CAIRN_SECOND)

struct message {
    unsigned parts;
    unsigned start;    /* the bits before each part's data */
    unsigned bits[10]; /* of each part's data */
    const struct cairn_nav_slot *layout;
};

/* clang-format off */
static const struct cairn_nav_slot LNAV_LAYOUT[] = {
    NAV_U(WEEK, 10, 1), NAV_SKIP(2), NAV_U(ACCURACY, 4, 1), NAV_U(HEALTH, 6, 1), NAV_SKIP(90),
    NAV_S(DELAY_1, 8, 0x1p-31), NAV_U(CLOCK_ISSUE, 8, 1), NAV_U(TOC, 16, 16),
    NAV_S(DRIFT_RATE, 8, 0x1p-55), NAV_S(DRIFT, 16, 0x1p-43), NAV_S(BIAS, 22, 0x1p-31), NAV_SKIP(2),

    NAV_U(ISSUE, 8, 1), NAV_S(CRS, 16, 0x1p-5), NAV_RATE(DELTA_N, 16), NAV_ANGLE(ANOMALY),
    NAV_S(CUC, 16, 0x1p-29), NAV_E, NAV_S(CUS, 16, 0x1p-29), NAV_ROOT_A, NAV_U(TOE, 16, 16),
    NAV_U(LONG_FIT, 1, 1), NAV_SKIP(7),

    NAV_S(CIC, 16, 0x1p-29), NAV_ANGLE(NODE), NAV_S(CIS, 16, 0x1p-29), NAV_ANGLE(INCLINATION),
    NAV_S(CRC, 16, 0x1p-5), NAV_ANGLE(PERIGEE), NAV_RATE(NODE_RATE, 24), NAV_SKIP(8),
    NAV_RATE(INCLINATION_RATE, 14), NAV_END,
};

#define AXIS(axis) \
    NAV_M(V##axis, 24, 0x1p-20 * 1e3), NAV_M(A##axis, 5, 0x1p-30 * 1e3), NAV_M(axis, 27, 0x1p-11 * 1e3)
static const struct cairn_nav_slot GLONASS_LAYOUT[] = {
    NAV_SKIP(16), AXIS(X),
    NAV_U(HEALTH, 1, 1), NAV_SKIP(3), NAV_U(TOE, 7, 900), NAV_SKIP(5), AXIS(Y),
    NAV_SKIP(1), NAV_M(DRIFT, 11, 0x1p-40), NAV_SKIP(3), NAV_U(HEALTH, 1, 1), AXIS(Z),
    NAV_M(BIAS, 22, -0x1p-30), NAV_SKIP(32), NAV_U(WEEK, 11, 1), NAV_U(NUMBER, 5, 1), NAV_END,
};

static const struct cairn_nav_slot INAV_LAYOUT[] = {
    NAV_U(ISSUE, 10, 1), NAV_U(TOE, 14, 60), NAV_ANGLE(ANOMALY), NAV_E, NAV_ROOT_A, NAV_SKIP(2),

    NAV_SKIP(10), NAV_ANGLE(NODE), NAV_ANGLE(INCLINATION), NAV_ANGLE(PERIGEE),
    NAV_RATE(INCLINATION_RATE, 14), NAV_SKIP(2),

    NAV_SKIP(10), NAV_RATE(NODE_RATE, 24), NAV_RATE(DELTA_N, 16), NAV_S(CUC, 16, 0x1p-29),
    NAV_S(CUS, 16, 0x1p-29), NAV_S(CRC, 16, 0x1p-5), NAV_S(CRS, 16, 0x1p-5), NAV_U(ACCURACY, 8, 1),

    NAV_SKIP(10), NAV_U(NUMBER, 6, 1), NAV_S(CIC, 16, 0x1p-29), NAV_S(CIS, 16, 0x1p-29),
    NAV_U(TOC, 14, 60), NAV_S(BIAS, 31, 0x1p-34), NAV_S(DRIFT, 21, 0x1p-46),
    NAV_S(DRIFT_RATE, 6, 0x1p-59), NAV_SKIP(2),

    NAV_SKIP(41), NAV_S(DELAY_1, 10, 0x1p-32), NAV_S(DELAY_2, 10, 0x1p-32), NAV_U(HEALTH, 2, 128),
    NAV_U(HEALTH, 2, 2), NAV_U(HEALTH, 1, 64), NAV_U(HEALTH, 1, 1), NAV_U(WEEK, 12, 1), NAV_END,
};

#define BEIDOU_START \
    NAV_U(HEALTH, 1, 1), NAV_SKIP(5), NAV_U(ACCURACY, 4, 1), NAV_U(WEEK, 13, 1), NAV_U(TOC, 17, 8), \
    NAV_S(DELAY_1, 10, 1e-10), NAV_S(DELAY_2, 10, 1e-10)
static const struct cairn_nav_slot D1_LAYOUT[] = {
    BEIDOU_START, NAV_SKIP(64), NAV_S(DRIFT_RATE, 11, 0x1p-66), NAV_S(BIAS, 24, 0x1p-33),
    NAV_S(DRIFT, 22, 0x1p-50), NAV_U(ISSUE, 5, 1), NAV_RATE(DELTA_N, 16), NAV_S(CUC, 18, 0x1p-31),
    NAV_ANGLE(ANOMALY), NAV_E, NAV_S(CUS, 18, 0x1p-31), NAV_S(CRC, 18, 0x1p-6),
    NAV_S(CRS, 18, 0x1p-6), NAV_ROOT_A, NAV_U(TOE, 17, 8), NAV_ANGLE(INCLINATION),
    NAV_S(CIC, 18, 0x1p-31), NAV_RATE(NODE_RATE, 24), NAV_S(CIS, 18, 0x1p-31),
    NAV_RATE(INCLINATION_RATE, 14), NAV_ANGLE(NODE), NAV_ANGLE(PERIGEE), NAV_END,
};

static const struct cairn_nav_slot D2_LAYOUT[] = {
    BEIDOU_START, NAV_SKIP(38), NAV_S(BIAS, 24, 0x1p-33), NAV_S(DRIFT, 22, 0x1p-50),
    NAV_S(DRIFT_RATE, 11, 0x1p-66), NAV_U(ISSUE, 5, 1), NAV_RATE(DELTA_N, 16),
    NAV_S(CUC, 18, 0x1p-31), NAV_ANGLE(ANOMALY), NAV_S(CUS, 18, 0x1p-31), NAV_E, NAV_ROOT_A,
    NAV_S(CIC, 18, 0x1p-31), NAV_S(CIS, 18, 0x1p-31), NAV_U(TOE, 17, 8), NAV_ANGLE(INCLINATION),
    NAV_S(CRC, 18, 0x1p-6), NAV_S(CRS, 18, 0x1p-6), NAV_RATE(NODE_RATE, 24), NAV_ANGLE(NODE),
    NAV_ANGLE(PERIGEE), NAV_RATE(INCLINATION_RATE, 14), NAV_END,
};
/* clang-format on */

static const struct message LNAV = {3, 48, {192, 192, 192}, LNAV_LAYOUT};
static const struct message GLONASS = {4, 5, {72, 72, 72, 72}, GLONASS_LAYOUT};
static const struct message INAV = {5, 6, {122, 122, 122, 122, 122}, INAV_LAYOUT};
static const struct message D1 = {3, 38, {186, 186, 186}, D1_LAYOUT};
static const struct message D2 = {10, 42, {60, 0, 66, 64, 64, 64, 64, 66, 64, 19}, D2_LAYOUT};

/* Keeps part `number`, counted from 1. Parts with one `key` belong together. True with the last. */
static bool gather(struct cairn_raw *raw, cairn_sat sat, const struct message *message,
                   unsigned number, uint32_t key, const uint8_t *bits,
                   struct cairn_nav_fields *fields)
{
    struct cairn_raw_parts *parts = &cairn_raw_satellite(raw, sat)->parts;
    if (number < 1 || number > message->parts)
        return false;
    if (!parts->have || key != parts->key || raw->now < parts->since ||
        raw->now - parts->since > GATHERING)
        *parts = (struct cairn_raw_parts){.key = key, .since = raw->now};
    memcpy(parts->bits[number - 1], bits, (message->start + message->bits[number - 1] + 7) / 8);
    parts->have |= 1U << (number - 1);

    struct cairn_bit_writer joined = {0};
    for (unsigned i = 0; i < message->parts; i++)
        if (message->bits[i] && !(parts->have >> i & 1))
            return false;
    for (unsigned i = 0; i < message->parts; i++)
        cairn_bit_copy(&joined, parts->bits[i], message->start, message->bits[i]);
    parts->have = 0;
    *fields = cairn_nav_fields_read(message->layout,
                                    &(struct cairn_bit_reader){joined.bytes, joined.at, 0});
    return true;
}

/* Every satellite sends this page at the same time, so it is believed when two copies agree. */
static void read_ionosphere_page(struct cairn_raw *raw, const uint8_t *page)
{
    static const double ALPHA_SCALE[] = {0x1p-30, 0x1p-27, 0x1p-24, 0x1p-24};
    static const double BETA_SCALE[] = {0x1p11, 0x1p14, 0x1p16, 0x1p16};
    const size_t leap_byte = 18;
    bool repeated = memcmp(page, raw->last_ionosphere_page, leap_byte + 1) == 0;
    memcpy(raw->last_ionosphere_page, page, sizeof raw->last_ionosphere_page);
    if (!repeated)
        return;
    struct cairn_klobuchar model;
    for (size_t i = 0; i < 4; i++) {
        model.alpha[i] = (int8_t)page[1 + i] * ALPHA_SCALE[i];
        model.beta[i] = (int8_t)page[5 + i] * BETA_SCALE[i];
    }
    cairn_raw_set_leap(raw, page[leap_byte]);
    raw->handlers.klobuchar(raw->damage.context, &model, raw->now);
}

void cairn_raw_lnav(struct cairn_raw *raw, cairn_sat sat, const uint8_t *subframe)
{
    static const size_t ISSUE_BYTE[] = {0, 21, 6, 27};
    const double no_accuracy = 15;
    unsigned number = cairn_bit_peek(subframe, 43, 3);
    bool alert = cairn_bit_peek(subframe, 41, 1);
    struct cairn_nav_fields fields;
    if (!sat || subframe[0] != LNAV_PREAMBLE)
        return;
    if (number == 4 && cairn_sat_system(sat) == CAIRN_GPS &&
        (subframe[6] & 63) == LNAV_IONOSPHERE_PAGE)
        read_ionosphere_page(raw, subframe + 6);
    if (number > 3 ||
        !gather(raw, sat, &LNAV, number, subframe[ISSUE_BYTE[number]], subframe, &fields))
        return;
    /* The alert flag says that the stated accuracy may not hold. */
    if (alert)
        fields.value[NAV_ACCURACY] = no_accuracy;
    cairn_raw_offer(raw, sat, CAIRN_LNAV, &fields);
}

/* A Hamming code: bits 1 to 7 check the data in bits 9 to 85, and bit 8 makes the whole even. */
static bool glonass_string_intact(const uint8_t *string)
{
    unsigned syndrome = 0;
    unsigned parity = 0;
    for (unsigned number = 1, place = 2; number <= 85; number++) {
        unsigned bit = cairn_bit_peek(string, 85 - number, 1);
        if (number > 8) /* data fills the places that are not powers of two */
            place += ((place + 1) & place) ? 1 : 2;
        syndrome ^= bit * (number < 8 ? 1U << (number - 1) : number > 8 ? place : 0);
        parity ^= bit;
    }
    return !syndrome && !parity;
}

void cairn_raw_glonass(struct cairn_raw *raw, cairn_sat sat, const uint8_t *string, uint32_t frame)
{
    if (!sat)
        return;
    if (!glonass_string_intact(string)) {
        cairn_raw_report(raw, "a string of %s fails its check", cairn_sat_name(sat).text);
        return;
    }
    /* Strings carry no issue of data, so only those that follow each other make a set. */
    struct cairn_raw_parts *parts = &cairn_raw_satellite(raw, sat)->parts;
    unsigned number = cairn_bit_peek(string, 1, 4);
    if (number <= 1 || number > GLONASS.parts || !(parts->have >> (number - 2) & 1) ||
        raw->now - parts->since >= 30 * CAIRN_SECOND)
        parts->have = 0;
    struct cairn_nav_fields fields;
    if ((number > 1 && !parts->have) || !gather(raw, sat, &GLONASS, number, frame, string, &fields))
        return;
    /* Two satellites share each channel, and a receiver can take one for the other. */
    fields.value[NAV_CHANNEL] = raw->channels[cairn_sat_number(sat)] + 7;
    if (fields.value[NAV_NUMBER] == 0 || fields.value[NAV_NUMBER] == cairn_sat_number(sat))
        cairn_raw_offer(raw, sat, CAIRN_FDMA, &fields);
}

void cairn_raw_inav(struct cairn_raw *raw, cairn_sat sat, const uint8_t *even, const uint8_t *odd)
{
    /* Each half starts with its order and a bit that marks an alert page. */
    if (!sat || even[0] >> 6 != 0 || odd[0] >> 6 != 2)
        return;
    struct cairn_bit_writer page = {.at = 4};
    cairn_bit_copy(&page, even, 0, 114);
    cairn_bit_copy(&page, odd, 0, 106);
    if (cairn_bit_crc24q(page.bytes, page.at / 8)) {
        cairn_raw_report(raw, "a page of %s fails its CRC", cairn_sat_name(sat).text);
        return;
    }
    struct cairn_bit_writer word = {0};
    cairn_bit_copy(&word, even, 2, 112);
    cairn_bit_copy(&word, odd, 2, 16);

    /* Word 5, with health and group delays, has no issue: it joins the words around it. */
    unsigned number = cairn_bit_peek(word.bytes, 0, 6);
    uint32_t issue =
        number == 5 ? cairn_raw_satellite(raw, sat)->parts.key : cairn_bit_peek(word.bytes, 6, 10);
    struct cairn_nav_fields fields;
    if (gather(raw, sat, &INAV, number, issue, word.bytes, &fields) &&
        fields.value[NAV_NUMBER] == cairn_sat_number(sat))
        cairn_raw_offer(raw, sat, CAIRN_INAV, &fields);
}

void cairn_raw_beidou(struct cairn_raw *raw, cairn_sat sat, const uint8_t *subframe)
{
    bool geostationary = cairn_sat_number(sat) <= 5 || cairn_sat_number(sat) >= 59;
    unsigned number = cairn_bit_peek(subframe, 15, 3);
    uint32_t frame = cairn_bit_peek(subframe, 18, 20) / 30;
    struct cairn_nav_fields fields;
    if (!sat || cairn_bit_peek(subframe, 0, 11) != BEIDOU_PREAMBLE ||
        (geostationary && number != 1))
        return;
    if (geostationary)
        number = cairn_bit_peek(subframe, 38, 4);
    if (gather(raw, sat, geostationary ? &D2 : &D1, number, frame, subframe, &fields) &&
        fields.value[NAV_TOE] == fields.value[NAV_TOC])
        cairn_raw_offer(raw, sat, CAIRN_D1D2, &fields);
}

void cairn_raw_sbas(struct cairn_raw *raw, int prn, const uint8_t *message, cairn_time time)
{
    uint8_t bits[CAIRN_RAW_SBAS_BYTES];
    memcpy(bits, message, sizeof bits);
    bits[sizeof bits - 1] &= 0xC0;
    if (prn >= 120 && prn <= 158)
        raw->handlers.sbas(raw->damage.context, prn, bits, time);
}
