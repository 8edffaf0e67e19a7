#include "physics/wall.h"

#include <string.h>

ScreeShape shape_of(const Instance *plugin) {
    ScreeShape shape = {.size = sizeof shape, .axis = {0, 0, 1}, .bound = INFINITY};
    if (plugin->wall.describe) {
        plugin->wall.describe(plugin->self, &shape);
    }
    return shape;
}

ScreePose shape_move(const Instance *plugin, const ScreeMotion *motion, ScreeVec axis,
                     double time) {
    ScreePose pose = {.size = sizeof pose};
    if (plugin->wall.move) {
        plugin->wall.move(plugin->self, motion, axis, time, &pose);
    } else {
        scree_move(motion, axis, time, &pose);
    }
    return pose;
}

static ScreePose pose_at(const Wall *wall, double time) {
    const WallSetup *setup = wall->setup;
    double elapsed = time - wall->motion_start;
    ScreePose pose = shape_move(wall->plugin, &setup->motion, wall->line, elapsed);
    if (setup->course) {
        setup->course->steer(setup, wall->line, elapsed, &pose);
    }
    return pose;
}

static void set_carry(Wall *wall, double start, double length) {
    ScreeMotion run = {.velocity = scree_across(wall->setup->belt, wall->line),
                       .ramp = wall->setup->motion.ramp};
    ScreePose pose;
    ScreePose end;
    scree_move(&run, wall->line, start - wall->motion_start, &pose);
    scree_move(&run, wall->line, start - wall->motion_start + length, &end);
    bool rises = length > 0 && start - wall->motion_start < run.ramp;
    wall->carried = pose.offset;
    wall->carry =
        rises ? scree_scale(scree_sub(end.offset, pose.offset), 1 / length) : pose.velocity;
}

/* A free wall's chord begins at its last answer. */
static void add_slide(Wall *wall, bool is_drifting) {
    double speed = wall->slide.speed + (is_drifting ? slide_catch_up(&wall->slide) : 0);
    double late = fmax(wall->slide.since - wall->begin, 0);
    wall->origin = scree_add_scaled(scree_add_scaled(wall->origin, wall->velocity, late),
                                    wall->line, wall->slide.travel);
    wall->velocity = scree_add_scaled(wall->velocity, wall->line, speed);
    wall->angle += wall->spin * late;
    wall->carried = scree_add_scaled(wall->carried, wall->carry, late);
    wall->begin = fmax(wall->slide.since, wall->begin);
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
    if (wall->conveys) {
        set_carry(wall, start, length);
    }
    if (wall_is_free(wall)) {
        add_slide(wall, length > 0);
    }
}

void wall_begin_drift(Wall *wall, double start, double length, double begin) {
    wall->begin = begin;
    if (wall->setup && (wall->moves || wall->spins || wall->conveys)) {
        set_chord(wall, start, length);
    }
}

ScreeVec wall_chord_error(const Wall *wall, double time, ScreeVec from_origin) {
    ScreePose pose = pose_at(wall, time);
    ScreeVec error = scree_sub(pose.velocity, wall->velocity);
    return scree_add_scaled(wall_is_free(wall) ? scree_across(error, wall->line) : error,
                            scree_cross(wall->shape.axis, from_origin), pose.spin - wall->spin);
}

ScreeVec wall_nearest(const Wall *wall, double angle, ScreeVec point) {
    ScreeNearest nearest = wall->is_mounted ? mount_nearest : wall->plugin->wall.nearest;
    const void *self = wall->is_mounted ? wall : wall->plugin->self;
    if (wall->shape.symmetric || angle == 0) {
        return nearest(self, point);
    }
    ScreeVec local = scree_rotate(point, wall->shape.axis, -angle);
    return scree_rotate(nearest(self, local), wall->shape.axis, angle);
}

/* Whether turning changes how far the wall reaches along a direction. */
static bool swings(const Wall *wall, ScreeVec along) {
    return !wall->shape.symmetric && wall->spins &&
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
    bool tumbles = wall->setup->course && swings(wall, along);
    for (uint64_t probe = 0; probe < (tumbles ? 256 : 16); probe++) {
        double angle = tumbles ? (double)probe * (SCREE_PI / 128) : wall->angle;
        ScreeRandom random = scree_random(0, probe);
        ScreeVec point = scree_scale(scree_gaussian_vec(&random), period);
        ScreeVec far = scree_add_scaled(point, along, probe % 2 ? reach : -reach);
        ScreeVec nearest = wall_nearest(wall, angle, far);
        double change =
            scree_distance(far, nearest) - scree_distance(point, wall_nearest(wall, angle, point));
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
                       ? "it turns about its origin or center, and so must lie within one period "
                         "of that"
                       : "it must run straight along that direction, or span at most two periods "
                         "(for a slope, tilt the field)");
}

