/* Follows a flight through the boxes, the earliest first, to the few facets that it comes near.

   The flight is cut into legs that the horizon has no say in. A facet's time is worked out from the
   leg and that facet alone, so the boxes and their order change no bit of the result. */
#include "sweep.h"

#include "common/mesh/boxes.h"

#include <scree/contact_time.h>

/* More than single precision can lose, as a part of a leg's size. */
#define MARGIN 4e-6

/* Beyond these, the boxes' arithmetic could overflow: a size in the tree's unit, and a pace. */
#define LARGEST_LEG 1e15
#define PACE_RANGE 1e100

/* The most that a spinning mesh turns in a leg. */
#define LEG_ANGLE 0.5

/* A sphere lingers if it is still this near, in radii, after so many steps. Less than MARGIN. */
#define LINGERING_GAP 1e-7
enum { LINGERING_STEPS = 32 };

/* In radians: steeper than round-off can make a seam. */
#define SHALLOW 1e-5

/* The sphere, as the turning mesh sees it. */
typedef struct {
    ScreeVec position, velocity, acceleration;
} Sighting;

typedef struct {
    const Tree *tree;
    const ScreeFlight *flight;
    Sighting first;
    double start, length;
    double jerk;       /* the most at which spin changes the acceleration, across the axis */
    double tick, pace; /* the boxes' unit of time, in which speeds are near 1, and one over it */
    double reach;      /* the radius and a margin, in the tree's unit */
    double end;        /* of the search: the horizon, the leg's end, or the first touch so far */
    double clear;      /* when the sphere has left all that it overlaps at the start */
    bool touched, doubtful;
} Leg;

/* No less than the length, and quicker. */
static inline double size_of(ScreeVec a) { return fabs(a.x) + fabs(a.y) + fabs(a.z); }

static inline double least(double a, double b) { return a < b ? a : b; }

static inline ScreeVec turned(ScreeVec a, ScreeVec axis, double cosine, double sine) {
    ScreeVec along = scree_scale(axis, scree_dot(a, axis));
    return scree_add_scaled(scree_add_scaled(along, scree_sub(a, along), cosine),
                            scree_cross(axis, a), sine);
}

static inline Sighting sight(const ScreeFlight *flight, double time) {
    Sighting seen = {scree_flight_position(flight, time),
                     scree_add_scaled(flight->velocity, flight->acceleration, time),
                     flight->acceleration};
    if (!flight->turned) {
        return seen;
    }
    double cosine = 1;
    double sine = 0;
    sincos(-(flight->angle + flight->spin * time), &sine, &cosine);
    ScreeVec past = scree_sub(seen.velocity, scree_surface_velocity(flight, seen.position));
    ScreeVec inertial = scree_surface_velocity(flight, scree_add(seen.velocity, past));
    return (Sighting){turned(seen.position, flight->axis, cosine, sine),
                      turned(past, flight->axis, cosine, sine),
                      turned(scree_sub(seen.acceleration, inertial), flight->axis, cosine, sine)};
}

/* The gap to a plane after a time t is at least gap + 2 slope t + (curve - twist t) t^2. */
typedef struct {
    double gap, slope, curve, twist;
} Approach;

static inline Approach approach(const Leg *leg, const Sighting *seen, ScreeVec normal,
                                double distance) {
    const ScreeFlight *flight = leg->flight;
    return (Approach){
        .gap = distance - flight->radius,
        .slope = scree_dot(normal, seen->velocity) / 2,
        .curve = scree_dot(normal, seen->acceleration) / 2,
        .twist = leg->jerk > 0 ? leg->jerk * scree_norm(scree_cross(normal, flight->axis)) / 6 : 0,
    };
}

/* Exact unless the mesh spins, and then a little short. */
static inline double time_to_plane(const Leg *leg, Approach plane) {
    double time = scree_gap_closes(plane.gap, plane.slope, plane.curve);
    if (plane.twist == 0) {
        return time;
    }
    time = least(time, 2 * leg->length);
    return least(time, scree_gap_closes(plane.gap, plane.slope, plane.curve - plane.twist * time));
}

static inline double time_to_part(const Leg *leg, Approach plane) {
    return scree_gap_closes(-plane.gap, -plane.slope, plane.twist * leg->length - plane.curve);
}

static inline void keep(Leg *leg, double time, bool doubtful) {
    leg->doubtful = doubtful || (leg->doubtful && time == leg->end);
    leg->end = time;
    leg->touched = true;
}

/* The sphere cannot touch a facet before it touches the facet's plane, and on the face that is the
   contact. Beside the face, the facet lies behind the plane through its nearest point. Steps to
   such planes converge on a side or a corner as Newton's method does, and never pass the root. */
