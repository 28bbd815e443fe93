/*
 * One `feed` of the site: a file that is read again when it changes, or an address that is polled.
 */
#ifndef CAIRN_IONOD_WEATHER_SOURCE_H
#define CAIRN_IONOD_WEATHER_SOURCE_H

#include "iono/weather.h"
#include "ionod/fetcher.h"
#include "node/node.h"

#include <sys/stat.h>

enum source_state {
    SOURCE_AWAITED,
    SOURCE_SOUND,
    SOURCE_UNREACHABLE,
    SOURCE_CHANGED, /* what it last gave was in no known format */
};

struct weather_source {
    /* For the owner to read. */
    char *name; /* without any credentials */
    enum source_state state;
    struct cairn_error trouble;
    struct cairn_weather weather; /* as it was last read without trouble */
    bool news;                    /* the above have changed; the owner clears it */

    struct cairn_node *node;
    const char *location;
    cairn_time refresh;
    struct cairn_timer *timer;
    const struct fetcher *fetcher;
    struct fetch *fetch;
    struct stat file;
    size_t damaged;
};

/* False only if it is a file that is not there. Close it either way. */
bool weather_source_open(struct weather_source *source, struct cairn_node *node,
                         const char *location, cairn_time refresh, struct cairn_error *error);
void weather_source_close(struct weather_source *source);

#endif
