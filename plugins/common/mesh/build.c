/* Builds the tree from full nodes, so that its depth is the logarithm of the count for any mesh. */
#include "tree.h"

#include "common/axes.h"

#include <scree/random.h>

#include <stdlib.h>
#include <sys/mman.h>

/* More than single precision can lose within the tree's unit. */
#define PADDING 1e-6

#define HUGE_PAGE ((size_t)2 << 20)

/* A run of the triangles. */
typedef struct {
    size_t first, count;
} Patch;

static ScreeVec centre(const Triangle *triangle) {
    const ScreeVec *corners = triangle->corners;
    return scree_scale(scree_add(scree_add(corners[0], corners[1]), corners[2]), 1.0 / 3);
}

/* A few dozen triangles tell a patch's directions well enough. Odd, as meshes come in pairs. */
static size_t sampling_stride(size_t count) { return count / 64 | 1; }

/* The second moments of the corners about their mean. */
static Spread spread_of(const Triangle *triangles, size_t count) {
    size_t stride = sampling_stride(count);
    ScreeVec sum = {0, 0, 0};
    double samples = 0;
    for (size_t i = 0; i < count; i += stride) {
        sum = scree_add(sum, centre(&triangles[i]));
        samples++;
    }
    ScreeVec mean = scree_scale(sum, 1 / samples);
    Spread spread = {0};
    for (size_t i = 0; i < count; i += stride) {
        for (int corner = 0; corner < 3; corner++) {
            spread_add(&spread, scree_sub(triangles[i].corners[corner], mean), 1);
        }
    }
    return spread;
}

static void principal_axes(const Triangle *triangles, size_t count, ScreeVec axes[3]) {
    if (count == 1) {
        Facet facet = facet_from(triangles);
        axes[0] = facet.x_axis;
        axes[1] = facet.y_axis;
        axes[2] = scree_cross(facet.x_axis, facet.y_axis);
        return;
    }
    Spread spread = spread_of(triangles, count);
    spread_axes(&spread, 3, axes);
}

typedef struct {
    double low, high;
} Extent;

static Extent widened(Extent extent, double value) {
    return (Extent){value < extent.low ? value : extent.low,
                    value > extent.high ? value : extent.high};
}

static void fit_box(const Tree *tree, Node *node, size_t box, const Triangle *triangles,
                    size_t count) {
    ScreeVec axes[3];
    principal_axes(triangles, count, axes);
    for (int axis = 0; axis < 3; axis++) {
        Extent extent = {INFINITY, -INFINITY};
        for (size_t i = 0; i < count; i++) {
            for (int corner = 0; corner < 3; corner++) {
                ScreeVec local = scree_sub(triangles[i].corners[corner], tree->centre);
                extent = widened(extent, scree_dot(local, axes[axis]) * tree->zoom);
            }
        }
        node->middle[axis][box] = (float)((extent.low + extent.high) / 2);
        node->half[axis][box] = (float)((extent.high - extent.low) / 2 + PADDING);
        for (int component = 0; component < 3; component++) {
            node->axes[axis][component][box] = (float)scree_component(axes[axis], component);
        }
    }
}

/* The principal axis along which the triangles' centres lie furthest apart. */
static ScreeVec widest_axis(const Triangle *triangles, size_t count) {
    ScreeVec axes[3];
    principal_axes(triangles, count, axes);
    int widest = 0;
    double widths[3];
    for (int axis = 0; axis < 3; axis++) {
        Extent extent = {INFINITY, -INFINITY};
        for (size_t i = 0; i < count; i += sampling_stride(count)) {
            extent = widened(extent, scree_dot(centre(&triangles[i]), axes[axis]));
        }
        widths[axis] = extent.high - extent.low;
        widest = widths[axis] > widths[widest] ? axis : widest;
    }
    return axes[widest];
}

