/*
 * A node's links to the world outside the bus: bytes from a device, and bytes for other systems.
 *
 * The runtime owns the sockets and ports, and a link lives as long as its node. Offline, a link's
 * address is checked, but only files are written and nothing is read. The addresses are those of a
 * site file: serial:///dev/ttyUSB0:115200, tcp://HOST:PORT, udp://HOST:PORT and
 * ntrip://HOST:PORT/MOUNT.
 */
#ifndef CAIRN_NODE_LINK_H
#define CAIRN_NODE_LINK_H

#include "node/node.h"

struct cairn_stream_reader {
    void (*bytes)(void *context, const char *bytes, size_t size); /* over UDP, one datagram */
    void (*closed)(void *context, const char *why);               /* or failed to open */
    void *context;
};

struct cairn_stream;

/*
 * Reads a serial port, a TCP server, or a UDP port or group; in sensord, NTRIP too. Whenever it
 * closes it is opened again, after a wait that doubles until a connection has lasted.
 */
struct cairn_stream *cairn_stream_open(struct cairn_node *node, const char *url,
                                       struct cairn_stream_reader reader,
                                       struct cairn_error *error);

/* The address without its password. */
const char *cairn_stream_name(const struct cairn_stream *stream);

/* How long ago the present attempt to open it began; 0 while it waits for the next. */
cairn_time cairn_stream_age(const struct cairn_stream *stream);

/* Closes a stream that seems open but is dead, so that it is opened again. */
void cairn_stream_reopen(struct cairn_stream *stream, const char *why);

struct cairn_outlet;

/*
 * Writes to a file, a serial port or a UDP address; or listens, and writes to every client of a TCP
 * port or an NTRIP mountpoint. `format` is for the NTRIP source table: "RTCM 3.2".
 */
struct cairn_outlet *cairn_outlet_open(struct cairn_node *node, const char *location,
                                       const char *format, struct cairn_error *error);

/* Never waits: a client that falls behind is dropped. Over UDP, one datagram. */
void cairn_outlet_write(struct cairn_outlet *outlet, const void *bytes, size_t size);

#endif
