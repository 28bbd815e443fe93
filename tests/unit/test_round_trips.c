/* Seeded random values come back as they went. */
#include "cairn/v1/alarm.pb-c.h"
#include "cairn/v1/barometer.pb-c.h"
#include "cairn/v1/sbas.pb-c.h"
#include "core/geodesy.h"
#include "formats/rinex_obs.h"
#include "node/fields.h"
#include "node/gnss_messages.h"
#include "node/render.h"
#include "sim/random.h"
#include "unit.h"

#include <stdlib.h>

static gsl_rng *rng;

static double value_or_absent(double largest)
{
    return gsl_rng_uniform(rng) < 0.2 ? (double)NAN : largest * gsl_rng_uniform_pos(rng);
}

static void draw_epoch(struct cairn_epoch *epoch)
{
    static const char *const CODES[] = {"1C", "2W", "5Q", "7I"};
    cairn_epoch_begin(epoch, 0);
    for (unsigned long left = gsl_rng_uniform_int(rng, 200); left > 0; left--) {
        char name[16];
        snprintf(name, sizeof name, "%c%02d", "GREC"[gsl_rng_uniform_int(rng, 4)],
                 1 + (int)gsl_rng_uniform_int(rng, 24));
        struct cairn_observation *observation = cairn_epoch_obtain(epoch, cairn_sat_decode(name));
        struct cairn_signal *signal =
            cairn_observation_obtain(observation, CODES[gsl_rng_uniform_int(rng, 4)]);
        signal->loss_of_lock = gsl_rng_uniform_int(rng, 2);
        signal->half_cycle = gsl_rng_uniform_int(rng, 2);
        signal->pseudorange_m = 2e7 + value_or_absent(5e6);
        signal->carrier_cycles = value_or_absent(2e8) - 1e8;
        signal->doppler_hz = value_or_absent(8e3) - 4e3;
        signal->cn0_dbhz = value_or_absent(55);
    }
}

static bool same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static void assert_same_signals(const struct cairn_observation *a,
                                const struct cairn_observation *b)
{
    ck_assert(a->sat == b->sat && a->count == b->count);
    for (size_t i = 0; i < a->count; i++) {
        const struct cairn_signal *x = &a->signals[i];
        const struct cairn_signal *y = &b->signals[i];
        ck_assert(strcmp(x->code, y->code) == 0 && x->loss_of_lock == y->loss_of_lock &&
                  x->half_cycle == y->half_cycle && same(x->pseudorange_m, y->pseudorange_m) &&
                  same(x->carrier_cycles, y->carrier_cycles) &&
                  same(x->doppler_hz, y->doppler_hz) && same(x->cn0_dbhz, y->cn0_dbhz));
    }
}

START_TEST(observations_cross_the_wire)
{
    static struct cairn_epoch sent;
    static struct cairn_epoch received;
    struct cairn_arena arena = {0};
    rng = cairn_random_create(1, 0);
    for (int trial = 0; trial < 100; trial++) {
        draw_epoch(&sent);
        Cairn__V1__Header header = CAIRN__V1__HEADER__INIT;
        Cairn__V1__Observations *message = cairn_epoch_encode(&sent, &arena);
        message->header = &header;
        size_t size = 0;
        const uint8_t *bytes = cairn_message_pack(&message->base, &arena, &size);
        const void *body = cairn_message_unpack(message->base.descriptor, bytes, size, &arena);
        cairn_epoch_decode(body, &received);
        ck_assert_uint_eq(received.count, sent.count);
        for (size_t i = 0; i < sent.count; i++)
            assert_same_signals(&sent.sats[i], &received.sats[i]);
        cairn_arena_reset(&arena);
    }
    cairn_arena_release(&arena);
    gsl_rng_free(rng);
}
END_TEST

START_TEST(times_are_read_as_they_are_written)
{
    rng = cairn_random_create(2, 0);
    for (int trial = 0; trial < 5000; trial++) {
        cairn_time time = (cairn_time)gsl_rng_uniform_int(rng, 2000000000) * CAIRN_SECOND +
                          (cairn_time)gsl_rng_uniform_int(rng, 1000) * CAIRN_MILLISECOND;
        cairn_time back = 0;
        ck_assert(cairn_time_parse(cairn_time_text(time).text, &back));
        ck_assert_int_eq(back, time);
    }
    gsl_rng_free(rng);
}
END_TEST

START_TEST(places_convert_both_ways)
{
    rng = cairn_random_create(3, 0);
    for (int trial = 0; trial < 5000; trial++) {
        struct cairn_geodetic place = {(180 * gsl_rng_uniform(rng) - 90) * CAIRN_DEGREE,
                                       (360 * gsl_rng_uniform(rng) - 180) * CAIRN_DEGREE,
                                       2e4 * gsl_rng_uniform(rng) - 500};
        struct cairn_vec3 ecef_m = cairn_geodetic_to_ecef(place);
        struct cairn_geodetic back = cairn_ecef_to_geodetic(ecef_m);
        ck_assert_double_eq_tol(back.height_m, place.height_m, 1e-5);
        ck_assert_double_lt(cairn_vec3_distance(cairn_geodetic_to_ecef(back), ecef_m), 1e-5);
    }
    gsl_rng_free(rng);
}
END_TEST

