#include "formats/asterix_block.h"

#include "core/memory.h"

#define NAUTICAL_MILE_M 1852.0
#define LONGEST_DAY_S 86401

enum shape {
    SPARE,
    FIXED,     /* `size` bytes */
    EXTENDED,  /* bytes for as long as their lowest bit is set */
    REPEATED,  /* a count, and that many of `size` bytes */
    EXPLICIT,  /* its first byte is its length */
    COMPOUND,  /* bits that say which of `parts` follow */
    SEQUENCED, /* a count, and that many items, each after its number */
};

enum meaning {
    NOTHING,
    SOURCE,
    TIME,
    SHORT_TIME,
    POLAR,
    CARTESIAN,
    TRACK,
    DESCRIPTOR,
    SURFACE_STATUS,
    ROTATION,
};

/* The items of a record, or the parts of an item, in the order of the bits that announce them. */
struct profile {
    const struct item *items;
    size_t count;
};

struct item {
    enum shape shape;
    uint8_t size;
    enum meaning meaning;
    const struct profile *parts;
};

// clang-format off
#define PROFILE(name, ...) \
    static const struct item name##_ITEMS[] = {__VA_ARGS__}; \
    static const struct profile name = {name##_ITEMS, CAIRN_COUNT(name##_ITEMS)}
#define F(bytes) {FIXED, .size = (bytes)}
#define R(bytes) {REPEATED, .size = (bytes)}
#define C(profile) {COMPOUND, .parts = &(profile)}
#define X {.shape = EXTENDED}
#define L {.shape = EXPLICIT}
#define RFS {.shape = SEQUENCED}
#define NONE {.shape = SPARE}
#define READ(bytes, what) {FIXED, (bytes), .meaning = (what)}
#define READ_X(what) {EXTENDED, .meaning = (what)}

/* A line for each byte of the field specification, with the items' numbers. */
PROFILE(PLOT_001,
    READ(2, SOURCE), READ_X(DESCRIPTOR), READ(4, POLAR), F(2), F(2), X, READ(2, SHORT_TIME),
    F(2), F(1), F(1), F(2), F(4), F(2), X,        /* 050 120 131 080 100 060 030 */
    F(1), NONE, NONE, NONE, NONE, L, RFS);        /* 150 - - - - SP RFS */
PROFILE(TRACK_001,
    READ(2, SOURCE), READ_X(DESCRIPTOR), READ(2, TRACK), READ(4, POLAR), F(4), F(4), F(2),
    F(2), READ(2, SHORT_TIME), X, F(1), F(1), X, X, /* 090 141 130 131 120 170 210 */
    F(2), F(2), F(4), F(2), X, L, RFS,            /* 050 080 100 060 030 SP RFS */
    F(1));                                        /* 150 */
PROFILE(SERVICE_002,
    READ(2, SOURCE), F(1), F(1), READ(3, TIME), READ(2, ROTATION), X, X,
    R(2), F(8), F(2), X, NONE, L, RFS);           /* 070 100 090 080 - SP RFS */
PROFILE(SURFACE_010,
    READ(2, SOURCE), F(1), READ_X(DESCRIPTOR), READ(3, TIME), F(8), READ(4, POLAR),
        READ(4, CARTESIAN),
    F(4), F(4), READ(2, TRACK), READ_X(SURFACE_STATUS), F(2), F(3), F(7),
    R(8), F(1), F(2), F(2), X, F(1), F(1),        /* 250 300 090 091 270 550 310 */
    F(4), R(2), F(1), F(2), NONE, L, L);          /* 500 280 131 210 - SP RE */
PROFILE(STATUS_034, F(1), NONE, NONE, F(1), F(1), F(2));
PROFILE(MODE_034, F(1), NONE, NONE, F(1), F(1), F(1));
PROFILE(SERVICE_034,
    READ(2, SOURCE), F(1), READ(3, TIME), F(1), READ(2, ROTATION), C(STATUS_034), C(MODE_034),
    R(2), F(8), F(1), F(8), F(2), L, L);          /* 070 100 110 120 090 RE SP */
PROFILE(CHARACTER_048, F(1), F(1), F(1), F(1), F(1), F(1), F(1));
PROFILE(DOPPLER_048, F(2), R(6));
PROFILE(PLOT_048,
    READ(2, SOURCE), READ(3, TIME), READ_X(DESCRIPTOR), READ(4, POLAR), F(2), F(2),
        C(CHARACTER_048),
    F(3), F(6), R(8), READ(2, TRACK), F(4), F(4), X, /* 220 240 250 161 042 200 170 */
    F(4), X, F(2), F(4), F(2), C(DOPPLER_048), F(2), /* 210 030 080 100 110 120 230 */
    F(7), F(1), F(2), F(1), F(2), L, L);          /* 260 055 050 065 060 SP RE */
// clang-format on

struct cursor {
    const uint8_t *bytes;
    size_t at, size;
    bool ran_out;
    const char *fault;
    const struct profile *profile; /* of the record */
    struct cairn_asterix_record record;
};

static const struct profile *profile_of(int category)
{
    return category == 1    ? &PLOT_001
           : category == 2  ? &SERVICE_002
           : category == 10 ? &SURFACE_010
           : category == 34 ? &SERVICE_034
           : category == 48 ? &PLOT_048
                            : NULL;
}

double cairn_asterix_range_step_m(int category)
{
    return category == 10 ? 1 : NAUTICAL_MILE_M / (category == 1 ? 128 : 256);
}

static void skip(struct cursor *cursor, size_t count)
{
    if (count <= cursor->size - cursor->at) {
        cursor->at += count;
    } else if (!cursor->fault) {
        cursor->ran_out = true;
        cursor->fault = "a record runs past the block's end";
    }
}

/* 0 after a fault. */
static unsigned take(struct cursor *cursor)
{
    skip(cursor, 1);
    return cursor->fault ? 0 : cursor->bytes[cursor->at - 1];
}

static void refuse(struct cursor *cursor, const char *fault)
{
    if (!cursor->fault)
        cursor->fault = fault;
}

static void read_descriptor(struct cursor *cursor, const uint8_t *item)
{
    struct cairn_asterix_record *record = &cursor->record;
    unsigned second = item[0] & 1 ? item[1] : 0;
    unsigned type = item[0] >> 5;
    if (record->category == 10) {
        /* Multilateration, ADS-B and magnetic loops have none of the radar's biases. */
        record->unreal |= (type != 3 && type < 6) || (second & 0xc0);
        return;
    }
    record->unreal |= (item[0] & (record->category == 1 ? 0x40 : 0x10)) || (second & 0x80);
    if (record->category == 1 && (item[0] & 0x80))
        cursor->profile = &TRACK_001;
}

static void interpret(struct cursor *cursor, enum meaning meaning, const uint8_t *item)
{
    struct cairn_asterix_record *record = &cursor->record;
    switch (meaning) {
    case SOURCE:
        record->source = (int)cairn_asterix_u16(item);
        break;
    case TIME:
        record->time_s = (cairn_asterix_u16(item) << 8 | item[2]) * CAIRN_ASTERIX_TICK_S;
        if (record->time_s > LONGEST_DAY_S)
            refuse(cursor, "a time is past the end of the day");
        break;
    case SHORT_TIME:
        record->time_s = cairn_asterix_u16(item) * CAIRN_ASTERIX_TICK_S;
        break;
    case POLAR:
        record->range_m = cairn_asterix_u16(item) * cairn_asterix_range_step_m(record->category);
        record->azimuth_rad = cairn_asterix_u16(item + 2) * CAIRN_ASTERIX_ANGLE_RAD;
        break;
    case CARTESIAN:
        if (isnan(record->range_m)) {
            double east_m = (int16_t)cairn_asterix_u16(item);
            double north_m = (int16_t)cairn_asterix_u16(item + 2);
            record->range_m = hypot(east_m, north_m);
            record->azimuth_rad = atan2(east_m, north_m) + (east_m < 0 ? 2 * CAIRN_PI : 0);
        }
        break;
    case TRACK:
        record->track = (int)(cairn_asterix_u16(item) & (record->category == 1 ? 0xffff : 0xfff));
        break;
    case DESCRIPTOR:
        read_descriptor(cursor, item);
        break;
    case SURFACE_STATUS:
        record->unreal |= (item[0] & 0x30) != 0;
        break;
    case ROTATION:
        record->scan_s = cairn_asterix_u16(item) * CAIRN_ASTERIX_TICK_S;
        break;
    case NOTHING:
        break;
    }
}

static void read_announced(struct cursor *cursor, const struct profile *const *profile);

static void read_item(struct cursor *cursor, const struct profile *profile, size_t number)
{
    static const struct item UNDEFINED = NONE;
    const struct item *item = number < profile->count ? &profile->items[number] : &UNDEFINED;
    size_t start = cursor->at;
    unsigned count = item->shape == REPEATED || item->shape == EXPLICIT || item->shape == SEQUENCED
                         ? take(cursor)
                         : 1;
    if (item->shape == SPARE || (item->shape == EXPLICIT && !count))
        refuse(cursor, "a record has an item that its category does not define");
    else if (item->shape == EXTENDED)
        while (take(cursor) & 1)
            continue;
    else if (item->shape == COMPOUND)
        read_announced(cursor, &item->parts);
    else if (item->shape != SEQUENCED)
        skip(cursor, item->shape == EXPLICIT ? count - 1 : (size_t)count * item->size);

    for (; item->shape == SEQUENCED && count && !cursor->fault; count--) {
        size_t inner = (size_t)take(cursor) - 1;
        read_item(cursor, profile, inner == number ? SIZE_MAX : inner);
    }
    if (!cursor->fault)
        interpret(cursor, item->meaning, cursor->bytes + start);
}

/* The profile is looked up at each item, for in category 001 the second item chooses it. */
static void read_announced(struct cursor *cursor, const struct profile *const *profile)
{
    size_t start = cursor->at;
    while (take(cursor) & 1)
        continue;
    size_t bits = 7 * (cursor->at - start);
    for (size_t number = 0; number < bits && !cursor->fault; number++)
        if (cursor->bytes[start + number / 7] & 0x80 >> number % 7)
            read_item(cursor, *profile, number);
}

static bool is_padding(const struct cursor *cursor)
{
    for (size_t i = cursor->at; i < cursor->size; i++)
        if (cursor->bytes[i])
            return false;
    return true;
}

struct cairn_block cairn_asterix_block_read(const uint8_t *bytes, size_t size,
                                            cairn_asterix_handler *handler, void *context)
{
    struct cairn_block block = {CAIRN_BLOCK_PARTIAL, .source = -1};
    if (size < CAIRN_ASTERIX_HEADER)
        return block;
    block.size = cairn_asterix_u16(bytes + 1);
    if (!bytes[0] || block.size <= CAIRN_ASTERIX_HEADER)
        return (struct cairn_block){CAIRN_BLOCK_MALFORMED, 0, -1, "it is not an ASTERIX block"};
    if (!profile_of(bytes[0]))
        return (struct cairn_block){CAIRN_BLOCK_FOREIGN, block.size, .source = -1};

    struct cursor cursor = {bytes, CAIRN_ASTERIX_HEADER,
                            .size = size < block.size ? size : block.size};
    for (int source = -1; cursor.at < cursor.size && !cursor.fault;) {
        bool first = cursor.at == CAIRN_ASTERIX_HEADER;
        /*
         * Every record has one of its first two items. A radar block's header, read as one, has
         * neither.
         */
        if (!(bytes[cursor.at] & 0xc0)) {
            /* Some senders fill a block out to a whole word. */
            if (first || block.size - cursor.at > 3 || !is_padding(&cursor))
                refuse(&cursor, "a record lacks its first items");
            break;
        }
        cursor.profile = profile_of(bytes[0]);
        cursor.record =
            (struct cairn_asterix_record){bytes[0], source, -1, NAN, NAN, NAN, NAN, false};
        read_announced(&cursor, &cursor.profile);
        source = cursor.record.source;
        block.source = first ? source : block.source;
        if (source < 0)
            refuse(&cursor, "its first record has no data source");
        if (handler && !cursor.fault)
            handler(context, &cursor.record);
    }
    block.fault = cursor.fault;
    if (size >= block.size || (cursor.fault && !cursor.ran_out))
        block.state = cursor.fault ? CAIRN_BLOCK_MALFORMED : CAIRN_BLOCK_SOUND;
    return block;
}
