/* SWPC's JSON: a list of objects, or of rows under a row of titles. One is in memory at a time. */
#include "core/memory.h"
#include "core/text.h"
#include "formats/weather_feed.h"

#include <jansson.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#define RECORD_LIMIT 65536

static const struct {
    const char *key;
    enum cairn_index index;
    cairn_time span;
} KEYS[] = {
    {"dst", CAIRN_DST, CAIRN_HOUR},
    {"bz_gsm", CAIRN_BZ, CAIRN_MINUTE},
    {"kp", CAIRN_KP, 3 * CAIRN_HOUR},
};

/* NULL if the record has no such field. The keys' case has changed between versions. */
static json_t *field(json_t *record, json_t *titles, const char *name)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(record, key, value) if (strcasecmp(key, name) == 0) return value;
    for (size_t i = 0; i < json_array_size(record); i++) {
        key = json_string_value(json_array_get(titles, i));
        if (key && strcasecmp(key, name) == 0)
            return json_array_get(record, i);
    }
    return NULL;
}

static double number(const json_t *value)
{
    double parsed = NAN;
    if (json_is_number(value))
        return json_number_value(value);
    return json_is_string(value) && cairn_text_number(json_string_value(value), &parsed)
               ? parsed
               : (double)NAN;
}

/* The solar-wind feed mixes spacecraft, of which one is active; the Kp feeds may hold forecasts. */
static bool is_measured(json_t *record, json_t *titles)
{
    const char *observed = json_string_value(field(record, titles, "observed"));
    return !json_is_false(field(record, titles, "active")) &&
           !(number(field(record, titles, "overall_quality")) > 0) &&
           !(number(field(record, titles, "bt")) <= 0) &&
           !(observed && strcasecmp(observed, "predicted") == 0);
}

static bool read_record(json_t *record, json_t *titles, struct cairn_weather *weather)
{
    const char *tag = json_string_value(field(record, titles, "time_tag"));
    cairn_time time = 0;
    if (!tag || !cairn_time_parse(tag, &time))
        return false;
    bool known = false;
    for (size_t i = 0; i < CAIRN_COUNT(KEYS); i++) {
        const json_t *value = field(record, titles, KEYS[i].key);
        if (!value)
            continue;
        known = true;
        cairn_weather_add(
            weather, KEYS[i].index,
            (struct cairn_weather_reading){
                time, KEYS[i].span, is_measured(record, titles) ? number(value) : (double)NAN});
    }
    return known;
}

static size_t count_lines(const char *from, const char *to)
{
    size_t count = 0;
    for (; from < to; from++)
        count += *from == '\n';
    return count;
}

bool cairn_weather_parse_json(const char *text, const char *start, struct cairn_weather *weather,
                              struct cairn_damage damage, struct cairn_error *error)
{
    const char *end = start + strlen(start);
    size_t line = 1;
    size_t good = 0;
    size_t leading = 0; /* bad records before the first good one: if none comes, all is said once */
    json_t *titles = NULL;
    /* Records are flat, so after a broken one the next bracket starts another. */
    const char *at = start + 1;
    for (size_t count = 1; (at = strpbrk(at, "[{")); count++) {
        line += count_lines(text, at);
        text = at;
        json_error_t fault;
        size_t size = end - at < RECORD_LIMIT ? (size_t)(end - at) : RECORD_LIMIT;
        json_t *record = json_loadb(at, size, JSON_DISABLE_EOF_CHECK, &fault);
        at += fault.position > 0 ? fault.position : 1;
        if (count == 1 && json_is_array(record)) {
            titles = json_incref(record);
        } else if (record && read_record(record, titles, weather)) {
            if (!good++ && leading)
                cairn_damage_report(&damage, line, "none before record %zu is sound", count);
        } else if (good) {
            cairn_damage_report(&damage, line, "record %zu %s", count,
                                record ? "lacks its time or its index" : "is broken JSON");
        } else {
            leading++;
        }
        json_decref(record);
    }
    json_decref(titles);
    return good || cairn_fail(error, "it is not a JSON list of records that have an ISO 8601 "
                                     "time_tag and one of dst, bz_gsm and Kp");
}
