/* The engine's containers and the exact sum, each against the slow and obvious way. */
#include "base/pages.h"
#include "base/sum.h"
#include "events/queue.h"
#include "physics/grain.h"
#include "search/lists.h"
#include "search/tree.h"
#include "support/suite.h"

#include <scree/random.h>

#include <string.h>

static uint32_t below(ScreeRandom *random, size_t limit) {
    return (uint32_t)(scree_random_bits(random) % limit);
}

static void sums_are_exact_in_any_order(void) {
    enum { TERMS = 500 };
    ScreeRandom random = scree_random(1, 0);
    double terms[TERMS];
    Sum sum = {0};
    sum_add(&sum, -0x1p-1074);
    for (int i = 0; i < TERMS; i++) {
        terms[i] = ldexp(scree_gaussian(&random), (int)below(&random, 2000) - 1000);
        sum_add(&sum, terms[i]);
    }
    for (int i = 0; i < TERMS; i++) {
        sum_add(&sum, -terms[i * 7 % TERMS]);
    }
    CU_ASSERT(sum_value(&sum) == -0x1p-1074);

    Sum tenths = {0};
    for (int i = 0; i < 1000000; i++) {
        sum_add(&tenths, 0.1);
    }
    CU_ASSERT_DOUBLE_EQUAL(sum_value(&tenths), 1e5, 1e5 * DBL_EPSILON);
    sum_add(&tenths, INFINITY);
    CU_ASSERT(isnan(sum_value(&tenths)));
}

enum { OWNERS = 5, MEMBERS = 300 };

static bool list_is(const Lists *lists, List list, const bool *members, uint32_t padding) {
    bool seen[MEMBERS] = {false};
    for (size_t i = 0; i < list.count; i++) {
        seen[list_items(lists, list)[i]] = true;
    }
    for (size_t i = list.count; i % LIST_BLOCK; i++) {
        if (list_items(lists, list)[i] != padding) {
            return false;
        }
    }
    return memcmp(seen, members, sizeof seen) == 0;
}

static void lists_hold_what_was_put_in(void) {
    ScreeRandom random = scree_random(2, 0);
    Lists lists = {0};
    List list[OWNERS] = {{0}};
    bool members[OWNERS][MEMBERS] = {{false}};
    int wrong = 0;
    for (int round = 0; round < 20000; round++) {
        uint32_t owner = below(&random, OWNERS);
        uint32_t item = below(&random, MEMBERS);
        if (round % 997 == 0) {
            list_assign(&lists, &list[owner], &item, 1, MEMBERS + owner);
            memset(members[owner], 0, sizeof members[owner]);
        } else {
            (members[owner][item] ? list_remove : list_add)(&lists, &list[owner], item,
                                                            MEMBERS + owner);
        }
        members[owner][item] = !members[owner][item];
        wrong += !list_is(&lists, list[owner], members[owner], MEMBERS + owner);
    }
    CU_ASSERT_EQUAL(wrong, 0);
    lists_free(&lists);
}

enum { WAITING = 200 };

static double earliest(const double *times) {
    double first = INFINITY;
    for (size_t i = 0; i < WAITING; i++) {
        first = fmin(first, times[i]);
    }
    return first;
}

/* The pace jumps by up to twelve orders of magnitude, and at times events pile up at one instant.
 */
static void the_queue_keeps_order_at_any_pace(void) {
    ScreeRandom random = scree_random(3, 0);
    Queue queue = {0};
    double times[WAITING] = {0};
    double now = 0;
    double pace = 1;
    int wrong = 0;
    for (int popped = 0; popped < 40000;) {
        if (!queue.run.count || queue.overflowed || queue_first_time(&queue) == INFINITY) {
            queue_restart(&queue, now, 1e30, WAITING, 3);
            for (uint32_t i = 0; i < WAITING; i++) {
                queue_push(&queue, times[i], i);
            }
            continue;
        }
        Entry entry = queue_pop(&queue);
        if (times[entry.index] != entry.time) {
            continue;
        }
        now = entry.time;
        wrong += now != earliest(times);
        if (++popped % 2000 == 0) {
            pace = popped % 6000 ? pow(10, scree_uniform(&random, -6, 6)) : 0;
        }
        uint32_t changed[2] = {entry.index, below(&random, WAITING)};
        for (int i = 0; i < 2; i++) {
            times[changed[i]] = now + pace * scree_uniform(&random, 0, 1);
            queue_push(&queue, times[changed[i]], changed[i]);
        }
    }
    CU_ASSERT_EQUAL(wrong, 0);
    queue_free(&queue);
}

