#include "core/site.h"

#include "core/geodesy.h"
#include "core/map.h"
#include "core/memory.h"
#include "core/site_keys.h"
#include "core/text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define KIND_LIMIT 15
#define SECTION_LIMIT 10000

struct value {
    char *text;
    int line;
};

/* A key that the section gives. */
struct setting {
    const struct cairn_key *key;
    struct value *values;
    size_t count, capacity;
};

struct cairn_section {
    struct cairn_site *site;
    struct cairn_section *next;
    char kind[KIND_LIMIT + 1];
    char name[CAIRN_NAME_LIMIT + 1];
    int line;
    struct setting *settings;
    size_t count, capacity;
    bool hidden;
};

struct cairn_site {
    char *path;
    struct cairn_map sections; /* by title */
    struct cairn_map lines; /* where each name was given; or "[ kind" for a section without one */
    struct cairn_section *first, *last;
};

struct title {
    char text[KIND_LIMIT + CAIRN_NAME_LIMIT + 3];
};

static struct title title_of(const char *kind, const char *name)
{
    struct title title;
    snprintf(title.text, sizeof title.text, "%s%s%s", kind, name && *name ? " " : "",
             name ? name : "");
    return title;
}

static struct cairn_section *obtain(struct cairn_site *site, const char *kind, const char *name)
{
    struct cairn_section *section =
        cairn_map_obtain(&site->sections, title_of(kind, name).text, sizeof *section);
    section->site = site;
    snprintf(section->kind, sizeof section->kind, "%s", kind);
    snprintf(section->name, sizeof section->name, "%s", name);
    return section;
}

struct cairn_site *cairn_site_create(const char *path)
{
    struct cairn_site *site = CAIRN_NEW(struct cairn_site);
    site->path = path ? cairn_format("%s", path) : NULL;

    char *kinds = cairn_format("%s", cairn_single_kinds);
    for (char *rest = kinds; rest;)
        obtain(site, strsep(&rest, " "), "");
    free(kinds);
    return site;
}

void cairn_site_destroy(struct cairn_site *site)
{
    if (!site)
        return;
    for (struct cairn_section *section = site->first; section; section = section->next) {
        for (size_t i = 0; i < section->count; i++) {
            for (size_t k = 0; k < section->settings[i].count; k++)
                free(section->settings[i].values[k].text);
            free(section->settings[i].values);
        }
        free(section->settings);
    }
    cairn_map_release(&site->sections);
    cairn_map_release(&site->lines);
    free(site->path);
    free(site);
}

const char *cairn_site_path(const struct cairn_site *site)
{
    return site->path;
}

bool cairn_name_check(const char *name, struct cairn_error *error)
{
    if (!*name)
        return cairn_fail(error, "the name is empty");
    if (strlen(name) > CAIRN_NAME_LIMIT)
        return cairn_fail(error, "a name is at most %d bytes long", CAIRN_NAME_LIMIT);
    for (const char *c = name; *c; c += cairn_text_utf8_length(c)) {
        if (!cairn_text_utf8_length(c))
            return cairn_fail(error, "the name is not in UTF-8: save the file as UTF-8");
        if ((unsigned char)*c < 0x80 && !isalnum((unsigned char)*c) && !strchr("-_.", *c))
            return cairn_fail(
                error, "the name '%s' may hold only letters, digits, '-', '_' and '.'", name);
    }
    return true;
}

static bool check_title(const char *kind, const char *name, struct cairn_error *error)
{
    if (cairn_text_choice(cairn_single_kinds, kind) >= 0)
        return !*name || cairn_fail(error, "[%s] takes no name", kind);
    if (cairn_text_choice(cairn_named_kinds, kind) < 0)
        return cairn_fail(error, "unknown kind of section '%s'; the kinds are: %s %s", kind,
                          cairn_single_kinds, cairn_named_kinds);
    if (!*name)
        return cairn_fail(error, "[%s] needs a name, as in [%s north]", kind, kind);
    return cairn_name_check(name, error);
}

