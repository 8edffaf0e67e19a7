/* A tree code in which nearby particles share one list (Barnes, J. Comput. Phys., 1990). A cell is
   opened by a bound on its error (Salmon and Warren, J. Comput. Phys., 1994), against the pull that
   the group turns out to feel. So where pulls cancel, more cells are opened. */
#include "gravity/cells.h"

#include "physics/grain.h"

/* With so few particles, the sum is exact. */
enum { GROUP_SIZE = 128, FEW = SMALLEST_BRANCH };

/* A cell's reach over its distance, beyond which the expansion converges too slowly. */
static const double WIDEST_ANGLE = 0.8;

/* A cell's bound, as a share of the pull. The errors of cells add at random, and there are more of
   them for a finer tolerance and for more particles. The factor is fitted to the arrangements of
   tests/support/attraction.py, which then have 0.2 to 0.7 of the tolerance. */
static double allowance(double tolerance, uint64_t count) {
    return 130 * tolerance * sqrt(tolerance) / (64 - __builtin_clzll(count | 1));
}

/* Pulls that cancel to less than this share of their sizes count as that share. */
static const double CANCELLED = 1e-9;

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

typedef struct {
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
} Job;

static ScreeVec middle_of(Bounds bounds) {
    return scree_scale(scree_add(bounds.low, bounds.high), 0.5);
}

/* Guesses the pull on a cell from its sibling and those of its ancestors. */
static Task task_for(const Cells *tree, uint32_t index) {
    const Cell *cells = tree->cells.items;
    ScreeVec pull = {0, 0, 0};
    double reach = cells[index].reach;
    double sizes = reach > 0 ? 4 * cells[index].seen.centre.mass / (reach * reach) : 0;
    for (uint32_t at = index; at; at = cells[at].parent) {
        const ScreeCell *other = &cells[2 * cells[cells[at].parent].child + 1 - at].seen;
        ScreeVec to = scree_sub(other->centre.position, cells[index].seen.centre.position);
        double square = scree_dot(to, to) + cell_spread(other) + cell_spread(&cells[index].seen);
        pull = scree_add_scaled(pull, to, other->centre.mass / square / sqrt(square));
        sizes += other->centre.mass / square;
    }
    return (Task){index, greater(scree_norm(pull), CANCELLED * sizes), sizes};
}

static inline double beyond(double offset, double half) {
    double gap = fabs(offset) - half;
    return gap + fabs(gap);
}

/* Lists the cells that a task sees whole, and the other leaves. It goes breadth first and without
   branches, which could not be predicted. False if it wants a branch that is not here. */
static bool walk(Job *job, Task task) {
    const Cell *cells = job->tree.cells.items;
    size_t room = job->tree.cells.count + 2;
    ARRAY_RESERVE(job->queue, room);
    ARRAY_RESERVE(job->leaves, room);
    ARRAY_RESERVE(job->cells, room);
    uint32_t *queue = job->queue.items;
    uint32_t *leaves = job->leaves.items;
    const ScreeCell **whole = job->cells.items;
    ScreeVec middle = middle_of(cells[task.cell].bounds);
    ScreeVec half = scree_sub(cells[task.cell].bounds.high, middle);
    double allowed = allowance(job->law.tolerance, job->tree.count) * task.pull;
    size_t leaf_count = 0;
    size_t whole_count = 0;
    queue[0] = 0;
    for (size_t next = 0, end = 1; next < end; next++) {
        uint32_t index = queue[next];
        const Cell *cell = &cells[index];
        ScreeVec to = scree_sub(cell->seen.centre.position, middle);
        ScreeVec gap = {beyond(to.x, half.x), beyond(to.y, half.y), beyond(to.z, half.z)};
        double square = scree_dot(gap, gap) / 4;
        double distance = sqrt(square);
        size_t is_other = index != task.cell;
        size_t is_far = (size_t)(cell->reach < WIDEST_ANGLE * distance) &
                        (cell->excess < allowed * distance * square * square) & is_other;
        size_t is_open = is_other - is_far;
        size_t has_children = cell->child != 0;
        whole[whole_count] = &cell->seen;
        whole_count += is_far;
        leaves[leaf_count] = index;
        leaf_count += is_open & ~has_children;
        queue[end] = cell->child;
        queue[end + 1] = cell->child + 1;
        end += 2 * (is_open & has_children);
    }
    job->cells.count = whole_count;
    job->leaves.count = leaf_count;
    bool is_whole = true;
    for (size_t i = 0; i < leaf_count; i++) {
        if (cells[leaves[i]].held == 0) {
            job->tree.branches.items[cells[leaves[i]].first].is_wanted = true;
            is_whole = false;
        }
    }
    return is_whole;
}

