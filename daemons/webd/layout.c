#include "webd/layout.h"

#include "core/memory.h"
#include "core/site_keys.h"
#include "formats/beacons.h"
#include "node/duties.h"
#include "report/markup.h"
#include "webd/buildings.h"

#include <stdlib.h>

struct listing {
    FILE *out;
    size_t count;
};

static void write_text(FILE *out, const char *before, const char *text)
{
    fprintf(out, "%s\"", before);
    cairn_markup_write(out, CAIRN_IN_JSON, text);
    putc('"', out);
}

static void write_beacon(void *context, const char *key, void *value)
{
    (void)key;
    struct listing *listing = context;
    const struct cairn_beacon *beacon = value;
    struct cairn_vec3 at_m = beacon->position_m;
    write_text(listing->out, listing->count++ ? ", {\"name\": " : "{\"name\": ", beacon->name);
    fprintf(listing->out, ", \"at_m\": [%.3f, %.3f, %.3f]}", at_m.x, at_m.y, at_m.z);
}

static bool write_beacons(FILE *out, const struct cairn_section *section, struct cairn_error *error)
{
    struct cairn_map beacons = {0};
    bool anchors = cairn_section_has(section, "anchors");
    bool good = (anchors ? cairn_anchors_load : cairn_transmitters_load)(section, &beacons, error);
    if (beacons.count) {
        fprintf(out, ", \"%s\": [", anchors ? "anchors" : "transmitters");
        cairn_map_each(&beacons, write_beacon, &(struct listing){out, 0});
        putc(']', out);
    }
    cairn_map_release(&beacons);
    return good;
}

static bool write_section(FILE *out, const struct cairn_section *section, struct cairn_error *error)
{
    static const char *const NUMBERS[] = {"sigma_phi_alarm_rad", "gradient_alarm_mm_km", "scan_s"};
    write_text(out, "{\"kind\": ", cairn_section_kind(section));
    write_text(out, ", \"name\": ", cairn_section_name(section));
    for (size_t i = 0; i < CAIRN_COUNT(NUMBERS); i++)
        if (cairn_key_find(cairn_section_kind(section), NUMBERS[i]))
            fprintf(out, ", \"%s\": %g", NUMBERS[i], cairn_section_number(section, NUMBERS[i]));
    bool good = write_beacons(out, section, error);
    fputs("}\n", out);
    return good;
}

static bool write_site(FILE *out, const struct cairn_site *site, struct cairn_error *error)
{
    const struct cairn_section *web = cairn_site_find(site, "web", NULL);
    write_text(out, "{\"title\": ", cairn_section_text(web, "title"));
    fputs(", \"daemons\": [", out);
    for (size_t i = 0; cairn_needed_daemon(site, i); i++)
        write_text(out, i ? ", " : "", cairn_needed_daemon(site, i));

    fputs("], \"sections\": [", out);
    size_t count = 0;
    CAIRN_EACH_SECTION (section, site, NULL) {
        if (!*cairn_section_name(section))
            continue;
        fputs(count++ ? "," : "", out);
        if (!write_section(out, section, error))
            return false;
    }

    fputs("], \"buildings\": [", out);
    const char *path = cairn_section_text(web, "buildings");
    if (path && !buildings_write(out, path, error))
        return cairn_section_blame(web, "buildings", 0, error);
    fputs("]}\n", out);
    return true;
}

char *layout_describe(const struct cairn_site *site, struct cairn_error *error)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = cairn_markup_open(&text, &size);
    bool good = write_site(out, site, error);
    fclose(out);
    if (good)
        return text;
    free(text);
    return NULL;
}