static inline void keep_if_sooner(Leg *leg, const Facet *facet) {
    const ScreeFlight *flight = leg->flight;
    double time = leg->start;
    ScreeVec normal = scree_cross(facet->x_axis, facet->y_axis);
    double height = scree_dot(scree_sub(leg->first.position, facet->origin), normal);
    if (fabs(height) > flight->radius) {
        normal = scree_scale(normal, copysign(1, height));
        time += time_to_plane(leg, approach(leg, &leg->first, normal, fabs(height)));
    }
    for (long steps = 0; time <= leg->end; steps++) {
        Sighting seen = time == leg->start ? leg->first : sight(flight, time);
        ScreeVec away = facet_away(facet, seen.position);
        double distance = scree_norm(away);
        if (distance == 0) {
            keep(leg, time, true);
            return;
        }
        Approach plane = approach(leg, &seen, scree_scale(away, 1 / distance), distance);
        double round_off = DBL_EPSILON * (2 * flight->radius + size_of(seen.position));
        if (plane.slope < 0 && plane.gap <= round_off) {
            keep(leg, time, -2 * plane.slope < SHALLOW * size_of(seen.velocity));
            return;
        }
        if (steps >= LINGERING_STEPS && plane.gap < LINGERING_GAP * flight->radius) {
            keep(leg, time, true);
            return;
        }
        if (time == leg->start && plane.gap < 0) {
            leg->clear = fmax(leg->clear, time + time_to_part(leg, plane));
        }
        double step = time_to_plane(leg, plane);
        time += step < time * DBL_EPSILON ? time * DBL_EPSILON : step;
    }
}

/* A stretch of a leg, in ticks and the tree's unit. At `from` + t the centre is within plus or
   minus `sag` of `position` + t `velocity`. What the jerk adds to that is in `reach`. */
typedef struct {
    Rough position, velocity, sag;
    float reach, from, span;
    bool loose; /* a shorter one would meet fewer boxes */
} Chord;

/* A chord is loose if it may stray by this part of the radius. */
#define LOOSE 0.02

static inline Chord chord_of(const Leg *leg, float from, float to) {
    double zoom = leg->tree->zoom;
    double half = (to - from) * leg->tick / 2;
    Sighting middle = sight(leg->flight, leg->start + from * leg->tick + half);
    ScreeVec sag = scree_scale(middle.acceleration, half * half * zoom / 4);
    ScreeVec back = scree_add_scaled(middle.position, middle.velocity, -half);
    double stray = leg->jerk * half * half * half * zoom / 6;
    return (Chord){
        .position = rough(scree_add_scaled(sag, scree_sub(back, leg->tree->centre), zoom)),
        .velocity = rough(scree_scale(middle.velocity, zoom * leg->tick)),
        .sag = rough(sag),
        .reach = (float)(leg->reach + stray),
        .from = from,
        .span = to - from,
        .loose = size_of(sag) + stray > LOOSE * leg->reach,
    };
}

static inline float later(float a, float b) { return a > b ? a : b; }
static inline float sooner(float a, float b) { return a < b ? a : b; }

/* Keeps a quotient from being 0 / 0. */
#define CREEP 1e-20F

/* A chord along one axis of a box, mirrored so that it runs upward. */
typedef struct {
    float offset, speed, half;
    float enter, leave; /* when it is within reach of the slab between the two faces */
} Slab;

static inline Slab slab_of(const Node *node, int axis, int box, const Chord *chord, bool curved) {
    float speed = along_axis(node, axis, box, chord->velocity);
    float offset = along_axis(node, axis, box, chord->position) - node->middle[axis][box];
    Slab slab = {.offset = offset * copysignf(1, speed),
                 .speed = fabsf(speed),
                 .half = node->half[axis][box]};
    if (curved) {
        slab.half += fabsf(along_axis(node, axis, box, chord->sag));
    }
    float slowness = 1 / (slab.speed + CREEP);
    slab.enter = (-chord->reach - slab.half - slab.offset) * slowness;
    slab.leave = (chord->reach + slab.half - slab.offset) * slowness;
    return slab;
}

static inline float twice_away(Slab slab, float time) {
    float offset = slab.offset + slab.speed * time;
    return copysignf(twice_positive(fabsf(offset) - slab.half), offset);
}

/* The slabs treat the sphere as a cube. One step to the plane through the box's nearest point takes
   most of the corners off, or a boulder would meet every facet in its shadow. */
static inline float rounding_delay(Slab x, Slab y, Slab z, float time, float reach) {
    Rough away = {twice_away(x, time), twice_away(y, time), twice_away(z, time)};
    float length = sqrtf(away.x * away.x + away.y * away.y + away.z * away.z);
    float closing = -(away.x * x.speed + away.y * y.speed + away.z * z.speed);
    return length * twice_positive(length - 2 * reach) / (2 * twice_positive(closing) + CREEP);
}

typedef struct {
    Key keys[BRANCHES];     /* when the sphere may first touch each box */
    float leaves[BRANCHES]; /* and last */
    const Chord *chord;
    const Node *node;
    Key next;
} Opened;