static void list_bodies(Job *job, uint32_t index) {
    const Cell *cell = &job->tree.cells.items[index];
    ARRAY_RESERVE(job->bodies, job->bodies.count + cell->held);
    ScreeMass *bodies = job->bodies.items + job->bodies.count;
    for (uint32_t i = 0; i < cell->held; i++) {
        bodies[i] = job->tree.points.items[cell->first + i].body;
    }
    job->bodies.count += cell->held;
}

/* Has the law pull on a group. Returns the pull for which one error is the rms relative error. */
static double apply_law(Job *job, uint32_t index) {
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
static bool carry_out(Job *job, Task *task) {
    for (;;) {
        if (!walk(job, *task)) {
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

static void list_tasks(Job *job, uint32_t index) {
    const Cell *cell = &job->tree.cells.items[index];
    if (cell->held <= GROUP_SIZE || !cell->child) {
        *ARRAY_PUSH(job->tasks) = task_for(&job->tree, index);
    } else {
        list_tasks(job, cell->child);
        list_tasks(job, cell->child + 1);
    }
}

/* A walk for each whole branch finds nearly all that its groups will want. */
static void prepare(Job *job) {
    const Cells *tree = &job->tree;
    for (size_t i = 0; i < tree->branches.count; i++) {
        const Branch *branch = &tree->branches.items[i];
        if (branch->owner == tree->ranks->rank) {
            list_tasks(job, branch->cell);
            if (tree->ranks->count > 1) {
                walk(job, task_for(tree, branch->cell));
            }
        }
    }
    cells_fetch(&job->tree);
}

static void hand_back(Job *job, const Masses *own) {
    const Cells *tree = &job->tree;
    for (Mail *mail = tree->mail; mail < tree->mail + tree->ranks->count; mail++) {
        free(mail->out.items);
        mail->out = job->results[mail->rank];
    }
    cells_post(tree);
    for (const Mail *mail = tree->mail; mail < tree->mail + tree->ranks->count; mail++) {
        for (size_t at = 0; at < mail->in.count; at += sizeof(Result)) {
            const Result *result = (const Result *)(const void *)(mail->in.items + at);
            own->accelerations[result->index] =
                scree_add(own->accelerations[result->index], result->acceleration);
            if (own->potentials) {
                own->potentials[result->index] += result->potential;
            }
        }
    }
}

void long_range_add(const Ranks *ranks, const Instance *field, VectorWidth width,
                    const Masses *own) {
    Job job = {.field = field,
               .law = field_traits(field),
               .has_potentials = own->potentials,
               .results = allocate((size_t)ranks->count, sizeof(Bytes))};
    cells_build(&job.tree, ranks, own);
    const Cell *root = job.tree.cells.items;
    job.law.tolerance = job.tree.count > FEW ? job.law.tolerance : 0;
    job.group = (ScreeGroup){
        .size = sizeof(ScreeGroup),
        .extent = scree_distance(root->bounds.low, root->bounds.high),
        .mass = root->seen.centre.mass,
        .vector_bits = vector_bits(width),
    };
    prepare(&job);
    do {
        size_t waiting = 0;
        for (size_t i = 0; i < job.tasks.count; i++) {
            if (!carry_out(&job, &job.tasks.items[i])) {
                job.tasks.items[waiting++] = job.tasks.items[i];
            }
        }
        job.tasks.count = waiting;
    } while (cells_fetch(&job.tree));
    hand_back(&job, own);
    cells_free(&job.tree);
    void *arrays[] = {job.tasks.items,         job.queue.items,  job.leaves.items,
                      (void *)job.cells.items, job.bodies.items, job.accelerations.items,
                      job.potentials.items,    job.results};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        free(arrays[i]);
    }
}
