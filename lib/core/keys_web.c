/* The keys of webd and of reports. See docs/web.md and docs/reports.md. */
#include "core/site_keys.h"

const struct cairn_key cairn_web_keys[] = {
    {"web", "listen", CAIRN_KEY_TEXT, .fallback = "127.0.0.1:8080"},
    {"web", "allow_unencrypted", CAIRN_KEY_FLAG, .fallback = "no"},
    {"web", "host_name", CAIRN_KEY_TEXT, .repeatable = true},
    {"web", "title", CAIRN_KEY_TEXT, .fallback = "Cairn"},
    {"web", "buildings", .type = CAIRN_KEY_FILE},
    {"rover vehicle", "truth", .type = CAIRN_KEY_FILE},
    {"rover vehicle", "truth_ecef", .type = CAIRN_KEY_ECEF},
    {0},
};
