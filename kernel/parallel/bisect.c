#include "parallel/bisect.h"

enum { BINS = 64, MOST_ROUNDS = 8 };

/* The share of a group's weight within which its cut is good enough. */
static const double BALANCE = 1e-3;

/* Ranks that are yet to be parted, by their middle rank. */
typedef struct {
    int first, end;
    double low, high; /* the cut lies between these */
    double total;
} Group;

typedef struct {
    const Ranks *ranks;
    const World *world;
    double now, base;
    const uint32_t *activity;
    Cut *cuts;
    Group *groups;
    int *group_of; /* for each particle; 0 once it has its rank */
    double *table; /* a row for each group */
} Bisection;

static int middle(int first, int end) { return end - first > 1 ? (first + end) / 2 : 0; }

static ScreeVec place(const Bisection *bisection, uint32_t index) {
    const World *world = bisection->world;
    return space_wrap(&world->space, world_sphere(world, index, bisection->now).position);
}

static double weight(const Bisection *bisection, uint32_t index) {
    uint32_t activity = bisection->activity[index / ACTIVITY_GROUP];
    return bisection->base + activity;
}

static size_t clear_table(const Bisection *bisection, size_t columns, double value) {
    size_t size = (size_t)bisection->ranks->count * columns;
    for (size_t i = 0; i < size; i++) {
        bisection->table[i] = value;
    }
    return size;
}

/* Each group is cut across the direction in which its weight is most spread out. */
static void choose_axes(Bisection *bisection) {
    enum { COLUMNS = 7 };
    size_t size = clear_table(bisection, COLUMNS, 0);
    for (uint32_t index = 0; index < bisection->world->count; index++) {
        if (bisection->group_of[index]) {
            double *row = bisection->table + (size_t)bisection->group_of[index] * COLUMNS;
            ScreeVec position = place(bisection, index);
            row[6] += weight(bisection, index);
            for (int axis = 0; axis < 3; axis++) {
                double at = scree_component(position, axis);
                row[axis] += weight(bisection, index) * at;
                row[3 + axis] += weight(bisection, index) * at * at;
            }
        }
    }
    ranks_add(bisection->ranks, bisection->table, size);
    ranks_broadcast(bisection->ranks, bisection->table, size * sizeof(double), 0);
    for (int rank = 1; rank < bisection->ranks->count; rank++) {
        Group *group = &bisection->groups[rank];
        const double *row = bisection->table + (size_t)rank * COLUMNS;
        double widest = -1;
        for (int axis = 0; group->end && axis < 3; axis++) {
            double mean = row[6] > 0 ? row[axis] / row[6] : 0;
            double spread = row[6] > 0 ? sqrt(greater(row[3 + axis] / row[6] - mean * mean, 0)) : 0;
            if (spread > widest) {
                /* Any share from 1/3 to 2/3 lies within two standard deviations. */
                double reach = 2 * spread + 1e-7 * fabs(mean);
                widest = spread;
                bisection->cuts[rank].axis = axis;
                group->low = mean - reach;
                group->high = mean + reach;
                group->total = row[6];
            }
        }
    }
}

/* Narrows every group's bracket to one bin. Returns whether any is still too heavy. */
static bool narrow(Bisection *bisection) {
    enum { COLUMNS = BINS + 1 };
    size_t size = clear_table(bisection, COLUMNS, 0);
    for (uint32_t index = 0; index < bisection->world->count; index++) {
        int rank = bisection->group_of[index];
        if (rank) {
            const Group *group = &bisection->groups[rank];
            double at = scree_component(place(bisection, index), bisection->cuts[rank].axis);
            if (at < group->high) {
                double bin =
                    at < group->low ? 0 : 1 + BINS * (at - group->low) / (group->high - group->low);
                bisection->table[(size_t)rank * COLUMNS + (size_t)lesser(bin, BINS)] +=
                    weight(bisection, index);
            }
        }
    }
    /* Weights are whole numbers, so these sums are exact and the same on every rank. */
    ranks_add(bisection->ranks, bisection->table, size);
    bool is_coarse = false;
    for (int rank = 1; rank < bisection->ranks->count; rank++) {
        Group *group = &bisection->groups[rank];
        if (!group->end) {
            continue;
        }
        const double *row = bisection->table + (size_t)rank * COLUMNS;
        double wanted = group->total * (rank - group->first) / (group->end - group->first);
        int bin = 1;
        for (double below = row[0]; bin < BINS && below + row[bin] < wanted; bin++) {
            below += row[bin];
        }
        double width = (group->high - group->low) / BINS;
        group->low += (bin - 1) * width;
        group->high = group->low + width;
        bisection->cuts[rank].at = group->high;
        is_coarse = is_coarse || row[bin] > BALANCE * group->total;
    }
    return is_coarse;
}

