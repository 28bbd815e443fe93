/* Streams that are plain descriptors: serial ports, TCP connections and UDP ports. */
#include "node/link_private.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DATAGRAM_LIMIT 65536
#define READS_PER_TURN 64

struct connection {
    struct cairn_stream *stream; /* NULL once it is closed, until libuv lets it be freed */
    uv_getaddrinfo_t lookup;
    bool looking_up;
    uv_poll_t poll;
    int fd;
};

static void on_poll_closed(uv_handle_t *handle)
{
    struct connection *connection = handle->data;
    close(connection->fd);
    free(connection);
}

static void close_connection(void *context)
{
    struct connection *connection = context;
    connection->stream = NULL;
    if (connection->looking_up)
        uv_cancel((uv_req_t *)&connection->lookup);
    else if (connection->fd >= 0)
        uv_close((uv_handle_t *)&connection->poll, on_poll_closed);
    else
        free(connection);
}

/* An error on the descriptor, a refused connection among them, comes out of read() too. */
static void on_readable(uv_poll_t *poll, int status, int events)
{
    (void)events;
    struct connection *connection = poll->data;
    char bytes[DATAGRAM_LIMIT];
    for (int i = 0; i < READS_PER_TURN && connection->stream; i++) {
        struct cairn_stream *stream = connection->stream;
        ssize_t size = read(connection->fd, bytes, sizeof bytes);
        if (size > 0)
            cairn_stream_received(stream, bytes, (size_t)size);
        else if (size == 0 && stream->url.scheme != CAIRN_UDP)
            cairn_stream_reopen(stream, "closed at the other end");
        else if (size < 0 && (errno != EAGAIN || status < 0))
            cairn_stream_reopen(stream, strerror(errno));
        else if (size < 0)
            return;
    }
}

static bool watch(struct connection *connection, int fd, struct cairn_error *error)
{
    if (fd < 0)
        return false;
    int result = uv_poll_init(connection->stream->loop, &connection->poll, fd);
    if (result != 0) {
        close(fd);
        return cairn_fail(error, "%s", uv_strerror(result));
    }
    connection->fd = fd;
    connection->poll.data = connection;
    uv_poll_start(&connection->poll, UV_READABLE, on_readable);
    return true;
}

static int connect_tcp(const struct addrinfo *address, struct cairn_error *error)
{
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd >= 0 &&
        (connect(fd, address->ai_addr, address->ai_addrlen) == 0 || errno == EINPROGRESS))
        return fd;
    cairn_error_set(error, "%s", strerror(errno));
    if (fd >= 0)
        close(fd);
    return -1;
}

/* A name may have several addresses, of which only some answer: each attempt takes the next. */
static const struct addrinfo *next_address(struct cairn_stream *stream, const struct addrinfo *list)
{
    size_t count = 1;
    for (const struct addrinfo *address = list->ai_next; address; address = address->ai_next)
        count++;
    for (size_t skip = stream->attempts++ % count; skip > 0 && list->ai_next; skip--)
        list = list->ai_next;
    return list;
}

static void on_looked_up(uv_getaddrinfo_t *lookup, int status, struct addrinfo *list)
{
    struct connection *connection = lookup->data;
    struct cairn_stream *stream = connection->stream;
    struct cairn_error error;
    connection->looking_up = false;
    if (!stream) {
        free(connection);
    } else if (status != 0) {
        cairn_stream_reopen(stream, uv_strerror(status));
    } else {
        const struct addrinfo *address = next_address(stream, list);
        int fd = stream->url.scheme == CAIRN_TCP
                     ? connect_tcp(address, &error)
                     : cairn_udp_listen(address->ai_addr, &stream->url, &error);
        if (!watch(connection, fd, &error))
            cairn_stream_reopen(stream, error.text);
    }
    uv_freeaddrinfo(list);
}

static bool look_up(struct connection *connection, struct cairn_error *error)
{
    const struct cairn_url *url = &connection->stream->url;
    char port[16];
    snprintf(port, sizeof port, "%d", url->port);
    connection->lookup.data = connection;
    int result = uv_getaddrinfo(connection->stream->loop, &connection->lookup, on_looked_up,
                                url->host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM});
    connection->looking_up = result == 0;
    return result == 0 || cairn_fail(error, "%s", uv_strerror(result));
}

static void *open_connection(struct cairn_stream *stream, struct cairn_error *error)
{
    struct connection *connection = CAIRN_NEW(struct connection);
    connection->stream = stream;
    connection->fd = -1;
    if (stream->url.scheme == CAIRN_SERIAL
            ? watch(connection, cairn_serial_open(&stream->url, error), error)
            : look_up(connection, error))
        return connection;
    free(connection);
    return NULL;
}

const struct cairn_transport cairn_descriptor_transport = {open_connection, close_connection};
