/* Finds a table's header and cuts its rows into fields. */
#include "core/reader.h"
#include "core/text.h"
#include "formats/table_private.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define HEADER_WITHIN_LINES 50
#define DELIMITERS ",;\t|"

struct cairn_table *cairn_table_create(const struct cairn_table_layout *layout, void *context,
                                       struct cairn_damage damage, struct cairn_table_clock clock)
{
    struct cairn_table *table = CAIRN_NEW(struct cairn_table);
    table->layout = layout;
    table->context = context;
    table->damage = damage;
    table->clock = clock;
    csv_init(&table->parser, CSV_APPEND_NULL);
    return table;
}

void cairn_table_destroy(struct cairn_table *table)
{
    if (!table)
        return;
    csv_free(&table->parser);
    cairn_arena_release(&table->arena);
    free(table);
}

static void on_field(void *text, size_t length, void *context)
{
    struct cairn_table *table = context;
    if (table->field_count < CAIRN_TABLE_COLUMNS)
        table->fields[table->field_count++] =
            cairn_text_trim(cairn_arena_string(&table->arena, length ? text : ""));
}

static int is_blank(unsigned char c)
{
    return c == ' ';
}

/* Also drops the empty fields at the row's end. */
static void split(struct cairn_table *table, const struct cairn_line *line, char delimiter)
{
    cairn_arena_reset(&table->arena);
    table->field_count = 0;
    csv_set_delim(&table->parser, (unsigned char)delimiter);
    csv_set_space_func(&table->parser, is_blank);
    csv_parse(&table->parser, line->text, line->length, on_field, NULL, table);
    csv_fini(&table->parser, on_field, NULL, table);
    while (table->field_count && !*table->fields[table->field_count - 1])
        table->field_count--;
}

/* Compares letters and digits only, up to the title's bracket and the name's blank. */
static bool is_title(const char *title, const char *name)
{
    for (;; title++, name++) {
        while (*title && !strchr("([", *title) && !isalnum((unsigned char)*title))
            title++;
        while (*name && *name != ' ' && !isalnum((unsigned char)*name))
            name++;
        if (!isalnum((unsigned char)*title) || !isalnum((unsigned char)*name))
            return !isalnum((unsigned char)*title) && !isalnum((unsigned char)*name);
        if (tolower((unsigned char)*title) != tolower((unsigned char)*name))
            return false;
    }
}

static struct cairn_table_place locate(const struct cairn_table *table, const char *names)
{
    struct cairn_table_place place = {.field = -1};
    for (const char *name = names; *name; name += strspn(name, " ")) {
        int length = (int)strcspn(name, " ");
        for (size_t i = 0; i < table->field_count; i++) {
            if (!is_title(table->fields[i], name))
                continue;
            const char *unit = table->fields[i] + strcspn(table->fields[i], "([");
            place.field = (int)i;
            snprintf(place.name, sizeof place.name, "%.*s", length, name);
            unit += *unit != '\0';
            for (size_t k = 0; k < sizeof place.unit - 1 && unit[k] && !strchr(")]", unit[k]); k++)
                place.unit[k] = (char)tolower((unsigned char)unit[k]);
            return place;
        }
        name += length;
    }
    return place;
}

static bool take_header(struct cairn_table *table, const struct cairn_line *line, char delimiter)
{
    const struct cairn_table_layout *layout = table->layout;
    const char *lacking = NULL;
    size_t matched = 0;
    split(table, line, delimiter);
    for (size_t i = 0; i < layout->count; i++) {
        table->places[i] = locate(table, layout->columns[i].names);
        matched += table->places[i].field >= 0;
        if (table->places[i].field < 0 && !layout->columns[i].optional && !lacking)
            lacking = layout->columns[i].names;
    }
    if (!lacking || matched >= table->likeness.matched)
        table->likeness = (struct cairn_table_likeness){!lacking, matched, lacking};
    table->width = table->field_count;
    return !lacking;
}

static bool fail_for_header(const struct cairn_table *table, struct cairn_error *error)
{
    const char *lacking =
        table->likeness.lacking ? table->likeness.lacking : table->layout->columns[0].names;
    return cairn_fail(error, "line 1: no header has the column '%.*s'", (int)strcspn(lacking, " "),
                      lacking);
}

static bool repeats_header(const struct cairn_table *table)
{
    for (size_t i = 0; i < table->layout->count; i++) {
        const struct cairn_table_place *place = &table->places[i];
        if (place->field >= 0 && ((size_t)place->field >= table->field_count ||
                                  !is_title(table->fields[place->field], place->name)))
            return false;
    }
    return true;
}

