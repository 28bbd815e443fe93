#include "formats/coordinate.h"

#include "core/memory.h"
#include "core/text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* What may follow degrees, minutes or seconds (0 to 2), or any of them (-1). */
static const struct mark {
    const char *text;
    int part;
} MARKS[] = {
    {"°", 0}, {"º", 0},  {"˚", 0}, {"도", 0}, {"''", 2}, {"’’", 2}, {"′′", 2}, {"\"", 2}, {"″", 2},
    {"”", 2}, {"초", 2}, {"'", 1}, {"′", 1},  {"’", 1},  {"´", 1},  {"분", 1}, {"-", -1}, {":", -1},
};

static const char *skip_blanks(const char *text)
{
    while (*text == ' ' || strncmp(text, "\xc2\xa0", 2) == 0)
        text += *text == ' ' ? 1 : 2;
    return text;
}

static const char *read_hemisphere(const char *text, char *hemisphere)
{
    text = skip_blanks(text);
    if (!*hemisphere && *text && strchr("NSEWnsew", *text))
        *hemisphere = (char)toupper((unsigned char)*text++);
    return skip_blanks(text);
}

static const char *read_digits(const char *text, double *value, double *scale)
{
    for (; isdigit((unsigned char)*text); text++) {
        *value = 10 * *value + (*text - '0');
        *scale *= 10;
    }
    return text;
}

/* Moves past the decimals, if there are any. `scale` becomes what the digits must be divided by. */
static const char *read_decimals(const char *text, double *digits, double *scale)
{
    size_t mark = *text == '.' || *text == ',' ? 1 : strncmp(text, "·", 2) == 0 ? 2 : 0;
    return *scale == 1 && mark && isdigit((unsigned char)text[mark])
               ? read_digits(text + mark, digits, scale)
               : text;
}

static const char *skip_mark(const char *text, int part)
{
    for (const struct mark *mark = MARKS; mark < MARKS + CAIRN_COUNT(MARKS); mark++)
        if (cairn_text_starts(text, mark->text) &&
            (mark->part == part || (mark->part < 0 && isdigit((unsigned char)text[1]))))
            return text + strlen(mark->text);
    return text;
}

/* NULL if there is no angle. Only its last part may have decimals. */
static const char *read_parts(const char *text, double *degrees)
{
    int part = 0;
    *degrees = 0;
    for (double scale = 1; part < 3 && scale == 1 && isdigit((unsigned char)*text); part++) {
        double digits = 0;
        text = read_decimals(read_digits(text, &digits, &(double){1}), &digits, &scale);
        /* Light lists put the minute's mark before its decimals. */
        text = skip_blanks(read_decimals(skip_mark(skip_blanks(text), part), &digits, &scale));
        if (part && !(digits / scale < 60))
            return NULL;
        *degrees += digits / scale / pow(60, part);
    }
    return part && isfinite(*degrees) ? text : NULL;
}

bool cairn_coordinate_read(const char *text, bool latitude, double *degrees,
                           struct cairn_error *error)
{
    const char *what = latitude ? "latitude" : "longitude";
    char hemisphere = 0;
    const char *rest = read_hemisphere(text, &hemisphere);
    size_t minus = *rest == '-' ? 1 : strncmp(rest, "−", 3) == 0 ? 3 : 0;
    rest = read_parts(rest + minus + (*rest == '+'), degrees);
    if (!*text)
        return cairn_fail(error, "the %s is empty", what);
    if (!rest || *read_hemisphere(rest, &hemisphere) || (minus && hemisphere))
        return cairn_fail(error, "'%.40s' is not a %s such as %s", text, what,
                          latitude ? "35.0787 or 35°04'43.5\"N" : "129.0977 or 129°05'51.6\"E");

    if ((hemisphere && !strchr(latitude ? "NS" : "EW", hemisphere)) ||
        (latitude && *degrees > 90 && *degrees <= 180))
        return cairn_fail(error, "'%.40s' cannot be a %s: are latitude and longitude swapped?",
                          text, what);
    if (*degrees > (latitude ? 90 : 360))
        return cairn_fail(error, "'%.40s' is too large for a %s in degrees", text, what);
    if (minus || hemisphere == 'S' || hemisphere == 'W')
        *degrees = -*degrees;
    return true;
}
