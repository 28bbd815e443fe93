#include "webd/api.h"

#include "core/text.h"
#include "report/markup.h"

#include <string.h>

struct writing {
    FILE *out;
    const struct board *board;
    struct api_filter filter;
    double now_s;
    size_t count;
};

/* The line that `cairn sub` prints, with three members before the others. */
static void write_posting(FILE *out, const struct board *board, const struct posting *posting,
                          double now_s)
{
    double life_s = board_life_s(board, posting, now_s);
    fprintf(out, "{\"stale\": %s, \"age_s\": %.3f, \"valid_for_s\": %.3f, %s",
            life_s > 0 ? "false" : "true", fmin(now_s - posting->sent_s, 1e9), life_s,
            posting->json + 1);
}

static void write_if_wanted(void *context, const char *topic, void *value)
{
    struct writing *writing = context;
    const struct posting *posting = value;
    bool wanted = !writing->filter.count;
    for (size_t i = 0; !wanted && i < writing->filter.count; i++)
        wanted = cairn_text_starts(topic, writing->filter.prefixes[i]);
    if (!wanted || !posting->json)
        return;
    fputs(writing->count++ ? "," : "", writing->out);
    write_posting(writing->out, writing->board, posting, writing->now_s);
}

void api_write_topics(FILE *out, const struct board *board, struct api_filter filter)
{
    putc('[', out);
    cairn_map_each(&board->postings, write_if_wanted,
                   &(struct writing){out, board, filter, board_now_s(), 0});
    fputs("]\n", out);
}

bool api_write_topic(FILE *out, const struct board *board, const char *topic)
{
    const struct posting *posting = cairn_map_find(&board->postings, topic);
    if (posting && posting->json)
        write_posting(out, board, posting, board_now_s());
    return posting && posting->json;
}

bool api_write_history(FILE *out, const struct board *board, const char *topic, double last_s)
{
    const struct posting *posting = cairn_map_find(&board->postings, topic);
    if (!posting || !posting->json)
        return false;
    size_t width = 1 + digest_width(posting->digest);
    size_t depth = posting->digest->depth;
    fputs("{\"columns\": [\"unix_s\"", out);
    for (size_t k = 1; k < width; k++)
        fprintf(out, ", \"%s\"", posting->digest->columns[k - 1].name);
    fputs("], \"rows\": [", out);
    double since_s = cairn_seconds(cairn_time_to_unix(posting->time)) - last_s;
    const char *opening = "[";
    for (size_t i = posting->rows_added > depth ? posting->rows_added - depth : 0;
         i < posting->rows_added; i++) {
        const double *row = posting->rows + i % depth * width;
        if (row[0] < since_s)
            continue;
        for (size_t k = 0; k < width; k++) {
            fputs(k ? "," : opening, out);
            cairn_markup_number(out, row[k], k ? 10 : 13);
        }
        putc(']', out);
        opening = ",[";
    }
    fputs("]}\n", out);
    return true;
}

static void write_alarm(void *context, const char *key, void *value)
{
    (void)key;
    struct writing *writing = context;
    const struct booked_alarm *alarm = value;
    const char *members[][2] = {{"section", alarm->section},
                                {"kind", alarm->kind},
                                {"subject", alarm->subject},
                                {"source", alarm->source},
                                {"text", alarm->text}};
    fputs(writing->count++ ? ",\n{" : "{", writing->out);
    for (size_t i = 0; i < CAIRN_COUNT(members); i++) {
        fprintf(writing->out, "\"%s\": \"", members[i][0]);
        cairn_markup_write(writing->out, CAIRN_IN_JSON, members[i][1]);
        fputs("\", ", writing->out);
    }
    if (alarm->cleared)
        fprintf(writing->out, "\"cleared\": \"%s\", ", cairn_time_text(alarm->cleared).text);
    fprintf(writing->out, "\"raised\": \"%s\"}", cairn_time_text(alarm->raised).text);
}

void api_write_alarms(FILE *out, const struct board *board)
{
    const struct alarm_book *book = &board->alarms;
    fputs("{\"active\": [", out);
    cairn_map_each(&book->active, write_alarm, &(struct writing){.out = out});
    fputs("], \"ended\": [", out);
    struct writing writing = {.out = out};
    for (size_t back = 1; back <= book->ended_count && back <= ALARM_BOOK_ENDED; back++)
        write_alarm(&writing, "",
                    (void *)&book->ended[(book->ended_count - back) % ALARM_BOOK_ENDED]);
    fputs("]}\n", out);
}
