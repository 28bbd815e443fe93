/*
 * The addresses of live inputs and outputs:
 *
 *     serial:///dev/ttyUSB0:115200        tcp://HOST:PORT        udp://HOST:PORT
 *     ntrip://USER:PASSWORD@HOST:PORT/MOUNTPOINT, or ntrips:// for TLS
 *
 * Options follow a '?', as in udp://239.1.2.3:8600?interface=10.0.0.2.
 */
#ifndef CAIRN_CORE_URL_H
#define CAIRN_CORE_URL_H

#include "core/error.h"

enum cairn_scheme {
    CAIRN_SERIAL,
    CAIRN_TCP,
    CAIRN_UDP,
    CAIRN_NTRIP,
    CAIRN_NTRIPS,
};

struct cairn_url {
    enum cairn_scheme scheme;
    char user[128], password[128];
    char host[256]; /* 127.0.0.1 if none is given; 0.0.0.0 for '*' */
    int port;
    char path[256]; /* the device, or the mountpoint without its '/' */
    int baud;
    char interface[64]; /* the address of the interface for multicast, or empty */
    char ca_file[256];  /* the certificates to trust instead of the system's, or empty */
    char shown[640];    /* the address without its credentials and options: for logs */
};

/* Whether the text has a scheme, and so is not a file's path. */
bool cairn_is_url(const char *text);

/* An error never repeats the credentials. */
bool cairn_url_parse(const char *text, struct cairn_url *url, struct cairn_error *error);

/* For the table of site-file keys: accepts a path, or a sound URL. */
bool cairn_url_check(const char *text, struct cairn_error *error);

#endif
