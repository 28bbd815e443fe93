#include "sensord/feed.h"

#include "sensord/format.h"

#define REPORTS_LIMIT 10

void feed_record(struct feed *feed, struct record record)
{
    record.place = record.place ? record.place : feed->place;
    if (record.time <= 0 || record.time > CAIRN_TIME_LIMIT)
        cairn_damage_report(&feed->damage, record.place, "its time is out of range");
    else
        feed->take(feed, &record);
}

void feed_emit(struct feed *feed, size_t line, const char *kind, cairn_time time,
               ProtobufCMessage *body)
{
    feed_record(feed, (struct record){kind, cairn_section_name(feed->section), time, body, line});
}

bool feed_reference(struct feed *feed, cairn_time *near, struct cairn_error *error)
{
    *near = feed->reference ? feed->reference : feed->arrival;
    feed->wants_reference = !*near;
    return *near ||
           cairn_fail(error, "its times have no full date: set date = YYYY-MM-DD in the section");
}

bool feed_start(struct feed *feed, cairn_time *start, struct cairn_error *error)
{
    if (feed_reference(feed, start, error) || !feed->last_chance)
        return *start != 0;
    *start = cairn_time_from_utc(&(struct cairn_date){.year = 2000, .month = 1, .day = 1});
    return true;
}

void feed_log_damage(const struct feed *feed, const char *input, size_t place, const char *cause,
                     size_t count)
{
    if (count <= REPORTS_LIMIT)
        cairn_log(feed->log, CAIRN_WARNING, "%s:%s%zu: skipped a damaged record: %s%s", input,
                  feed->format->binary ? " byte " : "", place, cause,
                  count == REPORTS_LIMIT ? " (any more are only counted)" : "");
}
