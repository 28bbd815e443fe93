#include "node/waiting_room.h"

#include "node/catalog.h"
#include "node/fields.h"

#include <stdlib.h>
#include <string.h>

/* The topic follows the packed message. */
struct guest {
    struct guest *next;
    cairn_time time, deadline;
    const ProtobufCMessageDescriptor *type;
    size_t size;
    uint8_t bytes[];
};

struct cairn_waiting_room {
    cairn_time wait;
    bool (*must_wait)(void *context, cairn_time time);
    cairn_handler *handler;
    void *context;
    struct cairn_timer *timer;
    struct guest *first, **end;
    size_t count;
};

static void release_first(struct cairn_waiting_room *room)
{
    struct guest *guest = room->first;
    room->first = guest->next;
    room->count--;
    if (room->first) {
        cairn_timer_start_until(room->timer, room->first->deadline);
    } else {
        cairn_timer_stop(room->timer);
        room->end = &room->first;
    }
    struct cairn_arena arena = {0};
    struct cairn_message message;
    if (cairn_message_wrap(&message, (const char *)guest->bytes + guest->size,
                           cairn_message_unpack(guest->type, guest->bytes, guest->size, &arena)))
        room->handler(room->context, &message);
    cairn_arena_release(&arena);
    free(guest);
}

void cairn_waiting_room_review(void *room)
{
    struct cairn_waiting_room *self = room;
    while (self->first && (self->count > CAIRN_WAITING_LIMIT ||
                           !self->must_wait(self->context, self->first->time)))
        release_first(self);
}

static void on_deadline(void *room)
{
    release_first(room);
    cairn_waiting_room_review(room);
}

struct cairn_waiting_room *cairn_waiting_room_create(struct cairn_node *node, cairn_time wait,
                                                     bool (*must_wait)(void *context,
                                                                       cairn_time time),
                                                     cairn_handler *handler, void *context)
{
    struct cairn_waiting_room *room = CAIRN_NEW(struct cairn_waiting_room);
    *room = (struct cairn_waiting_room){wait,
                                        must_wait,
                                        handler,
                                        context,
                                        cairn_timer_create(node, on_deadline, room),
                                        .end = &room->first};
    return room;
}

void cairn_waiting_room_destroy(struct cairn_waiting_room *room)
{
    cairn_timer_stop(room->timer);
    while (room->first) {
        struct guest *guest = room->first;
        room->first = guest->next;
        free(guest);
    }
    free(room);
}

void cairn_waiting_room_enter(void *room, const struct cairn_message *message)
{
    struct cairn_waiting_room *self = room;
    if (!self->first && !self->must_wait(self->context, message->time)) {
        self->handler(self->context, message);
        return;
    }
    const ProtobufCMessage *body = message->body;
    size_t size = protobuf_c_message_get_packed_size(body);
    size_t topic_size = strlen(message->topic) + 1;
    struct guest *guest = *self->end = cairn_alloc(1, sizeof *guest + size + topic_size);
    *guest = (struct guest){NULL, message->time, cairn_timer_deadline(self->timer, self->wait),
                            body->descriptor, size};
    memcpy(guest->bytes + protobuf_c_message_pack(body, guest->bytes), message->topic, topic_size);
    self->end = &guest->next;
    if (self->count++ == 0)
        cairn_timer_start_until(self->timer, guest->deadline);
    cairn_waiting_room_review(self);
}

void cairn_waiting_room_flush(struct cairn_waiting_room *room)
{
    while (room->first)
        release_first(room);
}
