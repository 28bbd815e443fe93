/*
 * The site file: one INI file that describes a site to every program.
 *
 * Loading checks every value against the table of keys, so reading one cannot fail.
 */
#ifndef CAIRN_CORE_SITE_H
#define CAIRN_CORE_SITE_H

#include "core/error.h"
#include "core/timescale.h"
#include "core/vector.h"

#include <stddef.h>

/* A section's name is at most this long: it becomes part of a topic. */
#define CAIRN_NAME_LIMIT 63

struct cairn_site;
struct cairn_section; /* [kind name], or [kind] */

/* NULL, with the file, the line and the cause, at the first thing that is wrong. */
struct cairn_site *cairn_site_load(const char *path, struct cairn_error *error);
void cairn_site_destroy(struct cairn_site *site);

/*
 * Builds a site without a file: create it, add sections and set keys, then validate it. Relative
 * paths start at the folder of `path`, which may be NULL. `line` is for messages; 0 if none.
 */
struct cairn_site *cairn_site_create(const char *path);
struct cairn_section *cairn_site_add(struct cairn_site *site, const char *kind, const char *name,
                                     int line, struct cairn_error *error);
bool cairn_section_set(struct cairn_section *section, const char *key, const char *value, int line,
                       struct cairn_error *error);
bool cairn_site_validate(const struct cairn_site *site, struct cairn_error *error);

/*
 * Hides every named section but those in `names`, which has commas between them, from
 * cairn_site_next() and cairn_site_count(). Hidden sections can still be found by name.
 */
bool cairn_site_restrict(struct cairn_site *site, const char *names, struct cairn_error *error);

/* As it was given; NULL if the site has no file. */
const char *cairn_site_path(const struct cairn_site *site);

/* Whether a name can be part of a topic. */
bool cairn_name_check(const char *name, struct cairn_error *error);

/* The sections of a kind (NULL: of every kind) in file order: pass NULL, then the previous one. */
const struct cairn_section *cairn_site_next(const struct cairn_site *site, const char *kind,
                                            const struct cairn_section *previous);
#define CAIRN_EACH_SECTION(section, site, kind)      \
    for (const struct cairn_section *section = NULL; \
         (section = cairn_site_next(site, kind, section));)

size_t cairn_site_count(const struct cairn_site *site, const char *kind);

/* NULL if there is none. A kind that takes no name, such as "bus", is always there: pass NULL. */
const struct cairn_section *cairn_site_find(const struct cairn_site *site, const char *kind,
                                            const char *name);

const char *cairn_section_kind(const struct cairn_section *section);
const char *cairn_section_name(const struct cairn_section *section);

/* Whether the file gives the key. */
bool cairn_section_has(const struct cairn_section *section, const char *key);

/* The key's value, else its default, else NULL. A path is ready to open. */
const char *cairn_section_text(const struct cairn_section *section, const char *key);

/* The values of a repeatable key; NULL past the last. */
const char *cairn_section_item(const struct cairn_section *section, const char *key, size_t index);

/* NaN when there is neither a value nor a default. */
double cairn_section_number(const struct cairn_section *section, const char *key);
bool cairn_section_flag(const struct cairn_section *section, const char *key);

/* These three return false when there is neither a value nor a default. */
bool cairn_section_vector(const struct cairn_section *section, const char *key,
                          struct cairn_vec3 *vector);
bool cairn_section_date(const struct cairn_section *section, const char *key, cairn_time *time);
/* The section's `ecef` or `position`. */
bool cairn_section_place(const struct cairn_section *section, struct cairn_vec3 *ecef_m);

/*
 * Puts "file:line: [kind name]" before the error's text, and returns false. The line is that of
 * value number `index` of the key; or the section's, if the key is NULL or not given.
 */
bool cairn_section_blame(const struct cairn_section *section, const char *key, size_t index,
                         struct cairn_error *error);

#endif
