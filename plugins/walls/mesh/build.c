/* Builds the tree by halving, so that its depth is the logarithm of the count for any mesh. */
#include "tree.h"

#include <scree/random.h>

#include <stdlib.h>

#define LEAF_SIZE 2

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

/* Fits the box, and returns its axis along which the triangles' centres lie furthest apart. */
static ScreeVec fit_box(Node *node, const Triangle *triangles, size_t count) {
    Spread spread = spread_of(triangles, count);
    principal_axes(&spread, node->axes);
    int widest = 0;
    double widths[3];
    for (int axis = 0; axis < 3; axis++) {
        double low[2] = {INFINITY, INFINITY}; /* of the corners, and of the centres */
        double high[2] = {-INFINITY, -INFINITY};
        for (size_t i = 0; i < count; i++) {
            for (int k = 0; k < 4; k++) {
                ScreeVec point = k < 3 ? triangles[i].corners[k] : centre(&triangles[i]);
                double along = scree_dot(point, node->axes[axis]);
                low[k / 3] = along < low[k / 3] ? along : low[k / 3];
                high[k / 3] = along > high[k / 3] ? along : high[k / 3];
            }
        }
        node->middle[axis] = (low[0] + high[0]) / 2;
        node->half[axis] = (high[0] - low[0]) / 2;
        widths[axis] = high[1] - low[1];
        widest = widths[axis] > widths[widest] ? axis : widest;
    }
    return node->axes[widest];
}

/* Hoare's selection: moves the lower half along `axis` to the front. */
static void halve(Triangle *triangles, size_t count, ScreeVec axis) {
    ScreeRandom random = {count};
    ptrdiff_t middle = (ptrdiff_t)count / 2;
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

static void build_nodes(Node *nodes, Triangle *triangles, uint32_t count) {
    uint32_t waiting[TREE_DEPTH_LIMIT] = {0};
    uint32_t used = 1;
    nodes[0] = (Node){.count = count};
    for (size_t depth = 1; depth > 0;) {
        Node *node = &nodes[waiting[--depth]];
        ScreeVec axis = fit_box(node, triangles + node->first, node->count);
        if (node->count > LEAF_SIZE) {
            halve(triangles + node->first, node->count, axis);
            uint32_t half = node->count / 2;
            nodes[used] = (Node){.first = node->first, .count = half};
            nodes[used + 1] = (Node){.first = node->first + half, .count = node->count - half};
            node->first = used;
            node->count = 0;
            waiting[depth++] = used + 1;
            waiting[depth++] = used;
            used += 2;
        }
    }
}

bool tree_build(Tree *tree, Triangle *triangles, size_t count) {
    /* Halving leaves at most one leaf of a single triangle beside each leaf of two. */
    tree->nodes = malloc((4 * count / 3 + 1) * sizeof *tree->nodes);
    tree->facets = malloc(count * sizeof *tree->facets);
    if (tree->nodes == NULL || tree->facets == NULL) {
        return false;
    }
    build_nodes(tree->nodes, triangles, (uint32_t)count);
    tree->facet_count = count;
    for (size_t i = 0; i < count; i++) {
        tree->facets[i] = facet_from(&triangles[i]);
        for (int corner = 0; corner < 3; corner++) {
            tree->bound = fmax(tree->bound, scree_norm(triangles[i].corners[corner]));
        }
    }
    tree->bound *= 1 + 16 * DBL_EPSILON;
    return true;
}

void tree_free(Tree *tree) {
    free(tree->nodes);
    free(tree->facets);
}
