#include "setup/motion.h"

#include "physics/wall.h"

/* A step cuts a table's sharpest corner by at most a quarter of this share of its whole range. */
static const double CORNER = 1e-4;

/* In a step, in radians. */
static const double STEP_ANGLE = 0.01;

/* A part of a vector below this share of it is round-off. */
static const double TRACE = 1e-9;

typedef struct {
    WallCourse course; /* first, so that its callbacks find the rest */
    ScreeVec direction;
    const Waypoint *points;
    size_t count;
    Where where;
} Route;

static const Route *route_of(const WallSetup *wall) { return (const Route *)wall->course; }

/* Turns what the oscillation adds along the wall's axis into the direction. A plugin's own `move`
   thus keeps its waveform. */
static void redirect(const WallSetup *wall, ScreeVec axis, double time, ScreePose *pose) {
    ScreeVec direction = route_of(wall)->direction;
    if (!wall->shape->wall.move) {
        scree_move(&wall->motion, direction, time, pose);
        return;
    }
    ScreeMotion calm = wall->motion;
    calm.amplitude = 0;
    ScreePose rest = shape_move(wall->shape, &calm, axis, time);
    ScreeVec turn = scree_sub(direction, axis);
    pose->offset =
        scree_add_scaled(pose->offset, turn, scree_dot(scree_sub(pose->offset, rest.offset), axis));
    pose->velocity = scree_add_scaled(pose->velocity, turn,
                                      scree_dot(scree_sub(pose->velocity, rest.velocity), axis));
}

/* The rates of change on the leg that begins at a point. */
static Waypoint slope(const Waypoint *point) {
    double span = point[1].time - point->time;
    return (Waypoint){0, scree_scale(scree_sub(point[1].offset, point->offset), 1 / span),
                      (point[1].angle - point->angle) / span};
}

static void follow(const WallSetup *wall, double time, ScreePose *pose) {
    const Route *route = route_of(wall);
    size_t low = 0;
    for (size_t high = route->count; high - low > 1;) {
        size_t middle = (low + high) / 2;
        *(route->points[middle].time <= time ? &low : &high) = middle;
    }
    const Waypoint *point = &route->points[low];
    double since = time - point->time;
    Waypoint rate = since >= 0 && low + 1 < route->count ? slope(point) : (Waypoint){0};
    ScreeVec offset = scree_add_scaled(point->offset, rate.offset, since);
    double angle = point->angle + rate.angle * since;

    double ramp = wall->motion.ramp;
    double level = time < ramp ? time / ramp : 1;
    double rise = time < ramp ? 1 / ramp : 0;
    pose->offset = scree_add_scaled(pose->offset, offset, level);
    pose->velocity =
        scree_add_scaled(scree_add_scaled(pose->velocity, offset, rise), rate.offset, level);
    pose->angle += level * angle;
    pose->spin += rise * angle + level * rate.angle;
}

static void steer(const WallSetup *wall, ScreeVec axis, double time, ScreePose *pose) {
    if (scree_is_finite(route_of(wall)->direction)) {
        redirect(wall, axis, time, pose);
    }
    if (route_of(wall)->count) {
        follow(wall, time, pose);
    }
}

/* What a motion was seen to do, at times of every size and at each row of its table. */
typedef struct {
    bool swings, turns, surges;
} Habits;

static Habits probe(const Wall *wall) {
    enum { OCTAVES = 80 };
    const WallSetup *setup = wall->setup;
    const Route *route = route_of(setup);
    ScreeMotion calm = setup->motion;
    calm.amplitude = 0;
    Habits habits = {0};
    double first = 0;
    for (size_t i = 0; i < OCTAVES + route->count; i++) {
        double time =
            i < OCTAVES ? ldexp(0.73, (int)i - 50) : fmax(route->points[i - OCTAVES].time, 0);
        ScreePose pose = shape_move(setup->shape, &setup->motion, wall->line, time);
        ScreePose rest = shape_move(setup->shape, &calm, wall->line, time);
        habits.swings |= scree_dot(scree_sub(pose.offset, rest.offset), wall->line) != 0;
        steer(setup, wall->line, time, &pose);
        habits.turns |= pose.spin != 0;
        double along = scree_dot(pose.velocity, wall->line);
        first = i ? first : along;
        habits.surges |= fabs(along - first) > TRACE * scree_norm(pose.velocity);
    }
    return habits;
}

static bool admits(const Wall *wall, Error *error) {
    const WallSetup *setup = wall->setup;
    const Route *route = route_of(setup);
    Habits habits = probe(wall);
    const char *flaw = NULL;
    if (scree_is_finite(route->direction) && setup->motion.amplitude != 0 && !habits.swings &&
        setup->shape->wall.move) {
        flaw = "its plugin's own `move` does not oscillate along its axis, so 'direction' would "
               "have no effect; give the shaking as a 'table'";
    } else if (setup->motion.spin != 0 && !habits.turns && wall->is_mounted) {
        flaw = "its plugin's own `move` ignores 'spin'; give the angle as a 'table'";
    } else if (wall_is_free(wall) && habits.surges) {
        flaw = "it is free along its normal or axis, and so cannot also be shaken, ramped or led "
               "that way; drive it across that line only, or let a stage change its 'force'";
    } else if (wall_is_free(wall) && habits.turns &&
               scree_norm(scree_cross(wall->shape.axis, wall->line)) > TRACE) {
        flaw = "it is free along its normal or axis, and so can spin only about a parallel 'axis'";
    } else if (wall->conveys && habits.turns) {
        flaw = "its plugin's own `move` turns it, and that does not go with a belt";
    } else if (setup->is_belt && !wall->conveys && setup->collision->collision.sticks) {
        flaw = BELT_RIDERS;
    }
    return !flaw || fail_at(error, route->where, "the wall '%s': %s", setup->name, flaw);
}

