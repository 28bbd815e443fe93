/* A node that prints topics on standard output, for `cairn process` and `cairn sub`. */
#ifndef CAIRN_TOOL_PRINTER_H
#define CAIRN_TOOL_PRINTER_H

#include "node/node.h"

#include <argp.h>

#define PRINTER_PREFIXES 64
#define PRINTER_FORMATS "json csv text"

enum printer_format {
    PRINT_JSON,
    PRINT_CSV,
    PRINT_TEXT,
};

/* The node's argument. */
struct printer_options {
    enum printer_format format;
    bool flush; /* after every line */
    /* With none: every topic but raw sensor data; as CSV, integrity/. */
    size_t count;
    const char *prefixes[PRINTER_PREFIXES];
    bool live; /* as text, it marks kept messages and says when a verdict expires */
};

extern const struct cairn_node_type printer_node;

/* These two exit on a mistake in the command line. */
void printer_add_prefix(struct printer_options *options, const char *prefix,
                        const struct argp_state *state);
void printer_set_format(struct printer_options *options, const char *name,
                        const struct argp_state *state);

/* Whether each prefix fits a kind of topic that this build knows. */
bool printer_check_prefixes(const struct printer_options *options, struct cairn_error *error);

/* Supplies the default prefix; and for CSV, finds the one type of message that is asked for. */
bool printer_prepare(struct printer_options *options, const ProtobufCMessageDescriptor **csv_type,
                     struct cairn_error *error);

#endif
