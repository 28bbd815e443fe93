#include "core/text.h"

#include "core/memory.h"
#include "core/reader.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define PIECE_BYTES 16384
#define NO_BREAK_SPACE "\xc2\xa0"
#define LONGEST_WORD 63

static void unify_line_ends(char *text)
{
    for (const char *from = text; *from; from++) {
        if (*from != '\r')
            *text++ = *from;
        else if (from[1] != '\n')
            *text++ = '\n';
    }
    *text = '\0';
}

char *cairn_text_load(const char *path, size_t limit_bytes, struct cairn_error *error)
{
    struct cairn_reader *reader = cairn_reader_open(path, error);
    if (!reader)
        return NULL;
    char *text = NULL;
    size_t capacity = 0;
    size_t size = 0;
    for (size_t count = 1; count && size <= limit_bytes; size += count) {
        text = cairn_grow(text, &capacity, size + PIECE_BYTES + 1, 1);
        count = cairn_reader_read(reader, text + size, PIECE_BYTES);
    }
    text[size] = '\0';
    const char *fault = cairn_reader_fault(reader);
    cairn_reader_close(reader);

    if (size > limit_bytes)
        cairn_error_set(error, "%s: longer than the limit of %zu bytes", path, limit_bytes);
    else if (fault || strlen(text) != size)
        cairn_error_set(error, "%s: %s", path, fault ? fault : "not a text file");
    else {
        unify_line_ends(text);
        return text;
    }
    free(text);
    return NULL;
}

static const char *skip_blanks(const char *text)
{
    for (;;) {
        if (isspace((unsigned char)*text))
            text++;
        else if (strncmp(text, NO_BREAK_SPACE, 2) == 0)
            text += 2;
        else
            return text;
    }
}

char *cairn_text_trim(char *text)
{
    text += skip_blanks(text) - text;
    char *end = text + strlen(text);
    for (;;) {
        if (end > text && isspace((unsigned char)end[-1]))
            end--;
        else if (end - text >= 2 && strncmp(end - 2, NO_BREAK_SPACE, 2) == 0)
            end -= 2;
        else
            break;
    }
    *end = '\0';
    return text;
}

bool cairn_text_starts(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

char *cairn_text_tame(char *text)
{
    for (char *c = text; *c; c++)
        if ((unsigned char)*c < ' ' || *c == '\x7f')
            *c = '?';
    return text;
}

bool cairn_text_numbers(const char *text, double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const char *start = skip_blanks(text);
        if (i > 0 && *start == ',')
            start = skip_blanks(start + 1);
        if (i > 0 && start == text)
            return false;
        char *end = NULL;
        values[i] = strtod(start, &end);
        if (end == start || !isfinite(values[i]) || end > start + strspn(start, "+-.0123456789eE"))
            return false;
        text = end;
    }
    return !*skip_blanks(text);
}

bool cairn_text_number(const char *text, double *value)
{
    return cairn_text_numbers(text, value, 1);
}

int cairn_text_choice(const char *choices, const char *word)
{
    for (int place = 0; *choices; place++) {
        size_t length = strcspn(choices, " ");
        if (strlen(word) == length && strncasecmp(choices, word, length) == 0)
            return place;
        choices = skip_blanks(choices + length);
    }
    return -1;
}

size_t cairn_text_distance(const char *a, const char *b)
{
    size_t length = strnlen(b, LONGEST_WORD);
    size_t row[LONGEST_WORD + 1];
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t changed =
                diagonal + (tolower((unsigned char)*a) != tolower((unsigned char)b[j - 1]));
            size_t skipped = (row[j] < row[j - 1] ? row[j] : row[j - 1]) + 1;
            diagonal = row[j];
            row[j] = changed < skipped ? changed : skipped;
        }
    }
    return row[length];
}

size_t cairn_text_utf8_length(const char *text)
{
    static const unsigned LEAST[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
        return 0;

    size_t length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    unsigned code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < LEAST[length] || code > 0x10ffff || surrogate ? 0 : length;
}

void cairn_text_base64(const void *bytes, size_t size, char *out)
{
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        unsigned bits = 0;
        for (size_t i = at; i < at + 3; i++)
            bits = bits << 8 | (i < size ? ((const unsigned char *)bytes)[i] : 0U);
        for (size_t i = 0; i < 4; i++)
            *out++ = at + i <= size ? DIGITS[bits >> (18 - 6 * i) & 63] : (char)'=';
    }
    *out = '\0';
}
