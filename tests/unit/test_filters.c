/* The smoothing filter, and the monitors' filters and statistics. */
#include "gnss/barometer.h"
#include "gnss/smoother.h"
#include "iono/advisor.h"
#include "monitor/carrier.h"
#include "monitor/ccd.h"
#include "monitor/overbound.h"
#include "sim/random.h"
#include "unit.h"

#include <gsl/gsl_cdf.h>

static bool feed(struct cairn_smoother *smoother, double code_m, double carrier_m)
{
    return cairn_smoother_update(smoother,
                                 (struct cairn_smoother_step){code_m, carrier_m, 1, 100, 6});
}

START_TEST(smoothing_is_a_running_mean_and_then_lags_by_its_time_constant)
{
    struct cairn_smoother smoother = {0};
    feed(&smoother, 1001, 0);
    ck_assert_double_eq_tol(cairn_smoother_inflation(&smoother), 2.77, 0.01);
    feed(&smoother, 1502, 500);
    feed(&smoother, 2006, 1000);
    ck_assert_double_eq_tol(smoother.range_m, 2003, 1e-9);

    smoother = (struct cairn_smoother){0};
    for (int t = 0; t <= 2000; t++)
        feed(&smoother, 0.01 * t, 0);
    ck_assert_double_eq_tol(smoother.lag_s, 99, 1e-3);
    ck_assert_double_eq_tol(smoother.range_m, 0.01 * (2000 - 99), 1e-3);
    ck_assert_double_eq_tol(cairn_smoother_inflation(&smoother), 1, 0.01);
}
END_TEST

START_TEST(the_stated_variance_is_that_of_the_output)
{
    gsl_rng *rng = cairn_random_create(1, 0);
    struct cairn_smoother smoother = {0};
    double squares = 0;
    for (int run = 0; run < 4000; run++) {
        smoother = (struct cairn_smoother){0};
        double noise = gsl_ran_ugaussian(rng);
        for (int t = 0; t < 60; t++) {
            feed(&smoother, noise, 0);
            noise = cairn_random_markov(rng, noise, 1, 15);
        }
        squares += smoother.range_m * smoother.range_m / 4000;
    }
    gsl_rng_free(rng);
    ck_assert_double_eq_tol(squares / smoother.variance, 1, 0.07);
}
END_TEST

START_TEST(one_outlier_is_coasted_over_and_two_restart)
{
    struct cairn_smoother smoother = {0};
    for (int t = 0; t < 10; t++)
        feed(&smoother, 0, 0);
    ck_assert(!feed(&smoother, 50, 0));
    ck_assert(feed(&smoother, 0, 0) && smoother.range_m == 0);
    ck_assert(feed(&smoother, 50, 0) && smoother.range_m == 50 && smoother.variance == 1);
}
END_TEST

START_TEST(divergence_follows_the_step_response_at_any_rate)
{
    const double steps_s[] = {0.5, 1, 30};
    for (size_t i = 0; i < 3; i++) {
        struct cairn_ccd ccd = {.tau_s = 30};
        double out_m_s = 0;
        for (int k = 0; k < (int)(60 / steps_s[i]); k++)
            out_m_s = cairn_ccd_update(&ccd, 0.1 * steps_s[i], steps_s[i]);
        ck_assert_double_eq_tol(out_m_s, 0.1 * (1 - 3 * exp(-2)), 1e-12);
    }
}
END_TEST

START_TEST(a_quadratic_and_a_step_on_it_are_recovered)
{
    struct cairn_carrier_window window = {0};
    struct cairn_carrier_trend trend = {0};
    for (int t = 0; t <= 10; t++)
        ck_assert(cairn_carrier_update(&window, t * CAIRN_SECOND, 7 + 0.2 * t + 0.015 * t * t,
                                       &trend) == (t == 10));
    ck_assert_double_eq_tol(trend.acceleration_m_s2, 0.03, 1e-9);
    ck_assert_double_eq_tol(trend.ramp_m_s, 0.5, 1e-9);
    ck_assert_double_eq_tol(trend.step_m, 0, 1e-9);
    cairn_carrier_update(&window, 11 * CAIRN_SECOND, 7 + 0.2 * 11 + 0.015 * 121 + 0.4, &trend);
    ck_assert_double_eq_tol(trend.step_m, 0.4, 1e-9);
}
END_TEST

