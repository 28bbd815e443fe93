/* Reads the cells of a table's row as text and as numbers. */
#include "core/text.h"
#include "core/vector.h"
#include "formats/table_private.h"

#include <ctype.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

#define DIGITS "0123456789"

const struct cairn_unit cairn_length_units[] = {
    {"m metres meters", 1}, {"km", 1000},        {"dm", 0.1},      {"cm", 0.01},
    {"mm", 0.001},          {"ft feet", 0.3048}, {"NM nmi", 1852}, {0}};
const struct cairn_unit cairn_angle_units[] = {{"deg degrees", CAIRN_DEGREE}, {"rad", 1}, {0}};

size_t cairn_table_line(const struct cairn_table *table)
{
    return table->line;
}

bool cairn_table_has(const struct cairn_table *table, size_t column)
{
    return table->places[column].field >= 0;
}

const char *cairn_table_unit(const struct cairn_table *table, size_t column)
{
    return table->places[column].unit;
}

const char *cairn_table_cell(const struct cairn_table *table, size_t column)
{
    int field = table->places[column].field;
    return field >= 0 && (size_t)field < table->field_count ? table->fields[field] : "";
}

static const char *converted(const char *text, const char *encoding, struct cairn_arena *arena)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((long)converter == -1)
        return NULL;
    size_t left = strlen(text);
    size_t room = 3 * left;
    char *out = cairn_arena_alloc(arena, room + 1, 1);
    char *from = (char *)text;
    char *to = out;
    bool whole = iconv(converter, &from, &left, &to, &room) != (size_t)-1;
    iconv_close(converter);
    *to = '\0';
    return whole ? out : NULL;
}

/* Korean has its high bytes in pairs; western accents stand mostly alone among ASCII letters. */
static bool seems_korean(const char *text)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        if (*c >= 0x80 && (c[0] < 0xa1 || c[0] > 0xc8 || *++c < 0xa1))
            return false;
    return true;
}

/* No western word has three accents in a row, or a character in UTF-8 beside one that is not. */
static bool seems_western(const char *text)
{
    for (size_t run = 0; *text; text++) {
        run = (unsigned char)*text >= 0x80 ? run + 1 : 0;
        if (run == 3 || (run == 1 && cairn_text_utf8_length(text) > 1))
            return false;
    }
    return true;
}

const char *cairn_table_text(struct cairn_table *table, size_t column)
{
    const char *text = cairn_table_cell(table, column);
    const char *c = text;
    while (*c && cairn_text_utf8_length(c))
        c += cairn_text_utf8_length(c);
    if (!*c)
        return text;
    const char *out = seems_korean(text) ? converted(text, "CP949", &table->arena) : NULL;
    table->undecodable |= !out && !seems_western(text);
    out = out ? out : converted(text, "CP1252", &table->arena);
    return out ? out : text;
}

/* The length of what `text` starts with, among the choices; or 0. The list ends with NULL. */
static size_t starting(const char *text, const char *const *choices)
{
    for (; *choices; choices++)
        if (cairn_text_starts(text, *choices))
            return strlen(*choices);
    return 0;
}