/* Zeros may pad a field. Anywhere else they stand for what a power cut has lost. */
static bool has_hole(const struct cairn_line *line, char delimiter)
{
    const char *end = line->text + line->length;
    for (const char *c = line->text; (c = memchr(c, '\0', (size_t)(end - c))); c++)
        if (c + 1 == end ? line->unended : c[1] && c[1] != delimiter && c[1] != '"')
            return true;
    return false;
}

static bool take_row(struct cairn_table *table, struct cairn_error *error)
{
    table->undecodable = false;
    if (!table->layout->row(table->context, table, error))
        return false;
    return !(table->is_setting && table->undecodable) ||
           cairn_fail(error,
                      "a name is not in UTF-8, CP949 or Windows-1252: save the file as UTF-8");
}

static bool read_line(struct cairn_table *table, const struct cairn_line *line,
                      struct cairn_error *error)
{
    table->line = line->number;
    if (!table->delimiter) {
        for (const char *delimiter = DELIMITERS; *delimiter && !table->delimiter; delimiter++)
            table->delimiter = take_header(table, line, *delimiter) ? *delimiter : (char)0;
        return table->delimiter || line->number < HEADER_WITHIN_LINES ||
               fail_for_header(table, error);
    }
    split(table, line, table->delimiter);
    if (!table->field_count || cairn_line_at(line, 0) == '#' || repeats_header(table))
        return true;

    if (line->overlong)
        cairn_error_set(error, "the line is longer than %d bytes", CAIRN_LINE_LIMIT);
    else if (has_hole(line, table->delimiter))
        cairn_error_set(error, "zero bytes have replaced part of the row");
    else if (table->field_count > table->width)
        cairn_error_set(error, "the row has %zu fields, but the header has %zu", table->field_count,
                        table->width);
    else if (take_row(table, error))
        return true;
    if (table->unusable)
        return cairn_fail_at(error, "line %zu", line->number);
    cairn_damage_report(&table->damage, line->number, "%.250s", error->text);
    return true;
}

bool cairn_table_feed(struct cairn_table *table, const char *bytes, size_t size,
                      struct cairn_error *error)
{
    struct cairn_line line;
    while (cairn_lines_next(&table->lines, &bytes, &size, &line))
        if (!read_line(table, &line, error))
            return false;
    return true;
}

bool cairn_table_finish(struct cairn_table *table, struct cairn_error *error)
{
    struct cairn_line line;
    if (cairn_lines_last(&table->lines, &line) && !read_line(table, &line, error))
        return false;
    return table->delimiter ? cairn_table_judge_times(table, error) : fail_for_header(table, error);
}

/* Keeps the first damaged row. */
static void keep_damage(void *context, size_t line, const char *cause)
{
    struct cairn_error *first = context;
    if (!first->text[0])
        cairn_error_set(first, "line %zu: %s", line, cause);
}

struct cairn_table_likeness cairn_table_compare(const struct cairn_table_layout *layout,
                                                const char *bytes, size_t size)
{
    struct cairn_error error;
    struct cairn_table *table =
        cairn_table_create(layout, NULL, (struct cairn_damage){0}, (struct cairn_table_clock){0});
    struct cairn_line line;
    while (!table->delimiter &&
           (cairn_lines_next(&table->lines, &bytes, &size, &line) ||
            cairn_lines_last(&table->lines, &line)) &&
           read_line(table, &line, &error))
        continue;
    struct cairn_table_likeness likeness = table->likeness;
    cairn_table_destroy(table);
    return likeness;
}

bool cairn_table_load(const char *path, const struct cairn_table_layout *layout, void *context,
                      struct cairn_error *error)
{
    struct cairn_reader *reader = cairn_reader_open(path, error);
    if (!reader)
        return false;
    struct cairn_error damage = {""};
    struct cairn_table *table =
        cairn_table_create(layout, context, (struct cairn_damage){keep_damage, &damage},
                           (struct cairn_table_clock){0});
    table->is_setting = true;
    char bytes[CAIRN_LINE_LIMIT];
    bool good = true;
    for (size_t size = 0;
         good && !damage.text[0] && (size = cairn_reader_read(reader, bytes, sizeof bytes));)
        good = cairn_table_feed(table, bytes, size, error);
    if (good && cairn_reader_fault(reader))
        good = cairn_fail(error, "%s", cairn_reader_fault(reader));
    good = good && cairn_table_finish(table, error);
    if (damage.text[0])
        *error = damage;
    cairn_table_destroy(table);
    cairn_reader_close(reader);
    return (good && !damage.text[0]) || cairn_fail_in_file(error, path);
}
