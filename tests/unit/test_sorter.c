#include "cairn/v1/barometer.pb-c.h"
#include "sensord/sorter.h"
#include "unit.h"

#include <errno.h>
#include <signal.h>
#include <sys/resource.h>

/* Enough for three runs in the temporary file. */
#define MANY 300000

/* Each time comes twice, half the file apart. The pressure is the place in the file. */
static struct sorter *shuffled(int count)
{
    struct sorter *sorter = sorter_create();
    Cairn__V1__Pressure body = CAIRN__V1__PRESSURE__INIT;
    for (int i = 0; i < count; i++) {
        body.pressure_pa = i;
        sorter_offer(sorter,
                     &(struct record){"pressure", "a", i * 37 % (count / 2), .body = &body.base});
    }
    sorter_end(sorter);
    return sorter;
}

START_TEST(records_come_by_time_and_then_in_the_order_of_the_file)
{
    for (int count = MANY / 1000; count <= MANY; count *= 1000) {
        struct sorter *sorter = shuffled(count);
        struct cairn_arena arena = {0};
        int right = 0;
        for (struct record record; sorter_take(sorter, &arena, &record);
             cairn_arena_reset(&arena)) {
            int place = (int)((Cairn__V1__Pressure *)record.body)->pressure_pa;
            right += record.time == right / 2 && place * 37 % (count / 2) == record.time &&
                     place / (count / 2) == right % 2 && strcmp(record.name, "a") == 0;
        }
        ck_assert_int_eq(right, count);
        sorter_destroy(sorter);
        cairn_arena_release(&arena);
    }
}
END_TEST

/* The sanitizers see what is freed wrongly, or not at all. */
START_TEST(a_merge_can_be_abandoned)
{
    struct sorter *sorter = shuffled(MANY);
    struct cairn_arena arena = {0};
    struct record record;
    ck_assert(sorter_take(sorter, &arena, &record) && record.time == 0);
    sorter_destroy(sorter);
    cairn_arena_release(&arena);
}
END_TEST

START_TEST(a_full_disk_is_a_fault_and_not_a_shorter_file)
{
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){12 << 20, before.rlim_max});
    struct sorter *sorter = shuffled(MANY);
    setrlimit(RLIMIT_FSIZE, &before);
    struct cairn_arena arena = {0};
    struct record record;
    ck_assert(!sorter_take(sorter, &arena, &record) && sorter_fault(sorter) == EFBIG);
    sorter_destroy(sorter);
    cairn_arena_release(&arena);
}
END_TEST

TESTS(records_come_by_time_and_then_in_the_order_of_the_file, a_merge_can_be_abandoned,
      a_full_disk_is_a_fault_and_not_a_shorter_file)