static void measure(Route *route) {
    WallCourse *course = &route->course;
    double range = 0;
    double jerk = 0;
    double angular_jerk = 0;
    Waypoint before = {0};
    for (size_t i = 0; i < route->count; i++) {
        const Waypoint *point = &route->points[i];
        Waypoint rate = i + 1 < route->count ? slope(point) : (Waypoint){0};
        range = fmax(range, scree_distance(point->offset, route->points->offset));
        jerk = fmax(jerk, scree_distance(rate.offset, before.offset));
        angular_jerk = fmax(angular_jerk, fabs(rate.angle - before.angle));
        course->top_spin = fmax(course->top_spin, fabs(rate.angle));
        course->top_speed = fmax(course->top_speed, scree_norm(rate.offset));
        course->turns |= point->angle != 0;
        before = rate;
    }
    /* Two rows that all but share a time are a jump, and no step could follow that. */
    double spacing =
        (route->points[route->count - 1].time - route->points->time) / (double)route->count;
    double step =
        fmin(CORNER * fmin(range / jerk, 1 / angular_jerk), STEP_ANGLE / course->top_spin);
    course->step = fmin(fmax(step, 0.1 * CORNER * spacing), spacing);
}

static bool read_table(Loading *loading, const WallSetup *wall, const MotionKeys *keys,
                       Route *route) {
    Waypoints points = {0};
    bool is_read = waypoints_read(&wall->shape->host, keys->table_path, &points);
    if (!is_read) {
        free(points.items);
        return false;
    }
    for (size_t i = 0; i < points.count; i++) {
        points.items[i].offset = scree_scale(points.items[i].offset, keys->table_scale);
    }
    route->points = arena_adopt(loading->binder.keep, points.items);
    route->count = points.count;
    route->course.from = points.items->time;
    route->course.until = points.items[points.count - 1].time;
    measure(route);
    return isfinite(route->course.top_speed) ||
           fail_at(loading->binder.error, (Where){keys->table_path, 0},
                   "the path is too fast for a number to hold its speed");
}

static bool is_plane(const Instance *plugin) {
    ScreeShape shape = shape_of(plugin);
    bool is_flat = isinf(shape.bound);
    for (uint64_t i = 0; is_flat && i < 32; i++) {
        ScreeRandom random = scree_random(0, i);
        ScreeVec point = scree_scale(scree_gaussian_vec(&random), ldexp(1, 2 * (int)i - 24));
        ScreeVec drop = scree_sub(plugin->wall.nearest(plugin->self, point), point);
        is_flat = scree_norm(scree_across(drop, shape.axis)) <= TRACE * scree_norm(point);
    }
    return is_flat;
}

static ScreeVec or_zero(ScreeVec vector) {
    return scree_is_finite(vector) ? vector : scree_vec(0, 0, 0);
}

bool motion_read(Loading *loading, WallSetup *wall, const MotionKeys *keys, const Node *given) {
    wall->motion = keys->basic;
    wall->motion.size = sizeof wall->motion;
    if (isnan(wall->motion.amplitude)) {
        wall->motion.amplitude = wall->motion.angular_frequency = wall->motion.phase = 0;
    }
    wall->axis = or_zero(keys->axis);
    wall->centre = keys->center;
    wall->has_centre = scree_is_finite(keys->center);
    wall->belt = or_zero(keys->surface_velocity);
    wall->is_belt = !scree_is_zero(wall->belt);
    wall->is_plane = wall->is_belt && is_plane(wall->shape);
    wall->mass = isnan(keys->mass) ? 0 : keys->mass;
    wall->force = keys->force;
    if (!wall->motion_changed) {
        return true;
    }
    wall->course = NULL;
    if (!scree_is_zero(wall->axis) && !node_get(given, "spin") && !keys->table_path) {
        return fail_at(loading->binder.error, node_where(node_get(given, "axis")),
                       "a motion's 'axis' is that of its 'spin', and there is none. To shake along "
                       "a line, give 'oscillation' a 'direction'; a free wall moves along the "
                       "shape's own normal or axis");
    }
    if (!keys->table_path && !scree_is_finite(keys->direction) && scree_is_zero(wall->axis) &&
        !wall->has_centre && !wall->is_belt && wall->mass == 0) {
        return true;
    }
    Route *route = arena_allocate(loading->binder.keep, 1, sizeof *route);
    *route =
        (Route){.course = {.steer = steer, .admits = admits, .step = INFINITY, .until = INFINITY},
                .direction = keys->direction,
                .where = node_where(given)};
    wall->course = &route->course;
    return !keys->table_path || read_table(loading, wall, keys, route);
}
