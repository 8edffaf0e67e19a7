/* The nearest point. Opens the nearest box first, until none is nearer than the best facet. A key
   is the square of twice a distance. */
#include "boxes.h"

/* With more nodes open the search goes depth first, which needs little room. */
#define CROWD 32

typedef struct {
    Key keys[BRANCHES];
    const Node *node;
} Opened;

static inline float twice_beyond(const Node *node, int axis, int box, Rough point) {
    float offset = along_axis(node, axis, box, point) - node->middle[axis][box];
    return twice_positive(fabsf(offset) - node->half[axis][box]);
}

static inline Key open_node(Opened *opened, const Node *node, Rough point) {
    opened->node = node;
    for (int box = 0; box < BRANCHES; box++) {
        float x = twice_beyond(node, 0, box, point);
        float y = twice_beyond(node, 1, box, point);
        float z = twice_beyond(node, 2, box, point);
        opened->keys[box] = key_of(x * x + y * y + z * z) | box;
    }
    return next_key(opened->keys, 0);
}

static inline size_t most_promising(const Key *firsts, size_t count) {
    size_t best = count - 1;
    Key least = firsts[best];
    for (size_t i = 0; count < CROWD && i < count; i++) {
        best = firsts[i] < least ? i : best;
        least = firsts[i] < least ? firsts[i] : least;
    }
    return best;
}

SEARCH static ScreeVec find_nearest(const Tree *tree, ScreeVec point) {
    ScreeVec nearest = tree->facets[0].origin;
    ScreeVec local = scree_scale(scree_sub(point, tree->centre), tree->zoom);
    if (!(scree_dot(local, local) < 1e32)) {
        return nearest; /* from so far, all points are equally near to round-off */
    }
    double least = INFINITY;
    Key limit = key_of(INFINITY);

    Opened opened[CROWD + TREE_DEPTH_LIMIT];
    Key firsts[CROWD + TREE_DEPTH_LIMIT];
    firsts[0] = open_node(opened, tree->nodes, rough(local));
    for (size_t count = 1; count > 0;) {
        size_t at = most_promising(firsts, count);
        if (firsts[at] >= limit) {
            count = count < CROWD ? 0 : count - 1;
            continue;
        }
        uint32_t content = opened[at].node->content[key_box(firsts[at])];
        firsts[at] = next_key(opened[at].keys, firsts[at] + 1);
        /* The next box is often wanted too, and can be on its way. */
        uint32_t sibling = opened[at].node->content[key_box(firsts[at])];
        fetch_node(tree, firsts[at] < limit && sibling < LEAF ? sibling : 0);
        if (content < LEAF) {
            firsts[count] = open_node(&opened[count], fetch_node(tree, content), rough(local));
            count += firsts[count] < limit;
            continue;
        }
        ScreeVec candidate = facet_nearest(&tree->facets[content - LEAF], point);
        ScreeVec away = scree_sub(point, candidate);
        if (scree_dot(away, away) < least) {
            least = scree_dot(away, away);
            nearest = candidate;
            limit = key_beyond(4.00002 * least * tree->zoom * tree->zoom);
        }
    }
    return nearest;
}

ScreeVec tree_nearest(const Tree *tree, ScreeVec point) { return find_nearest(tree, point); }

/* A walk through the boxes near a point. Whatever its reach, it meets facets in one order. */
typedef struct {
    Rough point;
    Key limit;
    size_t count;
    uint32_t waiting[BRANCHES * TREE_DEPTH_LIMIT];
} Round;

static inline void start_round(Round *round, const Tree *tree, ScreeVec point, double reach) {
    round->point = rough(scree_scale(scree_sub(point, tree->centre), tree->zoom));
    round->limit = key_beyond(4.00002 * reach * reach * tree->zoom * tree->zoom);
    round->count = 1;
    round->waiting[0] = 0;
}

static inline const Facet *next_facet(Round *round, const Tree *tree) {
    for (size_t count = round->count; count > 0;) {
        uint32_t content = round->waiting[--count];
        if (content >= LEAF) {
            round->count = count;
            return &tree->facets[content - LEAF];
        }
        Opened opened;
        open_node(&opened, &tree->nodes[content], round->point);
        for (int box = 0; box < BRANCHES; box++) {
            round->waiting[count] = opened.node->content[box];
            count += opened.keys[box] < round->limit;
        }
    }
    return NULL;
}

SEARCH static size_t list_facets(const Tree *tree, ScreeVec point, double reach, uint32_t *facets,
                                 size_t room) {
    Round round;
    size_t count = 0;
    start_round(&round, tree, point, reach);
    for (const Facet *facet = NULL; (facet = next_facet(&round, tree)) != NULL;) {
        ScreeVec away = scree_sub(point, facet_nearest(facet, point));
        if (scree_dot(away, away) > reach * reach) {
            continue;
        }
        if (count == room) {
            return room + 1;
        }
        facets[count++] = (uint32_t)(facet - tree->facets);
    }
    return count;
}

size_t tree_list(const Tree *tree, ScreeVec point, double reach, uint32_t *facets, size_t room) {
    return list_facets(tree, point, reach, facets, room);
}
