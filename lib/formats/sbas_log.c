#include "formats/sbas_log.h"

#include "core/text.h"
#include "core/vector.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define LONGEST_LINE 255
#define DIGITS (2 * (size_t)CAIRN_SBAS_BYTES)
#define LAST_QZSS_PRN 202

enum {
    WEEK,
    SECOND,
    PRN,
    TYPE,
    NUMBERS,
};

static unsigned digit_value(char digit)
{
    return (unsigned)(digit <= '9' ? digit - '0' : tolower((unsigned char)digit) - 'a' + 10);
}

/* Some writers add the parity, which makes up to 64 digits. */
static bool read_bits(const char *text, struct cairn_sbas_message *message)
{
    size_t length = strspn(text, "0123456789ABCDEFabcdef");
    if (text[length] || length < DIGITS || length > 64)
        return false;
    for (size_t i = 0; i < CAIRN_SBAS_BYTES; i++)
        message->bits[i] = (uint8_t)(digit_value(text[2 * i]) << 4 | digit_value(text[2 * i + 1]));
    message->bits[CAIRN_SBAS_BYTES - 1] &= CAIRN_SBAS_LAST_BYTE_MASK;
    return true;
}

static bool read_fields(char *text, double *numbers, struct cairn_sbas_message *message,
                        struct cairn_error *cause)
{
    char *before = strsep(&text, ":");
    if (!text || !cairn_text_numbers(cairn_text_trim(before), numbers, NUMBERS))
        return cairn_fail(cause, "expected the week, second, PRN and type, then a colon");
    if (!cairn_is_whole(numbers[WEEK], 1, cairn_seconds(CAIRN_TIME_LIMIT) / 604800 - 1) ||
        numbers[SECOND] < 0 || numbers[SECOND] > 604800)
        return cairn_fail(cause, "week %g, second %g is not a GPS time", numbers[WEEK],
                          numbers[SECOND]);
    if (!cairn_is_whole(numbers[PRN], CAIRN_SBAS_FIRST_PRN, LAST_QZSS_PRN))
        return cairn_fail(cause, "%g is not an SBAS satellite's PRN", numbers[PRN]);
    message->received = (cairn_time)numbers[WEEK] * CAIRN_WEEK + cairn_span(numbers[SECOND]);
    return read_bits(cairn_text_trim(text), message) ||
           cairn_fail(cause, "the message is not %zu hexadecimal digits", DIGITS);
}

/* L5's preamble is four bits, not eight, and can pass for L1's: the stated type tells which. */
static bool is_l5(const struct cairn_sbas_message *message, double stated_type)
{
    uint32_t preamble = cairn_sbas_bits(message, 0, 4);
    return __builtin_popcount(preamble) == 2 && cairn_sbas_bits(message, 4, 6) == stated_type;
}

enum cairn_sbas_line cairn_sbas_log_line(const struct cairn_line *line, int *prn,
                                         struct cairn_sbas_message *message,
                                         struct cairn_error *cause)
{
    char copy[LONGEST_LINE + 1] = "";
    memcpy(copy, line->text, line->length < LONGEST_LINE ? line->length : LONGEST_LINE);
    bool intact = strlen(copy) == line->length;
    char *text = cairn_text_trim(copy);
    if (*text ? strchr("#%", *text) != NULL : intact)
        return CAIRN_SBAS_LINE_BLANK;
    if (!intact) {
        cairn_error_set(cause, "the line is too long, or is not text");
        return CAIRN_SBAS_LINE_DAMAGED;
    }

    double numbers[NUMBERS];
    if (!read_fields(text, numbers, message, cause))
        return CAIRN_SBAS_LINE_DAMAGED;
    *prn = (int)numbers[PRN];
    if (*prn > CAIRN_SBAS_LAST_PRN)
        return CAIRN_SBAS_LINE_FOREIGN;
    if (cairn_sbas_preamble(message) >= 0 && cairn_sbas_type(message) == numbers[TYPE])
        return CAIRN_SBAS_LINE_MESSAGE;
    if (is_l5(message, numbers[TYPE]))
        return CAIRN_SBAS_LINE_FOREIGN;
    cairn_error_set(cause, "the bits are not those of a message of type %g", numbers[TYPE]);
    return CAIRN_SBAS_LINE_DAMAGED;
}

bool cairn_sbas_log_recognise(const char *bytes, size_t size)
{
    struct cairn_lines lines = {0};
    struct cairn_line line;
    struct cairn_sbas_message message;
    struct cairn_error cause;
    int prn = 0;
    while (cairn_lines_next(&lines, &bytes, &size, &line) || cairn_lines_last(&lines, &line))
        if (cairn_sbas_log_line(&line, &prn, &message, &cause) >= CAIRN_SBAS_LINE_FOREIGN)
            return true;
    return false;
}