/* Turns full-width forms and the minus sign into ASCII, and closes gaps between thousands. */
static char *in_ascii(struct cairn_table *table, size_t column)
{
    static const char *const GAPS[] = {" ", "'", "\u00a0", "\u2009", "\u202f", "\u2019", NULL};
    static const char *const MINUS[] = {"\u2212", NULL};
    char *out = cairn_arena_string(&table->arena, cairn_table_text(table, column));
    char *to = out;
    for (const char *from = out; *from;) {
        size_t gap = to > out && isdigit((unsigned char)to[-1]) ? starting(from, GAPS) : 0;
        if (gap && strspn(from + gap, DIGITS) == 3) {
            from += gap;
        } else if (from[0] == '\xef' && from[1] == '\xbc' && from[2]) {
            *to++ = (char)(' ' + (from[2] & 0x3f));
            from += 3;
        } else if (starting(from, MINUS)) {
            *to++ = '-';
            from += 3;
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
    return out;
}

static bool may_be_thousands(const char *text, const char *mark)
{
    text += *text == '-' || *text == '+';
    return *text != '0' && mark > text && mark - text <= 3 && strlen(mark) == 4;
}

/*
 * Which of a point and a comma marks a number's decimals: of both, the later one. "1,234" could be
 * a thousand or one and a bit, so the table's other numbers decide. 0 if they cannot.
 */
static char decimal_mark(const struct cairn_table *table, const char *text, bool *certain)
{
    const char *first = strpbrk(text, ".,");
    const char *next = first ? strpbrk(first + 1, ".,") : NULL;
    *certain = first && (next || !may_be_thousands(text, first));
    if (!first)
        return '.';
    bool comma = *first == ',';
    char other = comma ? '.' : ',';
    if (*certain)
        return next ? other : *first;
    if (table->marks_decimals[comma] != table->marks_thousands[comma])
        return table->marks_decimals[comma] ? *first : other;
    bool doubtful = table->marks_decimals[0] || table->marks_decimals[1] || table->delimiter == ',';
    return doubtful ? (char)0 : *first;
}

/* NULL, or what is wrong. */
static const char *read_localised(struct cairn_table *table, char *text, double *value)
{
    bool certain = false;
    char mark = decimal_mark(table, text, &certain);
    if (!mark)
        return "is ambiguous: write it with a decimal point and no other mark";
    bool decimals = false;
    bool thousands = false;
    char *to = text;
    for (const char *from = text; *from; from++) {
        bool groups = *from == (mark == '.' ? ',' : '.');
        if (groups && (decimals || strspn(from + 1, DIGITS) != 3))
            return "is not a number";
        thousands |= groups;
        decimals |= *from == mark;
        if (!groups)
            *to++ = *from == mark ? (char)'.' : *from;
    }
    *to = '\0';
    if (!cairn_text_number(text, value))
        return "is not a number";
    table->marks_decimals[mark == ','] |= certain && decimals;
    table->marks_thousands[mark == '.'] |= certain && thousands;
    return NULL;
}

bool cairn_table_number(struct cairn_table *table, size_t column, double *value,
                        struct cairn_error *error)
{
    const char *text = cairn_table_cell(table, column);
    const char *name = table->places[column].name;
    *value = NAN;
    if (!*text)
        return table->layout->columns[column].optional || cairn_fail(error, "%s is empty", name);
    if (table->delimiter == ',' && cairn_text_number(text, value))
        return true;
    const char *fault = read_localised(table, in_ascii(table, column), value);
    return !fault ||
           cairn_fail(error, "%s: '%.40s' %s", name, cairn_table_text(table, column), fault);
}

/* The signs for a square and a degree have the same last byte in UTF-8 and Latin-1. */
static void spell_plainly(const char *unit, char *out, size_t size)
{
    char *end = out + size - 4;
    for (; *unit && out < end; unit++)
        if (*unit == '\xb0' || *unit == '\xba')
            out = stpcpy(out, "deg");
        else if (!strchr(" ^*\xc2", *unit))
            *out++ = *unit == '\xb2' ? (char)'2' : *unit;
    *out = '\0';
}

static bool look_up_unit(struct cairn_table_place *place, const struct cairn_unit *units,
                         struct cairn_error *error)
{
    char plain[32];
    char known[128] = "";
    spell_plainly(place->unit, plain, sizeof plain);
    for (const struct cairn_unit *unit = units; unit->names; unit++) {
        if (!*plain || cairn_text_choice(unit->names, plain) >= 0) {
            place->factor = unit->factor;
            return true;
        }
        snprintf(known + strlen(known), sizeof known - strlen(known), "%s%.*s",
                 unit == units   ? ""
                 : unit[1].names ? ", "
                                 : " or ",
                 (int)strcspn(unit->names, " "), unit->names);
    }
    return cairn_fail(error, "%s: the header's unit '%s' is unknown: use %s", place->name,
                      place->unit, known);
}

bool cairn_table_scale(struct cairn_table *table, size_t column, const struct cairn_unit *units,
                       double *value, struct cairn_error *error)
{
    struct cairn_table_place *place = &table->places[column];
    table->unusable = place->factor == 0 && !look_up_unit(place, units, error);
    *value *= place->factor;
    return !table->unusable &&
           (!isinf(*value) || cairn_fail(error, "%s is too large", place->name));
}

bool cairn_table_quantity(struct cairn_table *table, size_t column, const struct cairn_unit *units,
                          double *value, struct cairn_error *error)
{
    return cairn_table_number(table, column, value, error) &&
           cairn_table_scale(table, column, units, value, error);
}
