/* What a site file may say: the kinds of section, their keys, and what each key accepts. */
#ifndef CAIRN_CORE_SITE_KEYS_H
#define CAIRN_CORE_SITE_KEYS_H

#include "core/error.h"

#include <stddef.h>

enum cairn_key_type {
    CAIRN_KEY_TEXT,
    CAIRN_KEY_FILE,     /* a path, relative to the site file */
    CAIRN_KEY_PATH,     /* likewise; or an address, which is left as it is */
    CAIRN_KEY_NUMBER,   /* from `least` to `most` */
    CAIRN_KEY_WHOLE,    /* likewise, with no fraction */
    CAIRN_KEY_FLAG,     /* yes or no */
    CAIRN_KEY_CHOICE,   /* one of `choices` */
    CAIRN_KEY_CHOICES,  /* any of `choices`, with blanks or commas between them */
    CAIRN_KEY_VECTOR,   /* three numbers */
    CAIRN_KEY_ECEF,     /* X Y Z in metres, near the Earth's surface */
    CAIRN_KEY_POSITION, /* latitude and longitude in degrees, ellipsoidal height in metres */
    CAIRN_KEY_DATE,     /* ISO 8601 */
    CAIRN_KEY_SECTION,  /* the name of a section whose kind is `choices` */
};

struct cairn_key {
    const char *kinds; /* the kinds of section that take it, with blanks between; "*": all named */
    const char *name;
    enum cairn_key_type type;
    bool repeatable;
    const char *fallback; /* the default, as it would be typed */
    double least, most;
    const char *choices;
    /* Any further check, for values with a syntax of their own. */
    bool (*check)(const char *value, struct cairn_error *error);
};

/* The rest of an entry, after its name. `usual` is the default as it would be typed, or NULL. */
#define CAIRN_NUMBER(usual, from, to) \
    CAIRN_KEY_NUMBER, .fallback = (usual), .least = (from), .most = (to)
#define CAIRN_WHOLE(usual, from, to) \
    CAIRN_KEY_WHOLE, .fallback = (usual), .least = (from), .most = (to)

/* The keys, a table a subject. Each ends with an entry that has no name. */
extern const struct cairn_key cairn_common_keys[];
extern const struct cairn_key cairn_gnss_keys[];
extern const struct cairn_key cairn_rover_keys[];
extern const struct cairn_key cairn_broadcast_keys[];
extern const struct cairn_key cairn_iono_keys[];
extern const struct cairn_key cairn_radar_keys[];
extern const struct cairn_key cairn_fusion_keys[];
extern const struct cairn_key cairn_record_keys[];
extern const struct cairn_key cairn_web_keys[];

/* The kinds of section that take a name, and those that stand once without one. */
extern const char cairn_named_kinds[];
extern const char cairn_single_kinds[];

/* Walks all the keys: pass NULL, then the previous one. */
const struct cairn_key *cairn_key_next(const struct cairn_key *previous);

/* The key of that name in that kind of section, or NULL. */
const struct cairn_key *cairn_key_find(const char *kind, const char *name);

/* The key of that kind of section whose name is most like `name`. */
const struct cairn_key *cairn_key_nearest(const char *kind, const char *name);

/* Whether the key accepts the value; if not, says what it would accept. */
bool cairn_key_accepts(const struct cairn_key *key, const char *value, struct cairn_error *error);

/* The words that mean yes come first, and alternate with those that mean no. */
#define CAIRN_FLAG_WORDS "yes no true false on off 1 0"

#endif
