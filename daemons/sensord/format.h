/* How sensord reads one format: a thin adapter from a decoder in lib/formats to messages. */
#ifndef CAIRN_SENSORD_FORMAT_H
#define CAIRN_SENSORD_FORMAT_H

#include "sensord/feed.h"

#define FORMAT_SAMPLE_BYTES 4096
#define GNSS_KINDS "station rover vehicle"

/* Some of an input's bytes, offered to a format. A stream's may start in the middle of a record. */
struct sample {
    const struct cairn_section *section;
    const char *bytes;
    size_t size;
    const struct format *format;
};

struct format {
    const char *name;  /* for people: "RINEX observations" */
    const char *kinds; /* of the sections that can use it, with blanks between them */
    bool binary;       /* places in it are byte offsets, not lines */

    /*
     * It supports the sensors' data, as ephemerides do. Its records may be in any order, and they
     * neither start a recording nor keep one going.
     */
    bool supporting;

    /* A record dated more than this after the next of its file is damaged. 0 means a minute. */
    cairn_time leap;

    /* A receiver may send both its raw data and NMEA. Then the one that yields is not read. */
    bool raw, yields;

    /* For functions that serve several formats: a table's layout, say. */
    const void *detail;

    bool (*recognise)(const struct sample *sample);

    /* An error's text may begin "line N: ". After one, the decoder is only destroyed. */
    void *(*create)(struct feed *feed, struct cairn_error *error);
    bool (*decode)(void *decoder, const char *bytes, size_t size, struct cairn_error *error);
    bool (*finish)(void *decoder, struct cairn_error *error);
    void (*destroy)(void *decoder);
};

extern const struct format rinex_obs_format, rinex_nav_format, sbas_log_format;
extern const struct format ubx_format, novatel_format, rtcm3_format;
extern const struct format pressure_format, transmitters_format, index_table_format, ismr_format;
extern const struct format pcap_format, asterix_format, ais_format, radar_nmea_format, plots_format;
extern const struct format imu_format, ranges_format, decawave_format;
extern const struct format rtklib_pos_format, nmea_fix_format;

/* Each format in turn, from 0; NULL past the last. */
const struct format *format_at(size_t index);

/* The sample's format, among those of its section, or only the raw ones; or NULL. */
const struct format *format_recognise(struct sample sample, bool only_raw);

/* Says what a file seems to be, when its first bytes are in no format of its section. */
void format_refuse(struct sample sample, struct cairn_error *error);

#endif