enum { BALLS = 1500 };

static bool ball_of(const void *balls, uint32_t number, Ball *ball, uint32_t *item) {
    *ball = ((const Ball *)balls)[number];
    *item = number;
    return true;
}

/* In two clusters that single precision cannot tell apart from points, with radii spread 100 to 1.
 */
static Ball random_ball(ScreeRandom *random) {
    ScreeVec centre = scree_scale(scree_gaussian_vec(random), 10);
    centre.y += below(random, 2) * 1e11;
    return (Ball){centre, 0.1 / sqrt(scree_uniform(random, 1e-4, 1))};
}

static void search_all(Tree *tree, const Ball *balls, size_t *missed, size_t *needless) {
    Indices found = {0};
    for (size_t i = 0; i < BALLS; i++) {
        bool is_found[BALLS] = {false};
        tree_find(tree, &(Space){0}, balls[i], &found);
        for (size_t k = 0; k < found.count; k++) {
            is_found[found.items[k]] = true;
        }
        for (size_t j = 0; j < BALLS; j++) {
            double share = scree_distance(balls[i].centre, balls[j].centre) /
                           (balls[i].radius + balls[j].radius);
            *missed += share <= 1 && !is_found[j];
            *needless += share > 1.01 && is_found[j];
        }
    }
    free(found.items);
}

static void the_tree_finds_every_overlap(void) {
    for (VectorWidth width = VECTOR_PORTABLE; width <= widest_vector(); width++) {
        ScreeRandom random = scree_random(4, 0);
        Ball balls[BALLS];
        uint32_t slots[BALLS];
        for (size_t i = 0; i < BALLS; i++) {
            balls[i] = random_ball(&random);
        }
        Tree tree = {.search = tree_search_for(width)};
        size_t missed = 0;
        size_t needless = 0;
        tree_build(&tree, &(BallSource){balls, BALLS, ball_of, slots}, 0.1);
        search_all(&tree, balls, &missed, &needless);
        /* One leaf may span both clusters, and is then too coarse to rule its balls out. */
        CU_ASSERT(needless < (size_t)BALLS * LEAF_SLOTS / 2);
        CU_ASSERT(tree.opened < 10 * tree.searches);

        for (uint32_t i = 0; i < BALLS; i += 3) {
            balls[i] = random_ball(&random);
            tree_move(&tree, slots[i], balls[i], i);
        }
        search_all(&tree, balls, &missed, &needless);
        CU_ASSERT_EQUAL(missed, 0);
        tree_free(&tree);
    }
}

static void pages_keep_their_contents_as_they_grow(void) {
    uint32_t *items = NULL;
    size_t wrong = 0;
    for (size_t count = 1, filled = 0; count < 3000000; count *= 3) {
        items = pages_resize(items, count, sizeof *items);
        for (size_t i = 0; i < count; i++) {
            wrong += items[i] != (i < filled ? i + 1 : 0);
            items[i] = (uint32_t)i + 1;
        }
        wrong += (uintptr_t)items % 64 != 0;
        filled = count;
    }
    CU_ASSERT_EQUAL(wrong, 0);
    pages_free(items);
}

int main(void) {
    const CU_TestInfo tests[] = {
        TEST(sums_are_exact_in_any_order),
        TEST(lists_hold_what_was_put_in),
        TEST(the_queue_keeps_order_at_any_pace),
        TEST(the_tree_finds_every_overlap),
        TEST(pages_keep_their_contents_as_they_grow),
    };
    return RUN_SUITE("structures", tests);
}
