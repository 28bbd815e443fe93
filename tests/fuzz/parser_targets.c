/* The parsers of files that are settings, of addresses, and of recordings. */
#include "cairn/commands.h"
#include "cairn/site_nodes.h"
#include "formats/almanac.h"
#include "formats/mcap.h"
#include "formats/weather_feed.h"
#include "gnss/orbit.h"
#include "node/bus_keys.h"
#include "node/link_private.h"
#include "report/truth.h"
#include "sensord/recording.h"
#include "targets.h"
#include "webd/buildings.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static struct cairn_error refusal;

/* The same file each time, with these bytes in it. */
static char *file_of(const uint8_t *bytes, size_t size)
{
    static int fd = -1;
    static char path[32];
    if (fd < 0)
        snprintf(path, sizeof path, "/proc/self/fd/%d", fd = memfd_create("fuzz", 0));
    if (ftruncate(fd, 0) != 0 || pwrite(fd, bytes, size, 0) != (ssize_t)size)
        abort();
    return path;
}

/* Only loaded: starting its nodes would open whatever paths the mutations had made. */
static bool parse_site(const uint8_t *bytes, size_t size)
{
    struct cairn_site *site = cairn_site_load(file_of(bytes, size), &refusal);
    bool good = site != NULL;
    cairn_site_destroy(site);
    return good;
}

static bool with_text(bool (*parse)(const char *text), const uint8_t *bytes, size_t size)
{
    char *text = memcpy(cairn_alloc(size + 1, 1), bytes, size);
    bool good = parse(text);
    free(text);
    return good;
}

static bool is_url(const char *text)
{
    struct cairn_url url;
    return cairn_url_parse(text, &url, &refusal);
}

static bool parse_url(const uint8_t *bytes, size_t size)
{
    return with_text(is_url, bytes, size);
}

static bool is_served(const char *request)
{
    static const struct cairn_outlet OUTLET = {
        .url = {.user = "user", .password = "word", .path = "BASE"}, .format = "RTCM 3"};
    char *answer = NULL;
    bool chunked = false;
    bool served = cairn_caster_answer(&OUTLET, NULL, request, &answer, &chunked) != NULL;
    free(answer);
    return served;
}

static bool parse_request(const uint8_t *bytes, size_t size)
{
    return with_text(is_served, bytes, size);
}

static bool parse_host(const uint8_t *bytes, size_t size)
{
    return with_text(fuzz_host_header, bytes, size);
}

/* As text, the way a download is: loading a file would set aside room for the longest. */
static bool is_weather(const char *text)
{
    struct cairn_weather weather = {0};
    bool good = cairn_weather_parse(text, &weather, fuzz_no_reports, &refusal);
    cairn_weather_release(&weather);
    return good;
}

static bool parse_weather(const uint8_t *bytes, size_t size)
{
    return with_text(is_weather, bytes, size);
}

static void take_almanac(void *taken, const struct cairn_ephemeris *set)
{
    *(bool *)taken = true;
    cairn_orbit_state(set, set->toc);
}

static bool parse_almanac(const uint8_t *bytes, size_t size)
{
    bool taken = false;
    if (cairn_almanac_kind((const char *)bytes, size) != CAIRN_NOT_ALMANAC)
        cairn_almanac_read((const char *)bytes, size, take_almanac,
                           (struct cairn_damage){fuzz_no_reports.report, &taken});
    return taken;
}

static bool parse_mcap(const uint8_t *bytes, size_t size)
{
    struct cairn_mcap_reader *reader = cairn_mcap_open(file_of(bytes, size), &refusal);
    struct cairn_mcap_message message = {0};
    while (reader && cairn_mcap_read(reader, &message, &refusal) <= CAIRN_MCAP_DAMAGE)
        continue;
    cairn_mcap_close(reader);
    return message.topic != NULL;
}

static bool parse_key(const uint8_t *bytes, size_t size)
{
    char key[CAIRN_KEY_LENGTH + 1];
    return cairn_public_key_load(file_of(bytes, size), key, &refusal);
}

