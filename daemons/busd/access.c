#include "busd/access.h"

#include "core/text.h"
#include "node/pulse.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <zmq.h>

#define KEY_BYTES 32

/* The frames of a ZAP request (ZeroMQ RFC 27). */
enum {
    VERSION,
    REQUEST_ID,
    DOMAIN,
    ADDRESS,
    IDENTITY,
    MECHANISM,
    CREDENTIALS,
    FRAMES
};

struct prefix {
    const struct prefix *next;
    const char *text;
};

struct grant {
    bool subscribe;
    const struct prefix *publish;
};

static struct grant *grant_of(struct access *access, const char *key)
{
    return cairn_map_obtain(&access->grants, key, sizeof(struct grant));
}

static void add_prefix(struct access *access, struct grant *grant, const char *text)
{
    struct prefix *prefix = CAIRN_ARENA_NEW(&access->arena, struct prefix);
    *prefix = (struct prefix){grant->publish, cairn_arena_string(&access->arena, text)};
    grant->publish = prefix;
}

/* "FILE.key [PREFIX...]". The file's name may hold blanks, so it ends at its extension. */
static bool allow_publisher(struct access *access, const char *value, struct cairn_error *error)
{
    char *path = cairn_arena_string(&access->arena, value);
    char *rest = NULL;
    for (char *end = path; !rest && (end = strcasestr(end, ".key"));) {
        end += strlen(".key");
        if (*end && strchr(" \t,", *end)) {
            *end = '\0';
            rest = end + 1;
        }
    }
    char key[CAIRN_KEY_LENGTH + 1];
    if (!cairn_public_key_load(path, key, error))
        return false;
    struct grant *grant = grant_of(access, key);
    if (!rest)
        add_prefix(access, grant, "");
    while (rest) {
        const char *prefix = strsep(&rest, " \t,");
        if (*prefix)
            add_prefix(access, grant, prefix);
    }
    return true;
}

bool access_load(struct access *access, const struct cairn_site *site, const struct cairn_bus *bus,
                 struct cairn_error *error)
{
    const struct cairn_section *section = cairn_site_find(site, "bus", NULL);
    const char *value = NULL;
    for (size_t i = 0; (value = cairn_section_item(section, "allow_subscribe", i)); i++) {
        char key[CAIRN_KEY_LENGTH + 1];
        if (!cairn_public_key_load(value, key, error))
            return cairn_section_blame(section, "allow_subscribe", i, error);
        grant_of(access, key)->subscribe = true;
    }
    for (size_t i = 0; (value = cairn_section_item(section, "allow_publish", i)); i++)
        if (!allow_publisher(access, value, error))
            return cairn_section_blame(section, "allow_publish", i, error);
    if (strcmp(bus->curve.server_key, bus->curve.own.public_key) != 0) {
        cairn_error_set(error, "server_key is another machine's: busd runs there, not here");
        return cairn_section_blame(section, "server_key", 0, error);
    }
    if (bus->curve.server_key[0]) {
        struct grant *own = grant_of(access, bus->curve.server_key);
        own->subscribe = true;
        add_prefix(access, own, "");
    }
    return true;
}

void access_release(struct access *access)
{
    cairn_map_release(&access->grants);
    cairn_arena_release(&access->arena);
}

void access_answer(const struct access *access, void *socket, struct cairn_node *node)
{
    char frames[FRAMES + 1][128] = {0};
    int sizes[FRAMES + 1] = {0};
    size_t count = 0;
    do {
        size_t slot = count < FRAMES ? count++ : FRAMES;
        sizes[slot] = zmq_recv(socket, frames[slot], sizeof frames[slot] - 1, ZMQ_DONTWAIT);
        if (sizes[slot] < 0)
            return;
    } while (cairn_bus_has_more(socket));

    char key[CAIRN_KEY_LENGTH + 1] = "";
    if (strcmp(frames[MECHANISM], "CURVE") == 0 && sizes[CREDENTIALS] == KEY_BYTES)
        zmq_z85_encode(key, (const uint8_t *)frames[CREDENTIALS], KEY_BYTES);
    const struct grant *grant = cairn_map_find(&access->grants, key);
    bool publisher = strcmp(frames[DOMAIN], ACCESS_PUBLISH) == 0;
    bool allowed = grant && (publisher ? grant->publish != NULL : grant->subscribe);
    uint64_t *refused = cairn_node_counter(node, "keys_refused");
    if (!allowed && cairn_tally(refused, 1))
        cairn_log(cairn_node_log(node), CAIRN_WARNING,
                  "refused the key %s at %s, which may not %s (%" PRIu64 " so far)", key,
                  frames[ADDRESS], frames[DOMAIN], *refused);

    const char *reply[] = {"1.0", frames[REQUEST_ID], allowed ? "200" : "400", "", key, ""};
    for (size_t i = 0; i < CAIRN_COUNT(reply); i++)
        zmq_send(socket, reply[i], strlen(reply[i]), i + 1 < CAIRN_COUNT(reply) ? ZMQ_SNDMORE : 0);
}

bool access_may_publish(const struct access *access, const char *key, const char *topic)
{
    const struct grant *grant = key ? cairn_map_find(&access->grants, key) : NULL;
    for (const struct prefix *prefix = grant ? grant->publish : NULL; prefix; prefix = prefix->next)
        if (cairn_text_starts(topic, prefix->text))
            return true;
    return false;
}

static void describe(void *out, const char *key, void *value)
{
    const struct grant *grant = value;
    fprintf(out, "%s %d", key, grant->subscribe);
    for (const struct prefix *prefix = grant->publish; prefix; prefix = prefix->next)
        fprintf(out, " '%s'", prefix->text);
    fputc('\n', out);
}

void access_describe(const struct access *access, FILE *out)
{
    cairn_map_each(&access->grants, describe, out);
}
