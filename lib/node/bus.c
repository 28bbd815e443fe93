#include "node/bus.h"

#include "core/text.h"

#include <arpa/inet.h>
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>
#include <zmq.h>

#define SCHEME_LENGTH 6 /* of "tcp://" and of "ipc://" */
#define SYSTEM_FOLDER "/run/cairn"
#define LINGER_MS 500
#define RECONNECT_MS 20
#define SLOWEST_RECONNECT_MS 500

/* A TCP link that acknowledges nothing for this long is dead, and what waits in it is dropped. */
#define DEAD_LINK_S 4

static bool is_ipc(const char *address)
{
    return strncmp(address, "ipc://", SCHEME_LENGTH) == 0;
}

static bool is_local(const char *address)
{
    if (is_ipc(address))
        return true;
    char host[256];
    const char *start = address + SCHEME_LENGTH;
    snprintf(host, sizeof host, "%.*s", (int)(strrchr(address, ':') - start), start);
    struct in_addr number;
    if (inet_pton(AF_INET, host, &number) == 1)
        return ntohl(number.s_addr) >> 24 == IN_LOOPBACKNET;
    return strcmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0;
}

/* The system's folder for those who may write there; otherwise one of the user's own. */
static bool default_publish(struct cairn_bus *bus, struct cairn_error *error)
{
    char folder[64] = SYSTEM_FOLDER;
    if (geteuid() != 0 && access(folder, W_OK) != 0) {
        snprintf(folder, sizeof folder, "/tmp/cairn-%u", (unsigned)geteuid());
        struct stat status;
        if (lstat(folder, &status) == 0 && (!S_ISDIR(status.st_mode) || status.st_uid != geteuid()))
            return cairn_fail(error, "%s is not your own folder: set 'publish' in [bus]", folder);
    }
    snprintf(bus->publish, sizeof bus->publish, "ipc://%s/publish", folder);
    return true;
}

static bool take_address(const struct cairn_section *section, const char *key, char *address,
                         size_t size, bool encrypted, struct cairn_error *error)
{
    const char *text = cairn_section_text(section, key);
    if (strlen(text) >=
        (is_ipc(text) ? SCHEME_LENGTH + sizeof((struct sockaddr_un){0}).sun_path : size))
        cairn_error_set(error, "the address %s is too long for a socket", text);
    else if (!is_local(text) && !encrypted && !cairn_section_flag(section, "allow_unencrypted"))
        cairn_error_set(error,
                        "%s is open to other machines, and the bus is not encrypted; give a key "
                        "from `cairn keygen`, or set allow_unencrypted = yes to accept that",
                        text);
    else if (cairn_text_starts(text, "tcp://localhost:"))
        return snprintf(address, size, "tcp://127.0.0.1%s", strrchr(text, ':')) > 0;
    else
        return snprintf(address, size, "%s", text) > 0;
    return cairn_section_blame(section, key, 0, error);
}

/* Without a server's key, the server is taken to share this machine's. */
static bool take_keys(const struct cairn_section *section, const char *own, const char *server,
                      struct cairn_curve *curve, struct cairn_error *error)
{
    *curve = (struct cairn_curve){0};
    if (!cairn_section_has(section, own) && !cairn_section_has(section, server))
        return true;
    if (!cairn_section_has(section, own)) {
        cairn_error_set(error, "%s needs %s, this machine's own secret key", server, own);
        return cairn_section_blame(section, server, 0, error);
    }
    if (!cairn_key_pair_load(cairn_section_text(section, own), &curve->own, error))
        return cairn_section_blame(section, own, 0, error);
    memcpy(curve->server_key, curve->own.public_key, sizeof curve->server_key);
    return !cairn_section_has(section, server) ||
           cairn_public_key_load(cairn_section_text(section, server), curve->server_key, error) ||
           cairn_section_blame(section, server, 0, error);
}

static bool require(const struct cairn_section *section, const char *key, const char *needed,
                    const char *what, struct cairn_error *error)
{
    if (!cairn_section_has(section, key) || cairn_section_has(section, needed))
        return true;
    cairn_error_set(error, "%s needs %s, %s", key, needed, what);
    return cairn_section_blame(section, key, 0, error);
}

