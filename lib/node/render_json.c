/* Messages as JSON Lines, written straight to the stream: no tree is built for a line. */
#include "core/text.h"
#include "node/reflect_private.h"

/* The pieces are too short for fputs() to pay. */
static void write_plain(FILE *out, const char *text)
{
    for (; *text; text++)
        putc_unlocked(*text, out);
}

static void write_string(FILE *out, const char *text)
{
    putc_unlocked('"', out);
    while (*text) {
        if (*text >= ' ' && *text < '\x7f' && *text != '"' && *text != '\\') {
            putc_unlocked(*text++, out);
            continue;
        }
        size_t length = cairn_text_utf8_length(text);
        if (!length)
            write_plain(out, "\\ufffd");
        else if ((unsigned char)*text < ' ' || *text == '\x7f')
            fprintf(out, "\\u%04x", (unsigned)*text);
        else if (*text == '"' || *text == '\\')
            fprintf(out, "\\%c", *text);
        else
            fwrite_unlocked(text, 1, length, out);
        text += length ? length : 1;
    }
    putc_unlocked('"', out);
}

/* In base64, as protobuf's own JSON has them. */
static void write_bytes(FILE *out, const ProtobufCBinaryData *bytes)
{
    putc_unlocked('"', out);
    for (size_t at = 0; at < bytes->len; at += 3) {
        char group[5];
        cairn_text_base64(bytes->data + at, bytes->len - at < 3 ? bytes->len - at : 3, group);
        write_plain(out, group);
    }
    putc_unlocked('"', out);
}

static void write_object(FILE *out, const ProtobufCMessage *message);

static void write_value(FILE *out, const ProtobufCFieldDescriptor *field, const void *value)
{
    if (field->type == PROTOBUF_C_TYPE_MESSAGE) {
        write_object(out, *(const ProtobufCMessage *const *)value);
        return;
    }
    if (field->type == PROTOBUF_C_TYPE_BYTES) {
        write_bytes(out, value);
        return;
    }
    struct cairn_scalar scalar = cairn_field_scalar(field, value);
    if (scalar.text)
        write_string(out, scalar.text);
    else
        write_plain(out, scalar.literal[0] ? scalar.literal : "null");
}

static void write_object(FILE *out, const ProtobufCMessage *message)
{
    const char *opening = "\"";
    putc_unlocked('{', out);
    CAIRN_EACH_FIELD (field, message->descriptor) {
        bool list = field->label == PROTOBUF_C_LABEL_REPEATED;
        size_t count = cairn_field_count(message, field);
        if (!list && !count)
            continue;
        write_plain(out, opening);
        write_plain(out, field->name);
        write_plain(out, list ? "\": [" : "\": ");
        for (size_t i = 0; i < count; i++) {
            if (i)
                write_plain(out, ", ");
            write_value(out, field, cairn_field_value(message, field, i));
        }
        if (list)
            putc_unlocked(']', out);
        opening = ", \"";
    }
    putc_unlocked('}', out);
}

void cairn_render_json(FILE *out, const struct cairn_message *message)
{
    write_plain(out, "{\"topic\": ");
    write_string(out, message->topic);
    fprintf(out, ", \"time\": \"%s\", \"gps_s\": ", cairn_time_text(message->time).text);
    cairn_render_gps_seconds(out, message->time);
    write_plain(out, ", \"data\": ");
    write_object(out, message->body);
    write_plain(out, "}\n");
}
