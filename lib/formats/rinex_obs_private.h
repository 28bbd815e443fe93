/* The parts of the observation reader: its header, and the two ways of writing the body. */
#ifndef CAIRN_FORMATS_RINEX_OBS_PRIVATE_H
#define CAIRN_FORMATS_RINEX_OBS_PRIVATE_H

#include "formats/rinex.h"
#include "formats/rinex_obs.h"

#define CAIRN_RINEX_TYPES 128 /* for one system */

struct cairn_rinex_types {
    size_t count, stated;
    struct cairn_rinex_type {
        char name[4]; /* as written */
        char kind;    /* C, L, D or S; 0 for a column that is not read */
        char code[3];
        double divisor; /* of the written digits: 1000, times any scale factor */
    } types[CAIRN_RINEX_TYPES];
};

struct cairn_rinex_header {
    int version;
    char time_system; /* G for GPS time or its equals, R for UTC, C for BeiDou time */
    int leap_s;
    double interval_s;
    struct cairn_date first_epoch; /* year 0 if not stated */
    struct cairn_vec3 marker_m, antenna_enu_m;
    bool has_position;
    struct cairn_vec3 antenna_m;
    int glonass_channels[100];
    struct cairn_rinex_types systems[CAIRN_SYSTEMS];
    int continued_system; /* of a list that goes on in the next line; -1 if it is not read */
    int continued_scale;
};

void cairn_rinex_header_begin(struct cairn_rinex_header *header);

/* Takes a line of the header or of an event record. */
bool cairn_rinex_header_line(struct cairn_rinex_header *header, const struct cairn_line *line,
                             struct cairn_error *error);

/* After the last of them: makes the header ready for use. */
bool cairn_rinex_header_end(struct cairn_rinex_header *header, size_t line,
                            struct cairn_error *error);

cairn_time cairn_rinex_header_time(const struct cairn_rinex_header *header,
                                   const struct cairn_date *date);

/* The line that opens an epoch or an event. */
struct cairn_rinex_opening {
    int flag;
    size_t count; /* of satellites, or of an event's header lines */
    cairn_time time;
};

/* One satellite's columns: the written digits, 0 where absent, and the loss-of-lock characters. */
struct cairn_rinex_values {
    int64_t digits[CAIRN_RINEX_TYPES];
    char flags[CAIRN_RINEX_TYPES];
};

struct cairn_rinex_obs {
    void (*handle)(void *context, const struct cairn_epoch *epoch);
    struct cairn_damage damage;
    struct cairn_lines lines;
    struct cairn_rinex_header header;
    bool in_header, restarted;
    size_t header_start; /* its line */
    size_t event_lines;  /* still to come */

    struct cairn_rinex_plain *plain;
    struct cairn_hatanaka *hatanaka; /* NULL unless the file is compressed */

    struct cairn_epoch *open, *held; /* NULL, or one each of `epochs` */
    size_t open_line, held_line;
    cairn_time given; /* the time of the last epoch given out */
    struct cairn_epoch *epochs;
};

/* What a body's reader calls. An epoch stays open, and can be dropped, until the next opens. */
bool cairn_rinex_parse_opening(const struct cairn_rinex_header *header,
                               const struct cairn_line *line, struct cairn_rinex_opening *opening);
void cairn_rinex_open(struct cairn_rinex_obs *reader, struct cairn_rinex_opening opening,
                      size_t line);
void cairn_rinex_add(struct cairn_rinex_obs *reader, cairn_sat sat,
                     const struct cairn_rinex_values *values, size_t line);
void cairn_rinex_drop(struct cairn_rinex_obs *reader);

/* Ends the open epoch, which is then held until the next has shown that it is in order. */
void cairn_rinex_close(struct cairn_rinex_obs *reader);

/* Gives out the epochs that are open or held. */
void cairn_rinex_flush(struct cairn_rinex_obs *reader);

/* The satellite named in a column; in RINEX 2 a blank letter is GPS. 0 if it is none. */
cairn_sat cairn_rinex_sat(const struct cairn_rinex_header *header, const struct cairn_line *line,
                          size_t column);

/* The bodies. `end` drops an unfinished epoch, and is false if the body is truncated. */
struct cairn_rinex_plain *cairn_rinex_plain_create(void);
void cairn_rinex_plain_destroy(struct cairn_rinex_plain *plain);
void cairn_rinex_plain_line(struct cairn_rinex_obs *reader, const struct cairn_line *line);
bool cairn_rinex_plain_end(struct cairn_rinex_obs *reader);

struct cairn_hatanaka *cairn_hatanaka_create(void);
void cairn_hatanaka_destroy(struct cairn_hatanaka *hatanaka);
void cairn_hatanaka_line(struct cairn_rinex_obs *reader, const struct cairn_line *line);
bool cairn_hatanaka_end(struct cairn_rinex_obs *reader);

#endif
