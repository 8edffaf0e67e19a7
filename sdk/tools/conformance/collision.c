/* Random contacts for a collision model, between spheres and against a wall. */
#include "conformance/exam.h"

typedef struct {
    ScreeBody a, b;
    ScreeVec normal;
    double gravity, streak, calm;
    ScreeMeeting who;
    ScreeOutcome outcome;
} Meeting;

static const double SLACK = 1e-10;

static ScreeBody draw_body(Exam *exam, double speed) {
    ScreeBody body = {.radius = draw_scale(exam, 0.1, 10), .since_contact = INFINITY};
    body.inverse_mass = draw_scale(exam, 1e-3, 1e3);
    body.velocity = draw_vector(exam, speed * draw_scale(exam, 0.1, 1));
    if (draw_chance(exam, 0.8)) {
        body.spin = draw_vector(exam, speed / body.radius * draw_scale(exam, 0.01, 10));
    }
    if (draw_chance(exam, 0.3)) {
        body.since_contact = body.radius / speed * draw_scale(exam, 1e-9, 10);
    }
    return body;
}

static double parting_speed(const Meeting *meeting) {
    return scree_dot(scree_sub(meeting->b.velocity, meeting->a.velocity), meeting->normal);
}

static Meeting draw_meeting(Exam *exam, bool wall) {
    double speed = draw_scale(exam, 1e-4, 1e3);
    Meeting meeting = {.a = draw_body(exam, speed)};
    meeting.b = draw_body(exam, speed);
    meeting.normal = draw_vector(exam, 1);
    meeting.gravity = draw_chance(exam, 0.5) ? draw_scale(exam, 1e-4, 10) : 0;
    if (wall) {
        meeting.a = (ScreeBody){.velocity = meeting.a.velocity, .since_contact = INFINITY};
    }
    meeting.calm = fmax(wall ? 0 : meeting.a.since_contact, meeting.b.since_contact);
    meeting.streak = isinf(meeting.calm) ? 0 : floor(draw_scale(exam, 1, 1e3));
    if (exam->instance->collision.needs_meeting) {
        meeting.who = (ScreeMeeting){.size = sizeof meeting.who,
                                     .a_id = wall ? SCREE_NO_ID : 0,
                                     .b_id = wall ? 0 : 1,
                                     .a_material = wall ? NULL : draw_material(exam),
                                     .a_properties = wall ? NULL : exam_properties(exam),
                                     .b_properties = exam_properties(exam),
                                     .wall = wall ? "plane" : NULL};
        meeting.who.b_material = draw_material(exam);
    }
    /* Head-on without spin there is no slip, and so no tangent to divide by. */
    if (draw_chance(exam, 0.05)) {
        meeting.normal = scree_vec(0, 0, 1);
        meeting.a.velocity = meeting.a.spin = meeting.b.spin = scree_vec(0, 0, 0);
        meeting.b.velocity = scree_vec(0, 0, -speed);
    }
    meeting.normal = scree_scale(meeting.normal, parting_speed(&meeting) > 0 ? -1 : 1);
    return meeting;
}

#define ROW_FORMAT                                                                                 \
    "{position: " VECTOR_FORMAT ", velocity: " VECTOR_FORMAT ", spin: " VECTOR_FORMAT              \
    ", radius: %.17g, mass: %.17g, material: %s}"
#define ROW(body, position, material)                                                              \
    COMPONENTS(position), COMPONENTS((body).velocity), COMPONENTS((body).spin), (body).radius,     \
        1 / (body).inverse_mass, (material) ? (material) : "none"

/* The bodies touch at the origin. */
static void set_scene(Exam *exam, const Meeting *meeting) {
    ScreeVec a = scree_scale(meeting->normal, -meeting->a.radius);
    ScreeVec b = scree_scale(meeting->normal, meeting->b.radius);
    char head[1024];
    if (meeting->a.inverse_mass > 0) {
        snprintf(head, sizeof head,
                 "collisions: *plugin\nparticles: [{type: list, rows: [" ROW_FORMAT ", ",
                 ROW(meeting->a, a, meeting->who.a_material));
    } else {
        snprintf(head, sizeof head,
                 "walls: [{type: plane, normal: " VECTOR_FORMAT ", collisions: *plugin, "
                 "motion: {velocity: " VECTOR_FORMAT "}}]\nparticles: [{type: list, rows: [",
                 COMPONENTS(meeting->normal), COMPONENTS(meeting->a.velocity));
    }
    double time =
        1e-3 * meeting->b.radius / scree_distance(meeting->a.velocity, meeting->b.velocity);
    exam_scene(exam,
               "%s" ROW_FORMAT "]}]\nfields: [{type: uniform, acceleration: [0, 0, %.17g]}]\n"
               "duration: %.3g\n",
               head, ROW(meeting->b, b, meeting->who.b_material), 0 - meeting->gravity, time);
}

static Meeting collide(Exam *exam, Meeting meeting) {
    ScreeContact contact = {.size = sizeof contact,
                            .a = &meeting.a,
                            .b = &meeting.b,
                            .normal = meeting.normal,
                            .gravity = meeting.gravity,
                            .streak = meeting.streak,
                            .calm = meeting.calm,
                            .meeting = meeting.who.size ? &meeting.who : NULL};
    exam_calls(exam, "collide");
    meeting.outcome = exam->instance->collision.collide(exam->instance->self, &contact);
    return meeting;
}