/* Of any size, and with any number of decimals. */
static double draw_decimal(int most_digits, int most_decimals)
{
    double digits = floor(pow(10, gsl_rng_uniform(rng) * most_digits));
    double scale = pow(10, (double)gsl_rng_uniform_int(rng, (unsigned long)most_decimals + 1));
    return (gsl_rng_uniform_int(rng, 4) ? digits : -digits) / scale;
}

static char *rendered(void (*render)(FILE *, const struct cairn_message *), const void *body)
{
    static char line[512];
    FILE *out = fmemopen(line, sizeof line, "w");
    render(out, &(struct cairn_message){.topic = "a/b", .body = body});
    fclose(out);
    return line;
}

START_TEST(no_cell_is_a_formula_whatever_separator_splits_it)
{
    static const char *const CASES[][2] = {
        {"=1+1", ",'=1+1"},
        {" @x", ",' @x"},
        {"＝4", ",'＝4"},
        {"x;=2", "\"x;'=2\""},
        {"x\t-2\n+3", "\"x\t'-2\n'+3\""},
        {"x;\"=2", "\"x;'\"\"=2\""},
        {"a-b = c", ",a-b = c"},
    };
    for (size_t i = 0; i < CAIRN_COUNT(CASES); i++) {
        Cairn__V1__Alarm body = CAIRN__V1__ALARM__INIT;
        body.text = (char *)CASES[i][0];
        ck_assert_contains(rendered(cairn_render_csv, &body), CASES[i][1]);
    }
}
END_TEST

START_TEST(bytes_are_base64_in_json_and_otherwise_hexadecimal)
{
    Cairn__V1__SbasMessage body = CAIRN__V1__SBAS_MESSAGE__INIT;
    body.bits = (ProtobufCBinaryData){4, (uint8_t[]){0xc6, 0, 0x0f, 0xfb}};
    ck_assert_contains(rendered(cairn_render_json, &body), "\"bits\": \"xgAP+w==\"");
    ck_assert_contains(rendered(cairn_render_csv, &body), ",C6000FFB\n");
    ck_assert_contains(rendered(cairn_render_readable, &body), "C6000FFB");
}
END_TEST

START_TEST(json_numbers_are_the_shorter_of_printfs_two_forms)
{
    rng = cairn_random_create(4, 0);
    for (int trial = 0; trial < 5000; trial++) {
        Cairn__V1__Pressure body = CAIRN__V1__PRESSURE__INIT;
        body.pressure_pa = trial ? draw_decimal(18, 12) : 0;
        char number[40];
        snprintf(number, sizeof number, "%.15g", body.pressure_pa);
        if (strtod(number, NULL) != body.pressure_pa)
            snprintf(number, sizeof number, "%.17g", body.pressure_pa);
        char *written = strstr(rendered(cairn_render_json, &body), "\"pressure_pa\": ") +
                        strlen("\"pressure_pa\": ");
        ck_assert_str_eq(strsep(&written, ",}"), number);
    }
    gsl_rng_free(rng);
}
END_TEST

static void take_doppler(void *doppler_hz, const struct cairn_epoch *epoch)
{
    if (epoch->count)
        *(double *)doppler_hz = epoch->sats[0].signals[0].doppler_hz;
}

static void ignore_damage(void *context, size_t line, const char *cause)
{
    (void)context;
    (void)line;
    (void)cause;
}

/* NaN if it is refused. */
static double read_rinex_value(const char *field)
{
    char text[512];
    int size = snprintf(text, sizeof text,
                        "%-60sRINEX VERSION / TYPE\n%-60sSYS / # / OBS TYPES\n%60sEND OF HEADER\n"
                        "> 2024 01 01 00 00  0.0000000  0  1\nG01%s\n",
                        "     3.04           O                   G", "G    1 D1C", "", field);
    double value = NAN;
    struct cairn_error error;
    struct cairn_rinex_obs *reader =
        cairn_rinex_obs_create(take_doppler, (struct cairn_damage){ignore_damage, &value});
    ck_assert(cairn_rinex_obs_feed(reader, text, (size_t)size, &error) &&
              cairn_rinex_obs_finish(reader, &error));
    cairn_rinex_obs_destroy(reader);
    return value;
}

START_TEST(rinex_values_read_as_strtod_reads_them_or_not_at_all)
{
    rng = cairn_random_create(5, 0);
    for (int trial = 0; trial < 1000; trial++) {
        char field[40];
        snprintf(field, sizeof field, "%14.3f", draw_decimal(12, 0) / 1000);
        ck_assert_double_eq(read_rinex_value(field), strtod(field, NULL));

        field[gsl_rng_uniform_int(rng, 10)] = " -/:*x\xb0"[gsl_rng_uniform_int(rng, 7)];
        char *end = NULL;
        double value = strtod(field, &end);
        ck_assert_msg(same(read_rinex_value(field), *end || value == 0 ? (double)NAN : value),
                      "'%s'", field);
    }
    gsl_rng_free(rng);
}
END_TEST

TESTS(no_cell_is_a_formula_whatever_separator_splits_it,
      bytes_are_base64_in_json_and_otherwise_hexadecimal,
      json_numbers_are_the_shorter_of_printfs_two_forms,
      rinex_values_read_as_strtod_reads_them_or_not_at_all, observations_cross_the_wire,
      times_are_read_as_they_are_written, places_convert_both_ways)
