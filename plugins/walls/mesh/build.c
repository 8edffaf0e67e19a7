/* Builds the tree from equal parts, so that its depth is the logarithm of the count for any mesh.
 */
#include "tree.h"

#include <scree/random.h>

#include <stdlib.h>

/* More than single precision can lose within the tree's unit. */
#define PADDING 1e-6

/* A run of the triangles. */
typedef struct {
    size_t first, count;
} Patch;

typedef struct {
    ScreeVec rows[3];
} Spread;

static ScreeVec centre(const Triangle *triangle) {
    const ScreeVec *corners = triangle->corners;
    return scree_scale(scree_add(scree_add(corners[0], corners[1]), corners[2]), 1.0 / 3);
}

/* The second moments of the corners about their mean. */
static Spread spread_of(const Triangle *triangles, size_t count) {
    ScreeVec mean = {0, 0, 0};
    for (size_t i = 0; i < count; i++) {
        mean = scree_add_scaled(mean, centre(&triangles[i]), 1 / (double)count);
    }
    Spread spread = {0};
    for (size_t i = 0; i < 3 * count; i++) {
        ScreeVec offset = scree_sub(triangles[i / 3].corners[i % 3], mean);
        for (int row = 0; row < 3; row++) {
            spread.rows[row] =
                scree_add_scaled(spread.rows[row], offset, scree_component(offset, row));
        }
    }
    return spread;
}

static double moment(const Spread *spread, ScreeVec a, ScreeVec b) {
    return a.x * scree_dot(spread->rows[0], b) + a.y * scree_dot(spread->rows[1], b) +
           a.z * scree_dot(spread->rows[2], b);
}

/* Jacobi's rotations, with square roots alone so that every machine builds the same tree. */
static void principal_axes(const Spread *spread, ScreeVec axes[3]) {
    axes[0] = scree_vec(1, 0, 0);
    axes[1] = scree_vec(0, 1, 0);
    axes[2] = scree_vec(0, 0, 1);
    for (int round = 0; round < 9; round++) {
        ScreeVec a = axes[round % 3];
        ScreeVec b = axes[(round + 1) % 3];
        double mixed = moment(spread, a, b);
        if (mixed != 0) {
            double ratio = (moment(spread, a, a) - moment(spread, b, b)) / (2 * mixed);
            double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
            axes[round % 3] = scree_unit_or(scree_add_scaled(a, b, tangent), a);
            axes[(round + 1) % 3] = scree_unit_or(scree_add_scaled(b, a, -tangent), b);
        }
    }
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
    Spread spread = spread_of(triangles, count);
    ScreeVec axes[3];
    principal_axes(&spread, axes);
    for (int axis = 0; axis < 3; axis++) {
        Extent extent = {INFINITY, -INFINITY};
        for (size_t i = 0; i < 3 * count; i++) {
            ScreeVec local = scree_sub(triangles[i / 3].corners[i % 3], tree->centre);
            extent = widened(extent, scree_dot(local, axes[axis]) * tree->zoom);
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
    Spread spread = spread_of(triangles, count);
    ScreeVec axes[3];
    principal_axes(&spread, axes);
    int widest = 0;
    double widths[3];
    for (int axis = 0; axis < 3; axis++) {
        Extent extent = {INFINITY, -INFINITY};
        for (size_t i = 0; i < count; i++) {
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

/* Cuts a patch into at most BRANCHES parts, of whole nodes of facets so that few boxes are empty.
 */
static size_t divide(Triangle *triangles, Patch whole, Patch parts[BRANCHES]) {
    size_t grain = whole.count > BRANCHES ? BRANCHES : 1;
    size_t count = 1;
    parts[0] = whole;
    for (size_t most = 1; most < BRANCHES; most *= 2) {
        for (size_t i = count; i-- > 0;) {
            Patch part = parts[i];
            if (part.count > grain) {
                size_t front = (part.count + grain - 1) / grain / 2 * grain;
                split(triangles + part.first, part.count, front);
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

static bool build_nodes(Tree *tree, Triangle *triangles) {
    Task tasks[BRANCHES * TREE_DEPTH_LIMIT] = {{{0, tree->facet_count}, 0}};
    size_t capacity = 0;
    uint32_t used = 1;
    for (size_t waiting = 1; waiting > 0;) {
        Node *nodes = with_room(tree->nodes, used, &capacity, sizeof *nodes);
        if (nodes == NULL) {
            return false;
        }
        tree->nodes = nodes;
        Task task = tasks[--waiting];
        Patch parts[BRANCHES];
        size_t count = divide(triangles, task.patch, parts);
        Node *node = &nodes[task.node];
        *node = (Node){0};
        for (size_t box = count; box < BRANCHES; box++) {
            node->middle[0][box] = INFINITY;
        }
        for (size_t box = 0; box < count; box++) {
            fit_box(tree, node, box, triangles + parts[box].first, parts[box].count);
            node->content[box] = parts[box].count == 1 ? LEAF + (uint32_t)parts[box].first : used;
            if (parts[box].count > 1) {
                tasks[waiting++] = (Task){parts[box], used++};
            }
        }
    }
    return true;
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

bool tree_build(Tree *tree, Triangle *triangles, size_t count) {
    measure(tree, triangles, count);
    tree->facet_count = count;
    tree->facets = malloc(count * sizeof *tree->facets);
    if (tree->facets == NULL || !build_nodes(tree, triangles)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        tree->facets[i] = facet_from(&triangles[i]);
    }
    return true;
}

void tree_free(Tree *tree) {
    free(tree->nodes);
    free(tree->facets);
}
