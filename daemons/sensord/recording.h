/* An input that is a file: its records, one at a time, in time order. */
#ifndef CAIRN_SENSORD_RECORDING_H
#define CAIRN_SENSORD_RECORDING_H

#include "sensord/format.h"

struct recording;

/*
 * Reads as far as the first record; NULL if there is none. Damaged records, and a fault that ends
 * the file after that, go to the log. `feed` gives the section and what is known of the date;
 * on failure its `wants_reference` says whether a date would help.
 */
struct recording *recording_open(const char *path, struct feed *feed, const struct cairn_log *log,
                                 struct cairn_error *error);
void recording_close(struct recording *recording);

const struct format *recording_format(const struct recording *recording);

/* The time of the next record, or CAIRN_NEVER. */
cairn_time recording_due(const struct recording *recording);

/* Publishes the next record. */
void recording_play(struct recording *recording, struct cairn_node *node);

/* Roughly the memory that it holds. */
size_t recording_bytes(const struct recording *recording);

/* Before any record is played: gives up its memory and its file until the first is due. */
void recording_park(struct recording *recording);

void recording_summarise(const struct recording *recording);

#endif
