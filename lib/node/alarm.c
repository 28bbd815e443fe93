/* Alarms: published when they begin and when they end. */
#include "node/fields.h"
#include "node/host.h"

#include <stdarg.h>
#include <stdio.h>

struct identity {
    char text[512];
};

static struct identity identify(struct cairn_alarm alarm)
{
    struct identity identity;
    snprintf(identity.text, sizeof identity.text, "%s/%d/%s", alarm.name, (int)alarm.kind,
             alarm.subject);
    return identity;
}

static void announce(struct cairn_node *node, struct cairn_alarm alarm, cairn_time time,
                     bool active, const char *text)
{
    Cairn__V1__Alarm message = CAIRN__V1__ALARM__INIT;
    message.kind = alarm.kind;
    message.subject = (char *)alarm.subject;
    message.active = active;
    message.text = (char *)text;
    cairn_log(&node->log, active ? CAIRN_WARNING : CAIRN_INFO, "%s: %s (%s)", alarm.name, text,
              cairn_time_text(time).text);
    cairn_publish(node, "alarm", alarm.name, time, &message.base);
}

void cairn_alarm_restate(struct cairn_node *node, struct cairn_alarm alarm, cairn_time time,
                         const char *text)
{
    cairn_map_obtain(&node->alarms, identify(alarm).text, 0);
    announce(node, alarm, time, true, text);
}

void cairn_alarm_raise(struct cairn_node *node, struct cairn_alarm alarm, cairn_time time,
                       const char *format, ...)
{
    if (cairn_map_find(&node->alarms, identify(alarm).text))
        return;
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    cairn_alarm_restate(node, alarm, time, text);
}

void cairn_alarm_clear(struct cairn_node *node, struct cairn_alarm alarm, cairn_time time)
{
    if (!node->alarms.count)
        return;
    struct identity identity = identify(alarm);
    if (!cairn_map_find(&node->alarms, identity.text))
        return;
    cairn_map_remove(&node->alarms, identity.text);

    char text[512];
    snprintf(text, sizeof text, "the %s alarm for %s has cleared",
             cairn_enum_name(&cairn__v1__alarm__kind__descriptor, (int)alarm.kind), alarm.subject);
    announce(node, alarm, time, false, text);
}
