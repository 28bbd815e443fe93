/* Fields of protobuf-c messages. In C an absent number is NaN; on the bus it is an empty oneof. */
#ifndef CAIRN_NODE_FIELDS_H
#define CAIRN_NODE_FIELDS_H

#include "cairn/v1/header.pb-c.h"
#include "core/memory.h"
#include "core/vector.h"

/* For a double `field` declared alone in `oneof optional_<field>`. NaN or infinity is absent. */
#define CAIRN_SET(message, field, value) \
    cairn_set_optional(&(message)->base, &(message)->field, value)
#define CAIRN_GET(message, field)                                                        \
    ((message)->optional_##field##_case && isfinite((message)->field) ? (message)->field \
                                                                      : (double)NAN)

void cairn_set_optional(ProtobufCMessage *message, double *field, double value);

/* For a repeated double `field` that holds three values or none. */
#define CAIRN_SET_VEC3(message, field, vector, arena) \
    ((message)->n_##field = 3, (message)->field = cairn_vec3_to_array(vector, arena))
#define CAIRN_GET_VEC3(message, field, vector) \
    cairn_vec3_from_array((message)->field, (message)->n_##field, vector)

double *cairn_vec3_to_array(struct cairn_vec3 vector, struct cairn_arena *arena);

/* False, leaving `vector` as it is, unless there are three finite values. */
bool cairn_vec3_from_array(const double *values, size_t count, struct cairn_vec3 *vector);

/* An empty message in the arena: CAIRN_MESSAGE(arena, Correction, CORRECTION). */
#define CAIRN_MESSAGE(arena, Type, TYPE)                                      \
    __extension__({                                                           \
        Cairn__V1__##Type *made_ = CAIRN_ARENA_NEW(arena, Cairn__V1__##Type); \
        *made_ = (Cairn__V1__##Type)CAIRN__V1__##TYPE##__INIT;                \
        made_;                                                                \
    })

/* Room for the pointers of a repeated message or string field. */
#define CAIRN_LIST(arena, count) cairn_arena_alloc(arena, count, sizeof(void *))

/* Where the message keeps its header; NULL if its field 1 is not a Header. */
Cairn__V1__Header **cairn_message_header(const ProtobufCMessage *message);

/* The message's bytes, in the arena. */
uint8_t *cairn_message_pack(const ProtobufCMessage *message, struct cairn_arena *arena,
                            size_t *size);

/* The message, in the arena; NULL if the bytes are not one of that type. */
ProtobufCMessage *cairn_message_unpack(const ProtobufCMessageDescriptor *type, const void *bytes,
                                       size_t size, struct cairn_arena *arena);

/* The name of an enum's value, or "UNKNOWN". */
const char *cairn_enum_name(const ProtobufCEnumDescriptor *type, int value);

#endif
