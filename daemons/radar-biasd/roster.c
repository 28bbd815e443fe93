#include "radar-biasd/roster.h"

#include "core/memory.h"
#include "core/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define NEAREST_M 20.0  /* nearer than this over the ground, an aid has no useful azimuth */
#define SAME_AID_M 50.0 /* an AIS report this near a listed aid is about that aid */

static double setting(const struct roster *roster, const char *key)
{
    return cairn_section_number(roster->section, key);
}

static double ground_distance_m(struct cairn_geodetic a, struct cairn_geodetic b)
{
    a.height_m = b.height_m = 0;
    return cairn_vec3_distance(cairn_geodetic_to_ecef(a), cairn_geodetic_to_ecef(b));
}

static bool in_range(const struct roster *roster, struct cairn_geodetic place)
{
    double distance_m = ground_distance_m(roster->antenna.place, place);
    return distance_m >= NEAREST_M && distance_m <= setting(roster, "max_range_m");
}

static bool is_called(const struct cairn_aton *aid, const char *name)
{
    double mmsi = 0;
    return strcasecmp(name, aid->name) == 0 ||
           (aid->mmsi && cairn_text_number(name, &mmsi) && mmsi == aid->mmsi);
}

static bool is_named_in(const struct roster *roster, const char *key, const struct cairn_aton *aid)
{
    const char *name = NULL;
    for (size_t i = 0; (name = cairn_section_item(roster->section, key, i)); i++)
        if (is_called(aid, name))
            return true;
    return false;
}

static bool allows(const struct roster *roster, const char *kind)
{
    const char *allowed = cairn_section_text(roster->section, "allow_aids");
    return allowed && strcasestr(allowed, kind);
}

static Cairn__V1__RadarAid__State bar_of(const struct roster *roster, const struct cairn_aton *aid)
{
    if (is_named_in(roster, "ignore_aid", aid) || !in_range(roster, aid->place))
        return AID_STATE(IGNORED);
    if (aid->off_position && !allows(roster, "off-position"))
        return AID_STATE(OFF_POSITION);
    if (is_named_in(roster, "use_aid", aid))
        return AID_STATE(SOUGHT);
    if (aid->is_virtual)
        return allows(roster, "virtual") ? AID_STATE(SOUGHT) : AID_STATE(VIRTUAL);
    return aid->floating && !allows(roster, "floating") ? AID_STATE(FLOATING) : AID_STATE(SOUGHT);
}

static double sigma_of(const struct roster *roster, const struct roster_entry *entry)
{
    if (isfinite(entry->aid.sigma_m))
        return entry->aid.sigma_m;
    return fmax(setting(roster, entry->listed ? "aid_sigma_m" : "ais_sigma_m"),
                entry->aid.floating ? setting(roster, "floating_sigma_m") : 0);
}

static void tell_calibrator(struct roster *roster, struct roster_entry *entry)
{
    entry->place = cairn_polar_of(&roster->antenna, entry->aid.place);
    entry->bar = bar_of(roster, &entry->aid);
    struct cairn_landmark reference = {entry->place, sigma_of(roster, entry), entry->aid.floating,
                                       entry->listed ||
                                           is_named_in(roster, "use_aid", &entry->aid)};
    cairn_radar_calibrator_set_aid(roster->calibrator, (size_t)(entry - roster->entries),
                                   entry->bar == AID_STATE(SOUGHT) ? &reference : NULL);
}

struct named {
    size_t index;
    unsigned likes; /* later aids of the same name */
};

const struct roster_entry *roster_find(const struct roster *roster, const char *name)
{
    const struct named *named = cairn_map_find(&roster->names, name);
    return named ? &roster->entries[named->index] : NULL;
}

static void enter(struct roster *roster, const struct cairn_aton *aid, bool listed)
{
    struct roster_entry entry = {*aid, .listed = listed, .heard = !listed};
    struct named *first = cairn_map_find(&roster->names, aid->name);
    while (first && roster_find(roster, entry.aid.name))
        snprintf(entry.aid.name, sizeof entry.aid.name, "%.80s (%u)", aid->name,
                 ++first->likes + 1);
    *(struct named *)cairn_map_obtain(&roster->names, entry.aid.name, sizeof *first) =
        (struct named){.index = roster->count};
    roster->entries =
        cairn_grow(roster->entries, &roster->capacity, roster->count + 1, sizeof entry);
    roster->entries[roster->count] = entry;
    tell_calibrator(roster, &roster->entries[roster->count++]);
}

void roster_release(struct roster *roster)
{
    cairn_map_release(&roster->names);
    free(roster->entries);
}

/* The list */

static bool fits_swapped(const struct roster *roster, const struct cairn_aton *aid)
{
    struct cairn_geodetic place = aid->place;
    return fabs(place.longitude_rad) <= CAIRN_PI / 2 &&
           in_range(roster, (struct cairn_geodetic){place.longitude_rad, place.latitude_rad, 0});
}

