/* A tree code in which nearby particles share one list (Barnes, J. Comput. Phys., 1990). A cell is
   opened by a bound on its error (Salmon and Warren, J. Comput. Phys., 1994), against the pull that
   the group turns out to feel. So where pulls cancel, more cells are opened. */
#include "gravity/fetch.h"

/* With so few particles, the sum is exact. */
enum { GROUP_SIZE = 128, FEW = SMALLEST_BRANCH };

/* A cell's bound, as a share of the pull. The errors of cells add at random, and there are more of
   them for a finer tolerance and for more particles. The factor is fitted to the arrangements of
   tests/support/attraction.py, which then have 0.2 to 0.7 of the tolerance. */
static double allowance(double tolerance, uint64_t count) {
    return 130 * tolerance * sqrt(tolerance) / (64 - __builtin_clzll(count | 1));
}

/* Pulls that cancel to less than this share of their sizes count as that share. */
static const double CANCELLED = 1e-9;

/* A cell is far heavier than a group's surroundings if it has this many times their mass. */
static const double FAR_HEAVIER = 64;

/* The pulls here are masses over squared distances. */
typedef struct {
    uint32_t cell;
    double pull, sizes; /* the sum of the pulls, and roughly that of their sizes */
} Task;

typedef struct {
    ScreeVec acceleration;
    double potential;
    uint64_t index;
} Result;

struct LongRange {
    Cells tree;
    const Instance *field;
    ScreeFieldTraits law;
    ScreeGroup group;
    bool has_potentials;
    ARRAY(Task) tasks;
    Indices queue, leaves;
    ARRAY(const ScreeCell *) cells;
    ARRAY(ScreeMass) bodies;
    ARRAY(ScreeVec) accelerations;
    ARRAY(double) potentials;
    Bytes *results; /* for each rank */
};

/* Guesses the pull on a cell from its sibling and those of its ancestors. A far heavier one, such
   as a planet, moves the cell and its surroundings as a whole. Only its tide competes with their
   own gravity, so the error is held to that, and not to its pull. */
static Task task_for(const Cells *tree, uint32_t index) {
    const Cell *cells = tree->cells.items;
    double reach = cells[index].reach;
    double own_mass = cells[index].seen.centre.mass;
    double sizes = reach > 0 ? 4 * own_mass / (reach * reach) : 0;
    double tides = sizes / 4;
    double spacing = INFINITY; /* from the cell to its nearest surroundings */
    ScreeVec pull = {0, 0, 0};
    ScreeVec own_pull = {0, 0, 0};
    for (uint32_t at = index; at; at = cells[at].parent) {
        const ScreeCell *other = &cells[2 * cells[cells[at].parent].child + 1 - at].seen;
        ScreeVec to = scree_sub(other->centre.position, cells[index].seen.centre.position);
        double square = scree_dot(to, to) + cell_spread(other) + cell_spread(&cells[index].seen);
        double tide = other->centre.mass / square / sqrt(square);
        pull = scree_add_scaled(pull, to, tide);
        sizes += other->centre.mass / square;
        spacing = lesser(spacing, sqrt(square));
        if (other->centre.mass > FAR_HEAVIER * own_mass) {
            tides += 2 * tide * spacing;
        } else {
            own_mass += other->centre.mass;
            own_pull = scree_add_scaled(own_pull, to, tide);
        }
    }
    double scale = lesser(scree_norm(pull), scree_norm(own_pull) + tides);
    return (Task){index, greater(scale, CANCELLED * sizes), sizes};
}

/* Lists the cells that a task sees whole, and the other leaves, among the cells below `limit`. It
   goes breadth first and without branches. False if it wants a cell that is not here. */
static bool walk(LongRange *job, Task task, size_t limit) {
    const Cell *cells = job->tree.cells.items;
    size_t room = job->tree.cells.count + 2;
    ARRAY_RESERVE(job->queue, room);
    ARRAY_RESERVE(job->leaves, room);
    ARRAY_RESERVE(job->cells, room);
    uint32_t *queue = job->queue.items;
    uint32_t *leaves = job->leaves.items;
    const ScreeCell **whole = job->cells.items;
    Viewer viewer = {cells[task.cell].bounds,
                     allowance(job->law.tolerance, job->tree.count) * task.pull};
    size_t leaf_count = 0;
    size_t whole_count = 0;
    queue[0] = 0;
    for (size_t next = 0, end = 1; next < end; next++) {
        uint32_t index = queue[next];
        const Cell *cell = &cells[index];
        size_t is_other = index != task.cell;
        size_t is_whole = is_far(cell, viewer) & is_other;
        size_t is_open = is_other - is_whole;
        size_t has_children = (size_t)cell->child - 1 < limit - 1;
        whole[whole_count] = &cell->seen;
        whole_count += is_whole;
        leaves[leaf_count] = index;
        leaf_count += is_open & ~has_children;
        queue[end] = cell->child;
        queue[end + 1] = cell->child + 1;
        end += 2 * (is_open & has_children);
    }
    job->cells.count = whole_count;
    job->leaves.count = leaf_count;
    bool is_complete = true;
    for (size_t i = 0; i < leaf_count; i++) {
        if (cells[leaves[i]].held == 0 && !cells[leaves[i]].child) {
            fetch_later(&job->tree, &cells[leaves[i]], viewer);
            is_complete = false;
        }
    }
    return is_complete;
}

static void list_bodies(LongRange *job, uint32_t index) {
    const Cell *cell = &job->tree.cells.items[index];
    ARRAY_RESERVE(job->bodies, job->bodies.count + cell->held);
    ScreeMass *bodies = job->bodies.items + job->bodies.count;
    for (uint32_t i = 0; i < cell->held; i++) {
        bodies[i] = job->tree.points.items[cell->first + i].body;
    }
    job->bodies.count += cell->held;
}