static bool parse_buildings(const uint8_t *bytes, size_t size)
{
    FILE *sink = fopen("/dev/null", "we");
    bool good = buildings_write(sink, file_of(bytes, size), &refusal);
    fclose(sink);
    return good;
}

/* A refusal must say why. */
int command_fail(const struct cairn_error *error)
{
    if (!error->text[0])
        abort();
    return EXIT_FAILURE;
}

static bool parse_problem(const uint8_t *bytes, size_t size)
{
    return command_mhss(2, (char *[]){"mhss", file_of(bytes, size), NULL}) == EXIT_SUCCESS;
}

/* A site whose one section has `key` set to the file. */
static struct cairn_site *site_with(const char *kind, const char *key, const uint8_t *bytes,
                                    size_t size)
{
    struct cairn_site *site = cairn_site_create(NULL);
    struct cairn_section *section = cairn_site_add(site, kind, "a", 0, &refusal);
    if ((strcmp(kind, "radar") == 0 &&
         !cairn_section_set(section, "position", "35.08 129.09 90", 0, &refusal)) ||
        !cairn_section_set(section, key, file_of(bytes, size), 0, &refusal))
        abort();
    return site;
}

static bool start_daemons(const char *kind, const char *key, const uint8_t *bytes, size_t size)
{
    struct cairn_site *site = site_with(kind, key, bytes, size);
    bool good = site_nodes_check(site, fuzz_silence, &refusal);
    cairn_site_destroy(site);
    return good;
}

/* Unpacking, recognising and sorting, as far as the first record. */
static bool parse_input(const uint8_t *bytes, size_t size)
{
    static const char *const KINDS[] = {"station", "radar", "walker", "vehicle"};
    const char *kind = KINDS[size % CAIRN_COUNT(KINDS)];
    struct cairn_site *site = site_with(kind, "input", bytes, size);
    struct feed feed = {cairn_site_find(site, kind, "a"), .reference = 2349 * CAIRN_WEEK};
    struct recording *recording =
        recording_open(cairn_section_text(feed.section, "input"), &feed, &fuzz_silence, &refusal);
    bool good = recording != NULL;
    if (good)
        recording_close(recording);
    cairn_site_destroy(site);
    return good;
}

static bool parse_truth(const uint8_t *bytes, size_t size)
{
    struct cairn_site *site = site_with("rover", "truth", bytes, size);
    struct cairn_truth truth = {0};
    bool good = cairn_truth_load(&truth, cairn_site_find(site, "rover", "a"), &refusal);
    if (good)
        cairn_truth_miss(&truth, truth.points->time + CAIRN_SECOND / 2, truth.points->ecef_m);
    cairn_truth_release(&truth);
    cairn_site_destroy(site);
    return good;
}

static bool parse_calibration(const uint8_t *bytes, size_t size)
{
    return start_daemons("station", "calibration", bytes, size);
}

static bool parse_aids(const uint8_t *bytes, size_t size)
{
    return start_daemons("radar", "atons", bytes, size);
}

static bool parse_radar_state(const uint8_t *bytes, size_t size)
{
    return start_daemons("radar", "state_file", bytes, size);
}

static bool parse_transmitters(const uint8_t *bytes, size_t size)
{
    return start_daemons("rover", "transmitters", bytes, size);
}

static bool parse_anchors(const uint8_t *bytes, size_t size)
{
    return start_daemons("walker", "anchors", bytes, size);
}

const struct fuzz_parser fuzz_parsers[] = {
    {"aids", parse_aids},
    {"almanac", parse_almanac},
    {"anchors", parse_anchors},
    {"buildings", parse_buildings},
    {"bus-key", parse_key},
    {"calibration", parse_calibration},
    {"host-header", parse_host},
    {"input-file", parse_input},
    {"mcap", parse_mcap},
    {"mhss-problem", parse_problem},
    {"ntrip-answer", fuzz_ntrip_answer},
    {"ntrip-request", parse_request},
    {"radar-state", parse_radar_state},
    {"sbas-messages", fuzz_sbas},
    {"site", parse_site},
    {"space-weather", parse_weather},
    {"transmitters", parse_transmitters},
    {"truth", parse_truth},
    {"url", parse_url},
    {0},
};
