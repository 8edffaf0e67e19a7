/* `predict` and `resolve` for any shape, from its nearest point alone.

   The march is safe for thin and sharp shapes. Along the flight, the squared distance to any one
   point of the wall curves upward at a rate that speed and acceleration bound. So within the time
   that it takes to fly the tangent from the centre to a sphere around the nearest point, no point
   can enter the moving sphere and leave again: a contact shows at the step's end, in a bracket. */
#ifndef SCREE_MARCH_H
#define SCREE_MARCH_H

#include <scree/wall.h>

#include <float.h>

/* The deepest graze, in radii, that may pass unseen. It lets a touching sphere take a step. */
#define SCREE_GRAZE 1e-10

typedef struct ScreeProbe {
    double time, distance;
    double rate; /* of the distance */
    ScreeVec position, velocity;
    ScreeVec away;  /* from the nearest point to the centre */
    ScreeVec sweep; /* the centre's velocity past the turning shape */
} ScreeProbe;

static inline ScreeVec scree_flight_position(const ScreeFlight *flight, double time) {
    ScreeVec mean_velocity = scree_add_scaled(flight->velocity, flight->acceleration, 0.5 * time);
    return scree_add_scaled(flight->position, mean_velocity, time);
}

static inline ScreeProbe scree_probe(ScreeNearest nearest, const void *self,
                                     const ScreeFlight *flight, double time) {
    ScreeProbe probe;
    probe.time = time;
    probe.position = scree_flight_position(flight, time);
    probe.velocity = scree_add_scaled(flight->velocity, flight->acceleration, time);
    probe.sweep = probe.velocity;
    if (flight->turned) {
        double angle = flight->angle + flight->spin * time;
        ScreeVec local = scree_rotate(probe.position, flight->axis, -angle);
        ScreeVec carried = scree_cross(flight->axis, probe.position);
        probe.away = scree_rotate(scree_sub(local, nearest(self, local)), flight->axis, angle);
        probe.sweep = scree_add_scaled(probe.velocity, carried, -flight->spin);
    } else {
        probe.away = scree_sub(probe.position, nearest(self, probe.position));
    }
    probe.distance = scree_norm(probe.away);
    probe.rate = probe.distance > 0 ? scree_dot(probe.away, probe.sweep) / probe.distance : -1;
    return probe;
}

static inline bool scree_probe_collides(const ScreeProbe *probe, double radius) {
    return probe->distance <= radius && probe->rate < 0;
}

/* How long the flight can go on from a probe with no contact coming and going unseen. */
static inline double scree_safe_step(const ScreeFlight *flight, const ScreeProbe *probe) {
    double radius = flight->radius;
    double core = (probe->distance < radius ? probe->distance : radius) * (1 - SCREE_GRAZE);
    double tangent = sqrt((probe->distance - core) * (probe->distance + core));
    /* From far away the whole tangent would end, to round-off, on the wall itself. */
    tangent = fmin(tangent, probe->distance * (1 - 1e-6));
    double speed = scree_norm(probe->sweep);
    double pull = scree_norm(flight->acceleration);
    double step = tangent / sqrt(speed * speed + pull * radius);
    if (flight->turned && flight->spin != 0) {
        double spin = fabs(flight->spin);
        step = fmin(step, 0.5 / spin);
        double fastest = scree_norm(probe->velocity) + pull * step;
        double furthest = scree_norm(scree_across(probe->position, flight->axis)) + fastest * step;
        pull += spin * (2 * fastest + spin * furthest);
    }
    if (pull == 0) {
        return step;
    }
    step = fmin(step, sqrt(tangent / pull));
    speed += pull * step;
    return fmin(step, tangent / sqrt(speed * speed + pull * (radius + speed * step)));
}

