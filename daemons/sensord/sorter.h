/*
 * Puts a file's records in time order, in bounded memory. Those of one time keep the file's order.
 * What does not fit goes into a temporary file as sorted runs, which are merged as they are taken.
 */
#ifndef CAIRN_SENSORD_SORTER_H
#define CAIRN_SENSORD_SORTER_H

#include "sensord/feed.h"

struct sorter;

struct sorter *sorter_create(void);
void sorter_destroy(struct sorter *sorter);

/* Offer every record, end, and then take them. */
void sorter_offer(struct sorter *sorter, const struct record *record);
void sorter_end(struct sorter *sorter);

/* The next record, built in the arena; false after the last, or after a fault. */
bool sorter_take(struct sorter *sorter, struct cairn_arena *arena, struct record *record);

/* The errno of what has gone wrong with the temporary file, or 0. */
int sorter_fault(const struct sorter *sorter);

/* The most memory that it has needed. */
size_t sorter_bytes(const struct sorter *sorter);

#endif
