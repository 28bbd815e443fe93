/* The bus's keys, and those that every sensor's section takes. See docs/configuration.md. */
#include "core/site.h"
#include "core/site_keys.h"
#include "core/url.h"

#include <stdlib.h>
#include <string.h>
#include <sys/un.h>

static bool is_endpoint(const char *value, struct cairn_error *error)
{
    const size_t scheme = strlen("ipc://");
    const size_t longest = sizeof((struct sockaddr_un){0}).sun_path - 1;
    if (strncmp(value, "ipc://", scheme) == 0 && value[scheme])
        return strlen(value + scheme) <= longest ||
               cairn_fail(error, "a socket's path is at most %zu bytes long", longest);

    const char *colon = strrchr(value, ':');
    if (strncmp(value, "tcp://", scheme) == 0 && colon > value + scheme) {
        char *end = NULL;
        long port = strtol(colon + 1, &end, 10);
        if (!*end && port > 0 && port <= 65535)
            return true;
    }
    return cairn_fail(error, "'%s' is neither tcp://ADDRESS:PORT nor ipc://PATH", value);
}

const struct cairn_key cairn_common_keys[] = {
    {"bus", "subscribe", CAIRN_KEY_PATH, .fallback = "tcp://127.0.0.1:5556", .check = is_endpoint},
    {"bus", "publish", CAIRN_KEY_PATH, .check = is_endpoint},
    {"bus", "allow_unencrypted", CAIRN_KEY_FLAG, .fallback = "no"},
    {"bus", "name", CAIRN_KEY_TEXT, .check = cairn_name_check},
    {"bus", "key", .type = CAIRN_KEY_FILE},
    {"bus", "server_key", .type = CAIRN_KEY_FILE},
    {"bus", "allow_subscribe", CAIRN_KEY_FILE, .repeatable = true},
    {"bus", "allow_publish", CAIRN_KEY_FILE, .repeatable = true},
    {"bus", "forward_to", CAIRN_KEY_PATH, .check = is_endpoint},
    {"bus", "forward", CAIRN_KEY_TEXT, .repeatable = true},
    {"bus", "forward_key", .type = CAIRN_KEY_FILE},
    {"bus", "forward_server_key", .type = CAIRN_KEY_FILE},
    {"*", "input", CAIRN_KEY_PATH, .repeatable = true, .check = cairn_url_check},
    {"*", "quiet_s", CAIRN_NUMBER("10", 0.1, 86400)},
    {"*", "date", .type = CAIRN_KEY_DATE},
    {0},
};
