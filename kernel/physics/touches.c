/* All the places where a soft sphere touches a wall. */
#include "physics/touches.h"

/* The cosine of 20 degrees. Faces that meet at less than that are one surface. */
static const double SMOOTH = 0.94;

typedef struct {
    const Wall *wall;
    const ScreeFlight *flight;
    double angle, reach;
    const Parts *parts;
    Touches *touches;
    bool is_finite;
} Search;

static void add(Search *search, ScreeTouch touch) {
    ScreeVec sum = scree_add(touch.normal, touch.surface_velocity);
    search->is_finite &= isfinite(touch.distance + sum.x + sum.y + sum.z);
    if (search->is_finite && touch.distance < search->reach) {
        *ARRAY_PUSH(*search->touches) = touch;
    }
}

static void add_point(void *context, ScreeVec point) {
    Search *search = context;
    point = mount_place(search->wall, search->angle, point);
    ScreeVec away = scree_sub(search->flight->position, point);
    if (!(scree_dot(away, away) >= search->reach * search->reach)) {
        add(search, (ScreeTouch){sizeof(ScreeTouch), scree_unit_or(away, search->flight->axis),
                                 scree_norm(away), scree_surface_velocity(search->flight, point)});
    }
}

static void search_image(Search *search) {
    const Wall *wall = search->wall;
    const Instance *plugin = wall->plugin;
    ScreeVec position = search->flight->position;
    if (plugin->wall.nearby) {
        ScreeVec local = mount_locate(wall, search->angle, position);
        for (uint32_t i = 0; i < search->parts->count; i++) {
            add_point(search,
                      plugin->wall.nearest_on(plugin->self, search->parts->items[i], local));
        }
        if (search->parts->count == 0) {
            plugin->wall.nearby(plugin->self, local, search->reach, add_point, search);
        }
        return;
    }
    ScreeVec away = scree_sub(position, wall_nearest(wall, search->angle, position));
    if (!(scree_dot(away, away) >= search->reach * search->reach)) {
        add(search, wall_resolve(wall, search->flight));
    }
}

/* Takes from the touches after the first those that are the same surface's. One that is nearly as
   deep leans the normal toward its own, so that the force turns smoothly across a shallow crease.
 */
static size_t absorb(ScreeTouch *touches, size_t count, double reach) {
    const ScreeTouch first = touches[0];
    ScreeVec lean = {0, 0, 0};
    size_t kept = 1;
    for (size_t i = 1; i < count; i++) {
        double cosine = scree_dot(touches[i].normal, first.normal);
        bool is_behind = touches[i].distance * cosine >= first.distance - 1e-9 * reach;
        double share =
            1 - (touches[i].distance - first.distance) / ((reach - first.distance) * (1 - cosine));
        if (!is_behind && cosine < SMOOTH) {
            touches[kept++] = touches[i];
        } else if (!is_behind && share > 0) {
            lean = scree_add_scaled(lean, touches[i].normal, share);
        }
    }
    if (!scree_is_zero(lean)) {
        touches[0].normal = scree_unit_or(scree_add(first.normal, lean), first.normal);
    }
    return kept;
}

bool wall_is_near(const Wall *wall, const Space *space, double angle, ScreeVec point, double reach,
                  Parts *parts) {
    const Instance *plugin = wall->plugin;
    parts->count = 0;
    /* Images and symmetry let a sphere meet other parts, with no move that a skin would notice. */
    if (!plugin->wall.list_parts || !plugin->wall.nearest_on || wall->repeats ||
        wall->shape.symmetric) {
        return !(wall_distance(wall, space, angle, point) > reach);
    }
    size_t count = plugin->wall.list_parts(plugin->self, mount_locate(wall, angle, point), reach,
                                           parts->items, MOST_PARTS);
    parts->count = count <= MOST_PARTS ? (uint32_t)count : 0;
    return count > 0;
}

bool wall_touches(const Wall *wall, const Space *space, const Sphere *sphere, double gap,
                  const Parts *parts, Touches *touches) {
    ScreeFlight flight = wall_flight(wall, sphere, 0);
    Search search = {
        wall,    &flight, flight.turned ? flight.angle : 0, sphere->radius + gap, parts,
        touches, true};
    touches->count = 0;
    if (search.reach < 0) {
        return true;
    }
    if (!wall->repeats) {
        search_image(&search);
    }
    ScreeVec shifts[MOST_IMAGES];
    ScreeVec position = flight.position;
    for (int image = wall->repeats ? wall_image_shifts(wall, space, position, shifts) : 0;
         image-- > 0;) {
        flight.position = scree_sub(position, shifts[image]);
        if (scree_norm(flight.position) < wall->shape.bound + search.reach) {
            search_image(&search);
        }
    }
    for (size_t first = 0; first + 1 < touches->count; first++) {
        ScreeTouch *rest = touches->items + first;
        for (size_t i = 1; i < touches->count - first; i++) {
            if (rest[i].distance < rest[0].distance) {
                ScreeTouch nearer = rest[i];
                rest[i] = rest[0];
                rest[0] = nearer;
            }
        }
        touches->count = first + absorb(rest, touches->count - first, search.reach);
    }
    return search.is_finite;
}
