#include "node/reflect_private.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static size_t value_size(const ProtobufCFieldDescriptor *field)
{
    switch (field->type) {
    case PROTOBUF_C_TYPE_INT64:
    case PROTOBUF_C_TYPE_SINT64:
    case PROTOBUF_C_TYPE_SFIXED64:
    case PROTOBUF_C_TYPE_UINT64:
    case PROTOBUF_C_TYPE_FIXED64:
    case PROTOBUF_C_TYPE_DOUBLE:
        return 8;
    case PROTOBUF_C_TYPE_STRING:
    case PROTOBUF_C_TYPE_MESSAGE:
        return sizeof(void *);
    case PROTOBUF_C_TYPE_BYTES:
        return sizeof(ProtobufCBinaryData);
    default:
        return 4;
    }
}

size_t cairn_field_count(const ProtobufCMessage *message, const ProtobufCFieldDescriptor *field)
{
    if (!message)
        return 0;
    const void *quantifier = (const char *)message + field->quantifier_offset;
    if (field->label == PROTOBUF_C_LABEL_REPEATED)
        return *(const size_t *)quantifier;
    if ((field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF) && *(const uint32_t *)quantifier != field->id)
        return 0;
    if (field->type == PROTOBUF_C_TYPE_MESSAGE || field->type == PROTOBUF_C_TYPE_STRING)
        return *(void *const *)cairn_field_value(message, field, 0) != NULL;
    return 1;
}

const void *cairn_field_value(const ProtobufCMessage *message,
                              const ProtobufCFieldDescriptor *field, size_t index)
{
    const void *member = (const char *)message + field->offset;
    if (field->label != PROTOBUF_C_LABEL_REPEATED)
        return member;
    return *(const char *const *)member + index * value_size(field);
}

bool cairn_field_is_header(const ProtobufCFieldDescriptor *field)
{
    return field->descriptor == &cairn__v1__header__descriptor;
}

/*
 * Writes `digits` with the last `decimals` of them after a point. printf would take most of the
 * time.
 */
static void write_decimal(struct cairn_scalar *scalar, bool minus, uint64_t digits, int decimals)
{
    char backwards[24];
    int count = 0;
    for (; digits || count <= decimals; digits /= 10)
        backwards[count++] = (char)('0' + digits % 10);
    int unneeded = 0;
    while (unneeded < decimals && backwards[unneeded] == '0')
        unneeded++;

    char *out = scalar->literal;
    if (minus)
        *out++ = '-';
    for (; count > unneeded; count--) {
        if (count == decimals)
            *out++ = '.';
        *out++ = backwards[count - 1];
    }
    *out = '\0';
}

static void write_integer(struct cairn_scalar *scalar, int64_t value)
{
    write_decimal(scalar, value < 0, value < 0 ? -(uint64_t)value : (uint64_t)value, 0);
}

/* As "%.15g", or "%.17g" if that would not read back. */
static void write_double(struct cairn_scalar *scalar, double value)
{
    if (!isfinite(value))
        return;
    double size = fabs(value);
    int decimals = size < 1e6 ? 9 : 4;
    double scale = size < 1e6 ? 1e9 : 1e4;
    double digits = round(size * scale);
    if ((size >= 1e-4 || size == 0) && digits < 1e15 && digits / scale == size) {
        write_decimal(scalar, signbit(value), (uint64_t)digits, decimals);
        return;
    }
    snprintf(scalar->literal, sizeof scalar->literal, "%.15g", value);
    if (strtod(scalar->literal, NULL) != value)
        snprintf(scalar->literal, sizeof scalar->literal, "%.17g", value);
}

struct cairn_scalar cairn_field_scalar(const ProtobufCFieldDescriptor *field, const void *value)
{
    struct cairn_scalar out = {0};
    const ProtobufCEnumValue *named = NULL;
    switch (field->type) {
    case PROTOBUF_C_TYPE_STRING:
        out.text = *(const char *const *)value;
        break;
    case PROTOBUF_C_TYPE_DOUBLE:
        write_double(&out, *(const double *)value);
        break;
    case PROTOBUF_C_TYPE_FLOAT:
        write_double(&out, (double)*(const float *)value);
        break;
    case PROTOBUF_C_TYPE_BOOL:
        snprintf(out.literal, sizeof out.literal, "%s", *(const int *)value ? "true" : "false");
        break;
    case PROTOBUF_C_TYPE_UINT32:
    case PROTOBUF_C_TYPE_FIXED32:
        write_integer(&out, *(const uint32_t *)value);
        break;
    case PROTOBUF_C_TYPE_UINT64:
    case PROTOBUF_C_TYPE_FIXED64:
        write_decimal(&out, false, *(const uint64_t *)value, 0);
        break;
    case PROTOBUF_C_TYPE_INT64:
    case PROTOBUF_C_TYPE_SINT64:
    case PROTOBUF_C_TYPE_SFIXED64:
        write_integer(&out, *(const int64_t *)value);
        break;
    case PROTOBUF_C_TYPE_BYTES:
    case PROTOBUF_C_TYPE_MESSAGE:
        break;
    default:
        if (field->type == PROTOBUF_C_TYPE_ENUM)
            named = protobuf_c_enum_descriptor_get_value(field->descriptor, *(const int *)value);
        if (named)
            out.text = named->name;
        else
            write_integer(&out, *(const int32_t *)value);
    }
    return out;
}

void cairn_render_bytes(FILE *out, const ProtobufCBinaryData *bytes)
{
    for (size_t i = 0; i < bytes->len; i++)
        fprintf(out, "%02X", bytes->data[i]);
}

void cairn_render_gps_seconds(FILE *out, cairn_time time)
{
    int64_t fraction = llabs(time % CAIRN_SECOND);
    int decimals = 9;
    for (; decimals > 1 && fraction % 10 == 0; decimals--)
        fraction /= 10;
    fprintf(out, "%" PRId64 ".%0*" PRId64, time / CAIRN_SECOND, decimals, fraction);
}
