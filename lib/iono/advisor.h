/* Turns what has been seen at one station into alarms, and into advice for its corrections. */
#ifndef CAIRN_IONO_ADVISOR_H
#define CAIRN_IONO_ADVISOR_H

#include "iono/indices.h"
#include "iono/level.h"
#include "iono/slope.h"

struct cairn_advisor_settings {
    double mask_rad;
    double strong_rad, strong_s4;     /* σφ and S4 from which scintillation is strong */
    double extreme;                   /* the slope from which there is a front */
    double sigmas[CAIRN_IONO_LEVELS]; /* of the vertical gradient, at each level */
};

/* Each is called when something begins or changes, and with NULL when it ends. */
struct cairn_advisor_alarms {
    void (*scintillation)(void *context, cairn_sat sat, cairn_time time,
                          const struct cairn_sat_indices *indices);
    void (*front)(void *context, cairn_sat sat, cairn_time time, const struct cairn_slope *slope);
    void *context;
};

/* What the space-weather indices say, and whether any that should be there is not. */
struct cairn_outlook {
    enum cairn_iono_level level;
    bool doubtful;
};

struct cairn_sat_advice {
    cairn_sat sat;
    bool withhold;
    double extra_sigma_m, slant_sigma;
};

struct cairn_advice {
    enum cairn_iono_level level;
    double sigma; /* of the vertical gradient */
    size_t count;
    struct cairn_sat_advice sats[CAIRN_SATS];
};

struct cairn_advisor;

struct cairn_advisor *cairn_advisor_create(const struct cairn_advisor_settings *settings,
                                           struct cairn_advisor_alarms alarms);
void cairn_advisor_destroy(struct cairn_advisor *advisor);

void cairn_advisor_note_indices(struct cairn_advisor *advisor, const struct cairn_indices *indices);
void cairn_advisor_note_roti(struct cairn_advisor *advisor, const struct cairn_delays *delays);
void cairn_advisor_note_slopes(struct cairn_advisor *advisor, const struct cairn_slopes *slopes);

/* Also ends the alarms whose time has run out. */
void cairn_advisor_advise(struct cairn_advisor *advisor, cairn_time time,
                          struct cairn_outlook outlook, struct cairn_advice *advice);

#endif
