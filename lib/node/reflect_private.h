/* Reading a message's fields by their descriptors: what the renderers share. */
#ifndef CAIRN_NODE_REFLECT_PRIVATE_H
#define CAIRN_NODE_REFLECT_PRIVATE_H

#include "node/render.h"

#define CAIRN_EACH_FIELD(field, type)                            \
    for (const ProtobufCFieldDescriptor *field = (type)->fields; \
         (field) < (type)->fields + (type)->n_fields; (field)++)

/* How many values the field holds: 0 if it is absent or the message is NULL. */
size_t cairn_field_count(const ProtobufCMessage *message, const ProtobufCFieldDescriptor *field);

/* Where value number `index` is. For a message or a string, that is where its pointer is. */
const void *cairn_field_value(const ProtobufCMessage *message,
                              const ProtobufCFieldDescriptor *field, size_t index);

bool cairn_field_is_header(const ProtobufCFieldDescriptor *field);

struct cairn_scalar {
    const char *text; /* a string, or an enum's name; else NULL, and see `literal` */
    char literal[40]; /* a number, true or false; empty for NaN, infinity and bytes */
};

/* A value that is not a message. A double has as many digits as it takes to read it back. */
struct cairn_scalar cairn_field_scalar(const ProtobufCFieldDescriptor *field, const void *value);

/* The value of a field of bytes, in hexadecimal. */
void cairn_render_bytes(FILE *out, const ProtobufCBinaryData *bytes);

/* Seconds since the GPS epoch, exactly. */
void cairn_render_gps_seconds(FILE *out, cairn_time time);

#endif
