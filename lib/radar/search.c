#include "radar/search.h"

#include "core/memory.h"

#include <stdlib.h>
#include <string.h>

/* Ten scans are enough in light clutter; in heavy clutter echoes need more to stand out. */
#define LOOK_EVERY_SCANS 10
#define KEPT_SCANS 40
_Static_assert(KEPT_SCANS + LOOK_EVERY_SCANS <= CAIRN_ECHO_SCANS, "each scan has a bit");
#define KEPT_PLOTS 400000

void cairn_search_release(struct cairn_search *search)
{
    free(search->blips);
    free(search->echoes);
    free(search->found);
}

void cairn_search_add(struct cairn_search *search, struct cairn_polar plot)
{
    if (search->count - search->scan_start == CAIRN_SCAN_PLOT_LIMIT)
        return;
    if (search->count == search->capacity)
        search->blips =
            cairn_grow(search->blips, &search->capacity, search->count + 1, sizeof *search->blips);
    search->blips[search->count++] = (struct cairn_blip){
        (float)plot.range_m, (float)cairn_azimuth(plot.azimuth_rad), search->scan};
}

bool cairn_search_end_scan(struct cairn_search *search)
{
    search->scan_start = search->count;
    return (++search->scan - search->first_scan) % LOOK_EVERY_SCANS == 0;
}

void cairn_search_forget(struct cairn_search *search)
{
    search->count = search->scan_start = 0;
    search->first_scan = search->scan = 0;
}

static void make_room(struct cairn_search *search)
{
    while (search->scan - search->first_scan >= KEPT_SCANS || search->count > KEPT_PLOTS) {
        size_t old = 0;
        while (old < search->count &&
               search->blips[old].scan - search->first_scan < LOOK_EVERY_SCANS)
            old++;
        search->first_scan += LOOK_EVERY_SCANS;
        search->scan_start = search->count -= old;
        if (old)
            memmove(search->blips, search->blips + old, search->count * sizeof *search->blips);
    }
}

struct cairn_match cairn_search_look(struct cairn_search *search, struct cairn_watches watches,
                                     const struct cairn_radar *radar)
{
    if (!search->echoes)
        search->echoes = cairn_alloc(CAIRN_ECHO_LIMIT, sizeof *search->echoes);
    size_t echoes = cairn_echoes_find(radar, search->blips, search->count, search->first_scan,
                                      search->scan - search->first_scan, search->echoes);
    make_room(search);

    struct cairn_landmark *aids = cairn_alloc(watches.count + 1, sizeof *aids);
    const struct cairn_echo **found = cairn_alloc(watches.count + 1, sizeof(void *));
    size_t count = 0;
    for (size_t i = 0; i < watches.count; i++)
        if (watches.items[i].state >= CAIRN_WATCH_SOUGHT)
            aids[count++] = watches.items[i].reference;
    struct cairn_match match = cairn_match_find(radar, aids, count, search->echoes, echoes, found);
    free(aids);

    /* From the order of the aids that were sought to that of the watches. */
    for (size_t i = watches.count; i-- > 0;)
        found[i] = watches.items[i].state >= CAIRN_WATCH_SOUGHT ? found[--count] : NULL;
    free(search->found);
    search->found = found;
    return match;
}
