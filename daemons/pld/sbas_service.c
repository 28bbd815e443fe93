#include "pld/sbas_service.h"

#include "cairn/v1/sbas.pb-c.h"
#include "core/memory.h"
#include "sbas/rows.h"
#include "sbas/signal.h"

#include <stdlib.h>
#include <string.h>

#define PRNS (CAIRN_SBAS_LAST_PRN - CAIRN_SBAS_FIRST_PRN + 1)
#define FEWEST_ROWS 4

/* A signal on test sends type 0 every few seconds; it is news again after this long without. */
#define REMINDER (10 * CAIRN_MINUTE)

struct broadcaster {
    struct cairn_sbas_signal *signal; /* NULL until it is heard */
    cairn_time last_type_0;
};

struct sbas_service {
    struct cairn_node *node;
    bool any_heard;
    struct broadcaster broadcasters[PRNS];
    struct cairn_augmented augmented;
};

static void on_message(void *context, const struct cairn_message *message)
{
    struct sbas_service *service = context;
    const Cairn__V1__SbasMessage *body = message->body;
    if (body->prn < CAIRN_SBAS_FIRST_PRN || body->prn > CAIRN_SBAS_LAST_PRN ||
        body->bits.len != CAIRN_SBAS_BYTES || message->time < CAIRN_WEEK)
        return;
    struct cairn_sbas_message heard = {.received = message->time};
    memcpy(heard.bits, body->bits.data, sizeof heard.bits);
    heard.bits[CAIRN_SBAS_BYTES - 1] &= CAIRN_SBAS_LAST_BYTE_MASK;

    struct broadcaster *from = &service->broadcasters[body->prn - CAIRN_SBAS_FIRST_PRN];
    if (!from->signal)
        from->signal = cairn_sbas_signal_create();
    cairn_sbas_signal_add(from->signal, &heard);
    service->any_heard = true;

    if (cairn_sbas_preamble(&heard) < 0 || cairn_sbas_type(&heard) != 0)
        return;
    if (llabs(heard.received - from->last_type_0) > REMINDER)
        cairn_log(cairn_node_log(service->node), CAIRN_WARNING,
                  "%s: SBAS PRN %u says that it is not for safety of life (message type 0), and "
                  "is not used",
                  cairn_time_text(heard.received).text, body->prn);
    from->last_type_0 = heard.received;
}

struct sbas_service *sbas_service_create(struct cairn_node *node)
{
    struct sbas_service *service = CAIRN_NEW(struct sbas_service);
    service->node = node;
    cairn_subscribe(node, "sbas", NULL, &cairn__v1__sbas_message__descriptor, on_message, service);
    return service;
}

void sbas_service_destroy(struct sbas_service *service)
{
    if (!service)
        return;
    for (size_t i = 0; i < PRNS; i++)
        cairn_sbas_signal_destroy(service->broadcasters[i].signal);
    free(service);
}

/* The states, at a time, of the signal with that PRN or of all; returns how many. */
static size_t states_at(struct sbas_service *service, int prn, cairn_time time,
                        const struct cairn_sbas_state *states[PRNS])
{
    size_t count = 0;
    for (int i = 0; service->any_heard && i < PRNS; i++) {
        struct cairn_sbas_signal *signal = service->broadcasters[i].signal;
        if (signal && (!prn || prn == CAIRN_SBAS_FIRST_PRN + i) &&
            (states[count] = cairn_sbas_signal_at(signal, time)))
            count++;
    }
    return count;
}

static bool any_forbids(const struct cairn_sbas_state *const *states, size_t count, cairn_sat sat,
                        cairn_time time)
{
    for (size_t i = 0; i < count; i++)
        if (cairn_sbas_forbids(states[i], sat, time))
            return true;
    return false;
}

/* Which satellites a grid covers depends on the place, so each signal is judged by its own fix. */
static const struct cairn_sbas_state *best_of(const struct cairn_sbas_state *const *states,
                                              size_t count, struct cairn_augmented *augmented,
                                              struct cairn_fix *fix)
{
    const struct cairn_sbas_state *best = NULL;
    size_t most = 0;
    double heaviest = 0;
    struct cairn_vec3 guess_m;
    for (size_t i = 0; i < count; i++) {
        if (!cairn_sbas_in_service(states[i], augmented->from->ranges->time))
            continue;
        augmented->state = states[i];
        struct cairn_range_model model = cairn_sbas_rows(fix, augmented);
        if (cairn_fix_solve(fix, &model, best ? &guess_m : NULL) != CAIRN_FIX_SOLVED)
            continue;
        double weight = 0;
        for (const struct cairn_row *row = fix->rows; row < fix->rows + fix->count; row++)
            weight += row->used ? 1 / row->integrity_m2 : 0;
        if (fix->used > most || (fix->used == most && weight > heaviest)) {
            best = states[i];
            most = fix->used;
            heaviest = weight;
            guess_m = fix->frame.origin_m;
        }
    }
    return best;
}

bool sbas_service_rows(struct sbas_service *service, int prn, const struct cairn_positioning *from,
                       struct cairn_fix *fix, struct cairn_range_model *model)
{
    const struct cairn_sbas_state *states[PRNS];
    size_t count = states_at(service, prn, from->ranges->time, states);
    struct cairn_augmented *augmented = &service->augmented;
    augmented->from = from;
    augmented->state = count == 1 ? states[0] : best_of(states, count, augmented, fix);
    if (!augmented->state)
        return false;
    *model = cairn_sbas_rows(fix, augmented);

    /* A signal that has yet to pass on another's "do not use" must not win by the extra row. */
    size_t kept = 0;
    for (size_t i = 0; i < fix->count; i++)
        if (!any_forbids(states, count, fix->rows[i].sat, from->ranges->time))
            fix->rows[kept++] = fix->rows[i];
    fix->count = kept;
    return kept >= FEWEST_ROWS;
}

bool sbas_service_forbids(struct sbas_service *service, int prn, cairn_sat sat, cairn_time time)
{
    const struct cairn_sbas_state *states[PRNS];
    size_t count = states_at(service, prn, time, states);
    return any_forbids(states, count, sat, time);
}
