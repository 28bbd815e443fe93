#include "monitor/executive.h"
#include "core/memory.h"

/* This many satellites flagged at once, if they are also most of them, point to the receiver. */
#define FEWEST_FOR_RECEIVER 4

static const struct cairn_reading *first_flag(const struct cairn_executive *executive,
                                              const struct cairn_sat_readings *readings,
                                              enum cairn_monitor *monitor)
{
    for (unsigned m = 0; m < CAIRN_SAT_MONITORS; m++)
        if (readings->by[m].flagged && !(executive->ignored >> m & 1)) {
            *monitor = m;
            return &readings->by[m];
        }
    return NULL;
}

bool cairn_executive_objects(const struct cairn_executive *executive,
                             const struct cairn_sat_readings *readings)
{
    enum cairn_monitor monitor = 0;
    return first_flag(executive, readings, &monitor) != NULL;
}

static bool is_watched(const struct cairn_correction *correction)
{
    return correction->usable || correction->reason == CAIRN_WITHHELD_CODE_OUTLIER;
}

/* `flag` is NULL for an epoch that is clean. */
static void serve(struct cairn_sentence *sentence, const struct cairn_reading *flag,
                  enum cairn_monitor monitor, double clean_s, double step_s)
{
    if (flag && !sentence->alarmed) {
        sentence->monitor = monitor;
        sentence->reading = *flag;
    }
    sentence->remaining_s = flag ? clean_s : fmax(sentence->remaining_s - step_s, 0);
    sentence->alarmed = flag || (sentence->alarmed && sentence->remaining_s > 0);
}

static void judge_receiver(struct cairn_executive *executive, const struct cairn_readings *readings,
                           const struct cairn_corrections *corrections, double step_s)
{
    const struct cairn_reading *example = NULL;
    enum cairn_monitor monitor = 0;
    size_t watched = 0;
    size_t flagged = 0;
    for (size_t i = 0; i < corrections->count; i++) {
        const struct cairn_reading *flag = first_flag(executive, &readings->sats[i], &monitor);
        example = flag ? flag : example;
        watched += is_watched(&corrections->sats[i]);
        flagged += flag != NULL;
    }
    bool common = flagged >= FEWEST_FOR_RECEIVER && 2 * flagged > watched;
    serve(&executive->receiver, common ? example : NULL, monitor, executive->clean_s,
          watched ? step_s : 0);
}

static void judge_position(struct cairn_executive *executive, const struct cairn_readings *readings,
                           double step_s)
{
    bool horizontal =
        readings->horizontal.flagged && !(executive->ignored >> CAIRN_MONITOR_HORIZONTAL & 1);
    bool vertical =
        readings->vertical.flagged && !(executive->ignored >> CAIRN_MONITOR_VERTICAL & 1);
    serve(&executive->position,
          horizontal ? &readings->horizontal
          : vertical ? &readings->vertical
                     : NULL,
          horizontal ? CAIRN_MONITOR_HORIZONTAL : CAIRN_MONITOR_VERTICAL, executive->clean_s,
          step_s);
}

static void judge_satellite(struct cairn_executive *executive,
                            const struct cairn_sat_readings *readings,
                            struct cairn_correction *correction, double step_s)
{
    struct cairn_sentence *sentence = &executive->sats[correction->sat];
    enum cairn_monitor monitor = 0;
    const struct cairn_reading *flag = first_flag(executive, readings, &monitor);
    bool was_alarmed = sentence->alarmed;
    serve(sentence, flag, monitor, executive->clean_s, step_s);
    sentence->seen = executive->last;

    /* While the receiver is at fault, a new flag says nothing about the satellite. */
    if (executive->receiver.alarmed)
        sentence->alarmed &= was_alarmed;
    if (executive->receiver.alarmed && !sentence->alarmed)
        cairn_correction_withhold(correction, CAIRN_WITHHELD_RECEIVER);
    else if (flag || sentence->remaining_s > 0)
        cairn_correction_withhold(correction, CAIRN_WITHHELD_MONITOR);
    else if (executive->position.alarmed)
        cairn_correction_withhold(correction, CAIRN_WITHHELD_POSITION_DOMAIN);
}

void cairn_executive_decide(struct cairn_executive *executive,
                            const struct cairn_readings *readings,
                            struct cairn_corrections *corrections)
{
    /* A gap in the data is not time spent clean. */
    double step_s =
        fmax(fmin(cairn_seconds(corrections->time - executive->last), corrections->interval_s), 0);
    executive->last = corrections->time;
    if (readings->clock_jumped)
        executive->last_jump = corrections->time;

    judge_receiver(executive, readings, corrections, step_s);
    judge_position(executive, readings, step_s);
    for (size_t i = 0; i < corrections->count; i++)
        if (is_watched(&corrections->sats[i]))
            judge_satellite(executive, &readings->sats[i], &corrections->sats[i], step_s);

    /* A satellite that has set takes its alarm with it, but serves the rest when it returns. */
    cairn_time long_ago = corrections->time - cairn_span(executive->clean_s);
    for (struct cairn_sentence *s = executive->sats;
         s < executive->sats + CAIRN_COUNT(executive->sats); s++)
        s->alarmed = s->alarmed && s->seen >= long_ago;
}

void cairn_executive_judge_geometry(struct cairn_executive *executive,
                                    struct cairn_reading geometry, double step_s)
{
    bool flagged = geometry.flagged && !(executive->ignored >> CAIRN_MONITOR_GEOMETRY & 1);
    serve(&executive->geometry, flagged ? &geometry : NULL, CAIRN_MONITOR_GEOMETRY,
          executive->clean_s, step_s);
}

bool cairn_executive_recent_jump(const struct cairn_executive *executive)
{
    return executive->last_jump &&
           fabs(cairn_seconds(executive->last - executive->last_jump)) <= executive->clean_s;
}
