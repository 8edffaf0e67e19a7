/* A soft sphere's force depends on the surface, and not on how that was cut into walls, periodic
   images or parts. Each of two surfaces adds the spring force of its nearest point, and the nearest
   point that lies on both subtracts its own. At a flat or convex joint that just drops the farther
   term, and in a shallow crease the sum passes smoothly from one contact to two.

   Points here are given from the sphere's centre. */
#include "physics/grain.h"
#include "physics/touches.h"

/* In the sphere's reach: what is round-off, and the widest gap between surfaces that are joined. */
static const double EXACT = 1e-9;
static const double JOINED = 1e-3;

/* The widest gap between two walls that is bridged. A rigid sphere would dip into it by 5e-5. */
static const double BRIDGED = 0.02;

/* Surfaces whose normals have a smaller cosine have no joint within a sphere's overlap. */
static const double SAME_SIDE = 0.5;

static ScreeVec point_of(const Touch *touch) {
    return scree_scale(touch->normal, -touch->distance);
}

static bool share_image(const Touch *a, const Touch *b) {
    return a->wall == b->wall && a->image == b->image;
}

static bool share_sheet(const Touch *a, const Touch *b) {
    return share_image(a, b) && a->sheet == b->sheet;
}

/* A free wall is a body of its own. A joint with it would do work as it gives way. */
static bool may_join(const Touch *a, const Touch *b) {
    return !share_sheet(a, b) && scree_dot(a->normal, b->normal) > SAME_SIDE &&
           (a->wall == b->wall || !(wall_is_free(a->wall) || wall_is_free(b->wall)));
}

/* To a point, from the nearest point of the wall that is touched. */
static ScreeVec off_wall(const Touch *touch, ScreeVec point) {
    point = scree_add(touch->centre, point);
    return scree_sub(point, wall_nearest(touch->wall, touch->wall->angle, point));
}

static bool do_sheets_meet(const Touch *touch, ScreeVec point, double reach) {
    return wall_count_sheets(touch->wall, scree_add(touch->centre, point), JOINED * reach) > 1;
}

/* The points p with normal . p = -distance. */
typedef struct {
    ScreeVec normal;
    double distance;
} Plane;

/* The nearest point that lies on both. It is not finite if they are parallel. */
static ScreeVec planes_meet(Plane a, Plane b) {
    ScreeVec across = scree_across(b.normal, a.normal);
    double aside = b.distance - a.distance * scree_dot(a.normal, b.normal);
    return scree_add_scaled(scree_scale(a.normal, -a.distance), across,
                            -aside / scree_dot(across, across));
}

/* A guess at the nearest point of a crease: on the line where two planes meet, and how far along it
   from its nearest point. */
typedef struct {
    Plane planes[2];
    double slide;
    ScreeVec point, line;
} Crease;

static void locate(Crease *crease) {
    ScreeVec line = scree_cross(crease->planes[0].normal, crease->planes[1].normal);
    crease->line = scree_unit_or(line, line);
    crease->point = scree_add_scaled(planes_meet(crease->planes[0], crease->planes[1]),
                                     crease->line, crease->slide);
}

/* Corrects a guess that lies off each side's wall by so much. */
static void correct(Crease *crease, const ScreeVec offs[2], double reach) {
    double overshoot = 0;
    for (int side = 0; side < 2; side++) {
        double gap = scree_norm(offs[side]);
        if (gap <= EXACT * reach) {
            continue;
        }
        ScreeVec way = scree_scale(offs[side], 1 / gap);
        double facing = scree_dot(way, crease->planes[side].normal);
        double along = scree_dot(way, crease->line);
        if (fabs(along) > 0.5 && fabs(facing) <= 0.9) { /* the crease has ended */
            overshoot = gap / fabs(along) > fabs(overshoot) ? gap / along : overshoot;
        } else { /* the wall is curved */
            ScreeVec normal = scree_scale(way, copysign(1, facing));
            crease->planes[side] =
                (Plane){normal, scree_dot(normal, scree_sub(offs[side], crease->point))};
        }
    }
    crease->slide -= overshoot;
    locate(crease);
}

/* Whether two surfaces meet where their tangent planes do, or close to that. */
static bool find_crease(const Touch *a, const Touch *b, double reach, Crease *crease) {
    enum { ROUNDS = 8 };
    *crease = (Crease){.planes = {{a->normal, a->distance}, {b->normal, b->distance}}};
    locate(crease);
    for (int round = 1; scree_norm(crease->point) < 1e6 * reach; round++) {
        if (share_image(a, b)) {
            return do_sheets_meet(a, crease->point, reach);
        }
        const ScreeVec offs[] = {off_wall(a, crease->point), off_wall(b, crease->point)};
        double widest = greater(scree_norm(offs[0]), scree_norm(offs[1]));
        if (round == ROUNDS || widest <= EXACT * reach) {
            return widest <= JOINED * reach;
        }
        correct(crease, offs, reach);
    }
    return false;
}

