/* What pld concludes about one epoch, and its message. */
#ifndef CAIRN_PLD_ANSWER_H
#define CAIRN_PLD_ANSWER_H

#include "cairn/v1/integrity.pb-c.h"
#include "core/geodesy.h"
#include "core/memory.h"
#include "core/timescale.h"
#include "gnss/sat.h"
#include "integrity/mhss.h"
#include "integrity/profile.h"

#define STATUS(name) CAIRN__V1__INTEGRITY__STATUS__##name
#define MODE(name) CAIRN__V1__INTEGRITY__MODE__##name
#define METHOD(name) CAIRN__V1__INTEGRITY__METHOD__##name
#define REASON(name) CAIRN__V1__INTEGRITY__REASON__##name

#define BAROMETER "barometer"

/* A satellite; or, by name, a transmitter or the barometer. */
struct member {
    const char *name;
    cairn_sat sat;
    bool dual, excluded;
    bool diverges; /* that is why it is excluded */
};

struct answer {
    Cairn__V1__Integrity__Status status;
    Cairn__V1__Integrity__Mode mode; /* NO_FIX if there is no position */
    Cairn__V1__Integrity__Method method;
    Cairn__V1__Integrity__Reason reason;
    struct cairn_frame frame; /* at the position */
    struct cairn_protection protection;
    double correction_age_s, coasted_s; /* NaN in other modes */
    size_t count;
    struct member members[CAIRN_MEASUREMENTS];
};

/* UNAVAILABLE, with no fix. */
void answer_none(struct answer *answer, Cairn__V1__Integrity__Reason reason);

/* Takes the protection of a problem that was linearised at `frame`, and moves to its solution. */
void answer_adopt(struct answer *answer, Cairn__V1__Integrity__Mode mode,
                  const struct cairn_frame *frame, const struct cairn_protection *protection,
                  const struct cairn_profile *profile);

/* Sets the status and the reason from the protection, after that has been changed. */
void answer_judge(struct answer *answer, const struct cairn_profile *profile);

bool answer_has_levels(const struct answer *answer);

Cairn__V1__Integrity *answer_encode(const struct answer *answer,
                                    const struct cairn_profile *profile, cairn_time valid_until,
                                    struct cairn_arena *arena);

#endif