/* Puts each group's halves in its place. Returns whether any is still to be parted. */
static bool split(Bisection *bisection) {
    size_t count = (size_t)bisection->ranks->count;
    for (uint32_t index = 0; index < bisection->world->count; index++) {
        int rank = bisection->group_of[index];
        if (rank) {
            const Group *group = &bisection->groups[rank];
            Cut cut = bisection->cuts[rank];
            bool is_low = scree_component(place(bisection, index), cut.axis) < cut.at;
            bisection->group_of[index] =
                is_low ? middle(group->first, rank) : middle(rank, group->end);
        }
    }
    Group *halves = allocate(count, sizeof *halves);
    bool any = false;
    for (int rank = 1; rank < (int)count; rank++) {
        Group group = bisection->groups[rank];
        if (group.end) {
            halves[middle(group.first, rank)] = (Group){.first = group.first, .end = rank};
            halves[middle(rank, group.end)] = (Group){.first = rank, .end = group.end};
            any = any || group.end - group.first > 2;
        }
    }
    free(bisection->groups);
    bisection->groups = halves;
    return any;
}

void bisect(const Ranks *ranks, const World *world, double now, double base,
            const uint32_t *activity, Cut *cuts) {
    size_t count = (size_t)ranks->count;
    Bisection bisection = {
        ranks,
        world,
        now,
        ceil(base),
        activity,
        cuts,
        .groups = allocate(count, sizeof(Group)),
        .group_of = allocate(world->count, sizeof(int)),
        .table = allocate(count * (BINS + 1), sizeof(double)),
    };
    int root = middle(0, ranks->count);
    bisection.groups[root] = (Group){.end = ranks->count};
    for (uint32_t index = 0; index < world->count; index++) {
        bisection.group_of[index] = is_owned(&world->bodies[index]) ? root : 0;
    }
    do {
        choose_axes(&bisection);
        for (int round = 0; round < MOST_ROUNDS && narrow(&bisection); round++) {
        }
    } while (split(&bisection));
    free(bisection.groups);
    free(bisection.group_of);
    free(bisection.table);
}

int cuts_owner(const Cut *cuts, int rank_count, ScreeVec position) {
    int first = 0;
    for (int end = rank_count; end - first > 1;) {
        int rank = middle(first, end);
        *(scree_component(position, cuts[rank].axis) < cuts[rank].at ? &end : &first) = rank;
    }
    return first;
}

Region cuts_cell(const Cut *cuts, int rank_count, const Space *space, int rank) {
    Region cell;
    for (int axis = 0; axis < 3; axis++) {
        double period = scree_component(space->period, axis);
        cell.low[axis] = period > 0 ? scree_component(space->low, axis) : -INFINITY;
        cell.high[axis] = period > 0 ? cell.low[axis] + period : INFINITY;
    }
    for (int first = 0, end = rank_count; end - first > 1;) {
        int parting = middle(first, end);
        Cut cut = cuts[parting];
        double at = scree_clamp(cut.at, cell.low[cut.axis], cell.high[cut.axis]);
        *(rank < parting ? &cell.high[cut.axis] : &cell.low[cut.axis]) = at;
        *(rank < parting ? &end : &first) = parting;
    }
    return cell;
}