/* The contact between a free time and a colliding probe: Newton's method, kept in the bracket. */
static inline double scree_close_bracket(ScreeNearest nearest, const void *self,
                                         const ScreeFlight *flight, double free_time,
                                         ScreeProbe probe) {
    double colliding_time = probe.time;
    for (int round = 0; round < 128; round++) {
        double gap = probe.distance - flight->radius;
        double round_off = 2 * DBL_EPSILON * (flight->radius + scree_norm(probe.position));
        if (probe.rate < 0 && fabs(gap) <= round_off) {
            return probe.time;
        }
        double time = probe.rate < 0 && round < 48 ? probe.time - gap / probe.rate : free_time;
        if (!(time > free_time && time < colliding_time)) {
            time = 0.5 * (free_time + colliding_time);
        }
        if (!(time > free_time && time < colliding_time)) {
            break;
        }
        probe = scree_probe(nearest, self, flight, time);
        *(scree_probe_collides(&probe, flight->radius) ? &colliding_time : &free_time) = time;
    }
    return colliding_time;
}

/* Whether the wall is too far to be reached from a probe within the horizon. */
static inline bool scree_out_of_reach(const ScreeFlight *flight, const ScreeProbe *probe) {
    double time = flight->horizon - probe->time;
    if (time < 0) {
        return true;
    }
    double travel =
        time * (scree_norm(probe->velocity) + 0.5 * time * scree_norm(flight->acceleration));
    double position = scree_norm(probe->position);
    if (flight->turned) {
        travel += fabs(flight->spin) * time * (position + travel);
    }
    return probe->distance - flight->radius > 1.001 * travel + 1e-12 * (position + flight->radius);
}

/* The first contact from `start` on. No step is cut to the horizon, so no root depends on it. */
static inline double scree_march_from(ScreeNearest nearest, const void *self,
                                      const ScreeFlight *flight, double start) {
    ScreeProbe probe = scree_probe(nearest, self, flight, start);
    if (scree_probe_collides(&probe, flight->radius)) {
        return start;
    }
    while (!isnan(probe.distance)) {
        if (isinf(probe.distance) || scree_out_of_reach(flight, &probe)) {
            return INFINITY;
        }
        double free_time = probe.time;
        double time = free_time + fmax(scree_safe_step(flight, &probe), free_time * DBL_EPSILON);
        if (isinf(time)) {
            return INFINITY;
        }
        probe = scree_probe(nearest, self, flight, time);
        if (scree_probe_collides(&probe, flight->radius)) {
            return scree_close_bracket(nearest, self, flight, free_time, probe);
        }
    }
    return NAN;
}

/* The standard `predict`. */
static inline double scree_march(ScreeNearest nearest, const void *self,
                                 const ScreeFlight *flight) {
    return scree_march_from(nearest, self, flight, 0);
}

/* The velocity of the turning shape at a point. */
static inline ScreeVec scree_surface_velocity(const ScreeFlight *flight, ScreeVec point) {
    return scree_scale(scree_cross(flight->axis, point), flight->spin);
}

/* The standard `resolve`. */
static inline void scree_resolve(ScreeNearest nearest, const void *self, const ScreeFlight *flight,
                                 ScreeTouch *touch) {
    ScreeProbe probe = scree_probe(nearest, self, flight, 0);
    touch->distance = probe.distance;
    if (probe.rate >= 0 && !scree_is_zero(probe.sweep)) {
        /* In a corner two faces are equally near, and the one that counts lies ahead. */
        double length = 1e-9 * flight->radius + 16 * DBL_EPSILON * scree_norm(probe.position);
        ScreeFlight moved = *flight;
        moved.position =
            scree_add_scaled(probe.position, scree_unit_or(probe.sweep, probe.sweep), length);
        ScreeProbe ahead = scree_probe(nearest, self, &moved, 0);
        if (ahead.rate < 0 && ahead.distance < probe.distance) {
            probe.away = ahead.away;
        }
    }
    touch->normal = scree_unit_or(probe.away, flight->axis);
    touch->surface_velocity =
        scree_surface_velocity(flight, scree_sub(flight->position, probe.away));
}

#endif
