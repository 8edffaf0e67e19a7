#include "physics/touches.h"

/* One image of a wall, as it is asked for its terms. */
typedef struct {
    const Wall *wall;
    ScreeVec centre; /* the sphere's, from the image's origin */
    uint32_t image;
    double reach;
    Touches *touches;
    bool is_finite;
} Search;

static double turned_angle(const Wall *wall) { return wall->shape.symmetric ? 0 : wall->angle; }

static inline void add(Search *search, const ScreeTouch *found, int weight, uint32_t sheet) {
    ScreeVec sum = scree_add(found->normal, found->surface_velocity);
    search->is_finite &= isfinite(found->distance + sum.x + sum.y + sum.z);
    if (search->is_finite && found->distance < search->reach) {
        *ARRAY_PUSH(*search->touches) =
            (Touch){found->normal, found->surface_velocity, found->distance, weight, weight,
                    search->wall,  search->centre,          search->image,   sheet,  0};
    }
}

static void add_term(void *context, ScreeVec point, int weight, uint32_t sheet) {
    Search *search = context;
    const Wall *wall = search->wall;
    point = mount_place(wall, turned_angle(wall), point);
    ScreeVec away = scree_sub(search->centre, point);
    if (!(scree_dot(away, away) >= search->reach * search->reach)) {
        add(search,
            &(ScreeTouch){sizeof(ScreeTouch), scree_unit_or(away, wall->shape.axis),
                          scree_norm(away),
                          scree_scale(scree_cross(wall->shape.axis, point), wall->spin)},
            weight, sheet);
    }
}

/* Nothing is known of how parts join, so each is a sheet. */
static void add_part(void *context, ScreeVec point) {
    add_term(context, point, 1, (uint32_t)((Search *)context)->touches->count);
}

static void search_image(Search *search, const Parts *parts) {
    const Wall *wall = search->wall;
    const Instance *plugin = wall->plugin;
    ScreeVec centre = search->centre;
    double reach = search->reach;
    if (!plugin->wall.contacts && !plugin->wall.nearby) {
        /* The stand-in for `resolve` costs more than a look at the distance. */
        if (plugin->wall.resolve ||
            !(scree_distance(centre, wall_nearest(wall, wall->angle, centre)) >= reach)) {
            ScreeFlight flight = wall_flight(wall, &(Sphere){.radius = reach}, 0);
            flight.position = centre;
            ScreeTouch touch = wall_resolve(wall, &flight);
            add(search, &touch, 1, 0);
        }
        return;
    }
    ScreeVec local = mount_locate(wall, turned_angle(wall), centre);
    if (plugin->wall.contacts) {
        ScreeProximity ball = {sizeof ball,  local,    reach, parts->items,
                               parts->count, add_term, search};
        plugin->wall.contacts(plugin->self, &ball);
    } else if (parts->count == 0) {
        plugin->wall.nearby(plugin->self, local, reach, add_part, search);
    } else {
        for (uint32_t i = 0; i < parts->count; i++) {
            add_part(search, plugin->wall.nearest_on(plugin->self, parts->items[i], local));
        }
    }
}

bool wall_is_near(const Wall *wall, const Space *space, double angle, ScreeVec point, double reach,
                  Parts *parts) {
    const Instance *plugin = wall->plugin;
    parts->count = 0;
    /* Images and symmetry let a sphere meet other parts, with no move that a skin would notice. */
    if (!plugin->wall.list_parts || !(plugin->wall.nearest_on || plugin->wall.contacts) ||
        wall->repeats || wall->shape.symmetric) {
        return !(wall_distance(wall, space, angle, point) > reach);
    }
    size_t count = plugin->wall.list_parts(plugin->self, mount_locate(wall, angle, point), reach,
                                           parts->items, MOST_PARTS);
    parts->count = count <= MOST_PARTS ? (uint32_t)count : 0;
    return count > 0;
}

bool wall_touches(const Wall *wall, const Space *space, ScreeVec centre, double reach,
                  const Parts *parts, Touches *touches) {
    if (reach < 0) {
        return true;
    }
    centre = scree_sub(centre, wall->origin);
    Search search = {wall, centre, 0, reach, touches, true};
    if (!wall->repeats) {
        search_image(&search, parts);
        return search.is_finite;
    }
    ScreeVec shifts[MOST_IMAGES];
    for (int image = wall_image_shifts(wall, space, centre, shifts); image-- > 0;) {
        search.centre = scree_sub(centre, shifts[image]);
        search.image = (uint32_t)image;
        if (scree_norm(search.centre) < wall->shape.bound + reach) {
            search_image(&search, parts);
        }
    }
    return search.is_finite;
}

int wall_count_sheets(const Wall *wall, ScreeVec point, double reach) {
    Touches touches = {0};
    search_image(&(Search){wall, point, 0, reach, &touches, true}, &(Parts){0});
    int count = 0;
    for (size_t i = 0; i < touches.count; i++) {
        count += touches.items[i].weight;
    }
    free(touches.items);
    return count;
}

/* Newton's method: each step goes to the tangent plane at the wall's nearest point. */
double wall_crossing(const Wall *wall, const Space *space, ScreeVec start, ScreeVec way,
                     double length, double guess) {
    for (int round = 0; round < 8 && guess > 0 && guess < length; round++) {
        ScreeVec point = scree_sub(scree_add_scaled(start, way, guess), wall->origin);
        point = wall_nearest_image(wall, space, wall->angle, point);
        ScreeVec away = scree_sub(point, wall_nearest(wall, wall->angle, point));
        if (scree_dot(away, away) <= 1e-12 * length * length) {
            return guess;
        }
        guess -= scree_dot(away, away) / scree_dot(away, way);
    }
    return NAN;
}
