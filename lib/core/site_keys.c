#include "core/site_keys.h"

#include "core/geodesy.h"
#include "core/memory.h"
#include "core/text.h"
#include "core/timescale.h"
#include "core/url.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LOWEST_M (-1000.0)
#define HIGHEST_M 20000.0

const char cairn_named_kinds[] = "station rover radar walker vehicle";
const char cairn_single_kinds[] = "bus space-weather record web";

static const struct cairn_key *const TABLES[] = {
    cairn_common_keys, cairn_gnss_keys,   cairn_rover_keys,  cairn_broadcast_keys, cairn_iono_keys,
    cairn_radar_keys,  cairn_fusion_keys, cairn_record_keys, cairn_web_keys,
};

const struct cairn_key *cairn_key_next(const struct cairn_key *previous)
{
    if (!previous)
        return TABLES[0];
    if (previous[1].name)
        return previous + 1;

    bool passed = false;
    for (size_t i = 0; i < CAIRN_COUNT(TABLES); i++)
        for (const struct cairn_key *key = TABLES[i]; key->name; key++) {
            if (passed)
                return key;
            passed = key == previous;
        }
    return NULL;
}

static bool belongs(const struct cairn_key *key, const char *kind)
{
    return cairn_text_choice(key->kinds[0] == '*' ? cairn_named_kinds : key->kinds, kind) >= 0;
}

const struct cairn_key *cairn_key_find(const char *kind, const char *name)
{
    for (const struct cairn_key *key = NULL; (key = cairn_key_next(key));)
        if (strcasecmp(key->name, name) == 0 && belongs(key, kind))
            return key;
    return NULL;
}

const struct cairn_key *cairn_key_nearest(const char *kind, const char *name)
{
    const struct cairn_key *nearest = NULL;
    size_t least = SIZE_MAX;
    for (const struct cairn_key *key = NULL; (key = cairn_key_next(key));) {
        /* A name with its unit left off is nearer than the count of edits says. */
        bool start = strncasecmp(key->name, name, strlen(name)) == 0;
        size_t distance = start ? 1 : cairn_text_distance(name, key->name);
        if (distance < least && belongs(key, kind)) {
            nearest = key;
            least = distance;
        }
    }
    return nearest;
}

static bool accepts_number(const struct cairn_key *key, const char *value,
                           struct cairn_error *error)
{
    double number = 0;
    if (!cairn_text_number(value, &number))
        return cairn_fail(error, "'%s' is not a number%s", value,
                          strchr(value, ',') ? " (write decimals with a point)" : "");
    if (number < key->least || number > key->most)
        return cairn_fail(error, "%s is outside the range %g to %g", value, key->least, key->most);
    return key->type != CAIRN_KEY_WHOLE || number == floor(number) ||
           cairn_fail(error, "'%s' is not a whole number", value);
}

static bool accepts_word(const char *choices, const char *word, struct cairn_error *error)
{
    return cairn_text_choice(choices, word) >= 0 ||
           cairn_fail(error, "'%s' is not one of: %s", word, choices);
}

static bool accepts_words(const char *choices, const char *value, struct cairn_error *error)
{
    char *words = cairn_format("%s", value);
    char *rest = NULL;
    const char *word = strtok_r(words, " \t,", &rest);
    bool good = word || accepts_word(choices, value, error);
    for (; good && word; word = strtok_r(NULL, " \t,", &rest))
        good = accepts_word(choices, word, error);
    free(words);
    return good;
}

static bool accepts_vector(enum cairn_key_type type, const char *value, struct cairn_error *error)
{
    double v[3];
    if (!cairn_text_numbers(value, v, 3))
        return cairn_fail(error, "'%s' is not three numbers%s", value,
                          type == CAIRN_KEY_ECEF       ? " (X Y Z in metres)"
                          : type == CAIRN_KEY_POSITION ? " (latitude, longitude, height in metres)"
                                                       : "");
    if (type == CAIRN_KEY_VECTOR)
        return true;

    double height_m = v[2];
    if (type == CAIRN_KEY_ECEF && fabs(v[0]) <= 90 && fabs(v[1]) <= 360 && fabs(v[2]) < HIGHEST_M)
        return cairn_fail(error,
                          "'%s' is not in ECEF metres; for latitude, longitude and height "
                          "use the key 'position'",
                          value);
    if (type == CAIRN_KEY_ECEF)
        height_m = cairn_ecef_to_geodetic((struct cairn_vec3){v[0], v[1], v[2]}).height_m;
    else if (fabs(v[0]) > 90 && fabs(v[0]) <= 360 && fabs(v[1]) <= 90)
        return cairn_fail(error, "latitude %g is beyond 90: are latitude and longitude swapped?",
                          v[0]);
    else if (fabs(v[0]) > 90 || v[1] < -180 || v[1] > 360)
        return cairn_fail(error, "%g %g is not a latitude and a longitude in degrees", v[0], v[1]);
    return (height_m >= LOWEST_M && height_m <= HIGHEST_M) ||
           cairn_fail(error, "the point is at a height of %.0f m, not near the Earth's surface",
                      height_m);
}

static bool accepts_type(const struct cairn_key *key, const char *value, struct cairn_error *error)
{
    cairn_time time = 0;
    switch (key->type) {
    case CAIRN_KEY_FILE:
        return !cairn_is_url(value) || cairn_fail(error, "it must be a file, not an address");
    case CAIRN_KEY_NUMBER:
    case CAIRN_KEY_WHOLE:
        return accepts_number(key, value, error);
    case CAIRN_KEY_FLAG:
        return cairn_text_choice(CAIRN_FLAG_WORDS, value) >= 0 ||
               cairn_fail(error, "'%s' is neither yes nor no", value);
    case CAIRN_KEY_CHOICE:
        return accepts_word(key->choices, value, error);
    case CAIRN_KEY_CHOICES:
        return accepts_words(key->choices, value, error);
    case CAIRN_KEY_VECTOR:
    case CAIRN_KEY_ECEF:
    case CAIRN_KEY_POSITION:
        return accepts_vector(key->type, value, error);
    case CAIRN_KEY_DATE:
        return cairn_time_parse(value, &time) ||
               cairn_fail(error, "'%s' is not a date: write it as YYYY-MM-DD", value);
    default:
        return true;
    }
}

bool cairn_key_accepts(const struct cairn_key *key, const char *value, struct cairn_error *error)
{
    if (!*value)
        return cairn_fail(error, "the value is missing");
    return accepts_type(key, value, error) && (!key->check || key->check(value, error));
}
