#include "node/catalog.h"

#include "core/text.h"
#include "node/fields.h"

#include <string.h>

const struct cairn_kind *cairn_catalog_find(const char *topic)
{
    size_t length = strcspn(topic, "/");
    for (const struct cairn_kind *kind = cairn_catalog; kind->name; kind++)
        if (strncmp(kind->name, topic, length) == 0 && !kind->name[length])
            return kind;
    return NULL;
}

bool cairn_kind_matches(const struct cairn_kind *kind, const char *prefix)
{
    if (strchr(prefix, '/'))
        return cairn_catalog_find(prefix) == kind;
    return cairn_text_starts(kind->name, prefix);
}

bool cairn_message_wrap(struct cairn_message *message, const char *topic,
                        const ProtobufCMessage *body)
{
    Cairn__V1__Header **slot = body ? cairn_message_header(body) : NULL;
    const char *slash = strchr(topic, '/');
    if (!slash || !slot || !*slot || (*slot)->gps_ns < 0 || (*slot)->gps_ns > CAIRN_TIME_LIMIT)
        return false;
    if (!isfinite((*slot)->cached_age_s) || (*slot)->cached_age_s < 0)
        return false;
    *message = (struct cairn_message){topic, slash + 1, (*slot)->gps_ns, body};
    return true;
}

const ProtobufCMessageDescriptor *cairn_topic_type(const char *topic)
{
    const struct cairn_kind *kind = cairn_catalog_find(topic);
    return kind ? kind->type : &cairn__v1__envelope__descriptor;
}
