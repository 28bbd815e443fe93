#include "formats/decawave.h"

#include "core/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_WORDS (6 * CAIRN_DECAWAVE_RANGES + 16)
#define TREK_ANCHORS 4

struct words {
    size_t count;
    const char *at[MOST_WORDS];
};

static struct words split(char *text, const char *separators)
{
    struct words words = {0};
    char *rest = NULL;
    for (char *word = strtok_r(text, separators, &rest); word && words.count < MOST_WORDS;
         word = strtok_r(NULL, separators, &rest))
        words.at[words.count++] = word;
    return words;
}

static bool is_hex(const char *word, size_t least, size_t most)
{
    size_t length = strlen(word);
    return length >= least && length <= most && strspn(word, "0123456789abcdefABCDEF") == length;
}

/* mc MASK RANGE0 RANGE1 RANGE2 RANGE3 COUNT SEQUENCE MILLISECONDS aTAG:ANCHOR, in hexadecimal */
static bool parse_trek(char *text, struct cairn_decawave_round *round)
{
    struct words words = split(text, " \t");
    if (words.count < 10 || !is_hex(words.at[1], 2, 2) || !is_hex(words.at[8], 1, 8))
        return false;
    const char *who = words.at[9];
    size_t digits = strspn(who + 1, "0123456789");
    if (!strchr("atl", who[0]) || !digits || digits > 5 || who[1 + digits] != ':')
        return false;
    memcpy(round->tag, who + 1, digits);
    round->clock_ms = (uint32_t)strtoul(words.at[8], NULL, 16);
    for (unsigned i = 0; i < TREK_ANCHORS; i++) {
        if (!is_hex(words.at[2 + i], 8, 8))
            return false;
        if (!(strtoul(words.at[1], NULL, 16) >> i & 1))
            continue;
        struct cairn_decawave_range *range = &round->ranges[round->count++];
        range->anchor[0] = (char)('0' + i);
        range->range_m = (double)strtoul(words.at[2 + i], NULL, 16) / 1000;
    }
    return true;
}

/* ID X Y Z RANGE. The shell prints two decimals, so fewer mean a line that was cut short. */
static bool add_placed(const char *const *words, struct cairn_decawave_round *round)
{
    double v[4];
    for (size_t i = 0; i < 4; i++) {
        const char *point = strchr(words[1 + i], '.');
        if (!point || strlen(point) < 3 || !cairn_text_number(words[1 + i], &v[i]))
            return false;
    }
    if (!is_hex(words[0], 4, 4) || round->count == CAIRN_DECAWAVE_RANGES)
        return false;
    struct cairn_decawave_range *range = &round->ranges[round->count++];
    *range = (struct cairn_decawave_range){"", v[3], true, {v[0], v[1], v[2]}};
    snprintf(range->anchor, sizeof range->anchor, "%s", words[0]);
    return true;
}

/* DIST,N then N times ANi,ID,X,Y,Z,RANGE */
static bool parse_lec(char *text, struct cairn_decawave_round *round)
{
    struct words words = split(text, ", ");
    double count = 0;
    if (words.count < 2 || !cairn_text_number(words.at[1], &count))
        return false;
    for (size_t i = 2; (double)round->count < count; i += 6)
        if (i + 6 > words.count || strncmp(words.at[i], "AN", 2) != 0 ||
            !add_placed(&words.at[i + 1], round))
            return false;
    return true;
}

/* ID[X,Y,Z]=RANGE for each anchor, then perhaps le_us=… est[…] */
static bool parse_les(char *text, struct cairn_decawave_round *round)
{
    struct words words = split(text, " [],=");
    for (size_t i = 0; i < words.count && strcmp(words.at[i], "le_us") != 0; i += 5)
        if (i + 5 > words.count || !add_placed(&words.at[i], round))
            return false;
    return true;
}

enum cairn_decawave_result cairn_decawave_parse(const struct cairn_line *line,
                                                struct cairn_decawave_round *round)
{
    char copy[CAIRN_LINE_LIMIT + 1];
    snprintf(copy, sizeof copy, "%.*s", (int)line->length, line->text);
    char *text = cairn_text_trim(copy);
    if (strncmp(text, "dwm>", 4) == 0)
        text = cairn_text_trim(text + 4);
    *round = (struct cairn_decawave_round){0};

    bool good = false;
    if (strncmp(text, "mc ", 3) == 0)
        good = parse_trek(text, round);
    else if (strncmp(text, "DIST,", 5) == 0)
        good = parse_lec(text, round);
    else if (strstr(text, "]="))
        good = parse_les(text, round);
    else
        return CAIRN_DECAWAVE_OTHER;
    return good ? CAIRN_DECAWAVE_ROUND : CAIRN_DECAWAVE_DAMAGED;
}
