#include "monitor/calibration_file.h"

#include "core/text.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#define FORMAT "cairn-station-calibration"
#define CN0_KEY "cn0_dbhz"
#define LIMIT_BYTES (1 << 20)
#define LARGEST_VALUE 1e4

const char *cairn_calibrated_name(unsigned quantity)
{
    return quantity == CAIRN_CODE_SIGMA ? "code" : cairn_monitor_name(quantity);
}

static void put_degrees(json_t *object, const char *key, const double *values)
{
    json_t *list = json_array();
    bool any = false;
    for (size_t bin = 0; bin < CAIRN_ELEVATION_BINS; bin++) {
        json_array_append_new(list, values[bin] > 0 ? json_real(values[bin]) : json_null());
        any |= values[bin] > 0;
    }
    if (any)
        json_object_set(object, key, list);
    json_decref(list);
}

char *cairn_calibration_format(const struct cairn_calibration *calibration, const char *station)
{
    json_t *systems = json_object();
    for (unsigned system = 0; system < CAIRN_RANGING_SYSTEMS; system++) {
        json_t *object = json_object();
        for (unsigned quantity = 0; quantity < CAIRN_CALIBRATED; quantity++)
            put_degrees(object, cairn_calibrated_name(quantity),
                        calibration->sigmas[system][quantity]);
        put_degrees(object, CN0_KEY, calibration->cn0_dbhz[system]);
        json_object_set_new(systems, cairn_system_name(system), object);
    }
    json_t *root = json_pack("{s:s, s:i, s:s, s:f, s:o}", "format", FORMAT, "version",
                             CAIRN_CALIBRATION_VERSION, "station", station, "interval_s",
                             calibration->interval_s, "constellations", systems);
    char *text = json_dumps(root, JSON_INDENT(1) | JSON_REAL_PRECISION(4));
    json_decref(root);
    return text;
}

static bool get_degrees(const json_t *list, double *values, struct cairn_error *error)
{
    if (json_array_size(list) != CAIRN_ELEVATION_BINS)
        return cairn_fail(error, "expected a list of %d values, one for each degree",
                          CAIRN_ELEVATION_BINS);
    for (size_t bin = 0; bin < CAIRN_ELEVATION_BINS; bin++) {
        const json_t *value = json_array_get(list, bin);
        values[bin] = json_number_value(value);
        if (!json_is_null(value) && !(values[bin] > 0 && values[bin] < LARGEST_VALUE))
            return cairn_fail(
                error, "the value for %zu degrees is neither null nor a positive number", bin);
    }
    return true;
}

static bool get_system(json_t *object, unsigned system, struct cairn_calibration *calibration,
                       struct cairn_error *error)
{
    if (!json_is_object(object))
        return cairn_fail(error, "expected an object");
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        const char *key = json_object_iter_key(at);
        double *values = strcmp(key, CN0_KEY) == 0 ? calibration->cn0_dbhz[system] : NULL;
        for (unsigned quantity = 0; quantity < CAIRN_CALIBRATED; quantity++)
            if (strcmp(key, cairn_calibrated_name(quantity)) == 0)
                values = calibration->sigmas[system][quantity];
        if (!values)
            return cairn_fail(error, "unknown key '%s'", key);
        if (!get_degrees(json_object_iter_value(at), values, error))
            return cairn_fail_at(error, "%s", key);
    }
    return true;
}

static bool get_calibration(const json_t *root, struct cairn_calibration *calibration,
                            struct cairn_error *error)
{
    const char *format = json_string_value(json_object_get(root, "format"));
    const json_t *version = json_object_get(root, "version");
    const json_t *systems = json_object_get(root, "constellations");
    if (!format || strcmp(format, FORMAT) != 0)
        return cairn_fail(error, "not a station's calibration: make one with `cairn calibrate`");
    if (!json_is_number(version))
        return cairn_fail(error, "version is missing, or is not a number");
    if (json_number_value(version) != CAIRN_CALIBRATION_VERSION)
        return cairn_fail(error,
                          "the calibration is of version %g, and this program reads version %d",
                          json_number_value(version), CAIRN_CALIBRATION_VERSION);

    memset(calibration, 0, sizeof *calibration);
    calibration->interval_s = json_number_value(json_object_get(root, "interval_s"));
    if (!(calibration->interval_s > 0))
        return cairn_fail(error, "interval_s is missing, or is not a positive number");
    if (!json_is_object(systems))
        return cairn_fail(error, "constellations is missing, or is not an object");
    for (unsigned system = 0; system < CAIRN_RANGING_SYSTEMS; system++) {
        json_t *object = json_object_get(systems, cairn_system_name(system));
        if (object && !get_system(object, system, calibration, error))
            return cairn_fail_at(error, "%s", cairn_system_name(system));
    }
    return true;
}

static bool parse(const char *text, struct cairn_calibration *calibration,
                  struct cairn_error *error)
{
    json_error_t syntax;
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES, &syntax);
    if (!root)
        return cairn_fail(error, "line %d: not JSON: %s", syntax.line, syntax.text);
    bool good = get_calibration(root, calibration, error);
    json_decref(root);
    return good;
}

bool cairn_calibration_load(const char *path, struct cairn_calibration *calibration,
                            struct cairn_error *error)
{
    char *text = cairn_text_load(path, LIMIT_BYTES, error);
    bool good = text && (parse(text, calibration, error) || cairn_fail_in_file(error, path));
    free(text);
    return good;
}
