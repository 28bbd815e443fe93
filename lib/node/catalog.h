/* The kinds of topic that this build knows. The table is made from comments in the .proto files. */
#ifndef CAIRN_NODE_CATALOG_H
#define CAIRN_NODE_CATALOG_H

#include "node/node.h"

#define CAIRN_TOPIC_LIMIT 255

struct cairn_kind {
    const char *name;
    const ProtobufCMessageDescriptor *type;
    bool raw; /* sensor data rather than a result: printed only when asked for */
};

/* Ends with an entry that has no name. */
extern const struct cairn_kind cairn_catalog[];

/* The kind of a topic, or NULL. */
const struct cairn_kind *cairn_catalog_find(const char *topic);

/* Whether a topic of this kind can start with `prefix`. */
bool cairn_kind_matches(const struct cairn_kind *kind, const char *prefix);

/* What to unpack a topic's messages as: an Envelope, if its kind is not known. */
const ProtobufCMessageDescriptor *cairn_topic_type(const char *topic);

/* Describes a body from outside, which may be NULL. False unless its topic and header are sound. */
bool cairn_message_wrap(struct cairn_message *message, const char *topic,
                        const ProtobufCMessage *body);

#endif
