/*
 * Messages as CSV. A message inside a message adds its columns, as "outer.inner". The first list of
 * messages at each depth makes one row for each of its items; further lists are left out. A list of
 * plain values is one cell, with blanks between them, unless it is a point: that has three columns.
 */
#include "core/memory.h"
#include "core/text.h"
#include "node/reflect_private.h"

#include <string.h>

#define DEPTH_LIMIT 4

/* Which item of the list at each depth a row is about. */
struct row {
    size_t item[DEPTH_LIMIT];
    size_t count[DEPTH_LIMIT];
};

static bool is_point(const ProtobufCFieldDescriptor *field)
{
    return field->label == PROTOBUF_C_LABEL_REPEATED &&
           cairn_text_choice("ecef_m stated_ecef_m local_m", field->name) >= 0;
}

static bool is_message_list(const ProtobufCFieldDescriptor *field)
{
    return field->label == PROTOBUF_C_LABEL_REPEATED && field->type == PROTOBUF_C_TYPE_MESSAGE;
}

static bool is_shown(const ProtobufCMessageDescriptor *type, const ProtobufCFieldDescriptor *field,
                     size_t depth)
{
    if (!is_message_list(field))
        return !cairn_field_is_header(field);
    const ProtobufCFieldDescriptor *first = type->fields;
    while (!is_message_list(first))
        first++;
    return field == first && depth < DEPTH_LIMIT;
}

static void write_titles(FILE *out, const ProtobufCMessageDescriptor *type, const char *prefix,
                         size_t depth)
{
    CAIRN_EACH_FIELD (field, type) {
        if (!is_shown(type, field, depth))
            continue;
        if (field->type == PROTOBUF_C_TYPE_MESSAGE) {
            char inner[256];
            snprintf(inner, sizeof inner, "%s%s.", prefix, field->name);
            write_titles(out, field->descriptor, inner, depth + is_message_list(field));
        } else if (is_point(field)) {
            for (const char *axis = "xyz"; *axis; axis++)
                fprintf(out, ",%s%.*s_%c_m", prefix, (int)strlen(field->name) - 2, field->name,
                        *axis);
        } else {
            fprintf(out, ",%s%s", prefix, field->name);
        }
    }
}

void cairn_render_csv_header(FILE *out, const ProtobufCMessageDescriptor *type)
{
    fputs("topic,time,gps_s", out);
    write_titles(out, type, "", 0);
    putc('\n', out);
}

/* By one of these, or its full-width form, after any blanks and quotes. */
static bool starts_formula(const char *text)
{
    static const char *const SIGNS[] = {"=", "+", "-", "@", "＝", "＋", "－", "＠"};
    text += strspn(text, " \"");
    for (size_t i = 0; i < CAIRN_COUNT(SIGNS); i++)
        if (cairn_text_starts(text, SIGNS[i]))
            return true;
    return false;
}

/* A spreadsheet that splits at another separator than ours starts a cell after that one too. */
static void write_text(FILE *out, const char *text)
{
    for (bool opens = true; *text; opens = strchr(",;\t\r\n", *text++)) {
        if (opens && starts_formula(text))
            putc('\'', out);
        if (*text == '"')
            putc('"', out);
        putc(*text, out);
    }
}

static bool needs_quotes(const char *text)
{
    return text && strpbrk(text, ",;\"\t\r\n");
}

static void write_cell(FILE *out, const ProtobufCMessage *message,
                       const ProtobufCFieldDescriptor *field, size_t from, size_t to)
{
    bool quoted = false;
    for (size_t i = from; i < to && field->type == PROTOBUF_C_TYPE_STRING; i++)
        quoted |= needs_quotes(*(const char *const *)cairn_field_value(message, field, i));
    fputs(quoted ? ",\"" : ",", out);
    for (size_t i = from; i < to; i++) {
        const void *value = cairn_field_value(message, field, i);
        struct cairn_scalar scalar = cairn_field_scalar(field, value);
        if (i > from)
            putc(' ', out);
        if (field->type == PROTOBUF_C_TYPE_BYTES)
            cairn_render_bytes(out, value);
        else if (scalar.text)
            write_text(out, scalar.text);
        else
            fputs(scalar.literal, out);
    }
    if (quoted)
        putc('"', out);
}

/* `message` is NULL where it is absent, which leaves its cells empty. */
static void write_cells(FILE *out, const ProtobufCMessageDescriptor *type,
                        const ProtobufCMessage *message, struct row *row, size_t depth)
{
    CAIRN_EACH_FIELD (field, type) {
        if (!is_shown(type, field, depth))
            continue;
        size_t count = cairn_field_count(message, field);
        if (field->type == PROTOBUF_C_TYPE_MESSAGE) {
            bool list = is_message_list(field);
            size_t item = list ? row->item[depth] : 0;
            if (list)
                row->count[depth] = count;
            write_cells(out, field->descriptor,
                        item < count ? *(void *const *)cairn_field_value(message, field, item)
                                     : NULL,
                        row, depth + list);
        } else if (is_point(field)) {
            for (size_t axis = 0; axis < 3; axis++)
                write_cell(out, message, field, axis, count == 3 ? axis + 1 : axis);
        } else {
            write_cell(out, message, field, 0, count);
        }
    }
}

static bool next_row(struct row *row)
{
    for (size_t depth = DEPTH_LIMIT; depth-- > 0;) {
        if (++row->item[depth] < row->count[depth])
            return true;
        row->item[depth] = 0;
    }
    return false;
}

void cairn_render_csv(FILE *out, const struct cairn_message *message)
{
    const ProtobufCMessage *body = message->body;
    const char *quote = needs_quotes(message->topic) ? "\"" : "";
    struct row row = {0};
    do {
        fputs(quote, out);
        write_text(out, message->topic);
        fprintf(out, "%s,%s,", quote, cairn_time_text(message->time).text);
        cairn_render_gps_seconds(out, message->time);
        write_cells(out, body->descriptor, body, &row, 0);
        putc('\n', out);
    } while (next_row(&row));
}
