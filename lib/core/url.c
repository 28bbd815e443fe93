#include "core/url.h"

#include "core/text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SCHEMES "serial tcp udp ntrip ntrips"
#define BAUDS "1200 2400 4800 9600 19200 38400 57600 115200 230400 460800 921600"
#define USUAL_BAUD 115200
#define NTRIP_PORT 2101
#define TLS_PORT 443

bool cairn_is_url(const char *text)
{
    size_t letters = 0;
    while (isalpha((unsigned char)text[letters]))
        letters++;
    return letters && strncmp(text + letters, "://", 3) == 0;
}

/* Copies with %XX undone. */
static bool copy(char *to, size_t size, const char *from, struct cairn_error *error)
{
    for (; *from; from++) {
        char c = *from;
        if (c == '%' && isxdigit((unsigned char)from[1]) && isxdigit((unsigned char)from[2])) {
            c = (char)strtol((char[]){from[1], from[2], '\0'}, NULL, 16);
            from += 2;
        }
        if (--size == 0 || (unsigned char)c < ' ')
            return cairn_fail(error,
                              "a part of the address is too long or holds a control character");
        *to++ = c;
    }
    *to = '\0';
    return true;
}

static bool parse_options(char *options, struct cairn_url *url, struct cairn_error *error)
{
    while (options) {
        char *value = strsep(&options, "&");
        const char *name = strsep(&value, "=");
        bool good = false;
        if (value && url->scheme == CAIRN_UDP && strcmp(name, "interface") == 0)
            good = copy(url->interface, sizeof url->interface, value, error);
        else if (value && url->scheme == CAIRN_NTRIPS && strcmp(name, "ca_file") == 0)
            good = copy(url->ca_file, sizeof url->ca_file, value, error);
        else
            cairn_error_set(
                error, "unknown option after '?': udp:// takes interface=, and ntrips:// ca_file=");
        if (!good)
            return false;
    }
    return true;
}

static bool parse_serial(char *rest, struct cairn_url *url, struct cairn_error *error)
{
    /* Names under /dev/serial/by-path have colons of their own, so only digits are a speed. */
    char *colon = strrchr(rest, ':');
    url->baud = USUAL_BAUD;
    if (colon && colon[1] && !colon[1 + strspn(colon + 1, "0123456789")]) {
        if (cairn_text_choice(BAUDS, colon + 1) < 0)
            return cairn_fail(error, "the speed %s is not one of: %s", colon + 1, BAUDS);
        url->baud = (int)strtol(colon + 1, NULL, 10);
        *colon = '\0';
    }
    if (!*rest)
        return cairn_fail(error, "no device is named, as in serial:///dev/ttyUSB0:115200");
    size_t folder = (size_t)snprintf(url->path, sizeof url->path, "%s",
                                     *rest == '/'                    ? ""
                                     : strncmp(rest, "dev/", 4) == 0 ? "/"
                                                                     : "/dev/");
    if (!copy(url->path + folder, sizeof url->path - folder, rest, error))
        return false;
    snprintf(url->shown, sizeof url->shown, "serial://%s", url->path);
    return true;
}

static bool parse_host(char *host, struct cairn_url *url, struct cairn_error *error)
{
    char *colon = strrchr(host, ':');
    url->port = url->scheme == CAIRN_NTRIP    ? NTRIP_PORT
                : url->scheme == CAIRN_NTRIPS ? TLS_PORT
                                              : 0;
    if (colon && !strchr(colon, ']')) {
        char *end = NULL;
        long port = strtol(colon + 1, &end, 10);
        url->port = *end || port < 1 || port > 65535 ? 0 : (int)port;
        *colon = '\0';
    }
    if (!url->port)
        return cairn_fail(error, "the address needs a port from 1 to 65535, as in tcp://HOST:PORT");
    if (*host == '[' && host[strlen(host) - 1] == ']') {
        host[strlen(host) - 1] = '\0';
        host++;
    }
    /* '*' is every interface, as on the bus. The C library would take it for the loopback. */
    bool local = !*host || strcmp(host, "localhost") == 0;
    return copy(url->host, sizeof url->host,
                local                    ? "127.0.0.1"
                : strcmp(host, "*") == 0 ? "0.0.0.0"
                                         : host,
                error);
}

static bool parse_network(const char *scheme, char *rest, struct cairn_url *url,
                          struct cairn_error *error)
{
    char *host = strsep(&rest, "/");
    bool ntrip = url->scheme >= CAIRN_NTRIP;
    if (!parse_host(host, url, error) ||
        !copy(url->path, sizeof url->path, rest ? rest : "", error))
        return false;
    if (ntrip != (url->path[0] != '\0') || strchr(url->path, ' '))
        return cairn_fail(
            error, ntrip ? "the address needs a mountpoint, as in ntrip://HOST:PORT/MOUNTPOINT"
                         : "nothing may follow the port");
    bool six = strchr(url->host, ':');
    snprintf(url->shown, sizeof url->shown, "%.8s://%s%s%s:%d%s%s", scheme, six ? "[" : "",
             url->host, six ? "]" : "", url->port, ntrip ? "/" : "", url->path);
    return true;
}

bool cairn_url_parse(const char *text, struct cairn_url *url, struct cairn_error *error)
{
    char scheme[1024];
    *url = (struct cairn_url){0};
    if (!cairn_is_url(text) || (size_t)snprintf(scheme, sizeof scheme, "%s", text) >= sizeof scheme)
        return cairn_fail(error, "not an address, or too long for one");
    char *rest = strchr(scheme, ':');
    *rest = '\0';
    rest += strlen("://");
    int choice = cairn_text_choice(SCHEMES, scheme);
    if (choice < 0)
        return cairn_fail(error, "%.20s:// is not one of: %s", scheme, SCHEMES);
    url->scheme = (enum cairn_scheme)choice;

    /* By the last '@', so that a password may hold any of the characters that divide the rest. */
    char *at = url->scheme == CAIRN_SERIAL ? NULL : strrchr(rest, '@');
    if (at) {
        *at = '\0';
        const char *user = strsep(&rest, ":");
        if (!copy(url->user, sizeof url->user, user, error) ||
            !copy(url->password, sizeof url->password, rest ? rest : "", error))
            return false;
        if (!url->user[0] && url->password[0])
            return cairn_fail(error, "a password needs a user name, as in USER:PASSWORD@HOST");
        rest = at + 1;
    }
    char *options = rest;
    rest = strsep(&options, "?");
    return parse_options(options, url, error) &&
           (url->scheme == CAIRN_SERIAL ? parse_serial(rest, url, error)
                                        : parse_network(scheme, rest, url, error));
}

bool cairn_url_check(const char *text, struct cairn_error *error)
{
    struct cairn_url url;
    return !cairn_is_url(text) || cairn_url_parse(text, &url, error);
}
