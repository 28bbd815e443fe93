/* The minute indices of scintillation receivers. */
#include "formats/index_table.h"
#include "node/fields.h"
#include "node/index_messages.h"
#include "sensord/format.h"

#include <stdlib.h>

struct decoder {
    struct feed *feed;
    struct cairn_index_reader *reader;
};

static void on_indices(void *context, const struct cairn_indices *indices)
{
    struct feed *feed = context;
    Cairn__V1__ReceiverIndices *message =
        CAIRN_MESSAGE(feed->arena, ReceiverIndices, RECEIVER_INDICES);
    message->satellites = cairn_indices_encode(indices, feed->arena);
    message->n_satellites = indices->count;
    feed_emit(feed, 0, "receiver-indices", indices->time, &message->base);
}

static void *create(struct feed *feed, struct cairn_error *error)
{
    (void)error;
    struct decoder *decoder = CAIRN_NEW(struct decoder);
    *decoder = (struct decoder){
        feed, cairn_index_reader_create(feed->format == &ismr_format, on_indices, feed->damage)};
    return decoder;
}

static bool recognise_ismr(const struct sample *sample)
{
    return cairn_ismr_recognise(sample->bytes, sample->size);
}

static bool recognise_table(const struct sample *sample)
{
    return cairn_index_table_recognise(sample->bytes, sample->size);
}

static bool decode(void *state, const char *bytes, size_t size, struct cairn_error *error)
{
    struct decoder *decoder = state;
    bool good = cairn_index_reader_feed(decoder->reader, bytes, size, error);
    if (decoder->feed->arrival)
        cairn_index_reader_flush(decoder->reader);
    return good;
}

static bool finish(void *state, struct cairn_error *error)
{
    struct decoder *decoder = state;
    if (!decoder->feed->cut)
        return cairn_index_reader_finish(decoder->reader, error);
    cairn_index_reader_flush(decoder->reader);
    return true;
}

static void destroy(void *state)
{
    cairn_index_reader_destroy(((struct decoder *)state)->reader);
    free(state);
}

const struct format ismr_format = {
    .name = "ISMR",
    .kinds = "station",
    .recognise = recognise_ismr,
    .create = create,
    .decode = decode,
    .finish = finish,
    .destroy = destroy,
};

const struct format index_table_format = {
    .name = "a table of scintillation indices",
    .kinds = "station",
    .recognise = recognise_table,
    .create = create,
    .decode = decode,
    .finish = finish,
    .destroy = destroy,
};
