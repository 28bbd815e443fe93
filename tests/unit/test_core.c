/* The map, and addresses. */
#include "core/map.h"
#include "core/url.h"
#include "unit.h"

#include <stdio.h>

static void note(void *keys, const char *key, void *value)
{
    (void)value;
    sprintf((char *)keys + strlen(keys), "%s ", key);
}

START_TEST(a_map_gives_the_keys_under_a_prefix_in_order)
{
    static const char *const CASES[][2] = {{"k/7", "k/7 k/70 k/71 k/72 "},
                                           {"k/", NULL},
                                           {"k/72", "k/72 "},
                                           {"a", ""},
                                           {"z", ""},
                                           {"k/73", ""}};
    struct cairn_map map = {0};
    char all[512] = "";
    for (int i = 0; i < 73; i++) {
        char key[16];
        snprintf(key, sizeof key, "k/%d", i * 31 % 73);
        cairn_map_obtain(&map, key, 1);
    }
    cairn_map_each(&map, note, all);
    cairn_map_obtain(&map, "k", 1);
    cairn_map_obtain(&map, "l/7", 1);
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        char keys[512] = "";
        cairn_map_each_under(&map, CASES[i][0], note, keys);
        ck_assert_str_eq(keys, CASES[i][1] ? CASES[i][1] : all);
    }
    cairn_map_release(&map);
}

START_TEST(a_star_is_every_interface_and_no_host_is_the_loopback)
{
    struct cairn_url url;
    struct cairn_error error;
    ck_assert(cairn_url_parse("udp://*:8600", &url, &error));
    ck_assert_str_eq(url.host, "0.0.0.0");
    ck_assert(cairn_url_parse("udp://:8600", &url, &error));
    ck_assert_str_eq(url.host, "127.0.0.1");
}

TESTS(a_map_gives_the_keys_under_a_prefix_in_order,
      a_star_is_every_interface_and_no_host_is_the_loopback)
