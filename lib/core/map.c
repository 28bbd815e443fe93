#include "core/map.h"

#include "core/memory.h"
#include "core/text.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

/* The key's text follows the value, in the same allocation. */
struct pair {
    const char *key;
    max_align_t value[];
};

struct walk {
    void (*visit)(void *context, const char *key, void *value);
    void *context;
};

struct search {
    const char *key;
    struct pair **next;
};

static int compare(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static struct pair *find(const struct cairn_map *map, const char *key)
{
    struct pair **found = tfind(&key, &map->root, compare);
    return found ? *found : NULL;
}

void *cairn_map_find(const struct cairn_map *map, const char *key)
{
    struct pair *pair = find(map, key);
    return pair ? pair->value : NULL;
}

void *cairn_map_obtain(struct cairn_map *map, const char *key, size_t size)
{
    struct pair *pair = find(map, key);
    if (pair)
        return pair->value;

    size_t key_size = strlen(key) + 1;
    pair = cairn_alloc(1, sizeof *pair + size + key_size);
    pair->key = memcpy((char *)pair->value + size, key, key_size);
    if (!tsearch(pair, &map->root, compare))
        abort();
    map->count++;
    return pair->value;
}

void cairn_map_remove(struct cairn_map *map, const char *key)
{
    struct pair *pair = find(map, key);
    if (!pair)
        return;
    tdelete(pair, &map->root, compare);
    free(pair);
    map->count--;
}

static void step(const void *node, VISIT order, void *closure)
{
    const struct walk *walk = closure;
    struct pair *pair = *(struct pair *const *)node;
    if (order == postorder || order == leaf)
        walk->visit(walk->context, pair->key, pair->value);
}

void cairn_map_each(const struct cairn_map *map,
                    void (*visit)(void *context, const char *key, void *value), void *context)
{
    struct walk walk = {visit, context};
    twalk_r(map->root, step, &walk);
}

/*
 * It never matches, so a search goes down to a leaf; the last greater key on the way is the next.
 */
static int pass_by(const void *wanted, const void *pair)
{
    const struct search *search = wanted;
    if (compare(search, pair) >= 0)
        return 1;
    *search->next = (struct pair *)pair;
    return -1;
}

static struct pair *find_next(const struct cairn_map *map, const char *key)
{
    struct pair *next = NULL;
    tfind(&(struct search){key, &next}, &map->root, pass_by);
    return next;
}

void cairn_map_each_under(const struct cairn_map *map, const char *prefix,
                          void (*visit)(void *context, const char *key, void *value), void *context)
{
    struct pair *pair = find(map, prefix);
    for (pair = pair ? pair : find_next(map, prefix); pair && cairn_text_starts(pair->key, prefix);
         pair = find_next(map, pair->key))
        visit(context, pair->key, pair->value);
}

void cairn_map_release(struct cairn_map *map)
{
    tdestroy(map->root, free);
    *map = (struct cairn_map){0};
}
