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

static inline ScreeProbe scree_probe(ScreeNearest nearest, const void *self,
                                     const ScreeFlight *flight, double time) {
    ScreeProbe probe;
    ScreeVec mean_velocity = scree_add_scaled(flight->velocity, flight->acceleration, 0.5 * time);
    probe.time = time;
    probe.position = scree_add_scaled(flight->position, mean_velocity, time);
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

/* The standard `predict`. No step is cut to the horizon, so no root depends on it. */
static inline double scree_march(ScreeNearest nearest, const void *self,
                                 const ScreeFlight *flight) {
    ScreeProbe probe = scree_probe(nearest, self, flight, 0);
    if (scree_probe_collides(&probe, flight->radius)) {
        return 0;
    }
    while (!isnan(probe.distance)) {
        double free_time = probe.time;
        if (free_time > flight->horizon) {
            return INFINITY;
        }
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

/* The standard `resolve`. */
static inline void scree_resolve(ScreeNearest nearest, const void *self, const ScreeFlight *flight,
                                 ScreeTouch *touch) {
    ScreeProbe probe = scree_probe(nearest, self, flight, 0);
    touch->distance = probe.distance;
    if (probe.rate >= 0 && !scree_is_zero(probe.sweep)) {
        /* In a corner two faces are equally near, and the one that counts lies ahead. */
        double length = 1e-9 * flight->radius + 16 * DBL_EPSILON * scree_norm(probe.position);
        ScreeProbe ahead = scree_probe(nearest, self, flight, length / scree_norm(probe.sweep));
        if (ahead.rate < 0 && ahead.distance < probe.distance) {
            probe.away = ahead.away;
        }
    }
    ScreeVec point = scree_sub(flight->position, probe.away);
    touch->normal = scree_unit_or(probe.away, flight->axis);
    touch->surface_velocity = scree_scale(scree_cross(flight->axis, point), flight->spin);
}

#endif
