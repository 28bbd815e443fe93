#include "formats/beacons.h"

#include "core/geodesy.h"
#include "core/memory.h"
#include "formats/place_cells.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define FARTHEST_M 1e7
#define NAME_COLUMN "name anchor anchor_id transmitter mast id"

struct list {
    const char *noun;
    size_t limit;
    struct cairn_map *beacons;
    bool geodetic;
    const struct cairn_frame *origin; /* of x, y and z; NULL to leave them as they are */
};

struct key {
    char text[CAIRN_NAME_LIMIT + 2];
};

/* A spreadsheet drops the zeros before a number. */
static struct key key_of(const char *name)
{
    struct key key = {""};
    while (name[0] == '0' && name[1])
        name++;
    for (size_t i = 0; name[i] && i < sizeof key.text - 1; i++)
        key.text[i] = (char)tolower((unsigned char)name[i]);
    return key;
}

const struct cairn_beacon *cairn_beacon_find(const struct cairn_map *beacons, const char *name)
{
    return cairn_map_find(beacons, key_of(name).text);
}

static void put(struct cairn_map *beacons, const char *name, struct cairn_vec3 position_m)
{
    struct cairn_beacon *beacon = cairn_map_obtain(beacons, key_of(name).text, sizeof *beacon);
    if (!beacon->number) {
        beacon->number = beacons->count;
        snprintf(beacon->name, sizeof beacon->name, "%s", name);
    }
    beacon->position_m = position_m;
}

void cairn_anchor_put(struct cairn_map *anchors, const char *name, struct cairn_vec3 position_m)
{
    if (strlen(name) <= CAIRN_NAME_LIMIT && cairn_vec3_norm(position_m) < FARTHEST_M &&
        (anchors->count < CAIRN_ANCHORS_LIMIT || cairn_beacon_find(anchors, name)))
        put(anchors, name, position_m);
}

static bool read_position(const struct list *list, struct cairn_table *table,
                          struct cairn_vec3 *position_m, struct cairn_error *error)
{
    double v[3];
    for (size_t i = 0; i < 3; i++) {
        bool is_angle = list->geodetic && i < 2;
        if (!(is_angle ? cairn_cell_degrees(table, 1 + i, i == 0, &v[i], error)
                       : cairn_table_quantity(table, 1 + i, cairn_length_units, &v[i], error)))
            return false;
    }
    *position_m = (struct cairn_vec3){v[0], v[1], v[2]};
    if (cairn_vec3_norm(*position_m) >= FARTHEST_M)
        return cairn_fail(error, "the %s is more than %g km away", list->noun, FARTHEST_M / 1000);
    if (list->geodetic)
        *position_m = cairn_geodetic_to_ecef(
            (struct cairn_geodetic){v[0] * CAIRN_DEGREE, v[1] * CAIRN_DEGREE, v[2]});
    else if (list->origin)
        *position_m =
            cairn_vec3_add(list->origin->origin_m, cairn_frame_to_ecef(list->origin, *position_m));
    return true;
}

static bool read_row(void *context, struct cairn_table *table, struct cairn_error *error)
{
    const struct list *list = context;
    const char *name = cairn_table_text(table, 0);
    struct cairn_vec3 position_m;
    if (!read_position(list, table, &position_m, error))
        return false;
    if (!*name || strlen(name) > CAIRN_NAME_LIMIT)
        return cairn_fail(error, "the %s needs a name of 1 to %d bytes", list->noun,
                          CAIRN_NAME_LIMIT);
    if (cairn_beacon_find(list->beacons, name))
        return cairn_fail(error, "%s '%s' is listed twice", list->noun, name);
    if (list->beacons->count == list->limit)
        return cairn_fail(error, "a list may have at most %zu %ss", list->limit, list->noun);
    put(list->beacons, name, position_m);
    return true;
}

static bool load(const struct cairn_section *section, const char *key, struct list list,
                 struct cairn_error *error)
{
    static const struct cairn_column GEODETIC[] = {{.names = NAME_COLUMN},
                                                   {.names = CAIRN_LATITUDE_COLUMN},
                                                   {.names = CAIRN_LONGITUDE_COLUMN},
                                                   {.names = "height_m height"}};
    static const struct cairn_column LOCAL[] = {
        {.names = NAME_COLUMN}, {.names = "x x_m"}, {.names = "y y_m"}, {.names = "z z_m"}};
    if (!cairn_section_has(section, key))
        return true;
    const char *path = cairn_section_text(section, key);
    struct cairn_table_layout layout = {list.geodetic ? GEODETIC : LOCAL, CAIRN_COUNT(LOCAL),
                                        read_row};
    bool good = cairn_table_load(path, &layout, &list, error) &&
                (list.beacons->count || cairn_fail(error, "%s: it lists no %s", path, list.noun));
    return good || cairn_section_blame(section, key, 0, error);
}

bool cairn_anchors_load(const struct cairn_section *section, struct cairn_map *anchors,
                        struct cairn_error *error)
{
    struct list list = {.noun = "anchor", .limit = CAIRN_ANCHORS_LIMIT, .beacons = anchors};
    return load(section, "anchors", list, error);
}

bool cairn_transmitters_load(const struct cairn_section *section, struct cairn_map *transmitters,
                             struct cairn_error *error)
{
    struct cairn_vec3 v = {0};
    bool local =
        cairn_section_has(section, "origin") && cairn_section_vector(section, "origin", &v);
    struct cairn_frame origin = cairn_frame_at(cairn_geodetic_to_ecef(
        (struct cairn_geodetic){v.x * CAIRN_DEGREE, v.y * CAIRN_DEGREE, v.z}));
    struct list list = {"transmitter", CAIRN_TRANSMITTERS_LIMIT, transmitters, !local, &origin};
    return load(section, "transmitters", list, error);
}