/* Hoare's selection: moves the `front` lowest along the widest axis to the front. */
static void split(Triangle *triangles, size_t count, size_t front) {
    ScreeVec axis = widest_axis(triangles, count);
    ScreeRandom random = {count};
    ptrdiff_t middle = (ptrdiff_t)front;
    for (ptrdiff_t low = 0, high = (ptrdiff_t)count - 1; low < high;) {
        ptrdiff_t pick = (ptrdiff_t)(scree_random_bits(&random) % (uint64_t)(high - low + 1));
        double pivot = scree_dot(centre(&triangles[low + pick]), axis);
        ptrdiff_t up = low;
        ptrdiff_t down = high;
        while (up <= down) {
            while (scree_dot(centre(&triangles[up]), axis) < pivot) {
                up++;
            }
            while (scree_dot(centre(&triangles[down]), axis) > pivot) {
                down--;
            }
            if (up <= down) {
                Triangle moved = triangles[up];
                triangles[up++] = triangles[down];
                triangles[down--] = moved;
            }
        }
        low = down < middle ? up : low;
        high = middle < up ? down : high;
    }
}

/* Cuts a patch into at most BRANCHES parts, of which all but one fill a whole subtree. */
static size_t divide(Triangle *triangles, Patch whole, Patch parts[BRANCHES]) {
    size_t grain = 1;
    while (grain * BRANCHES < whole.count) {
        grain *= BRANCHES;
    }
    size_t count = 1;
    parts[0] = whole;
    for (size_t most = 1; most < BRANCHES; most *= 2) {
        for (size_t i = count; i-- > 0;) {
            Patch part = parts[i];
            if (part.count > grain) {
                size_t front = (part.count + grain - 1) / grain / 2 * grain;
                if (grain > 1) {
                    split(triangles + part.first, part.count, front);
                }
                parts[i].count = front;
                parts[count++] = (Patch){part.first + front, part.count - front};
            }
        }
    }
    return count;
}

typedef struct {
    Patch patch;
    uint32_t node;
} Task;

static void build_nodes(Tree *tree, Triangle *triangles) {
    Task tasks[BRANCHES * TREE_DEPTH_LIMIT] = {{{0, tree->facet_count}, 0}};
    uint32_t used = 1;
    for (size_t waiting = 1; waiting > 0;) {
        Task task = tasks[--waiting];
        Patch parts[BRANCHES];
        size_t count = divide(triangles, task.patch, parts);
        Node *node = &tree->nodes[task.node];
        *node = (Node){0};
        for (size_t box = count; box < BRANCHES; box++) {
            node->middle[0][box] = INFINITY;
        }
        for (size_t box = 0; box < count; box++) {
            Patch part = parts[box];
            fit_box(tree, node, box, triangles + part.first, part.count);
            if (part.count == 1) {
                node->content[box] = LEAF + (uint32_t)part.first;
                continue;
            }
            node->content[box] = used++;
            tasks[waiting++] = (Task){part, node->content[box]};
        }
    }
}

static void measure(Tree *tree, const Triangle *triangles, size_t count) {
    tree->centre = centre(triangles);
    double unit = 0;
    for (size_t i = 0; i < 3 * count; i++) {
        ScreeVec corner = triangles[i / 3].corners[i % 3];
        unit = fmax(unit, scree_distance(corner, tree->centre));
        tree->bound = fmax(tree->bound, scree_norm(corner) * (1 + 16 * DBL_EPSILON));
    }
    tree->zoom = unit > 0 ? 1 / unit : 1;
}

/* A search leaps about a large array, and small pages would cost it a look-up at every leap. */
static void *allocate(size_t size) {
    size_t unit = size < HUGE_PAGE ? CACHE_LINE : HUGE_PAGE;
    size = (size + unit - 1) / unit * unit;
    void *start = aligned_alloc(unit, size);
    if (start != NULL && unit == HUGE_PAGE) {
        madvise(start, size, MADV_HUGEPAGE);
    }
    return start;
}

bool tree_build(Tree *tree, Triangle *triangles, size_t count) {
    measure(tree, triangles, count);
    tree->facet_count = count;
    size_t twigs = (count + BRANCHES - 1) / BRANCHES;
    /* Each level above the twigs has one node for BRANCHES below it, and one for the rest. */
    tree->nodes = allocate((twigs + twigs / (BRANCHES - 1) + TREE_DEPTH_LIMIT) * sizeof(Node));
    tree->facets = allocate(count * sizeof(Facet));
    if (tree->nodes == NULL || tree->facets == NULL) {
        return false;
    }
    build_nodes(tree, triangles);
    for (size_t i = 0; i < count; i++) {
        tree->facets[i] = facet_from(&triangles[i]);
    }
    return true;
}

void tree_free(Tree *tree) {
    free(tree->nodes);
    free(tree->facets);
}
