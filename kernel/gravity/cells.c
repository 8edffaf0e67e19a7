#include "gravity/cells.h"

enum { LEAF_SIZE = 8 };

static Bounds bounds_of(const Point *points, size_t count) {
    Bounds bounds = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (size_t i = 0; i < count; i++) {
        bounds = bounds_join(bounds, (Bounds){points[i].body.position, points[i].body.position});
    }
    return bounds;
}

/* Gives a cell its children, unless all its particles are in one place. */
static bool cut(Cells *tree, uint32_t index) {
    Cell *cell = &tree->cells.items[index];
    ScreeVec size = scree_sub(cell->bounds.high, cell->bounds.low);
    int axis = size.x >= greater(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
    double low = scree_component(cell->bounds.low, axis);
    double high = scree_component(cell->bounds.high, axis);
    if (!(low < high)) {
        return false;
    }
    double middle = low / 2 + high / 2;
    middle = middle >= low && middle < high ? middle : low;
    Point *points = tree->points.items + cell->first;
    uint32_t below = 0;
    for (uint32_t i = 0; i < cell->held; i++) {
        Point point = points[i];
        points[i] = points[below];
        points[below] = point;
        below += scree_component(point.body.position, axis) <= middle;
    }
    cell->child = (uint32_t)tree->cells.count;
    Cell halves[] = {{.first = cell->first, .held = below},
                     {.first = cell->first + below, .held = cell->held - below}};
    for (Cell *half = halves; half < halves + 2; half++) {
        half->parent = index;
        half->bounds = bounds_of(tree->points.items + half->first, half->held);
        *ARRAY_PUSH(tree->cells) = *half;
    }
    return true;
}

/* Sets a cell's moments from its parts, which are cells or points. */
static void weigh(const Cells *tree, Cell *cell) {
    const Cell *children = &tree->cells.items[cell->child];
    const Point *points = tree->points.items + (cell->child ? 0 : cell->first);
    size_t count = cell->child ? 2 : cell->held;
    ScreeCell seen = {0};
    ScreeVec origin = cell->child ? children->seen.centre.position : points->body.position;
    ScreeVec moment = {0, 0, 0};
    for (size_t i = 0; i < count; i++) {
        ScreeMass part = cell->child ? children[i].seen.centre : points[i].body;
        seen.centre.mass += part.mass;
        moment = scree_add_scaled(moment, scree_sub(part.position, origin), part.mass);
    }
    ScreeVec centre = scree_add_scaled(origin, moment, 1 / seen.centre.mass);
    double reach = 0;
    for (size_t i = 0; i < count; i++) {
        ScreeCell part = cell->child ? children[i].seen : (ScreeCell){.centre = points[i].body};
        ScreeVec arm = scree_sub(part.centre.position, centre);
        double share = part.centre.mass / seen.centre.mass;
        seen.xx += share * (part.xx + arm.x * arm.x);
        seen.yy += share * (part.yy + arm.y * arm.y);
        seen.zz += share * (part.zz + arm.z * arm.z);
        seen.xy += share * (part.xy + arm.x * arm.y);
        seen.xz += share * (part.xz + arm.x * arm.z);
        seen.yz += share * (part.yz + arm.y * arm.z);
        reach = greater(reach, scree_norm(arm) + (cell->child ? children[i].reach : 0));
    }
    ScreeVec below = scree_sub(centre, cell->bounds.low);
    ScreeVec above = scree_sub(cell->bounds.high, centre);
    ScreeVec corner = {greater(below.x, above.x), greater(below.y, above.y),
                       greater(below.z, above.z)};
    seen.centre.position = centre;
    cell->seen = seen;
    cell->reach = lesser(reach, scree_norm(corner));
    cell->excess = seen.centre.mass * cell_spread(&seen) * cell->reach;
}

static void sort_by_id(Point *points, size_t count) {
    for (size_t i = 1; i < count; i++) {
        Point point = points[i];
        size_t to = i;
        for (; to > 0 && points[to - 1].id > point.id; to--) {
            points[to] = points[to - 1];
        }
        points[to] = point;
    }
}

static void grow(Cells *tree, uint32_t index) {
    if (tree->cells.items[index].held > LEAF_SIZE && cut(tree, index)) {
        uint32_t child = tree->cells.items[index].child;
        grow(tree, child);
        grow(tree, child + 1);
        weigh(tree, &tree->cells.items[index]);
        return;
    }
    Cell *leaf = &tree->cells.items[index];
    sort_by_id(tree->points.items + leaf->first, leaf->held);
    weigh(tree, leaf);
}

void cells_post(const Cells *tree) {
    Mail *own = cells_mail(tree, tree->ranks->rank);
    ranks_swap(tree->ranks, tree->mail, (size_t)tree->ranks->count - 1);
    *own = (Mail){.rank = own->rank, .in = own->out, .out = own->in};
    own->out.count = 0;
}

static void send_branch(const Cells *tree, uint32_t branch, int rank) {
    const Cell *cell = &tree->cells.items[tree->branches.items[branch].cell];
    for (uint32_t i = cell->first; i < cell->first + cell->held; i++) {
        tree->points.items[i].branch = branch;
        bytes_append(&cells_mail(tree, rank)->out, &tree->points.items[i], sizeof(Point));
    }
}

/* Each branch grows once all its points have come. */
static void receive_branches(Cells *tree) {
    cells_post(tree);
    for (const Mail *mail = tree->mail; mail < tree->mail + tree->ranks->count; mail++) {
        for (size_t at = 0; at < mail->in.count; at += sizeof(Point)) {
            const Point *point = (const Point *)(const void *)(mail->in.items + at);
            const Branch *branch = &tree->branches.items[point->branch];
            Cell *cell = &tree->cells.items[branch->cell];
            if (cell->held == 0) {
                cell->first = (uint32_t)tree->points.count;
                tree->points.count += branch->count;
                ARRAY_RESERVE(tree->points, tree->points.count);
            }
            tree->points.items[cell->first + cell->held++] = *point;
            if (cell->held == branch->count) {
                grow(tree, branch->cell);
            }
        }
    }
}

/* Cuts the top a level at a time, on all ranks together. Returns each cell's count. */
static uint64_t *cut_top(Cells *tree) {
    uint64_t *counts = NULL;
    for (size_t first = 0, end = 1; first < end; first = end, end = tree->cells.count) {
        Bounds *least = allocate(end - first, sizeof *least);
        counts = reallocate(counts, end, sizeof *counts);
        for (size_t i = first; i < end; i++) {
            const Cell *cell = &tree->cells.items[i];
            least[i - first] = (Bounds){cell->bounds.low, scree_scale(cell->bounds.high, -1)};
            counts[i] = cell->held;
        }
        ranks_min(tree->ranks, (double *)least, 6 * (end - first));
        ranks_add_counts(tree->ranks, counts + first, end - first);
        for (size_t i = first; i < end; i++) {
            tree->cells.items[i].bounds =
                (Bounds){least[i - first].low, scree_scale(least[i - first].high, -1)};
            /* So neither the top nor a branch is more than about the root of the whole. */
            if (counts[i] > SMALLEST_BRANCH && counts[i] > counts[0] / counts[i]) {
                cut(tree, (uint32_t)i);
            }
        }
        free(least);
    }
    return counts;
}

/* In the tree's order, each rank takes an equal share of the particles. */
static void share_out(Cells *tree, const uint64_t *counts, uint32_t index, uint64_t before) {
    Cell *cell = &tree->cells.items[index];
    if (cell->child) {
        share_out(tree, counts, cell->child, before);
        share_out(tree, counts, cell->child + 1, before + counts[cell->child]);
    } else if (counts[index]) {
        int owner = (int)((before + counts[index] / 2) * (uint64_t)tree->ranks->count / counts[0]);
        uint32_t branch = (uint32_t)tree->branches.count;
        *ARRAY_PUSH(tree->branches) =
            (Branch){.cell = index, .owners_cell = index, .owner = owner, .count = counts[index]};
        send_branch(tree, branch, owner);
        cell->first = branch;
    }
    cell->held = 0;
}

/* Only a branch's owner has anything to add, so these sums are exact. */
static void weigh_top(Cells *tree) {
    size_t top = tree->top;
    enum { NUMBERS = (offsetof(Cell, bounds) - offsetof(Cell, reach)) / sizeof(double) };
    double(*moments)[NUMBERS] = allocate(top, sizeof *moments);
    for (size_t i = 0; i < top; i++) {
        memcpy(moments[i], (char *)&tree->cells.items[i] + offsetof(Cell, reach), sizeof *moments);
    }
    ranks_add(tree->ranks, *moments, top * NUMBERS);
    for (size_t i = top; i-- > 0;) {
        Cell *cell = &tree->cells.items[i];
        memcpy((char *)cell + offsetof(Cell, reach), moments[i], sizeof *moments);
        if (cell->child && cell->child < top) {
            weigh(tree, cell);
        }
    }
    free(moments);
}

void cells_init(Cells *tree, const Ranks *ranks) {
    *tree = (Cells){.ranks = ranks, .mail = allocate((size_t)ranks->count, sizeof(Mail))};
    for (int rank = 0; rank < ranks->count; rank++) {
        cells_mail(tree, rank)->rank = rank;
    }
}

void cells_build(Cells *tree, const Masses *own) {
    tree->cells.count = tree->points.count = tree->branches.count = 0;
    ARRAY_RESERVE(tree->points, own->count + 1);
    for (uint32_t i = 0; i < own->count; i++) {
        tree->points.items[i] =
            (Point){own->items[i].body, own->items[i].id, 0, (uint32_t)tree->ranks->rank, i};
    }
    *ARRAY_PUSH(tree->cells) =
        (Cell){.held = (uint32_t)own->count, .bounds = bounds_of(tree->points.items, own->count)};
    uint64_t *counts = cut_top(tree);
    tree->top = tree->cells.count;
    tree->count = counts[0];
    share_out(tree, counts, 0, 0);
    free(counts);
    receive_branches(tree);
    weigh_top(tree);
}

void cells_free(Cells *tree) {
    for (int i = 0; i < tree->ranks->count; i++) {
        free(tree->mail[i].in.items);
        free(tree->mail[i].out.items);
    }
    free(tree->mail);
    free(tree->cells.items);
    free(tree->points.items);
    free(tree->branches.items);
}
