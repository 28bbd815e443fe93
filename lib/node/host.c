/* The life of a process's nodes, and their timers. */
#include "node/host.h"

#include <stdlib.h>

struct cairn_timer {
    struct cairn_heap_item queued;
    struct cairn_node *node;
    void (*expire)(void *context);
    void *context;
};

static void write_log(void *context, enum cairn_level level, const char *line)
{
    struct cairn_host *host = context;
    host->failed |= level == CAIRN_ERROR;
    host->log.write(host->log.context, level, line);
}

bool cairn_host_add(struct cairn_host *host, const struct cairn_node_type *type, void *argument,
                    struct cairn_error *error)
{
    struct cairn_node **end = &host->nodes;
    while (*end)
        end = &(*end)->next;
    struct cairn_node *node = *end = CAIRN_NEW(struct cairn_node);
    node->host = host;
    node->type = type;
    node->argument = argument;
    node->log = (struct cairn_log){write_log, host};

    node->busy = true;
    node->state = type->create(node, error);
    node->busy = false;
    return node->state != NULL;
}

void cairn_host_release(struct cairn_host *host)
{
    cairn_host_close_links(host);
    while (host->nodes) {
        struct cairn_node *node = host->nodes;
        host->nodes = node->next;
        if (node->state)
            cairn_node_call(node, node->type->destroy, node->state);
        cairn_map_release(&node->sequences);
        cairn_map_release(&node->alarms);
        free(node);
    }
    cairn_map_release(&host->by_topic);
    cairn_map_release(&host->counters);
    cairn_heap_release(&host->timers);
    cairn_arena_release(&host->lasting);
}

const struct cairn_site *cairn_node_site(const struct cairn_node *node)
{
    return node->host->site;
}

void *cairn_node_argument(const struct cairn_node *node)
{
    return node->argument;
}

const struct cairn_log *cairn_node_log(const struct cairn_node *node)
{
    return &node->log;
}

cairn_time cairn_node_now(const struct cairn_node *node)
{
    return node->host->ops->now(node->host);
}

double cairn_node_speed(const struct cairn_node *node)
{
    return node->host->speed > 0 ? node->host->speed : 1;
}

const char *cairn_node_name(const struct cairn_node *node)
{
    return node->host->name ? node->host->name : node->type->name;
}

uint64_t *cairn_host_counter(struct cairn_host *host, const char *name)
{
    return cairn_map_obtain(&host->counters, name, sizeof(uint64_t));
}

uint64_t *cairn_node_counter(struct cairn_node *node, const char *name)
{
    return cairn_host_counter(node->host, name);
}

void cairn_node_call(struct cairn_node *node, void (*function)(void *), void *context)
{
    node->busy = true;
    if (function)
        function(context);
    node->busy = false;
}

cairn_time cairn_node_due(struct cairn_node *node)
{
    return node->type->due ? node->type->due(node->state) : CAIRN_NEVER;
}

struct cairn_timer *cairn_timer_create(struct cairn_node *node, void (*expire)(void *context),
                                       void *context)
{
    struct cairn_timer *timer = CAIRN_ARENA_NEW(&node->host->lasting, struct cairn_timer);
    *timer = (struct cairn_timer){.node = node, .expire = expire, .context = context};
    return timer;
}

cairn_time cairn_timer_deadline(const struct cairn_timer *timer, cairn_time delay)
{
    return timer->node->host->ops->deadline(timer->node->host, delay);
}

void cairn_timer_start(struct cairn_timer *timer, cairn_time delay)
{
    cairn_timer_start_until(timer, cairn_timer_deadline(timer, delay));
}

void cairn_timer_start_until(struct cairn_timer *timer, cairn_time deadline)
{
    struct cairn_host *host = timer->node->host;
    timer->queued.key = deadline;
    timer->queued.tie = host->timers_started++;
    cairn_heap_put(&host->timers, &timer->queued);
}

void cairn_timer_stop(struct cairn_timer *timer)
{
    cairn_heap_remove(&timer->node->host->timers, &timer->queued);
}

cairn_time cairn_host_next_timer(const struct cairn_host *host)
{
    const struct cairn_heap_item *first = cairn_heap_first(&host->timers);
    return first ? first->key : CAIRN_NEVER;
}

void cairn_host_expire(struct cairn_host *host)
{
    struct cairn_timer *timer = (struct cairn_timer *)cairn_heap_first(&host->timers);
    cairn_timer_stop(timer);
    cairn_node_call(timer->node, timer->expire, timer->context);
}