/* Whether a term's point lies well in front of a plane. */
static bool stands_clear(Plane plane, const Touch *term, double reach) {
    double height = plane.distance - term->distance * scree_dot(plane.normal, term->normal);
    return height > reach * (EXACT + JOINED * scree_norm(scree_cross(plane.normal, term->normal)));
}

/* Whether the farther term lies on the nearer one's surface, or behind it beyond their crease. */
static bool covers(const Touch *nearer, const Touch *farther, double reach) {
    bool is_clear = stands_clear((Plane){nearer->normal, nearer->distance}, farther, reach);
    bool is_on = false;
    if (share_image(nearer, farther)) {
        is_on = !is_clear && do_sheets_meet(nearer, point_of(farther), reach);
    } else {
        double gap = scree_norm(off_wall(nearer, point_of(farther)));
        is_on = gap <= JOINED * reach;
        is_clear = is_clear && gap > EXACT * reach && farther->weight > 0;
    }
    if (is_on && !is_clear) {
        return true;
    }
    Crease crease;
    if (!find_crease(nearer, farther, reach, &crease)) {
        return is_on;
    }
    return !stands_clear(crease.planes[0], farther, reach) ||
           (is_on && scree_norm(crease.point) >= reach);
}

/* Whether the other's wall has the same term later. Then that one is to be dropped, and not both.
 */
static bool has_later_twin(const Touch *touch, const Touch *end, const Touch *other, double reach) {
    bool has_twin = false;
    for (const Touch *twin = touch + 1; twin < end && !share_image(touch, other); twin++) {
        has_twin |= share_image(twin, other) && (twin->weight > 0) == (touch->weight > 0) &&
                    scree_distance(point_of(twin), point_of(touch)) <= JOINED * reach;
    }
    return has_twin;
}

/* A term is dropped by taking its share. It still covers others, since its surface is there,
   but now as a part of the surface that covered it. */
static void drop_covered(Touches *touches, double reach) {
    const Touch *end = touches->items + touches->count;
    for (Touch *touch = touches->items; touch < end; touch++) {
        for (const Touch *other = touches->items; other < touch && touch->share != 0; other++) {
            if (other->weight > 0 && other->group != touch->group && may_join(other, touch) &&
                !has_later_twin(touch, end, other, reach) && covers(other, touch, reach)) {
                touch->share = 0;
                touch->group = other->group;
            }
        }
    }
}

static void remove_dropped(Touches *touches) {
    size_t kept = 0;
    for (size_t i = 0; i < touches->count; i++) {
        touches->items[kept] = touches->items[i];
        kept += touches->items[i].share != 0;
    }
    touches->count = kept;
}

/* A wall may lie over another by less than the overlap, or beside it across a narrow gap. It then
   acts as if a riser joined its edge to the ground: it shields what is under it, and the force has
   no jump at the edge. Returns how far the riser's foot is, or 0 if there is none. */
static double find_foot(const Touch *top, const Touch *ground, double reach, ScreeVec *foot) {
    ScreeVec edge = scree_sub(point_of(ground), off_wall(top, point_of(ground)));
    ScreeVec rise = off_wall(ground, edge);
    double length = scree_norm(rise);
    *foot = scree_sub(edge, rise);
    return scree_dot(rise, ground->normal) >=
                   (length > BRIDGED * reach ? 0.9 * length : -EXACT * reach)
               ? scree_norm(*foot)
               : 0;
}

/* Across a gap either wall could be the ground. The farther foot keeps the potential continuous. */
static bool find_riser(const Touch *nearer, const Touch *farther, double reach, ScreeVec *foot) {
    double distance = find_foot(nearer, farther, reach, foot);
    if (distance > 0 && scree_distance(*foot, point_of(farther)) <= EXACT * reach) {
        return true;
    }
    ScreeVec other;
    double other_distance = find_foot(farther, nearer, reach, &other);
    *foot = other_distance > distance ? other : *foot;
    return greater(distance, other_distance) > 0;
}