static void classify(Wall *wall) {
    const WallSetup *setup = wall->setup;
    const ScreeMotion *motion = &setup->motion;
    const WallCourse *course = setup->course;
    bool has_move = wall->plugin->wall.move;
    bool oscillates = motion->amplitude != 0 && motion->angular_frequency != 0;
    bool ramps = motion->ramp > 0 &&
                 (motion->amplitude != 0 || motion->spin != 0 || !scree_is_zero(motion->velocity));
    bool is_led = course && isfinite(course->step);
    wall->curves = has_move || oscillates || ramps || is_led;
    wall->moves = wall->curves || !scree_is_zero(motion->velocity) || wall_is_free(wall);
    bool is_spun = motion->spin != 0 || (course && course->turns);
    wall->spins = is_spun || has_move;
    wall->conveys = setup->is_belt && setup->is_plane && !is_spun;
    wall->carried = wall->carry = scree_vec(0, 0, 0);
}

bool wall_enter(Wall *wall, const WallSetup *setup, const Space *space, double time, Error *error) {
    bool is_new = !wall->setup;
    if (!is_new) {
        set_chord(wall, time, 0);
    }
    const Wall before = *wall;
    ScreeVec place = setup->placed      ? setup->origin
                     : wall->is_mounted ? wall_place(wall, wall->begin)
                                        : wall->origin;
    double angle = is_new ? 0 : wall->angle;

    wall->setup = setup;
    wall->plugin = setup->shape;
    wall->shape = shape_of(wall->plugin);
    wall->line = wall->shape.axis;
    wall->mount = (Mount){.own_axis = wall->shape.axis};
    wall->is_mounted =
        setup->has_centre || !scree_is_zero(setup->axis) || (!is_new && before.is_mounted);
    if (wall->is_mounted) {
        place = mount_enter(wall, is_new ? NULL : &before, place);
        angle = 0;
    }
    classify(wall);
    wall->mass = setup->mass;
    wall->slide = (Slide){0};
    if (wall_is_free(&before)) {
        wall->slide.speed = setup->motion_changed
                                ? scree_dot(before.velocity, wall->line)
                                : before.slide.speed * scree_dot(before.line, wall->line);
        wall->slide.owed = before.slide.owed * scree_dot(before.line, wall->line);
        wall->slide.repay = before.slide.repay;
    }

    if (is_new) {
        wall->motion_start = time;
        wall->base = place;
        wall->base_angle = 0;
    } else if (setup->motion_changed || setup->placed || setup->course || wall->is_mounted) {
        /* The wall goes on from where it stands, whatever the phase. */
        wall->motion_start = setup->motion_changed ? time : wall->motion_start;
        ScreePose pose = pose_at(wall, time);
        wall->base = scree_sub(place, pose.offset);
        wall->base_angle = angle - pose.angle;
    }
    set_chord(wall, time, 0);
    if (setup->course && !setup->course->admits(wall, error)) {
        return false;
    }

    memset(wall->images, 0, sizeof wall->images);
    wall->repeats = false;
    for (int axis = 0; axis < 3; axis++) {
        if (scree_component(space->period, axis) > 0 && !find_images(wall, space, axis, error)) {
            return false;
        }
    }
    wall->is_plain = !wall->repeats && !wall->is_mounted && !wall_is_free(wall);
    return true;
}

int wall_image_shifts(const Wall *wall, const Space *space, ScreeVec point, ScreeVec *shifts) {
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
    for (int image = wall_image_shifts(wall, space, point, shifts); image-- > 0;) {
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
    for (int image = wall_image_shifts(wall, space, near, shifts); image-- > 0 && first >= 0;) {
        flight.position = scree_sub(position, shifts[image]);
        if (may_reach(wall, &flight)) {
            double delay = wall->is_mounted ? mount_predict(wall, &flight)
                                            : wall_predict(wall->plugin, &flight);
            first = delay >= first ? first : delay;
        }
    }
    return first;
}

ScreeTouch shape_resolve(const Instance *plugin, const ScreeFlight *flight) {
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
    for (int image = wall_image_shifts(wall, space, position, shifts); image-- > 0;) {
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
