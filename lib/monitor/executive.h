/* Turns the monitors' flags into decisions: withhold, alarm, and readmit after a clean period. */
#ifndef CAIRN_MONITOR_EXECUTIVE_H
#define CAIRN_MONITOR_EXECUTIVE_H

#include "gnss/corrections.h"
#include "monitor/readings.h"

/* Why something is withheld. */
struct cairn_sentence {
    double remaining_s; /* of clean watching before it is readmitted; 0 if it is not withheld */
    bool alarmed;
    enum cairn_monitor monitor; /* the one that flagged it first */
    struct cairn_reading reading;
    cairn_time seen;
};

/* Set the first two fields, and zero the rest. */
struct cairn_executive {
    double clean_s;
    unsigned ignored; /* a bit for each monitor whose flags decide nothing */

    cairn_time last, last_jump;
    struct cairn_sentence receiver; /* most channels are flagged at once */
    struct cairn_sentence position; /* the second receiver's error is beyond its level */
    struct cairn_sentence geometry; /* alarmed, but nothing is withheld for it */
    struct cairn_sentence sats[CAIRN_RANGING_SATS];
};

/* Withholds in `corrections` whatever this epoch's readings or earlier ones condemn. */
void cairn_executive_decide(struct cairn_executive *executive,
                            const struct cairn_readings *readings,
                            struct cairn_corrections *corrections);

/* Whether these readings, taken alone, would have their satellite withheld. */
bool cairn_executive_objects(const struct cairn_executive *executive,
                             const struct cairn_sat_readings *readings);

/* Then: judges the geometry of what is left. */
void cairn_executive_judge_geometry(struct cairn_executive *executive,
                                    struct cairn_reading geometry, double step_s);

/* Whether the receiver's clock has jumped within the clean period. That alone withholds nothing. */
bool cairn_executive_recent_jump(const struct cairn_executive *executive);

#endif
