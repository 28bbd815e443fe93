/* Aids to navigation as GeoJSON points (RFC 7946). */
#include "core/text.h"
#include "formats/aid_list.h"
#include "formats/coordinate.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LIMIT_BYTES (32 << 20)

static const char *text_of(const json_t *value)
{
    return json_is_string(value) ? json_string_value(value) : "";
}

/* The first of the names, which have blanks between them, that is there in any letter case. */
static json_t *property(json_t *feature, const char *names)
{
    json_t *properties = json_object_get(feature, "properties");
    json_t *found = NULL;
    int best = 0;
    for (void *at = json_object_iter(properties); at; at = json_object_iter_next(properties, at)) {
        int rank = cairn_text_choice(names, json_object_iter_key(at));
        if (rank >= 0 && (!found || rank < best) && !json_is_null(json_object_iter_value(at))) {
            found = json_object_iter_value(at);
            best = rank;
        }
    }
    return found;
}

/* OpenStreetMap's exports give every number as a string. */
static bool read_number(const json_t *value, const char *what, double *number,
                        struct cairn_error *error)
{
    *number = json_is_number(value) ? json_number_value(value) : (double)NAN;
    if (!value || json_is_number(value) || (json_is_string(value) && !*text_of(value)))
        return true;
    return cairn_text_number(text_of(value), number) ||
           cairn_fail(error, "%s is not a number", what);
}

static bool read_angle(const json_t *value, bool latitude, double *degrees,
                       struct cairn_error *error)
{
    char number[400];
    snprintf(number, sizeof number, "%.12f", json_number_value(value));
    return cairn_coordinate_read(json_is_number(value) ? number : text_of(value), latitude, degrees,
                                 error) ||
           cairn_fail_at(error, "coordinates, longitude first");
}

static bool read_feature(json_t *feature, size_t number, struct cairn_aid_list *list,
                         struct cairn_error *error)
{
    const json_t *geometry = json_object_get(feature, "geometry");
    const json_t *point = json_object_get(geometry, "coordinates");
    if (strcmp(text_of(json_object_get(geometry, "type")), "Point") != 0)
        return cairn_fail(error, "its geometry is not a Point");
    const json_t *height = property(feature, "height_m");
    struct cairn_aid_fields fields = {text_of(property(feature, "name seamark:name")),
                                      text_of(property(feature, "kind seamark:type type")),
                                      .entry = number};
    return read_angle(json_array_get(point, 1), true, &fields.latitude_deg, error) &&
           read_angle(json_array_get(point, 0), false, &fields.longitude_deg, error) &&
           read_number(height ? height : json_array_get(point, 2), "its height", &fields.height_m,
                       error) &&
           read_number(property(feature, "sigma_m"), "sigma_m", &fields.sigma_m, error) &&
           read_number(property(feature, "mmsi"), "mmsi", &fields.mmsi, error) &&
           cairn_aid_list_add(list, &fields, error);
}

static bool read_features(json_t *root, struct cairn_aid_list *list, struct cairn_error *error)
{
    if (json_object_get(root, "geometry"))
        return read_feature(root, 1, list, error);
    const json_t *features = json_object_get(root, "features");
    if (!json_is_array(features))
        return cairn_fail(error, "it is JSON, but not a GeoJSON FeatureCollection");
    for (size_t i = 0; i < json_array_size(features); i++)
        if (!read_feature(json_array_get(features, i), i + 1, list, error))
            return cairn_fail_at(error, "feature %zu", i + 1);
    return true;
}

bool cairn_aid_geojson_load(const char *path, struct cairn_aid_list *list,
                            struct cairn_error *error)
{
    char *text = cairn_text_load(path, LIMIT_BYTES, error);
    if (!text)
        return false;
    json_error_t fault;
    json_t *root = json_loads(text, JSON_DECODE_INT_AS_REAL, &fault);
    free(text);
    bool good = root ? read_features(root, list, error)
                     : cairn_fail(error, "line %d: %s", fault.line,
                                  json_error_code(&fault) == json_error_invalid_utf8
                                      ? "GeoJSON must be in UTF-8: save the file so"
                                      : fault.text);
    json_decref(root);
    return good || cairn_fail_in_file(error, path);
}
