#include "formats/nmea.h"
#include "formats/table.h"
#include "unit.h"

#include <stdio.h>

#define DATE (2300 * CAIRN_WEEK + 6 * CAIRN_DAY)

static char story[1024];

static bool take_row(void *context, struct cairn_table *table, struct cairn_error *error)
{
    (void)context;
    cairn_time time = 0;
    double value = 0;
    if (!cairn_table_time(table, 0, &time, error) ||
        !cairn_table_quantity(table, 1, cairn_length_units, &value, error))
        return false;
    snprintf(story + strlen(story), sizeof story - strlen(story), "%s %g %s|",
             cairn_time_text(time).text, value, cairn_table_text(table, 2));
    return true;
}

static void on_damage(void *context, size_t line, const char *cause)
{
    (void)context;
    snprintf(story + strlen(story), sizeof story - strlen(story), "%zu: %s|", line, cause);
}

static bool date(void *context, bool from_start, cairn_time *time, struct cairn_error *error)
{
    (void)context;
    (void)from_start;
    (void)error;
    *time = DATE;
    return true;
}

static const struct cairn_column COLUMNS[] = {
    {CAIRN_TIME_COLUMN, false}, {"range_m range", false}, {"name", true}};
static const struct cairn_table_layout LAYOUT = {COLUMNS, 3, take_row};

/* A byte at a time, as a serial line would give it. */
static const char *read_table(const char *text)
{
    struct cairn_error error;
    struct cairn_table *table =
        cairn_table_create(&LAYOUT, NULL, (struct cairn_damage){on_damage, NULL},
                           (struct cairn_table_clock){.reference = date});
    story[0] = '\0';
    bool good = true;
    for (const char *c = text; good && *c; c++)
        good = cairn_table_feed(table, c, 1, &error);
    if (!good || !cairn_table_finish(table, &error))
        snprintf(story, sizeof story, "%s", error.text);
    cairn_table_destroy(table);
    return story;
}

START_TEST(a_spreadsheets_table_reads_as_a_plain_one)
{
    const char *same[] = {
        "t,range_m,name\n1700000000.5,1234.5,a b\n",
        "T1\r\n\r\nNAME;Range (m);T\r\n;;\r\n\"a b\";1234,5;2023-11-14 22:13:20,5\r\n",
        "name\trange\tt\ra b\t1.234,5\t2023/11/15 07:13:20.5+09:00",
        "t [ms], range_m , name,,\n# note\nt,range_m,name\n1700000000500,\"1,234.5\", a b ,,\n",
    };
    for (size_t i = 0; i < 4; i++)
        ck_assert_str_eq(read_table(same[i]), "2023-11-14T22:13:20.500Z 1234.5 a b|");
}
END_TEST

START_TEST(names_in_legacy_code_pages_become_utf8)
{
    ck_assert_contains(read_table("t,range,name\n1,\xe2\x88\x92"
                                  "2.5,a\n"),
                       " -2.5 a|");
    ck_assert_contains(read_table("t,range,name\n1,1,\xc1\xb6\xb5\xb5\n"), " 조도|");
    ck_assert_contains(read_table("t,range,name\n1,1,Troms\xf8 \xc5sen\n"), " Tromsø Åsen|");
}
END_TEST

START_TEST(a_bad_row_names_its_line_and_costs_no_other)
{
    ck_assert_str_eq(
        read_table("t,range\n1,x\n2,\"1,234\"\n3,1,5\n31/02/2024,1\n5,nan\n6,7\n"),
        "2: range: 'x' is not a number|"
        "3: range: '1,234' is ambiguous: write it with a decimal point and no other mark|"
        "4: the row has 3 fields, but the header has 2|"
        "5: t: '31/02/2024' is neither seconds nor a time such as 2024-05-03T12:00:00Z|"
        "6: range: 'nan' is not a number|2024-02-09T23:59:48Z 7 |");
    ck_assert_str_eq(read_table("t,distance\n1,2\n"), "line 1: no header has the column 'range_m'");
}
END_TEST

static const char *read_row(const char *header, const char *time, const char *range)
{
    char text[256];
    snprintf(text, sizeof text, "%s\n%s;%s\n", header, time, range);
    return read_table(text);
}

START_TEST(a_number_reads_however_a_locale_writes_it)
{
    const char *same[] = {"-1234.5",       "-1 234,5",       "-1\u00a0234,5",
                          "-1\u202f234,5", "-1\240234,5",    "-1'234.5",
                          "\u22121.234,5", "－１２３４．５", "-1,2345E3"};
    for (size_t i = 0; i < sizeof same / sizeof *same; i++)
        ck_assert_contains(read_row("t;range", "1", same[i]), " -1234.5 |");
    const char *refused[] = {"(12.5)", "12.5-", "12 5", "1.2.3", "1,23.4", "1.234,567.890", "12 m"};
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++)
        ck_assert_contains(read_row("t;range", "1", refused[i]), "is not a number");
}
END_TEST

START_TEST(the_other_numbers_decide_whether_a_mark_groups_thousands)
{
    ck_assert_contains(read_table("t;range\n1;1.000,5\n2;1.234\n"), " 1234 |");
    ck_assert_contains(read_table("t,range\n1,\"1,000.5\"\n2,\"1,234\"\n"), " 1234 |");
    ck_assert_contains(read_table("t;range\n1;10.5\n2;1.234\n"), " 1.234 |");
    ck_assert_contains(read_row("t;range", "0,5", "1,234"), " 1.234 |");
    ck_assert_contains(read_row("t;range", "0,5", "1.234"), "'1.234' is ambiguous");
    ck_assert_contains(read_row("t;range", "0.5", "1,234"), "'1,234' is ambiguous");
}
END_TEST

