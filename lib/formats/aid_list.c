#include "formats/aid_list.h"

#include "core/memory.h"
#include "core/reader.h"
#include "core/text.h"
#include "formats/place_cells.h"

#include <stdio.h>
#include <string.h>

enum {
    NAME,
    LATITUDE,
    LONGITUDE,
    HEIGHT,
    KIND,
    SIGMA,
    MMSI
};

static const struct cairn_column COLUMNS[] = {
    {"name aid aton id", true},
    {CAIRN_LATITUDE_COLUMN, false},
    {CAIRN_LONGITUDE_COLUMN, false},
    {"height_m height elevation_m elevation altitude_m altitude alt", true},
    {"kind type seamark_type", true},
    {"sigma_m sigma", true},
    {"mmsi", true},
};

static bool means_floating(const char *kind)
{
    static const char *const WORDS[] = {"buoy", "float", "vessel", "ship", "lanby", "부표", "등선"};
    for (size_t i = 0; i < CAIRN_COUNT(WORDS); i++)
        if (strcasestr(kind, WORDS[i]))
            return true;
    return false;
}

bool cairn_aid_list_add(struct cairn_aid_list *list, const struct cairn_aid_fields *fields,
                        struct cairn_error *error)
{
    if (list->count == CAIRN_AID_LIST_LIMIT)
        return cairn_fail(error, "a list may have at most %d aids", CAIRN_AID_LIST_LIMIT);
    if (fields->height_m < -1000 || fields->height_m > 10000)
        return cairn_fail(error, "%g is not a height in metres", fields->height_m);
    if (fields->sigma_m < 0 || fields->sigma_m > 1000)
        return cairn_fail(error, "sigma_m: %g is not from 0 to 1000", fields->sigma_m);
    if (fields->mmsi < 0 || fields->mmsi > 999999999 || fields->mmsi > floor(fields->mmsi))
        return cairn_fail(error, "%.12g is not an MMSI", fields->mmsi);

    struct cairn_aton aid = {
        .place = {fields->latitude_deg * CAIRN_DEGREE, fields->longitude_deg * CAIRN_DEGREE,
                  isnan(fields->height_m) ? 0 : fields->height_m},
        .sigma_m = fields->sigma_m,
        .mmsi = isnan(fields->mmsi) ? 0 : (uint32_t)fields->mmsi,
        .floating = means_floating(fields->kind),
        .is_virtual = strcasestr(fields->kind, "virtual") || strstr(fields->kind, "가상"),
        .entry = fields->entry,
    };
    /* A long name is cut between characters, leaving room for a number to tell it apart. */
    size_t length = strnlen(fields->name, sizeof aid.name - 24);
    while (length && (fields->name[length] & 0xc0) == 0x80)
        length--;
    memcpy(aid.name, fields->name, length);
    if (!length)
        snprintf(aid.name, sizeof aid.name, "%s %zu", list->entry_kind, fields->entry);

    list->aids = cairn_grow(list->aids, &list->capacity, list->count + 1, sizeof aid);
    list->aids[list->count++] = aid;
    return true;
}

static bool read_row(void *list, struct cairn_table *table, struct cairn_error *error)
{
    struct cairn_aid_fields fields = {cairn_table_text(table, NAME), cairn_table_text(table, KIND),
                                      .entry = cairn_table_line(table)};
    return cairn_cell_degrees(table, LATITUDE, true, &fields.latitude_deg, error) &&
           cairn_cell_degrees(table, LONGITUDE, false, &fields.longitude_deg, error) &&
           cairn_table_quantity(table, HEIGHT, cairn_length_units, &fields.height_m, error) &&
           cairn_table_quantity(table, SIGMA, cairn_length_units, &fields.sigma_m, error) &&
           cairn_table_number(table, MMSI, &fields.mmsi, error) &&
           cairn_aid_list_add(list, &fields, error);
}

bool cairn_aid_list_load(const char *path, struct cairn_aid_list *list, struct cairn_error *error)
{
    static const struct cairn_table_layout LAYOUT = {COLUMNS, CAIRN_COUNT(COLUMNS), read_row};
    struct cairn_reader *reader = cairn_reader_open(path, error);
    if (!reader)
        return false;
    char start[256] = "";
    cairn_reader_read(reader, start, sizeof start - 1);
    cairn_reader_close(reader);

    bool json = *cairn_text_trim(start) == '{';
    list->entry_kind = json ? "feature" : "line";
    if (!(json ? cairn_aid_geojson_load(path, list, error)
               : cairn_table_load(path, &LAYOUT, list, error)))
        return false;
    return list->count || cairn_fail(error, "%s: the list has no aids", path);
}