/* The term to subtract is the farther wall's, so that the nearer one gives the law. */
static bool find_joint(const Touch *nearer, const Touch *farther, double reach, Touch *joint) {
    Crease crease;
    bool is_found = find_crease(nearer, farther, reach, &crease) &&
                    stands_clear(crease.planes[0], farther, reach);
    ScreeVec point = crease.point;
    if (!is_found && !share_image(nearer, farther)) {
        is_found = find_riser(nearer, farther, reach, &point);
    }
    if (!is_found || !(scree_norm(point) < reach)) {
        return false;
    }
    *joint = *farther;
    joint->distance = scree_norm(point);
    joint->normal = scree_scale(point, -1 / joint->distance);
    joint->share = joint->weight = -1;
    return true;
}

typedef struct {
    Touch term;
    size_t nearer, farther;
} Joint;

/* Subtracts, nearest first, the joints between surfaces that no earlier one has connected. */
static void subtract_joints(Touches *touches, double reach) {
    size_t count = touches->count;
    ARRAY(Joint) joints = {0};
    for (size_t j = 1; j < count; j++) {
        for (size_t i = 0; i < j && touches->items[j].weight > 0; i++) {
            const Touch *nearer = &touches->items[i];
            Joint joint = {.nearer = i, .farther = j};
            if (nearer->weight > 0 && may_join(nearer, &touches->items[j]) &&
                find_joint(nearer, &touches->items[j], reach, &joint.term)) {
                *ARRAY_PUSH(joints) = joint;
            }
        }
    }
    while (joints.count > 0) {
        Joint *first = joints.items;
        for (Joint *joint = first; joint < joints.items + joints.count; joint++) {
            first = joint->term.distance < first->term.distance ? joint : first;
        }
        const Touch nearer = touches->items[first->nearer];
        const Touch farther = touches->items[first->farther];
        if (nearer.group != farther.group) {
            for (Touch *touch = touches->items; touch < touches->items + count; touch++) {
                touch->group = touch->group == farther.group ? nearer.group : touch->group;
            }
            if (scree_distance(point_of(&first->term), point_of(&farther)) <= EXACT * reach) {
                touches->items[first->farther].share = 0;
            } else {
                *ARRAY_PUSH(*touches) = first->term;
            }
        }
        *first = joints.items[--joints.count];
    }
    free(joints.items);
}

/* Ties keep their order, which is that of the walls. */
static void sort_by_distance(Touches *touches, double reach) {
    for (size_t i = 1; i < touches->count; i++) {
        Touch touch = touches->items[i];
        double round_off = 1e-12 * reach + 8 * DBL_EPSILON * scree_norm(touch.centre);
        size_t place = i;
        for (; place > 0 && touches->items[place - 1].distance > touch.distance + round_off;
             place--) {
            touches->items[place] = touches->items[place - 1];
        }
        touches->items[place] = touch;
    }
}

static double closeness(const Touch *contact, const Touch *negative) {
    ScreeVec apart = scree_sub(contact->normal, negative->normal);
    return contact->weight > 0 ? 1 / (scree_dot(apart, apart) + EXACT * EXACT) : 0;
}

/* Each negative term's overlap is taken off the contacts that lie closest to it. Together they keep
   the dashpot and friction of the net overlap. */
static void share_out(Touches *touches, double reach) {
    const Touch *end = touches->items + touches->count;
    double net = 0;
    for (const Touch *term = touches->items; term < end; term++) {
        double overlap = term->weight * (reach - term->distance);
        double all = 0;
        for (const Touch *contact = touches->items; term->weight < 0 && contact < end; contact++) {
            all += closeness(contact, term);
        }
        for (Touch *contact = touches->items; all > 0 && contact < end; contact++) {
            contact->share +=
                overlap * closeness(contact, term) / all / (reach - contact->distance);
        }
        net += overlap;
    }
    double kept = 0;
    for (const Touch *contact = touches->items; contact < end; contact++) {
        kept += greater(contact->share, 0) * (reach - contact->distance);
    }
    for (Touch *contact = touches->items; contact < end; contact++) {
        contact->share = contact->share > 0 && net > 0 ? contact->share * (net / kept) : 0;
    }
}

void touches_join(Touches *touches, double reach) {
    for (uint32_t i = 0; i < touches->count; i++) {
        Touch *touch = &touches->items[i];
        touch->group = 0;
        while (!share_sheet(touch, &touches->items[touch->group])) {
            touch->group++;
        }
    }
    sort_by_distance(touches, reach);
    drop_covered(touches, reach);
    remove_dropped(touches);
    subtract_joints(touches, reach);
    remove_dropped(touches);
    share_out(touches, reach);
}