static bool check_companions(const struct cairn_section *section, struct cairn_error *error)
{
    const char *own = "busd's own secret key";
    return require(section, "allow_subscribe", "key", own, error) &&
           require(section, "allow_publish", "key", own, error) &&
           require(section, "forward", "forward_to", "the other bus's publish address", error) &&
           require(section, "forward_to", "forward", "a prefix of the topics to send", error) &&
           require(section, "forward_to", "name",
                   "which tells this site's daemons from the other's", error) &&
           require(section, "forward_key", "forward_server_key", "the other busd's public key",
                   error);
}

bool cairn_uplink_of_site(const struct cairn_site *site, struct cairn_uplink *uplink,
                          struct cairn_error *error)
{
    const struct cairn_section *section = cairn_site_find(site, "bus", NULL);
    *uplink = (struct cairn_uplink){0};
    return !cairn_section_has(section, "forward_to") ||
           (take_keys(section, "forward_key", "forward_server_key", &uplink->curve, error) &&
            take_address(section, "forward_to", uplink->address, sizeof uplink->address,
                         uplink->curve.server_key[0], error));
}

const char *cairn_bus_name(struct cairn_arena *arena, const struct cairn_site *site,
                           const char *program, const char *instance)
{
    const char *bus = cairn_section_text(cairn_site_find(site, "bus", NULL), "name");
    char name[3 * (CAIRN_NAME_LIMIT + 1)];
    snprintf(name, sizeof name, "%s%s%s%s%s", program, bus ? "." : "", bus ? bus : "",
             instance ? "." : "", instance ? instance : "");
    return cairn_arena_string(arena, name);
}

bool cairn_bus_of_site(const struct cairn_site *site, struct cairn_bus *bus,
                       struct cairn_error *error)
{
    const struct cairn_section *section = cairn_site_find(site, "bus", NULL);
    if (!check_companions(section, error) ||
        !take_keys(section, "key", "server_key", &bus->curve, error))
        return false;
    bool encrypted = bus->curve.server_key[0];
    if (!take_address(section, "subscribe", bus->subscribe, sizeof bus->subscribe, encrypted,
                      error))
        return false;
    if (cairn_section_has(section, "publish")
            ? !take_address(section, "publish", bus->publish, sizeof bus->publish, encrypted, error)
            : !default_publish(bus, error))
        return false;
    if (strcmp(bus->publish, bus->subscribe) != 0)
        return true;
    cairn_error_set(error, "publish and subscribe must be different addresses");
    return cairn_section_blame(section, "publish", 0, error);
}

static void set_option(void *socket, int option, int value)
{
    zmq_setsockopt(socket, option, &value, sizeof value);
}

static void set_text(void *socket, int option, const char *text)
{
    if (zmq_setsockopt(socket, option, text, strlen(text)) != 0)
        abort(); /* the keys have been checked; never carry on without them */
}

static void *new_socket(void *context, int type, const char *address)
{
    void *socket = zmq_socket(context, type);
    if (!socket)
        return NULL;
    const int64_t frame_limit = CAIRN_BUS_HARD_LIMIT;
    zmq_setsockopt(socket, ZMQ_MAXMSGSIZE, &frame_limit, sizeof frame_limit);
    /* A subscriber sends only its subscriptions, of which a large site has more than the limit. */
    set_option(socket, ZMQ_SNDHWM, type == ZMQ_SUB ? 0 : CAIRN_BUS_QUEUE_LIMIT);
    set_option(socket, ZMQ_RCVHWM, CAIRN_BUS_QUEUE_LIMIT);
    set_option(socket, ZMQ_LINGER, type == ZMQ_XPUB ? LINGER_MS : 0);
    set_option(socket, ZMQ_RECONNECT_IVL, RECONNECT_MS);
    set_option(socket, ZMQ_RECONNECT_IVL_MAX, SLOWEST_RECONNECT_MS);
    set_option(socket, ZMQ_IPV6, strchr(address, '[') != NULL);
    set_option(socket, ZMQ_TCP_KEEPALIVE, 1);
    set_option(socket, ZMQ_TCP_KEEPALIVE_IDLE, DEAD_LINK_S);
    set_option(socket, ZMQ_TCP_KEEPALIVE_INTVL, 1);
    set_option(socket, ZMQ_TCP_KEEPALIVE_CNT, DEAD_LINK_S);
    return socket;
}

