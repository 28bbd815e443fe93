/* Messages for a person at a terminal. */
#include "cairn/v1/corrections.pb-c.h"
#include "cairn/v1/integrity.pb-c.h"
#include "node/fields.h"
#include "node/reflect_private.h"

#include <string.h>

#define SHORT_LIST 6

/* Text from the bus must not steer the terminal. */
static void write_safely(FILE *out, const char *text)
{
    for (; *text; text++)
        putc((unsigned char)*text < ' ' || *text == '\x7f' ? '?' : *text, out);
}

static void write_integrity(FILE *out, const Cairn__V1__Integrity *fix)
{
    fprintf(out, " %-11s %-10s",
            cairn_enum_name(&cairn__v1__integrity__status__descriptor, (int)fix->status),
            cairn_enum_name(&cairn__v1__integrity__mode__descriptor, (int)fix->mode));
    if (fix->optional_latitude_deg_case)
        fprintf(out, " %.7f %.7f %.2f m", fix->latitude_deg, fix->longitude_deg, fix->height_m);
    if (fix->optional_hpl_m_case)
        fprintf(out, "  HPL %.1f m  VPL %.1f m", fix->hpl_m, fix->vpl_m);
    if (fix->n_used)
        fprintf(out, "  %zu used", fix->n_used);
    for (size_t i = 0; i < fix->n_excluded; i++) {
        fputs(i ? " " : "  excluded ", out);
        write_safely(out, fix->excluded[i]);
    }
    if (fix->reason)
        fprintf(out, "  (%s)",
                cairn_enum_name(&cairn__v1__integrity__reason__descriptor, (int)fix->reason));
}

static void write_corrections(FILE *out, const Cairn__V1__Corrections *corrections)
{
    size_t usable = 0;
    for (size_t i = 0; i < corrections->n_satellites; i++)
        usable += corrections->satellites[i]->usable != 0;
    fprintf(out, " %zu of %zu satellites usable", usable, corrections->n_satellites);
}

static void write_alarm(FILE *out, const Cairn__V1__Alarm *alarm)
{
    fputs(alarm->active ? " ALARM       " : " cleared     ", out);
    write_safely(out, alarm->text);
}

static void write_value(FILE *out, const ProtobufCFieldDescriptor *field, const void *value)
{
    if (field->type == PROTOBUF_C_TYPE_DOUBLE) {
        double number = *(const double *)value;
        fprintf(out, fabs(number) < 1000 ? "%.6g" : "%.2f", number);
        return;
    }
    if (field->type == PROTOBUF_C_TYPE_BYTES)
        cairn_render_bytes(out, value);
    struct cairn_scalar scalar = cairn_field_scalar(field, value);
    write_safely(out, scalar.text ? scalar.text : scalar.literal);
}

static void write_fields(FILE *out, const ProtobufCMessage *body)
{
    CAIRN_EACH_FIELD (field, body->descriptor) {
        size_t count = cairn_field_count(body, field);
        bool nested = field->type == PROTOBUF_C_TYPE_MESSAGE;
        if (!count || (nested && field->label != PROTOBUF_C_LABEL_REPEATED))
            continue;
        fprintf(out, " %s=", field->name);
        if (nested || count > SHORT_LIST) {
            fprintf(out, "[%zu]", count);
            continue;
        }
        for (size_t i = 0; i < count; i++) {
            fputs(i ? "," : "", out);
            write_value(out, field, cairn_field_value(body, field, i));
        }
    }
}

void cairn_render_readable(FILE *out, const struct cairn_message *message)
{
    const ProtobufCMessageDescriptor *type = ((const ProtobufCMessage *)message->body)->descriptor;
    size_t width = strlen(message->topic);
    fprintf(out, "%s ", cairn_time_text(message->time).text);
    write_safely(out, message->topic);
    fprintf(out, "%*s", width < 17 ? (int)(17 - width) : 0, "");

    if (type == &cairn__v1__integrity__descriptor)
        write_integrity(out, message->body);
    else if (type == &cairn__v1__corrections__descriptor)
        write_corrections(out, message->body);
    else if (type == &cairn__v1__alarm__descriptor)
        write_alarm(out, message->body);
    else if (type == &cairn__v1__envelope__descriptor)
        fputs(" (a kind of message that this version does not know)", out);
    else
        write_fields(out, message->body);
    putc('\n', out);
}