static inline void open_node(Opened *restrict opened, const Node *node, const Chord *chord,
                             bool curved, bool rounded) {
    for (int box = 0; box < BRANCHES; box++) {
        Slab x = slab_of(node, 0, box, chord, curved);
        Slab y = slab_of(node, 1, box, chord, curved);
        Slab z = slab_of(node, 2, box, chord, curved);
        float enter = later(later(x.enter, y.enter), later(z.enter, 0));
        float leave = sooner(sooner(x.leave, y.leave), sooner(z.leave, chord->span));
        if (rounded) {
            enter += rounding_delay(x, y, z, enter, chord->reach);
        }
        Key missed = -(Key) !(enter <= leave) & NO_KEY;
        opened->keys[box] = key_of(chord->from + enter) | box | missed;
        opened->leaves[box] = chord->from + leave;
    }
    opened->node = node;
    opened->chord = chord;
    opened->next = next_key(opened->keys, 0);
}

static inline Key key_of_end(const Leg *leg) {
    return key_beyond((leg->end - leg->start) * leg->pace);
}

/* Rounding pays within a box that is no more than this many radii across. */
#define SMALL_BOX 8

static inline bool is_small(const Node *node, int box, float reach) {
    return node->half[0][box] + node->half[1][box] + node->half[2][box] < SMALL_BOX * reach;
}

/* A curve gets a new chord for its way through each box, so the sag shrinks with the boxes. */
static inline void search_leg(Leg *leg, bool curved) {
    const Tree *tree = leg->tree;
    Key limit = key_of_end(leg);
    Opened path[TREE_DEPTH_LIMIT];
    Chord chords[TREE_DEPTH_LIMIT];
    chords[0] = chord_of(leg, 0, key_value(limit));
    open_node(path, tree->nodes, chords, curved, false);
    for (size_t depth = 1; depth > 0;) {
        Opened *opened = &path[depth - 1];
        Key key = opened->next;
        if (key >= limit) {
            depth--;
            continue;
        }
        int box = key_box(key);
        uint32_t content = opened->node->content[box];
        opened->next = next_key(opened->keys, key + 1);
        if (content >= LEAF) {
            keep_if_sooner(leg, &tree->facets[content - LEAF]);
            limit = key_of_end(leg);
            continue;
        }
        const Node *node = fetch_node(tree, content);
        const Chord *chord = opened->chord;
        if (curved && chord->loose) {
            chords[depth] =
                chord_of(leg, key_value(key), sooner(opened->leaves[box], key_value(limit)));
            chord = &chords[depth];
        }
        if (is_small(opened->node, box, chord->reach)) {
            open_node(&path[depth], node, chord, curved, true);
        } else {
            open_node(&path[depth], node, chord, curved, false);
        }
        depth += path[depth].next < limit;
    }
}

static inline double most_jerk(const ScreeFlight *flight, double start, double length) {
    ScreeVec velocity = scree_add_scaled(flight->velocity, flight->acceleration, start);
    double pull = scree_norm(scree_across(flight->acceleration, flight->axis));
    double speed = scree_norm(scree_across(velocity, flight->axis)) + pull * length;
    double arm = scree_norm(scree_across(scree_flight_position(flight, start), flight->axis));
    double spin = fabs(flight->spin);
    return spin * (3 * pull + spin * (3 * speed + spin * (arm + speed * length)));
}

/* A leg goes about as far as the mesh's other side. False if the boxes cannot follow it. */
static inline bool begin_leg(Leg *leg, double start) {
    const ScreeFlight *flight = leg->flight;
    const Tree *tree = leg->tree;
    leg->first = sight(flight, start);
    double spin = flight->turned ? fabs(flight->spin) : 0;
    double speed = size_of(leg->first.velocity) + spin * size_of(leg->first.position);
    double offset = size_of(scree_sub(leg->first.position, tree->centre));
    double size = 2 + tree->zoom * (flight->radius + offset);
    leg->pace = speed * tree->zoom + sqrt(size_of(flight->acceleration) * tree->zoom * size);
    if (!(size < LARGEST_LEG && leg->pace < PACE_RANGE && leg->pace > 1 / PACE_RANGE)) {
        return false;
    }
    leg->tick = 1 / leg->pace;
    leg->length = size * leg->tick;
    if (spin > 0) {
        leg->length = least(leg->length, LEG_ANGLE / spin);
        leg->jerk = most_jerk(flight, start, leg->length);
    }
    leg->start = leg->clear = start;
    leg->end = least(start + leg->length, flight->horizon);
    double round_off = 64 * DBL_EPSILON * (size_of(flight->position) + tree->bound);
    leg->reach = tree->zoom * (flight->radius + round_off) + MARGIN * size;
    return true;
}

SEARCH static Touch first_touch(const Tree *tree, const ScreeFlight *flight) {
    Leg leg = {.tree = tree, .flight = flight};
    double start = 0;
    while (start <= flight->horizon) {
        if (!begin_leg(&leg, start)) {
            return (Touch){start, true};
        }
        if (leg.jerk > 0 || !scree_is_zero(flight->acceleration)) {
            search_leg(&leg, true);
        } else {
            search_leg(&leg, false);
        }
        if (leg.touched) {
            return (Touch){leg.end, leg.doubtful || leg.end <= leg.clear};
        }
        start += leg.length;
    }
    return (Touch){INFINITY, false};
}

Touch tree_first_touch(const Tree *tree, const ScreeFlight *flight) {
    return first_touch(tree, flight);
}
