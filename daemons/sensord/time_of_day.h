/* Dating the records of formats that have only the time of the UTC day. */
#ifndef CAIRN_SENSORD_TIME_OF_DAY_H
#define CAIRN_SENSORD_TIME_OF_DAY_H

#include "sensord/feed.h"

static inline cairn_time utc_midnight(cairn_time time)
{
    return cairn_time_from_unix(cairn_time_to_unix(time) / CAIRN_DAY * CAIRN_DAY);
}

/* The time nearest to `near` that is `time_s` into a day. */
static inline cairn_time time_of_day_near(cairn_time near, double time_s)
{
    return cairn_time_from_unix(
        cairn_time_nearest(cairn_time_to_unix(near), cairn_span(time_s), CAIRN_DAY));
}

/* A `date` with no time stands for its whole day, not for the 12 hours on each side of midnight. */
static inline cairn_time middle_of_date(const struct feed *feed, cairn_time reference)
{
    bool bare = cairn_section_has(feed->section, "date") && reference == utc_midnight(reference);
    return bare ? reference + CAIRN_DAY / 2 - 1 : reference;
}

#endif
