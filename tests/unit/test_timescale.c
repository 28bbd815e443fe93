#include "core/timescale.h"
#include "unit.h"

#include <math.h>
#include <time.h>

static cairn_time parsed(const char *text)
{
    cairn_time time = 0;
    ck_assert_msg(cairn_time_parse(text, &time), "%s", text);
    return time;
}

START_TEST(weeks_begin_on_their_published_dates)
{
    ck_assert_int_eq(cairn_time_from_date(&(struct cairn_date){1980, 1, 6, 0, 0, 0}), 0);
    ck_assert_int_eq(cairn_time_from_date(&(struct cairn_date){1999, 8, 22, 0, 0, 0}),
                     1024 * CAIRN_WEEK);
    ck_assert_int_eq(cairn_time_from_date(&(struct cairn_date){2019, 4, 7, 0, 0, 0}),
                     2048 * CAIRN_WEEK);
    ck_assert_int_eq(parsed("2006-01-01"), 1356 * CAIRN_WEEK + CAIRN_GPS_MINUS_BDT);
}
END_TEST

START_TEST(the_calendar_agrees_with_the_c_library)
{
    for (time_t day = 0; day < 52000; day++) {
        time_t unix_s = 315964800 + day * 86400 + 45296;
        struct tm theirs;
        gmtime_r(&unix_s, &theirs);
        cairn_time time = day * CAIRN_DAY + 45296 * CAIRN_SECOND;
        struct cairn_date ours = cairn_time_to_date(time);
        if (ours.year != theirs.tm_year + 1900 || ours.month != theirs.tm_mon + 1 ||
            ours.day != theirs.tm_mday || ours.hour != 12 || cairn_time_from_date(&ours) != time)
            ck_abort_msg("day %ld", (long)day);
    }
}
END_TEST

START_TEST(a_leap_second_has_its_own_name)
{
    cairn_time midnight = parsed("2017-01-01T00:00:00Z");
    ck_assert_int_eq(midnight, 1930 * CAIRN_WEEK + 18 * CAIRN_SECOND);
    ck_assert_int_eq(parsed("2016-12-31T23:59:60Z"), midnight - CAIRN_SECOND);
    ck_assert_int_eq(parsed("2017-01-01T08:59:60+09:00"), midnight - CAIRN_SECOND);
    ck_assert_int_eq(cairn_leap_seconds(midnight - 1), 17);
    ck_assert_int_eq(cairn_leap_seconds(midnight), 18);

    const char *names[] = {"2016-12-31T23:59:59.500Z", "2016-12-31T23:59:60.500Z",
                           "2017-01-01T00:00:00.500Z"};
    for (int i = 0; i < 3; i++) {
        struct cairn_time_text name = cairn_time_text(midnight + cairn_span(i - 1.5));
        ck_assert_str_eq(name.text, names[i]);
    }
}
END_TEST

/*
 * The table must not outrank a receiver that knows of a newer leap second, nor yield to one that
 * has just started and has an old count.
 */
START_TEST(a_stated_leap_count_is_believed_only_as_news)
{
    struct cairn_date future = {2040, 6, 1, 0, 0, 0};
    struct cairn_date past = {2010, 6, 1, 0, 0, 0};
    ck_assert_int_eq(cairn_time_from_utc_stated(&future, 19) - cairn_time_from_date(&future),
                     19 * CAIRN_SECOND);
    ck_assert_int_eq(cairn_time_from_utc_stated(&future, 15) - cairn_time_from_date(&future),
                     18 * CAIRN_SECOND);
    ck_assert_int_eq(cairn_time_from_utc_stated(&past, 18) - cairn_time_from_date(&past),
                     15 * CAIRN_SECOND);
}
END_TEST

START_TEST(unix_time_converts_both_ways)
{
    cairn_time time = parsed("2023-11-14 22:13:20");
    ck_assert_int_eq(cairn_time_to_unix(time), 1700000000 * CAIRN_SECOND);
    ck_assert_int_eq(cairn_time_from_unix(1700000000 * CAIRN_SECOND), time);
}
END_TEST

START_TEST(what_is_not_a_date_is_refused)
{
    const char *bad[] = {"",           "2023-02-29",       "2024-13-01",
                         "01/02/2024", "2024-01-01T25:00", "2024-01-01x",
                         "1970-01-01"};
    cairn_time time = 0;
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        ck_assert_msg(!cairn_time_parse(bad[i], &time), "%s", bad[i]);
    ck_assert_int_eq(cairn_span(NAN), CAIRN_TIME_LIMIT);
}
END_TEST

START_TEST(a_second_of_the_week_goes_to_the_nearest_week)
{
    cairn_time week = 2011 * CAIRN_WEEK;
    ck_assert_int_eq(cairn_time_nearest(week - CAIRN_HOUR, 0, CAIRN_WEEK), week);
    ck_assert_int_eq(cairn_time_nearest(week + CAIRN_HOUR, CAIRN_WEEK - CAIRN_SECOND, CAIRN_WEEK),
                     week - CAIRN_SECOND);
}
END_TEST

TESTS(weeks_begin_on_their_published_dates, the_calendar_agrees_with_the_c_library,
      a_leap_second_has_its_own_name, a_stated_leap_count_is_believed_only_as_news,
      unix_time_converts_both_ways, what_is_not_a_date_is_refused,
      a_second_of_the_week_goes_to_the_nearest_week)
