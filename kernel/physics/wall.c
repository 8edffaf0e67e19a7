#include "physics/wall.h"

#include <string.h>

static ScreePose pose_at(const Wall *wall, double time) {
    ScreePose pose = {.size = sizeof pose};
    const Instance *plugin = wall->plugin;
    double elapsed = time - wall->motion_start;
    if (plugin->wall.move) {
        plugin->wall.move(plugin->self, &wall->setup->motion, wall->shape.axis, elapsed, &pose);
    } else {
        scree_move(&wall->setup->motion, wall->shape.axis, elapsed, &pose);
    }
    return pose;
}

static void set_chord(Wall *wall, double start, double length) {
    ScreePose pose = pose_at(wall, start);
    wall->origin = scree_add(wall->base, pose.offset);
    wall->angle = wall->base_angle + pose.angle;
    wall->velocity = pose.velocity;
    wall->spin = pose.spin;
    if (wall->curves && length > 0) {
        ScreePose end = pose_at(wall, start + length);
        wall->velocity = scree_scale(scree_sub(end.offset, pose.offset), 1 / length);
        wall->spin = (end.angle - pose.angle) / length;
    }
    for (int end = 0; end < 2; end++) {
        wall->cosine[end] = cos(wall->angle + wall->spin * (end * length));
        wall->sine[end] = sin(wall->angle + wall->spin * (end * length));
    }
}

void wall_begin_drift(Wall *wall, double start, double length, double begin) {
    wall->begin = begin;
    if (wall->setup && (wall->moves || wall->setup->motion.spin != 0)) {
        set_chord(wall, start, length);
    }
}

ScreeVec wall_nearest(const Wall *wall, double angle, ScreeVec point) {
    const Instance *plugin = wall->plugin;
    if (wall->shape.symmetric || angle == 0) {
        return plugin->wall.nearest(plugin->self, point);
    }
    ScreeVec local = scree_rotate(point, wall->shape.axis, -angle);
    return scree_rotate(plugin->wall.nearest(plugin->self, local), wall->shape.axis, angle);
}

/* Whether turning changes how far the wall reaches along a direction. */
static bool swings(const Wall *wall, ScreeVec along) {
    return !wall->shape.symmetric && (wall->setup->motion.spin != 0 || wall->plugin->wall.move) &&
           !scree_is_zero(scree_cross(wall->shape.axis, along));
}

/* A wall either runs unchanged along a periodic direction, or spans at most two periods and
   repeats. Probes far along the direction tell which. */
static bool find_images(Wall *wall, const Space *space, int axis, Error *error) {
    double period = scree_component(space->period, axis);
    ScreeVec along = scree_vec(axis == 0, axis == 1, axis == 2);
    bool runs_through = !isfinite(wall->shape.bound);
    double reach = 1024 * (runs_through ? period : fmax(period, wall->shape.bound));
    double low = INFINITY;
    double high = -INFINITY;
    for (uint64_t probe = 0; probe < 16; probe++) {
        ScreeRandom random = scree_random(0, probe);
        ScreeVec point = scree_scale(scree_gaussian_vec(&random), period);
        ScreeVec far = scree_add_scaled(point, along, probe % 2 ? reach : -reach);
        ScreeVec nearest = wall_nearest(wall, wall->angle, far);
        double change = scree_distance(far, nearest) -
                        scree_distance(point, wall_nearest(wall, wall->angle, point));
        runs_through = runs_through && fabs(change) <= 1e-9 * period;
        low = fmin(low, scree_dot(nearest, along));
        high = fmax(high, scree_dot(nearest, along));
    }
    wall->images[axis] = !runs_through;
    wall->repeats = wall->repeats || !runs_through;
    double limit = period * (1 + 1e-9);
    bool centred = runs_through || fmax(-low, high) <= limit;
    wall->middle[axis] = centred ? 0 : (low + high) / 2;
    return centred || (high - low <= 2 * limit && !swings(wall, along)) ||
           fail_at(error, wall->plugin->where, "wall '%s' does not fit the period in %c: %s",
                   wall->setup->name, "xyz"[axis],
                   high - low <= 2 * limit
                       ? "it turns about its origin, and so must lie within one period of that"
                       : "it must run straight along that direction, or span at most two periods "
                         "(for a slope, tilt the field)");
}

bool wall_enter(Wall *wall, const WallSetup *setup, const Space *space, double time, Error *error) {
    bool is_new = !wall->setup;
    if (!is_new) {
        set_chord(wall, time, 0);
    }
    ScreeVec place = setup->placed ? setup->origin : wall->origin;
    double angle = is_new ? 0 : wall->angle;
    const ScreeMotion *motion = &setup->motion;
    const Instance *plugin = setup->shape;

    wall->setup = setup;
    wall->plugin = plugin;
    wall->shape = (ScreeShape){.size = sizeof wall->shape, .axis = {0, 0, 1}, .bound = INFINITY};
    if (plugin->wall.describe) {
        plugin->wall.describe(plugin->self, &wall->shape);
    }
    bool oscillates = motion->amplitude != 0 && motion->angular_frequency != 0;
    bool ramps = motion->ramp > 0 &&
                 (motion->amplitude != 0 || motion->spin != 0 || !scree_is_zero(motion->velocity));
    wall->curves = plugin->wall.move || oscillates || ramps;
    wall->moves = wall->curves || !scree_is_zero(motion->velocity);

    if (is_new) {
        wall->motion_start = time;
        wall->base = place;
        wall->base_angle = 0;
    } else if (setup->motion_changed || setup->placed) {
        /* The wall goes on from where it stands, whatever the phase. */
        wall->motion_start = setup->motion_changed ? time : wall->motion_start;
        ScreePose pose = pose_at(wall, time);
        wall->base = scree_sub(place, pose.offset);
        wall->base_angle = angle - pose.angle;
    }
    set_chord(wall, time, 0);

    memset(wall->images, 0, sizeof wall->images);
    wall->repeats = false;
    for (int axis = 0; axis < 3; axis++) {
        if (scree_component(space->period, axis) > 0 && !find_images(wall, space, axis, error)) {
            return false;
        }
    }
    return true;
}

