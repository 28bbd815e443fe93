#include "node/fields.h"

#include <string.h>

void cairn_set_optional(ProtobufCMessage *message, double *field, double value)
{
    const ProtobufCMessageDescriptor *type = message->descriptor;
    size_t offset = (size_t)((char *)field - (char *)message);
    *field = isfinite(value) ? value : 0;
    for (const ProtobufCFieldDescriptor *f = type->fields; f < type->fields + type->n_fields; f++)
        if (f->offset == offset) {
            *(uint32_t *)((char *)message + f->quantifier_offset) = isfinite(value) ? f->id : 0;
            return;
        }
}

double *cairn_vec3_to_array(struct cairn_vec3 vector, struct cairn_arena *arena)
{
    double *values = cairn_arena_alloc(arena, 3, sizeof *values);
    values[0] = vector.x;
    values[1] = vector.y;
    values[2] = vector.z;
    return values;
}

bool cairn_vec3_from_array(const double *values, size_t count, struct cairn_vec3 *vector)
{
    if (count != 3 || !isfinite(values[0] + values[1] + values[2]))
        return false;
    *vector = (struct cairn_vec3){values[0], values[1], values[2]};
    return true;
}

Cairn__V1__Header **cairn_message_header(const ProtobufCMessage *message)
{
    const ProtobufCFieldDescriptor *first = message->descriptor->fields;
    if (!first || first->id != 1 || first->descriptor != &cairn__v1__header__descriptor)
        return NULL;
    return (Cairn__V1__Header **)((char *)message + first->offset);
}

uint8_t *cairn_message_pack(const ProtobufCMessage *message, struct cairn_arena *arena,
                            size_t *size)
{
    uint8_t *bytes = cairn_arena_alloc(arena, protobuf_c_message_get_packed_size(message), 1);
    *size = protobuf_c_message_pack(message, bytes);
    return bytes;
}

static void *allocate(void *arena, size_t size)
{
    return cairn_arena_alloc(arena, size, 1);
}

static void leave(void *arena, void *memory)
{
    (void)arena;
    (void)memory;
}

ProtobufCMessage *cairn_message_unpack(const ProtobufCMessageDescriptor *type, const void *bytes,
                                       size_t size, struct cairn_arena *arena)
{
    ProtobufCAllocator allocator = {allocate, leave, arena};
    return protobuf_c_message_unpack(type, &allocator, size, bytes);
}

const char *cairn_enum_name(const ProtobufCEnumDescriptor *type, int value)
{
    const ProtobufCEnumValue *known = protobuf_c_enum_descriptor_get_value(type, value);
    return known ? known->name : "UNKNOWN";
}
