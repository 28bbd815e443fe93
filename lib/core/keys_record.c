/* recordd's keys. See docs/recording.md. */
#include "core/site_keys.h"

const struct cairn_key cairn_record_keys[] = {
    {"record", "folder", CAIRN_KEY_FILE, .fallback = "recordings"},
    {"record", "topic", CAIRN_KEY_TEXT, .repeatable = true},
    {"record", "rotate_s", CAIRN_NUMBER("3600", 1, 86400)},
    {"record", "rotate_mb", CAIRN_NUMBER("256", 0.01, 1e5)},
    {"record", "keep_mb", CAIRN_NUMBER("20000", 0.1, 1e9)},
    {"record", "keep_days", CAIRN_NUMBER("400", 0.01, 36500)},
    {0},
};
