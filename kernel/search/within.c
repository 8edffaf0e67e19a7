/* Finding the particles around a box. It is a file of its own, so that the oracle can replace it.
 */
#include "search/neighbours.h"

/* A flat or long box is halved so often at most, so that the balls around its parts stay small. */
enum { MOST_HALVINGS = 6 };

static void find_around(Neighbours *near, ScreeVec middle, ScreeVec half, int halvings,
                        Indices *into) {
    double longest = greater(half.x, greater(half.y, half.z));
    double shortest = greater(lesser(half.x, lesser(half.y, half.z)), 4 * near->scales.mean_radius);
    if (halvings > 0 && longest > 2 * shortest) {
        int axis = half.x == longest ? 0 : half.y == longest ? 1 : 2;
        ScreeVec step = scree_scale(scree_vec(axis == 0, axis == 1, axis == 2), longest / 2);
        find_around(near, scree_add(middle, step), scree_sub(half, step), halvings - 1, into);
        find_around(near, scree_sub(middle, step), scree_sub(half, step), halvings - 1, into);
        return;
    }
    const Space *space = &near->world->space;
    neighbours_find(near, (Ball){space_wrap(space, middle), 1.001 * scree_norm(half)});
    for (size_t i = 0; i < near->found.count; i++) {
        *ARRAY_PUSH(*into) = item_index(near->found.items[i]);
    }
}

void neighbours_within(Neighbours *near, ScreeVec low, ScreeVec high, Indices *into) {
    find_around(near, scree_scale(scree_add(low, high), 0.5),
                scree_scale(scree_sub(high, low), 0.5), MOST_HALVINGS, into);
}