struct cairn_section *cairn_site_add(struct cairn_site *site, const char *kind, const char *name,
                                     int line, struct cairn_error *error)
{
    name = name ? name : "";
    if (!check_title(kind, name, error))
        return NULL;

    char lower[KIND_LIMIT + 1] = "";
    for (size_t i = 0; i < KIND_LIMIT && kind[i]; i++)
        lower[i] = (char)tolower((unsigned char)kind[i]);

    /* Topics carry the name without the kind, so two sections cannot share one. */
    const struct title key = *name ? title_of(name, NULL) : title_of("[", lower);
    const int *earlier = cairn_map_find(&site->lines, key.text);
    if (earlier) {
        cairn_error_set(error, "'%s' is already the name of the section on line %d",
                        *name ? name : lower, *earlier);
        return NULL;
    }
    if (site->lines.count == SECTION_LIMIT) {
        cairn_error_set(error, "a site has at most %d sections", SECTION_LIMIT);
        return NULL;
    }
    *(int *)cairn_map_obtain(&site->lines, key.text, sizeof line) = line;

    struct cairn_section *section = obtain(site, lower, name);
    section->line = line;
    *(site->last ? &site->last->next : &site->first) = section;
    site->last = section;
    return section;
}

static struct setting *find_setting(const struct cairn_section *section, const char *key)
{
    for (size_t i = 0; i < section->count; i++)
        if (strcmp(section->settings[i].key->name, key) == 0)
            return &section->settings[i];
    return NULL;
}

static const struct value *find_value(const struct cairn_section *section, const char *key,
                                      size_t index)
{
    const struct setting *setting = find_setting(section, key);
    return setting && index < setting->count ? &setting->values[index] : NULL;
}

static char *resolve_path(const struct cairn_site *site, const char *value)
{
    /* An ipc:// address is a path too, unless it is in the abstract namespace. */
    int scheme = strncmp(value, "ipc://", 6) == 0 && value[6] != '@' ? 6 : 0;
    const char *path = value + scheme;
    const char *slash = site->path ? strrchr(site->path, '/') : NULL;
    if (!slash || path[0] == '/' || strstr(path, "://"))
        return cairn_format("%s", value);
    return cairn_format("%.*s%.*s/%s", scheme, value, (int)(slash - site->path), site->path, path);
}

bool cairn_section_set(struct cairn_section *section, const char *key, const char *value, int line,
                       struct cairn_error *error)
{
    const struct cairn_key *known = cairn_key_find(section->kind, key);
    if (!known)
        return cairn_fail(error, "unknown key '%s' in [%s]; did you mean '%s'?", key,
                          title_of(section->kind, section->name).text,
                          cairn_key_nearest(section->kind, key)->name);
    const struct value *earlier = find_value(section, known->name, 0);
    if (earlier && !known->repeatable)
        return earlier->line ? cairn_fail(error, "%s is already set on line %d", key, earlier->line)
                             : cairn_fail(error, "%s is given twice", key);
    if (!cairn_key_accepts(known, value, error))
        return cairn_fail_at(error, "%s", known->name);

    if (!earlier) {
        section->settings = cairn_grow(section->settings, &section->capacity, section->count + 1,
                                       sizeof *section->settings);
        section->settings[section->count++] = (struct setting){.key = known};
    }
    struct setting *setting = find_setting(section, known->name);
    bool is_path = known->type == CAIRN_KEY_FILE || known->type == CAIRN_KEY_PATH;
    setting->values = cairn_grow(setting->values, &setting->capacity, setting->count + 1,
                                 sizeof *setting->values);
    setting->values[setting->count++] = (struct value){
        is_path ? resolve_path(section->site, value) : cairn_format("%s", value), line};
    return true;
}

static bool validate_section(const struct cairn_section *section, struct cairn_error *error)
{
    if (cairn_section_has(section, "ecef") && cairn_section_has(section, "position")) {
        cairn_error_set(error, "give ecef or position, not both");
        return cairn_section_blame(section, "position", 0, error);
    }
    for (size_t i = 0; i < section->count; i++) {
        const struct cairn_key *key = section->settings[i].key;
        const char *name = section->settings[i].values->text;
        if (key->type != CAIRN_KEY_SECTION || cairn_site_find(section->site, key->choices, name))
            continue;
        cairn_error_set(error, "there is no section [%s %s]", key->choices, name);
        return cairn_section_blame(section, key->name, 0, error);
    }
    return true;
}

bool cairn_site_validate(const struct cairn_site *site, struct cairn_error *error)
{
    for (const struct cairn_section *section = site->first; section; section = section->next)
        if (!validate_section(section, error))
            return false;
    return true;
}