/* Has the law pull on a group. Returns the pull for which one error is the rms relative error. */
static double apply_law(LongRange *job, uint32_t index) {
    ScreeGroup *group = &job->group;
    job->bodies.count = 0;
    list_bodies(job, index);
    group->count = job->bodies.count;
    for (size_t i = 0; i < job->leaves.count; i++) {
        list_bodies(job, job->leaves.items[i]);
    }
    ARRAY_RESERVE(job->accelerations, group->count);
    ARRAY_RESERVE(job->potentials, group->count);
    group->bodies = job->bodies.items;
    group->body_count = job->bodies.count;
    group->cells = job->cells.items;
    group->cell_count = job->cells.count;
    group->accelerations = job->accelerations.items;
    group->potentials = job->has_potentials ? job->potentials.items : NULL;
    job->field->field.pull(job->field->self, group);
    double weights = 0;
    for (size_t i = 0; i < group->count; i++) {
        ScreeVec pull = scree_scale(group->accelerations[i], 1 / job->law.strength);
        weights += 1 / scree_dot(pull, pull);
    }
    return sqrt((double)group->count / weights);
}

/* False if it must wait for a branch. */
static bool carry_out(LongRange *job, Task *task) {
    for (;;) {
        if (!walk(job, *task, job->tree.cells.count)) {
            return false;
        }
        job->group.tolerance = job->law.tolerance * lesser(task->pull / task->sizes, 1);
        double felt = greater(CANCELLED * task->sizes, apply_law(job, task->cell));
        if (job->law.tolerance == 0 || !(task->pull > 2 * felt)) {
            break;
        }
        task->pull = felt;
    }
    const Point *points = job->tree.points.items + job->tree.cells.items[task->cell].first;
    for (size_t i = 0; i < job->group.count; i++) {
        Result result = {job->accelerations.items[i],
                         job->has_potentials ? job->potentials.items[i] : 0, points[i].index};
        bytes_append(&job->results[points[i].rank], &result, sizeof result);
    }
    return true;
}

static void list_tasks(LongRange *job, uint32_t index) {
    const Cell *cell = &job->tree.cells.items[index];
    if (cell->held <= GROUP_SIZE || !cell->child) {
        *ARRAY_PUSH(job->tasks) = task_for(&job->tree, index);
    } else {
        list_tasks(job, cell->child);
        list_tasks(job, cell->child + 1);
    }
}

/* A walk of the top for each whole branch finds nearly all that its groups will want. */
static void prepare(LongRange *job) {
    const Cells *tree = &job->tree;
    for (size_t i = 0; i < tree->branches.count; i++) {
        const Branch *branch = &tree->branches.items[i];
        if (branch->owner == tree->ranks->rank) {
            list_tasks(job, branch->cell);
            if (tree->ranks->count > 1) {
                walk(job, task_for(tree, branch->cell), tree->top);
            }
        }
    }
    fetch_wanted(&job->tree);
}

static void hand_back(LongRange *job, const Masses *own) {
    const Cells *tree = &job->tree;
    for (Mail *mail = tree->mail; mail < tree->mail + tree->ranks->count; mail++) {
        Bytes empty = mail->out;
        mail->out = job->results[mail->rank];
        job->results[mail->rank] = empty;
    }
    cells_post(tree);
    for (const Mail *mail = tree->mail; mail < tree->mail + tree->ranks->count; mail++) {
        for (size_t at = 0; at < mail->in.count; at += sizeof(Result)) {
            const Result *result = (const Result *)(const void *)(mail->in.items + at);
            Mass *mass = &own->items[result->index];
            mass->acceleration = scree_add(mass->acceleration, result->acceleration);
            mass->potential += result->potential;
        }
    }
}

void long_range_add(LongRange *job, const Instance *field, const Masses *own, bool has_potentials) {
    job->field = field;
    job->law = field_traits(field);
    job->has_potentials = has_potentials;
    cells_build(&job->tree, own);
    const Cell *root = job->tree.cells.items;
    job->law.tolerance = job->tree.count > FEW ? job->law.tolerance : 0;
    job->group.extent = scree_distance(root->bounds.low, root->bounds.high);
    job->group.mass = root->seen.centre.mass;
    prepare(job);
    do {
        size_t waiting = 0;
        for (size_t i = 0; i < job->tasks.count; i++) {
            if (!carry_out(job, &job->tasks.items[i])) {
                job->tasks.items[waiting++] = job->tasks.items[i];
            }
        }
        job->tasks.count = waiting;
    } while (fetch_wanted(&job->tree));
    hand_back(job, own);
}

LongRange *long_range_new(const Ranks *ranks, VectorWidth width) {
    LongRange *job = allocate(1, sizeof *job);
    cells_init(&job->tree, ranks);
    job->group = (ScreeGroup){.size = sizeof(ScreeGroup), .vector_bits = vector_bits(width)};
    job->results = allocate((size_t)ranks->count, sizeof(Bytes));
    return job;
}

void long_range_free(LongRange *job) {
    for (int rank = 0; rank < job->tree.ranks->count; rank++) {
        free(job->results[rank].items);
    }
    cells_free(&job->tree);
    void *arrays[] = {job->tasks.items,         job->queue.items,  job->leaves.items,
                      (void *)job->cells.items, job->bodies.items, job->accelerations.items,
                      job->potentials.items,    job->results,      job};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        free(arrays[i]);
    }
}
