/* Answers an NTRIP client, in version 1 or 2 as it asks. */
#include "core/text.h"
#include "node/link_private.h"

#include <stdlib.h>
#include <string.h>

#define SERVER "Server: NTRIP Cairn/" CAIRN_VERSION "\r\n"
#define VERSION_2 "Ntrip-Version: Ntrip/2.0\r\n" SERVER "Connection: close\r\n"

static bool is_authorised(const struct cairn_url *url, const char *request)
{
    static const char HEADER[] = "\nAuthorization: Basic ";
    const char *given = strcasestr(request, HEADER);
    if (!url->user[0] || !given)
        return !url->user[0];
    given += strlen(HEADER);

    char plain[sizeof url->user + sizeof url->password];
    char expected[2 * sizeof plain] = "";
    snprintf(plain, sizeof plain, "%s:%s", url->user, url->password);
    cairn_text_base64(plain, strlen(plain), expected);
    size_t length = strlen(expected);
    if (strcspn(given, " \r\n") != length)
        return false;
    /* Every byte is compared, so the time taken does not tell how much was right. */
    int differences = 0;
    for (size_t i = 0; i < length; i++)
        differences |= given[i] ^ expected[i];
    return differences == 0;
}

static char *source_table(const struct cairn_outlet *outlets, const struct cairn_server *server,
                          bool version_2)
{
    char *table = cairn_format("ENDSOURCETABLE\r\n");
    for (const struct cairn_outlet *outlet = outlets; outlet; outlet = outlet->next) {
        if (outlet->server != server)
            continue;
        char *rest = table;
        table = cairn_format("STR;%s;%s;%s;;0;GNSS;Cairn;;0.00;0.00;0;0;Cairn;none;%c;N;0;\r\n%s",
                             outlet->url.path, outlet->url.path, outlet->format,
                             outlet->url.user[0] ? 'B' : 'N', rest);
        free(rest);
    }
    char *answer = cairn_format(
        "%sContent-Length: %zu\r\n\r\n%s",
        version_2 ? "HTTP/1.1 200 OK\r\n" VERSION_2 "Content-Type: gnss/sourcetable\r\n"
                  : "SOURCETABLE 200 OK\r\n" SERVER "Content-Type: text/plain\r\n",
        strlen(table), table);
    free(table);
    return answer;
}

const struct cairn_outlet *cairn_caster_answer(const struct cairn_outlet *outlets,
                                               const struct cairn_server *server,
                                               const char *request, char **answer, bool *chunked)
{
    bool version_2 = *chunked = strcasestr(request, "\nNtrip-Version: Ntrip/2") != NULL;
    if (strncmp(request, "GET /", 5) != 0) {
        *answer = cairn_format("HTTP/1.1 400 Bad Request\r\n" VERSION_2 "\r\n");
        return NULL;
    }
    const char *mountpoint = request + 5;
    size_t length = strcspn(mountpoint, " \r\n");
    const struct cairn_outlet *outlet = outlets;
    while (outlet && !(outlet->server == server && strlen(outlet->url.path) == length &&
                       strncmp(outlet->url.path, mountpoint, length) == 0))
        outlet = outlet->next;

    if (!outlet) {
        *answer = version_2 && length ? cairn_format("HTTP/1.1 404 Not Found\r\n" VERSION_2 "\r\n")
                                      : source_table(outlets, server, version_2);
    } else if (!is_authorised(&outlet->url, request)) {
        *answer = cairn_format("HTTP/1.1 401 Unauthorized\r\n" VERSION_2
                               "WWW-Authenticate: Basic realm=\"/%s\"\r\n\r\n",
                               outlet->url.path);
        outlet = NULL;
    } else {
        *answer = cairn_format("%s", version_2 ? "HTTP/1.1 200 OK\r\n" VERSION_2
                                                 "Content-Type: gnss/data\r\n"
                                                 "Transfer-Encoding: chunked\r\n\r\n"
                                               : "ICY 200 OK\r\n");
    }
    return outlet;
}