enum { MOST_IMAGES = 27 };

/* The shifts to the wall's images around a point, which is relative to its origin. */
static int image_shifts(const Wall *wall, const Space *space, ScreeVec point, ScreeVec *shifts) {
    const int *span = wall->images;
    ScreeVec middle = scree_vec(wall->middle[0], wall->middle[1], wall->middle[2]);
    ScreeVec turns = space_turns(space, scree_sub(point, middle));
    int count = 0;
    for (int x = -span[0]; x <= span[0]; x++) {
        for (int y = -span[1]; y <= span[1]; y++) {
            for (int z = -span[2]; z <= span[2]; z++) {
                shifts[count++] =
                    space_shift(space, scree_vec(span[0] * turns.x + x, span[1] * turns.y + y,
                                                 span[2] * turns.z + z));
            }
        }
    }
    return count;
}

static ScreeVec nearest_image(const Wall *wall, const Space *space, double angle, ScreeVec point) {
    ScreeVec shifts[MOST_IMAGES];
    ScreeVec best = point;
    double least = INFINITY;
    for (int image = image_shifts(wall, space, point, shifts); image-- > 0;) {
        ScreeVec shifted = scree_sub(point, shifts[image]);
        if (scree_norm(shifted) - wall->shape.bound < least) {
            double distance = scree_distance(shifted, wall_nearest(wall, angle, shifted));
            best = distance < least ? shifted : best;
            least = distance < least ? distance : least;
        }
    }
    return best;
}

ScreeVec wall_nearest_image(const Wall *wall, const Space *space, double angle, ScreeVec point) {
    return wall->repeats ? nearest_image(wall, space, angle, point) : point;
}

double wall_distance(const Wall *wall, const Space *space, double angle, ScreeVec point) {
    point = wall_nearest_image(wall, space, angle, point);
    return scree_distance(point, wall_nearest(wall, angle, point));
}

double wall_march(const Instance *plugin, const ScreeFlight *flight) {
    return scree_march(plugin->wall.nearest, plugin->self, flight);
}

/* False if the flight stays well clear of the ball that bounds the wall. */
static bool may_reach(const Wall *wall, const ScreeFlight *flight) {
    double time = flight->horizon;
    double path = (scree_norm(flight->velocity) + scree_norm(flight->acceleration) * time) * time;
    return !(scree_norm(flight->position) > 1.001 * (wall->shape.bound + flight->radius + path));
}

double wall_images_delay(const Wall *wall, const Space *space, const Sphere *sphere, ScreeVec near,
                         double horizon) {
    ScreeFlight flight = wall_flight(wall, sphere, horizon);
    ScreeVec shifts[MOST_IMAGES];
    ScreeVec position = flight.position;
    double first = INFINITY;
    for (int image = image_shifts(wall, space, near, shifts); image-- > 0 && first >= 0;) {
        flight.position = scree_sub(position, shifts[image]);
        if (may_reach(wall, &flight)) {
            double delay = wall_predict(wall->plugin, &flight);
            first = delay >= first ? first : delay;
        }
    }
    return first;
}

ScreeTouch wall_resolve(const Wall *wall, const ScreeFlight *flight) {
    const Instance *plugin = wall->plugin;
    ScreeTouch touch = {.size = sizeof touch};
    if (plugin->wall.resolve) {
        plugin->wall.resolve(plugin->self, flight, &touch);
    } else {
        scree_resolve(plugin->wall.nearest, plugin->self, flight, &touch);
    }
    return touch;
}

ScreeTouch wall_touch(const Wall *wall, const Space *space, const Sphere *sphere,
                      ScreeFlight *flight) {
    *flight = wall_flight(wall, sphere, 0);
    if (!wall->repeats) {
        return wall_resolve(wall, flight);
    }
    /* Where two images meet, the one that the sphere closes on counts, by a hair. */
    ScreeVec shifts[MOST_IMAGES];
    ScreeVec position = flight->position;
    ScreeFlight trial = *flight;
    ScreeTouch best = {.distance = NAN};
    double least = INFINITY;
    for (int image = image_shifts(wall, space, position, shifts); image-- > 0;) {
        trial.position = scree_sub(position, shifts[image]);
        ScreeTouch touch = wall_resolve(wall, &trial);
        bool closing =
            scree_dot(scree_sub(trial.velocity, touch.surface_velocity), touch.normal) < 0;
        double rank = touch.distance - (closing ? 1e-9 * sphere->radius : 0);
        if (rank < least) {
            least = rank;
            best = touch;
            *flight = trial;
        }
    }
    return best;
}
