/* A map from strings to blocks of memory that it owns, on the C library's balanced tree. */
#ifndef CAIRN_CORE_MAP_H
#define CAIRN_CORE_MAP_H

#include <stddef.h>

/* A zeroed map is empty and ready. */
struct cairn_map {
    void *root;
    size_t count;
};

/* The key's value, or NULL. */
void *cairn_map_find(const struct cairn_map *map, const char *key);

/* The key's value, added as `size` zeroed bytes if it is new. Values never move. */
void *cairn_map_obtain(struct cairn_map *map, const char *key, size_t size);

void cairn_map_remove(struct cairn_map *map, const char *key);

/* Calls `visit` in key order. It must not add or remove keys. */
void cairn_map_each(const struct cairn_map *map,
                    void (*visit)(void *context, const char *key, void *value), void *context);

/* The same for the keys that start with `prefix`, in a time that does not depend on the others. */
void cairn_map_each_under(const struct cairn_map *map, const char *prefix,
                          void (*visit)(void *context, const char *key, void *value),
                          void *context);

void cairn_map_release(struct cairn_map *map);

#endif