static bool explain_none(const struct roster *roster, const struct cairn_aid_list *list,
                         struct cairn_error *error)
{
    const struct cairn_aton *nearest = list->aids;
    double nearest_m = HUGE_VAL;
    for (const struct cairn_aton *aid = list->aids; aid < list->aids + list->count; aid++) {
        if (fits_swapped(roster, aid))
            return cairn_fail(error,
                              "no aid is within range, but '%s' would be with its latitude and "
                              "longitude swapped: they are swapped here or in the radar's position",
                              aid->name);
        double distance_m = ground_distance_m(roster->antenna.place, aid->place);
        if (distance_m < nearest_m) {
            nearest_m = distance_m;
            nearest = aid;
        }
    }
    return cairn_fail(
        error,
        "no aid is within range, from %g m to max_range_m = %g: the nearest, '%s', is "
        "%.1f km from the radar",
        NEAREST_M, setting(roster, "max_range_m"), nearest->name, nearest_m / 1000);
}

static bool enter_list(struct roster *roster, const struct cairn_aid_list *list, const char *path,
                       struct cairn_error *error)
{
    const struct cairn_aton *swapped = NULL;
    for (const struct cairn_aton *aid = list->aids; aid < list->aids + list->count; aid++) {
        if (!in_range(roster, aid->place))
            swapped = !swapped && fits_swapped(roster, aid) ? aid : swapped;
        else if (roster->count < ROSTER_LIMIT)
            enter(roster, aid, true);
        else
            return cairn_fail(error, "more than %d aids are within range: reduce max_range_m",
                              ROSTER_LIMIT);
    }
    if (!roster->count)
        return explain_none(roster, list, error);
    if (swapped)
        cairn_log(roster->log, CAIRN_WARNING,
                  "%s: %s %zu: '%s' is out of range: are its latitude and longitude swapped?", path,
                  list->entry_kind, swapped->entry, swapped->name);
    return true;
}

static void warn_of_unlisted(const struct roster *roster, const char *key)
{
    const char *name = NULL;
    for (size_t k = 0; (name = cairn_section_item(roster->section, key, k)); k++) {
        size_t i = 0;
        while (i < roster->count && !is_called(&roster->entries[i].aid, name))
            i++;
        if (i == roster->count)
            cairn_log(roster->log, CAIRN_WARNING,
                      "%s: %s: no listed aid within range is called '%s'; it has no effect unless "
                      "AIS reports one",
                      cairn_section_name(roster->section), key, name);
    }
}

bool roster_load(struct roster *roster, struct cairn_error *error)
{
    const char *path = cairn_section_text(roster->section, "atons");
    struct cairn_aid_list list = {0};
    bool good =
        !path || (cairn_aid_list_load(path, &list, error) &&
                  (enter_list(roster, &list, path, error) || cairn_fail_in_file(error, path)));
    free(list.aids);
    if (good && path) {
        warn_of_unlisted(roster, "use_aid");
        warn_of_unlisted(roster, "ignore_aid");
    }
    return good || cairn_section_blame(roster->section, "atons", 0, error);
}

/* AIS */

static struct roster_entry *entry_for(struct roster *roster, const struct cairn_aton *aid)
{
    for (size_t i = 0; i < roster->count; i++)
        if (roster->entries[i].aid.mmsi == aid->mmsi)
            return &roster->entries[i];
    if (aid->is_virtual || !in_range(roster, aid->place))
        return NULL;
    struct roster_entry *nearest = NULL;
    double nearest_m = SAME_AID_M;
    for (size_t i = 0; i < roster->count; i++) {
        struct roster_entry *entry = &roster->entries[i];
        double distance_m = ground_distance_m(entry->aid.place, aid->place);
        if (!entry->aid.mmsi && distance_m < nearest_m) {
            nearest_m = distance_m;
            nearest = entry;
        }
    }
    return nearest;
}

/*
 * The list is believed about where an aid is and what it is; AIS about whether it is still there.
 */
static void update(struct roster *roster, struct roster_entry *entry, const struct cairn_aton *aid)
{
    bool changed = false;
    entry->heard = true;
    entry->aid.mmsi = aid->mmsi;
    entry->aid.off_position = aid->off_position;
    if (!entry->listed) {
        bool moved = ground_distance_m(entry->aid.place, aid->place) > 2 * sigma_of(roster, entry);
        changed = moved || entry->aid.floating != aid->floating;
        entry->aid.place = moved ? aid->place : entry->aid.place;
        entry->aid.floating = aid->floating;
        entry->aid.is_virtual = aid->is_virtual;
    }
    if (changed || bar_of(roster, &entry->aid) != entry->bar)
        tell_calibrator(roster, entry);
}

void roster_hear(struct roster *roster, const struct cairn_aton *aid)
{
    struct roster_entry *entry = entry_for(roster, aid);
    if (entry) {
        update(roster, entry, aid);
    } else if (in_range(roster, aid->place) && roster->count < ROSTER_LIMIT) {
        enter(roster, aid, false);
    } else if (in_range(roster, aid->place) && !roster->overflowed) {
        roster->overflowed = true;
        cairn_log(roster->log, CAIRN_WARNING, "%s: %d aids are within range; any more are ignored",
                  cairn_section_name(roster->section), ROSTER_LIMIT);
    }
}

bool roster_has_heard(const struct roster *roster, uint32_t mmsi)
{
    for (size_t i = 0; i < roster->count; i++)
        if (roster->entries[i].heard && roster->entries[i].aid.mmsi == mmsi)
            return true;
    return false;
}