static bool reveal(struct cairn_site *site, const char *name, struct cairn_error *error)
{
    for (struct cairn_section *section = site->first; section; section = section->next)
        if (*name && strcmp(section->name, name) == 0) {
            section->hidden = false;
            return true;
        }
    return cairn_fail(error, "%s: there is no section named '%s'", site->path ? site->path : "site",
                      name);
}

bool cairn_site_restrict(struct cairn_site *site, const char *names, struct cairn_error *error)
{
    for (struct cairn_section *section = site->first; section; section = section->next)
        section->hidden = section->name[0] != '\0';
    char *copy = cairn_format("%s", names);
    bool good = true;
    for (char *rest = copy; good && rest;)
        good = reveal(site, cairn_text_trim(strsep(&rest, ",")), error);
    free(copy);
    return good;
}

const struct cairn_section *cairn_site_next(const struct cairn_site *site, const char *kind,
                                            const struct cairn_section *previous)
{
    const struct cairn_section *section = previous ? previous->next : site->first;
    while (section && (section->hidden || (kind && strcmp(section->kind, kind) != 0)))
        section = section->next;
    return section;
}

size_t cairn_site_count(const struct cairn_site *site, const char *kind)
{
    size_t count = 0;
    CAIRN_EACH_SECTION (section, site, kind)
        count++;
    return count;
}

const struct cairn_section *cairn_site_find(const struct cairn_site *site, const char *kind,
                                            const char *name)
{
    if (name && strlen(name) > CAIRN_NAME_LIMIT)
        return NULL;
    return cairn_map_find(&site->sections, title_of(kind, name).text);
}

const char *cairn_section_kind(const struct cairn_section *section)
{
    return section->kind;
}

const char *cairn_section_name(const struct cairn_section *section)
{
    return section->name;
}

bool cairn_section_has(const struct cairn_section *section, const char *key)
{
    return find_setting(section, key) != NULL;
}

const char *cairn_section_item(const struct cairn_section *section, const char *key, size_t index)
{
    const struct value *value = find_value(section, key, index);
    return value ? value->text : NULL;
}

const char *cairn_section_text(const struct cairn_section *section, const char *key)
{
    const char *value = cairn_section_item(section, key, 0);
    const struct cairn_key *known = value ? NULL : cairn_key_find(section->kind, key);
    return known ? known->fallback : value;
}

double cairn_section_number(const struct cairn_section *section, const char *key)
{
    const char *text = cairn_section_text(section, key);
    double value = 0;
    return text && cairn_text_number(text, &value) ? value : (double)NAN;
}

bool cairn_section_flag(const struct cairn_section *section, const char *key)
{
    const char *text = cairn_section_text(section, key);
    return text && cairn_text_choice(CAIRN_FLAG_WORDS, text) % 2 == 0;
}

bool cairn_section_vector(const struct cairn_section *section, const char *key,
                          struct cairn_vec3 *vector)
{
    const char *text = cairn_section_text(section, key);
    double v[3];
    if (!text || !cairn_text_numbers(text, v, 3))
        return false;
    *vector = (struct cairn_vec3){v[0], v[1], v[2]};
    return true;
}

bool cairn_section_date(const struct cairn_section *section, const char *key, cairn_time *time)
{
    const char *text = cairn_section_text(section, key);
    return text && cairn_time_parse(text, time);
}

bool cairn_section_place(const struct cairn_section *section, struct cairn_vec3 *ecef_m)
{
    struct cairn_vec3 v;
    if (!cairn_section_vector(section, "position", &v))
        return cairn_section_vector(section, "ecef", ecef_m);
    *ecef_m = cairn_geodetic_to_ecef(
        (struct cairn_geodetic){v.x * CAIRN_DEGREE, v.y * CAIRN_DEGREE, v.z});
    return true;
}

bool cairn_section_blame(const struct cairn_section *section, const char *key, size_t index,
                         struct cairn_error *error)
{
    const struct value *value = key ? find_value(section, key, index) : NULL;
    int line = value ? value->line : section->line;
    if (!section->site->path || !line)
        return false;
    return cairn_fail_at(error, "%s:%d: [%s]", section->site->path, line,
                         title_of(section->kind, section->name).text);
}
