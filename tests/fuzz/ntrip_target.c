#include "node/stream_ntrip.c" // NOLINT(bugprone-suspicious-include): its parser is static
#include "targets.h"

bool fuzz_ntrip_answer(const uint8_t *bytes, size_t size)
{
    struct connection connection = {0};
    const char *rest = (const char *)bytes;
    size_t first = size / 3;
    size_t second = size - first;
    return accept_icy(&connection, &rest, &first) && accept_icy(&connection, &rest, &second) &&
           connection.streaming;
}
