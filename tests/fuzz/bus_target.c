#include "busd/warden.h"
#include "cairn/site_nodes.h"
#include "core/text.h"
#include "node/cache.h"
#include "node/catalog.h"
#include "node/fields.h"
#include "node/host.h"
#include "node/render.h"
#include "targets.h"
#include "webd/api.h"
#include "webd/metrics.h"

#include <stdlib.h>
#include <string.h>

struct player {
    struct cairn_node *node;
    const uint8_t *bytes, *end;
    struct cairn_arena arena;
    struct cairn_message next; /* its body is NULL at the end */
    FILE *sink;
    struct cairn_cache cache;
    struct board board;
    struct warden warden;
};

/* Passes on only what the live runtime would: a message that unpacks and has a sound header. */
static void read_next(struct player *player)
{
    player->next.body = NULL;
    while (!player->next.body && player->end - player->bytes > 3 &&
           player->end - player->bytes > player->bytes[0] + 3) {
        size_t length = *player->bytes++;
        char *topic =
            memcpy(cairn_arena_alloc(&player->arena, length + 1, 1), player->bytes, length);
        topic[length] = '\0';
        player->bytes += length + 2;
        size_t size = player->bytes[-2] + 256U * player->bytes[-1];
        size = size < (size_t)(player->end - player->bytes) ? size
                                                            : (size_t)(player->end - player->bytes);
        struct cairn_kept kept = {topic, .arrived = CAIRN_SECOND, .size = size,
                                  .bytes = player->bytes};
        if (player->warden.node && cairn_text_starts(topic, "heartbeat/"))
            warden_hear(&player->warden, &kept);
        cairn_cache_put(&player->cache, kept);
        const struct cairn_kind *kind = cairn_catalog_find(topic);
        if (kind)
            cairn_message_wrap(
                &player->next, topic,
                cairn_message_unpack(kind->type, player->bytes, size, &player->arena));
        player->bytes += size;
    }
}

static void render(void *context, const struct cairn_message *message)
{
    struct player *player = context;
    const struct cairn_kind *kind = cairn_catalog_find(message->topic);
    if (kind && kind->raw)
        return;
    cairn_render_json(player->sink, message);
    cairn_render_readable(player->sink, message);
    cairn_render_csv(player->sink, message);
    board_post(&player->board, message, NULL);
}

static void *create(struct cairn_node *node, struct cairn_error *error)
{
    (void)error;
    struct player *player = cairn_node_argument(node);
    player->node = node;
    player->warden = (struct warden){.node = node, .cache = &player->cache};
    cairn_subscribe_prefix(node, "", render, player);
    return player;
}

static cairn_time due(void *state)
{
    const struct player *player = state;
    return player->next.body ? player->next.time : CAIRN_NEVER;
}

static void play(void *state)
{
    struct player *player = state;
    cairn_publish(player->node, cairn_catalog_find(player->next.topic)->name, player->next.name,
                  player->next.time, (ProtobufCMessage *)player->next.body);
    read_next(player);
}

/* Every daemon falls silent, and what it said is taken back. */
static void finish(void *state)
{
    struct warden *warden = &((struct player *)state)->warden;
    warden_look(warden, CAIRN_MINUTE);
    warden_look(warden, CAIRN_MINUTE + 1);
    warden_forget_stopped(warden);
}

static void send_again(void *context, const struct cairn_kept *kept)
{
    struct player *player = context;
    size_t size = 0;
    cairn_kept_pack(kept, CAIRN_MINUTE, &player->arena, &size);
    api_write_history(player->sink, &player->board, kept->topic, INFINITY);
}

static void run_site(const struct cairn_site *site, struct player *player)
{
    static const struct cairn_node_type PLAYER = {"fuzz", .create = create, .due = due,
                                                  .play = play, .finish = finish};
    struct cairn_error error;
    struct cairn_batch *batch = cairn_batch_create(site, fuzz_silence);
    if (!cairn_batch_add(batch, &PLAYER, player, &error) || !site_nodes_add(batch, site, &error))
        abort();
    while (cairn_batch_step(batch))
        continue;
    cairn_batch_finish(batch);
    cairn_batch_destroy(batch);
}

bool fuzz_bus(const struct cairn_site *site, const uint8_t *bytes, size_t size)
{
    struct player player = {.bytes = bytes, .end = bytes + size, .sink = fopen("/dev/null", "we")};
    board_init(&player.board, 1);
    read_next(&player);
    bool any = player.next.body != NULL;
    if (any)
        run_site(site, &player);
    cairn_cache_each(&player.cache, "", send_again, &player);
    api_write_topics(player.sink, &player.board, (struct api_filter){0});
    api_write_alarms(player.sink, &player.board);
    metrics_write(player.sink, &player.board);

    warden_release(&player.warden);
    board_release(&player.board);
    cairn_cache_release(&player.cache);
    cairn_arena_release(&player.arena);
    fclose(player.sink);
    return any;
}