START_TEST(a_date_reads_however_it_is_spelled_unless_it_is_ambiguous)
{
    const char *same[] = {"13.01.2025 15:04:05",
                          "13/01/2025 15:04:05",
                          "1/13/2025 3:04:05 PM",
                          "13-Jan-2025 15:04:05",
                          "January 13, 2025 3:04:05 pm",
                          "2025-01-13 오후 3:04:05",
                          "2025. 1. 14. 오전 12:04:05+09:00"};
    for (size_t i = 0; i < sizeof same / sizeof *same; i++)
        ck_assert_str_eq(read_row("t;range", same[i], "1"), "2025-01-13T15:04:05Z 1 |");
    ck_assert_contains(read_table("t,range\n31/01/2025 0:00,1\n01/02/2025 0:00,2\n"),
                       "2025-02-01T00:00:00Z 2");
    ck_assert_contains(read_row("t;range", "01/02/2025 0:00", "1"),
                       "line 2: t: '01/02/2025 0:00' could have the day or the month first");
    ck_assert_contains(read_row("t;range", "13.01.25 0:00", "1"), "is neither seconds nor a time");
    ck_assert_contains(read_row("t (KST);range", "2025-01-13 15:04", "1"), "the header says 'kst'");
    ck_assert_contains(read_table("t,range\n45670.5,1\n45670.500012,1\n45670.500023,1\n"),
                       "a spreadsheet's day numbers");
    ck_assert_contains(read_table("t,range\n45670.5,1\n45670.501,1\n45670.502,3\n"), " 3 |");
}
END_TEST

START_TEST(a_unit_is_applied_or_stops_the_table)
{
    ck_assert_contains(read_row("t;range [km]", "1", "1,5"), " 1500 |");
    ck_assert_str_eq(
        read_row("t;range (yd)", "1", "1"),
        "line 2: range: the header's unit 'yd' is unknown: use m, km, dm, cm, mm, ft or NM");
    ck_assert_contains(read_row("t (h);range", "1", "1"), "line 2: t: the header's unit 'h'");
}
END_TEST

START_TEST(every_kind_of_line_end_gives_the_same_lines_in_pieces_of_any_size)
{
    const char *texts[] = {"a\n\nb\nc", "a\r\n\r\nb\r\nc", "a\r\rb\rc", "a\r\r\n\r\r\nb\r\r\nc"};
    for (size_t i = 0; i < 48; i++) {
        struct cairn_lines lines = {0};
        struct cairn_line line;
        char got[32] = "";
        for (const char *bytes = texts[i % 4]; *bytes;)
            for (size_t size = strnlen(bytes, 1 + i / 4);
                 cairn_lines_next(&lines, &bytes, &size, &line);)
                snprintf(got + strlen(got), sizeof got - strlen(got), "%zu%.*s", line.number,
                         (int)line.length, line.text);
        ck_assert_str_eq(got, "1a23b");
        ck_assert(cairn_lines_last(&lines, &line) && line.number == 4 && line.text[0] == 'c');
    }
}
END_TEST

START_TEST(seconds_of_the_week_run_over_its_end)
{
    ck_assert_str_eq(read_table("tow,range\n604799,1\n0,2\n"),
                     "2024-02-10T23:59:41Z 1 |2024-02-10T23:59:42Z 2 |");
}
END_TEST

START_TEST(a_cut_sentence_does_not_cost_the_next)
{
    const char text[] =
        "noise$GPHDT,12$GPHDT,274.07,T*03\\s:a*28\\$GPHDT,274.07,T*03$GPHDT,274.08,T*03";
    struct cairn_line line = {text, .length = sizeof text - 1};
    struct cairn_nmea sentence;
    ck_assert_int_eq(cairn_nmea_next(&line, &sentence), CAIRN_NMEA_DAMAGED);
    ck_assert_int_eq(cairn_nmea_next(&line, &sentence), CAIRN_NMEA_GOOD);
    ck_assert(strcmp(sentence.type, "HDT") == 0 && strcmp(sentence.fields[0], "274.07") == 0 &&
              sentence.count == 2);
    ck_assert_int_eq(cairn_nmea_next(&line, &sentence), CAIRN_NMEA_GOOD);
    ck_assert_str_eq(sentence.tags, "s:a");
    ck_assert_int_eq(cairn_nmea_next(&line, &sentence), CAIRN_NMEA_DAMAGED);
    ck_assert_int_eq(cairn_nmea_next(&line, &sentence), CAIRN_NMEA_NONE);
}
END_TEST

TESTS(a_spreadsheets_table_reads_as_a_plain_one, names_in_legacy_code_pages_become_utf8,
      a_bad_row_names_its_line_and_costs_no_other, seconds_of_the_week_run_over_its_end,
      a_cut_sentence_does_not_cost_the_next, a_number_reads_however_a_locale_writes_it,
      the_other_numbers_decide_whether_a_mark_groups_thousands,
      a_date_reads_however_it_is_spelled_unless_it_is_ambiguous,
      a_unit_is_applied_or_stops_the_table,
      every_kind_of_line_end_gives_the_same_lines_in_pieces_of_any_size)
