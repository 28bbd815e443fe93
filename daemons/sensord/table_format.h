/* A format that is a table: it needs only a layout, and perhaps some state. */
#ifndef CAIRN_SENSORD_TABLE_FORMAT_H
#define CAIRN_SENSORD_TABLE_FORMAT_H

#include "formats/table.h"
#include "sensord/format.h"

/* What the layout's row function is given as its context. */
struct table_input {
    struct feed *feed;
    void *state; /* zeroed at first */
    struct cairn_table *table;
};

struct table_format {
    struct cairn_table_layout layout;
    size_t state_bytes;
    /* Gives out what is held: after each piece of a stream, and at any input's end. May be NULL. */
    void (*flush)(struct table_input *input, bool ended);
};

struct cairn_table_likeness table_format_compare(const struct sample *sample);

bool table_format_recognise(const struct sample *sample);
void *table_format_create(struct feed *feed, struct cairn_error *error);
bool table_format_decode(void *decoder, const char *bytes, size_t size, struct cairn_error *error);
bool table_format_finish(void *decoder, struct cairn_error *error);
void table_format_destroy(void *decoder);

/* The members of a struct format that read a struct table_format, all but `create`. */
#define TABLE_FORMAT(table)                                                                 \
    .detail = &(table), .recognise = table_format_recognise, .decode = table_format_decode, \
    .finish = table_format_finish, .destroy = table_format_destroy

#endif
