#include "sensord/table_format.h"

#include <stdlib.h>

struct cairn_table_likeness table_format_compare(const struct sample *sample)
{
    const struct table_format *format = sample->format->detail;
    return cairn_table_compare(&format->layout, sample->bytes, sample->size);
}

bool table_format_recognise(const struct sample *sample)
{
    return table_format_compare(sample).found;
}

static bool reference(void *feed, bool from_start, cairn_time *time, struct cairn_error *error)
{
    return from_start ? feed_start(feed, time, error) : feed_reference(feed, time, error);
}

void *table_format_create(struct feed *feed, struct cairn_error *error)
{
    (void)error;
    const struct table_format *format = feed->format->detail;
    struct cairn_table_clock clock = {reference, feed, .live = feed->arrival && !feed->reference};
    struct table_input *input = CAIRN_NEW(struct table_input);
    *input = (struct table_input){feed, cairn_alloc(1, format->state_bytes),
                                  cairn_table_create(&format->layout, input, feed->damage, clock)};
    return input;
}

static void flush(struct table_input *input, bool ended)
{
    const struct table_format *format = input->feed->format->detail;
    if (format->flush && (ended || input->feed->arrival))
        format->flush(input, ended);
}

bool table_format_decode(void *decoder, const char *bytes, size_t size, struct cairn_error *error)
{
    struct table_input *input = decoder;
    bool good = cairn_table_feed(input->table, bytes, size, error);
    flush(input, !good);
    return good;
}

/* A number that is cut short is still a number, so a row that was cut off is not read. */
bool table_format_finish(void *decoder, struct cairn_error *error)
{
    struct table_input *input = decoder;
    bool good = input->feed->cut || cairn_table_finish(input->table, error);
    flush(input, true);
    return good;
}

void table_format_destroy(void *decoder)
{
    struct table_input *input = decoder;
    cairn_table_destroy(input->table);
    free(input->state);
    free(input);
}