static void *fail_socket(void *socket, const char *verb, const char *address,
                         struct cairn_error *error)
{
    cairn_error_set(error, "cannot %s %s: %s", verb, address, zmq_strerror(zmq_errno()));
    if (socket)
        zmq_close(socket);
    return NULL;
}

struct target {
    char text[256];
};

/* A busd that listens on every interface is reached on this machine's own. */
static struct target target_of(const char *address)
{
    struct target target;
    bool every = cairn_text_starts(address, "tcp://*:");
    snprintf(target.text, sizeof target.text, "%s%s", every ? "tcp://127.0.0.1" : "",
             every ? strrchr(address, ':') : address);
    return target;
}

void *cairn_bus_dial(void *context, int type, const char *address, const struct cairn_curve *curve,
                     struct cairn_error *error)
{
    void *socket = new_socket(context, type, address);
    if (!socket)
        return fail_socket(socket, "connect to", address, error);
    if (curve && curve->server_key[0]) {
        set_text(socket, ZMQ_CURVE_SERVERKEY, curve->server_key);
        set_text(socket, ZMQ_CURVE_PUBLICKEY, curve->own.public_key);
        set_text(socket, ZMQ_CURVE_SECRETKEY, curve->own.secret_key);
    }
    /* What is published while the link is down must not arrive later as if it were new. */
    if (type == ZMQ_XPUB) {
        set_option(socket, ZMQ_IMMEDIATE, 1);
        set_option(socket, ZMQ_TCP_MAXRT, 1000 * DEAD_LINK_S);
    }
    return zmq_connect(socket, target_of(address).text) == 0
               ? socket
               : fail_socket(socket, "connect to", address, error);
}

void cairn_bus_redial(void *socket, const char *address)
{
    zmq_disconnect(socket, target_of(address).text);
    zmq_connect(socket, target_of(address).text);
}

/* ZeroMQ unlinks an IPC path before binding, which would take a running site's publishers. */
static bool prepare_path(const char *address, struct cairn_error *error)
{
    struct sockaddr_un path = {.sun_family = AF_UNIX};
    snprintf(path.sun_path, sizeof path.sun_path, "%s", address + SCHEME_LENGTH);
    struct stat status;
    if (lstat(path.sun_path, &status) == 0 && !S_ISSOCK(status.st_mode))
        return cairn_fail(error, "cannot listen on %s: a file that is not a socket is there",
                          address);

    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    bool taken = probe >= 0 && connect(probe, (struct sockaddr *)&path, sizeof path) == 0;
    if (probe >= 0)
        close(probe);
    if (taken)
        return cairn_fail(error, "cannot listen on %s: %s", address, strerror(EADDRINUSE));
    mkdir(dirname(path.sun_path), 0750); /* if this fails, binding says why */
    return true;
}

void *cairn_bus_listen(void *context, int type, const char *address,
                       const struct cairn_curve *curve, const char *domain,
                       struct cairn_error *error)
{
    if (is_ipc(address) && address[SCHEME_LENGTH] != '@' && !prepare_path(address, error))
        return NULL;
    void *socket = new_socket(context, type, address);
    if (socket && curve && curve->own.secret_key[0]) {
        set_option(socket, ZMQ_CURVE_SERVER, 1);
        set_text(socket, ZMQ_CURVE_SECRETKEY, curve->own.secret_key);
        set_text(socket, ZMQ_ZAP_DOMAIN, domain);
    }
    return socket && zmq_bind(socket, address) == 0
               ? socket
               : fail_socket(socket, "listen on", address, error);
}

void cairn_bus_send(void *socket, const char *topic, const void *bytes, size_t size, bool forwarded)
{
    if (zmq_send(socket, topic, strlen(topic), ZMQ_SNDMORE | ZMQ_DONTWAIT) < 0)
        return;
    zmq_send(socket, bytes, size, ZMQ_DONTWAIT | (forwarded ? ZMQ_SNDMORE : 0));
    if (forwarded)
        zmq_send(socket, CAIRN_BUS_FORWARDED, strlen(CAIRN_BUS_FORWARDED), ZMQ_DONTWAIT);
}

bool cairn_bus_has_more(void *socket)
{
    int more = 0;
    size_t size = sizeof more;
    return zmq_getsockopt(socket, ZMQ_RCVMORE, &more, &size) == 0 && more;
}