static double rim_speed(const ScreeBody *body) {
    return scree_norm(body->velocity) + body->radius * scree_norm(body->spin);
}

/* How far apart two states of a body are, as a speed. */
static double difference(const ScreeBody *one, const ScreeBody *other) {
    return scree_distance(one->velocity, other->velocity) +
           one->radius * scree_distance(one->spin, other->spin);
}

static bool same_state(const ScreeBody *one, const ScreeBody *other) {
    return same_vector_bits(one->velocity, other->velocity) &&
           same_vector_bits(one->spin, other->spin);
}

typedef struct {
    ScreeVec linear, angular; /* the angular about the point of contact */
    double linear_scale, angular_scale;
} Gain;

static void add_gain(Gain *gain, const ScreeBody *before, const ScreeBody *after, ScreeVec outward,
                     double speed) {
    double mass = 1 / before->inverse_mass;
    double radius = before->radius;
    ScreeVec linear = scree_scale(scree_sub(after->velocity, before->velocity), mass);
    gain->linear = scree_add(gain->linear, linear);
    gain->angular = scree_add_scaled(gain->angular, scree_cross(outward, linear), radius);
    gain->angular = scree_add_scaled(gain->angular, scree_sub(after->spin, before->spin),
                                     0.4 * mass * radius * radius);
    gain->linear_scale += mass * speed;
    gain->angular_scale += mass * speed * radius;
}

static bool check_bounce(Exam *exam, const Meeting *before, const Meeting *after) {
    double speed = rim_speed(&before->a) + rim_speed(&before->b);
    bool wall = before->a.inverse_mass == 0;
    if (!isfinite(rim_speed(&after->a) + rim_speed(&after->b))) {
        return breach(exam, "`collide` leaves a velocity or a spin that is NaN or infinite");
    }
    if (wall && difference(&before->a, &after->a) != 0) {
        return breach(exam, "`collide` changes the velocity of a wall, which is immovable");
    }
    Gain gain = {0};
    add_gain(&gain, &before->b, &after->b, before->normal, speed);
    if (!wall) {
        add_gain(&gain, &before->a, &after->a, scree_scale(before->normal, -1), speed);
    }
    if (!wall && scree_norm(gain.linear) > SLACK * gain.linear_scale) {
        return breach(exam, "momentum is not kept: it changes by [%g, %g, %g]",
                      COMPONENTS(gain.linear));
    }
    /* A wall may resist rolling, by a torque of its own. */
    if (!wall && scree_norm(gain.angular) > SLACK * gain.angular_scale) {
        return breach(exam, "angular momentum is not kept: it changes by [%g, %g, %g]",
                      COMPONENTS(gain.angular));
    }
    return parting_speed(after) >= -SLACK * speed ||
           breach(exam, "no separation: the bodies closed at %g, and still close at %g",
                  -parting_speed(before), -parting_speed(after));
}

static bool check_frame(Exam *exam, const Meeting *before, const Meeting *after) {
    double speed = rim_speed(&before->a) + rim_speed(&before->b);
    ScreeVec boost = draw_vector(exam, speed);
    Meeting moved = *before;
    moved.a.velocity = scree_add(moved.a.velocity, boost);
    moved.b.velocity = scree_add(moved.b.velocity, boost);
    moved = collide(exam, moved);
    moved.b.velocity = scree_sub(moved.b.velocity, boost);
    return (moved.outcome == after->outcome &&
            (after->outcome != SCREE_BOUNCE || difference(&moved.b, &after->b) <= 1e-6 * speed)) ||
           breach(exam, "the outcome depends on the frame: use only differences of velocities");
}

static bool try_meeting(Exam *exam, const Meeting *before) {
    const ScreeCollision *model = &exam->instance->collision;
    set_scene(exam, before);
    Meeting after = collide(exam, *before);
    if (after.outcome != SCREE_BOUNCE && after.outcome != SCREE_STICK &&
        after.outcome != SCREE_REMOVE) {
        return breach(exam, "`collide` returns %d, which is no outcome", (int)after.outcome);
    }
    if (after.outcome != SCREE_BOUNCE && !model->walls_only) {
        return breach(exam, "`collide` sticks or removes, so its table must set .walls_only");
    }
    if (after.outcome == SCREE_STICK && !model->sticks) {
        return breach(exam, "`collide` sticks, so its table must set .sticks");
    }
    if (after.outcome == SCREE_BOUNCE && !check_bounce(exam, before, &after)) {
        return false;
    }
    Meeting again = collide(exam, *before);
    if (again.outcome != after.outcome || !same_state(&again.a, &after.a) ||
        !same_state(&again.b, &after.b)) {
        return breach(exam, "`collide` gives other bits on replay");
    }
    return check_frame(exam, before, &after);
}

bool examine_collision(Exam *exam) {
    bool walls_only = exam->instance->collision.walls_only;
    if (exam->instance->collision.press) {
        return examine_law(exam);
    }
    if (exam->instance->collision.transparent) {
        return exam_passed(exam, "transparent: it has no contacts");
    }
    for (int64_t i = 0; i < exam->options->trials; i++) {
        Meeting meeting = draw_meeting(exam, walls_only || i % 3 == 2);
        if (!try_meeting(exam, &meeting)) {
            return false;
        }
    }
    return exam_passed(exam, "%ld contacts: %s, separation, any frame, replay",
                       (long)exam->options->trials,
                       walls_only ? "outcomes" : "momentum, angular momentum");
}
