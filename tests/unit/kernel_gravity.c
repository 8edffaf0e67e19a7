/* The tree of long-range laws on three ranks, with a law of the test's own. */
#include "gravity/fetch.h"
#include "support/ranked_suite.h"

#include <scree/radial.h>

enum { SIDE = 15, FEW = SIDE * SIDE * SIDE, MANY = 60000 };

typedef enum { BALL, LATTICE, CUSP, ARRANGEMENTS } Arrangement;

static Mass mass_at(Arrangement arrangement, int64_t id) {
    ScreeRandom random = scree_random(arrangement, (uint64_t)id);
    ScreeVec at = scree_gaussian_vec(&random);
    double radius = pow(scree_uniform(&random, 0, 1), arrangement == CUSP ? 6 : 1.0 / 3);
    lldiv_t rows = lldiv(id, SIDE);
    lldiv_t layers = lldiv(rows.quot, SIDE);
    at = arrangement == LATTICE
             ? scree_vec((double)rows.rem, (double)layers.rem, (double)layers.quot)
             : scree_scale(at, radius / scree_norm(at));
    return (Mass){.body = {at, 1}, .id = id};
}

/* The last of several ranks gets none. */
static Masses deal(const Ranks *ranks, Arrangement arrangement, int64_t count) {
    Masses own = {0};
    for (int64_t id = 0; id < count; id++) {
        if (ranks->count == 1 || id % (ranks->count - 1) == ranks->rank) {
            *ARRAY_PUSH(own) = mass_at(arrangement, id);
        }
    }
    return own;
}

static inline ScreeRadial newton(const void *self, double square) {
    (void)self;
    double first = 1 / (square * sqrt(square));
    return (ScreeRadial){-first * square, first, -3 * first / square, 15 * first / square / square};
}

static void pull(const void *self, const ScreeGroup *group) {
    double mass = (double)group->body_count;
    for (size_t i = 0; i < group->cell_count; i++) {
        mass += group->cells[i]->centre.mass;
    }
    CU_ASSERT(mass == FEW);
    scree_radial_pull(newton, self, group);
}

static void describe(const void *self, ScreeFieldTraits *traits) {
    (void)self;
    traits->tolerance = 3e-3;
    traits->strength = 1;
}

/* In the middle of the lattice pulls cancel, so that a first fetch is not enough. */
static void ranks_give_the_bits_of_one(void) {
    const Instance law = {.field = {.pull = pull, .describe = describe}};
    const Ranks alone = {.count = 1};
    LongRange *shared = long_range_new(&all_ranks, VECTOR_PORTABLE);
    for (Arrangement arrangement = 0; arrangement < ARRANGEMENTS; arrangement++) {
        LongRange *fresh = long_range_new(&alone, VECTOR_PORTABLE);
        Masses all = deal(&alone, arrangement, FEW);
        Masses own = deal(&all_ranks, arrangement, FEW);
        long_range_add(fresh, &law, &all, true);
        long_range_add(shared, &law, &own, true);
        int wrong = 0;
        for (size_t i = 0; i < own.count; i++) {
            const Mass *found = &own.items[i];
            wrong += scree_distance(found->acceleration, all.items[found->id].acceleration) != 0 ||
                     found->potential != all.items[found->id].potential || !(found->potential < 0);
        }
        CU_ASSERT_EQUAL(wrong, 0);
        long_range_free(fresh);
        free(all.items);
        free(own.items);
    }
    long_range_free(shared);
}

/* Returns the mass that the viewer can see so far. */
static double look_into(Cells *tree, uint32_t index, Viewer viewer) {
    const Cell *cell = &tree->cells.items[index];
    if (is_far(cell, viewer)) {
        return cell->seen.centre.mass;
    }
    if (cell->child) {
        return look_into(tree, cell->child, viewer) + look_into(tree, cell->child + 1, viewer);
    }
    if (cell->held == 0) {
        fetch_later(tree, cell, viewer);
    }
    return cell->held;
}

static void one_fetch_brings_what_is_opened_and_little_more(void) {
    Cells tree;
    Masses own = deal(&all_ranks, BALL, MANY);
    cells_init(&tree, &all_ranks);
    cells_build(&tree, &own);
    size_t owned = tree.points.count;
    CU_ASSERT_DOUBLE_EQUAL(owned, MANY / 3.0, SMALLEST_BRANCH);
    for (int round = 0; round < 4; round++) {
        /* From the middle, where the ranks meet. The default tolerance would allow about 8. */
        Viewer viewer = {.allowed = round < 2 ? 10 : 1};
        CU_ASSERT_EQUAL(look_into(&tree, 0, viewer) == MANY, round % 2);
        CU_ASSERT_EQUAL(fetch_wanted(&tree), round % 2 == 0);
    }
    CU_ASSERT(tree.points.count - owned < MANY / 20);
    cells_free(&tree);
    free(own.items);
}

int main(int count, char **words) {
    (void)count;
    static const CU_TestInfo tests[] = {
        TEST(ranks_give_the_bits_of_one),
        TEST(one_fetch_brings_what_is_opened_and_little_more),
    };
    return run_on_ranks(words[0], "3", "gravity", tests, COUNT_OF(tests));
}