START_TEST(an_overbound_covers_heavy_tails)
{
    struct cairn_histogram gauss = {0};
    struct cairn_histogram laplace = {0};
    for (int i = 0; i < 10000; i++) {
        cairn_histogram_add(&gauss, gsl_cdf_gaussian_Qinv((i + 1) / 20002.0, 2));
        cairn_histogram_add(&laplace, gsl_cdf_laplace_Qinv((i + 1) / 20002.0, 1));
    }
    ck_assert_double_eq_tol(cairn_overbound_sigma(&gauss), 2.07, 0.07);
    /* One in 10,000 lies beyond ln 10001 = 9.21, which is 3.89 sigmas; its RMS is only 1.41. */
    ck_assert_double_eq_tol(cairn_overbound_sigma(&laplace), 1.03 * 9.21 / 3.89, 0.08);
}
END_TEST

START_TEST(pressure_altitude_is_the_standard_atmospheres)
{
    ck_assert_double_eq_tol(cairn_pressure_altitude_m(101325), 0, 1e-9);
    ck_assert_double_eq_tol(cairn_pressure_altitude_m(89874.6), 1000, 0.1);
    ck_assert_double_eq_tol(cairn_pressure_altitude_m(54019.9), 5000, 0.2);
    ck_assert(isnan(cairn_pressure_altitude_m(0)));
}
END_TEST

static double slant_sigma_after(struct cairn_advisor *advisor, cairn_time time, double slope)
{
    static struct cairn_slopes slopes = {.count = 1};
    static struct cairn_advice advice;
    slopes.time = time;
    slopes.sats[0] = (struct cairn_slope){.sat = 5, .sight.obliquity = 1, .slope = slope};
    cairn_advisor_note_slopes(advisor, &slopes);
    cairn_advisor_advise(advisor, time, (struct cairn_outlook){CAIRN_IONO_QUIET, false}, &advice);
    return advice.count ? advice.sats[0].slant_sigma : 0;
}

START_TEST(every_slope_is_remembered_though_a_steeper_came_before_it)
{
    struct cairn_advisor *advisor = cairn_advisor_create(
        &(struct cairn_advisor_settings){.extreme = 1}, (struct cairn_advisor_alarms){0});
    for (int minute = 0; minute < 40; minute++) {
        double slope_mm_km = minute == 0 ? 200 : minute == 6 ? 180 : 20;
        double sigma_mm_km = slant_sigma_after(advisor, CAIRN_WEEK + minute * CAIRN_MINUTE,
                                               slope_mm_km * CAIRN_MM_KM) /
                             CAIRN_MM_KM;
        ck_assert_double_ge(sigma_mm_km + 1e-9, minute <= 15 ? 100 : minute <= 21 ? 90 : 10);
        ck_assert_double_le(sigma_mm_km - 1e-9, minute <= 18 ? 100 : minute <= 24 ? 90 : 10);
    }
    cairn_advisor_destroy(advisor);
}
END_TEST

TESTS(every_slope_is_remembered_though_a_steeper_came_before_it,
      smoothing_is_a_running_mean_and_then_lags_by_its_time_constant,
      the_stated_variance_is_that_of_the_output, one_outlier_is_coasted_over_and_two_restart,
      divergence_follows_the_step_response_at_any_rate, a_quadratic_and_a_step_on_it_are_recovered,
      an_overbound_covers_heavy_tails, pressure_altitude_is_the_standard_atmospheres)
