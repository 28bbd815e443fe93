/* The parts of streams and outlets. */
#ifndef CAIRN_NODE_LINK_PRIVATE_H
#define CAIRN_NODE_LINK_PRIVATE_H

#include "core/url.h"
#include "node/host.h"

#include <stdio.h>
#include <uv.h>

/* One way of getting bytes. A connection is one attempt; it reports through the two below. */
struct cairn_transport {
    void *(*connect)(struct cairn_stream *stream, struct cairn_error *error);
    void (*close)(void *connection);
};

extern const struct cairn_transport cairn_descriptor_transport; /* serial, TCP and UDP */

struct cairn_stream {
    struct cairn_stream *next;
    struct cairn_node *node;
    struct cairn_url url;
    struct cairn_stream_reader reader;
    uv_loop_t *loop; /* NULL offline */
    const struct cairn_transport *transport;
    void *connection;
    struct cairn_timer *retry;
    cairn_time wait;
    size_t attempts;
    uint64_t opened_ms;     /* of this connection, by the loop's clock */
    uint64_t first_byte_ms; /* likewise; 0 before it */
};

void cairn_stream_received(struct cairn_stream *stream, const char *bytes, size_t size);

bool cairn_stream_attach(struct cairn_stream *stream, uv_loop_t *loop,
                         const struct cairn_transport *ntrip, struct cairn_error *error);

/* Once the node is on the bus, so that nothing that it publishes is lost. */
void cairn_streams_start(struct cairn_host *host);

struct cairn_outlet {
    struct cairn_outlet *next;
    struct cairn_node *node;
    const char *path; /* of a file; NULL for the rest */
    struct cairn_url url;
    const char *format;
    bool live, complained;
    FILE *file;
    int fd; /* of a serial port or a UDP socket, or -1 */
    struct sockaddr_storage address;
    struct cairn_server *server;
};

bool cairn_outlet_attach(struct cairn_outlet *outlet, uv_loop_t *loop, struct cairn_error *error);

/* A listening port, shared by the NTRIP mountpoints that name it. */
struct cairn_server *cairn_server_open(struct cairn_outlet *outlet, uv_loop_t *loop,
                                       struct cairn_error *error);
void cairn_server_write(struct cairn_outlet *outlet, const void *bytes, size_t size);
void cairn_server_release(struct cairn_server *server);

/* The answer to an NTRIP request. Returns the outlet to stream from, or NULL to close after it. */
const struct cairn_outlet *cairn_caster_answer(const struct cairn_outlet *outlets,
                                               const struct cairn_server *server,
                                               const char *request, char **answer, bool *chunked);

/* These return a non-blocking descriptor, or -1. */
int cairn_serial_open(const struct cairn_url *url, struct cairn_error *error);
int cairn_udp_listen(const struct sockaddr *address, const struct cairn_url *url,
                     struct cairn_error *error);
int cairn_udp_sender(const struct sockaddr *address, const struct cairn_url *url,
                     struct cairn_error *error);

#endif
