/*
 * One file or stream, as its format sees it: where its records go, and what is known of its date.
 */
#ifndef CAIRN_SENSORD_FEED_H
#define CAIRN_SENSORD_FEED_H

#include "core/memory.h"
#include "formats/damage.h"
#include "node/node.h"

/* A message that has been decoded. `name` and `body` must be in the feed's arena or outlive it. */
struct record {
    const char *kind, *name;
    cairn_time time;
    ProtobufCMessage *body;
    size_t place; /* its line; 0 if the format does not know it */
};

struct feed {
    const struct cairn_section *section;
    const struct format *format;
    struct cairn_arena *arena;   /* for the messages that are emitted; it is reset between feeds */
    struct cairn_damage damage;  /* its context is the feed */
    const struct cairn_log *log; /* for what is worth a warning but is not damage */
    void (*take)(struct feed *feed, const struct record *record);

    cairn_time arrival; /* for a stream: when the bytes being decoded arrived. 0 for a file */
    size_t place;       /* for a file: the line or byte up to which it has been read */
    bool cut;           /* it has ended by accident, so its last record may not be whole */

    /* Read these through feed_reference() and feed_start(). */
    cairn_time reference;
    bool wants_reference, last_chance;
};

/* Hands a record on, unless its time is out of range. */
void feed_record(struct feed *feed, struct record record);

/* The same for a record on "kind/<section>". */
void feed_emit(struct feed *feed, size_t line, const char *kind, cairn_time time,
               ProtobufCMessage *body);

/*
 * A time near the data's, for a format that has no full date: the section's `date`, a stream's
 * arrival, or the start of the other inputs. If it fails, so must the input; sensord tries again
 * when it has opened the others, unless the file has already given a record.
 */
bool feed_reference(struct feed *feed, cairn_time *near, struct cairn_error *error);

/* The same for times that count from the recording's start; with no date, that is 2000-01-01. */
bool feed_start(struct feed *feed, cairn_time *start, struct cairn_error *error);

/* Logs an input's damaged record number `count`, if it is among the first few. */
void feed_log_damage(const struct feed *feed, const char *input, size_t place, const char *cause,
                     size_t count);

#endif
