#include "conformance/shape.h"

enum { KNOWN_POINTS = 64, CHORDS = 16 };

ScreeVec shape_nearest(const WallExam *subject, ScreeVec point) {
    exam_calls(subject->exam, "nearest");
    return subject->wall->nearest(subject->self, point);
}

ScreeVec shape_draw_point(const WallExam *subject) {
    return draw_vector(subject->exam, subject->size * scree_uniform(&subject->exam->random, 0, 2));
}

/* How far from the shape the middles of its chords lie, for chords of about this length. */
static double sag(const WallExam *subject, ScreeVec centre, double length) {
    ScreeRandom random = scree_random(1, 0); /* the same chords at every length */
    double sum = 0;
    for (int i = 0; i < CHORDS; i++) {
        ScreeVec middle = {0, 0, 0};
        for (int end = 0; end < 2; end++) {
            ScreeVec point = scree_add_scaled(centre, scree_random_direction(&random), length);
            middle = scree_add_scaled(middle, shape_nearest(subject, point), 0.5);
        }
        sum += scree_distance(middle, shape_nearest(subject, middle));
    }
    return sum / CHORDS;
}

/* The length over which a surface bends, such as a ripple's or a tube's: below it, chords begin to
   lie flat. It is 1 for one that looks alike at all lengths, as a plane or a cone does. */
static double bending_length(const WallExam *subject, ScreeVec centre) {
    double most = 0;
    double found = 1;
    for (int power = 20; power > -30; power--) {
        double length = ldexp(1, power);
        double bend = sag(subject, centre, length) / length;
        most = fmax(most, bend);
        if (bend >= most / 2) {
            found = length;
        } else if (most > 1e-6 && bend < most / 4) {
            return found;
        }
        if (most <= 1e-6 && length < 1e-6) {
            break; /* what seems to bend from here on is round-off */
        }
    }
    return 1;
}

/* How far a finite shape reaches. For an infinite one, a length that takes in its bends and its
   distance from the origin. */
static double measure(const WallExam *subject) {
    const double far = 1e12;
    double reach = 0;
    for (int i = 0; i < 32; i++) {
        reach = fmax(reach, scree_norm(shape_nearest(subject, draw_vector(subject->exam, far))));
    }
    ScreeVec foot = shape_nearest(subject, scree_vec(0, 0, 0));
    double size =
        reach < 1e-3 * far ? reach : fmax(scree_norm(foot), bending_length(subject, foot));
    return size > 0 && isfinite(size) ? size : 1;
}

/* A sphere that flies from `point` to where `nearest` says the wall is. */
static void scene_at(const WallExam *subject, ScreeVec point, ScreeVec target) {
    ScreeVec velocity = scree_is_finite(target) ? scree_sub(target, point) : scree_scale(point, -1);
    exam_scene(subject->exam,
               "walls: [*plugin]\nduration: 2\nparticles: [{type: list, rows: [{mass: 1, "
               "radius: %.17g, position: " VECTOR_FORMAT ", velocity: " VECTOR_FORMAT "}]}]\n",
               1e-3 * subject->size, COMPONENTS(point), COMPONENTS(velocity));
}

static bool check_claims(const WallExam *subject, ScreeVec point, ScreeVec nearest) {
    Exam *exam = subject->exam;
    const ScreeShape *shape = &subject->shape;
    if (scree_norm(nearest) > shape->bound + 1e-9 * subject->size) {
        return breach(exam, "`describe` gives the bound %g, but the shape reaches %g", shape->bound,
                      scree_norm(nearest));
    }
    ScreeVec turned = scree_rotate(point, shape->axis, scree_uniform(&exam->random, 0, 6));
    double change =
        scree_distance(turned, shape_nearest(subject, turned)) - scree_distance(point, nearest);
    return !shape->symmetric || fabs(change) <= 1e-7 * subject->size ||
           breach(exam, "`describe` calls the shape symmetric, but turning it moves it by %g",
                  fabs(change));
}

typedef struct {
    const WallExam *subject;
    ScreeVec point;
    double reach, least, slip;
    uint64_t digest; /* of the points within reach, in their order */
} Nearby;

static void take_nearby(void *context, ScreeVec point) {
    Nearby *nearby = context;
    double slip = scree_distance(point, shape_nearest(nearby->subject, point));
    nearby->least = fmin(nearby->least, scree_distance(point, nearby->point));
    nearby->slip = slip <= nearby->slip ? nearby->slip : slip;
    for (int axis = 0; axis < 3 && scree_distance(point, nearby->point) < nearby->reach; axis++) {
        uint64_t bits = 0;
        memcpy(&bits, &(double){scree_component(point, axis)}, sizeof bits);
        nearby->digest = scree_random(nearby->digest, bits).state;
    }
}

/* They are listed from a little way off, as a skin does it. */
static bool check_parts(const WallExam *subject, Nearby wanted) {
    enum { ROOM = 64 };
    uint32_t parts[ROOM];
    Nearby found = {subject, wanted.point, wanted.reach, INFINITY, 0, 0};
    ScreeVec from = scree_add(wanted.point, scree_vec(0.1 * wanted.reach, 0, 0));
    exam_calls(subject->exam, "list_parts");
    size_t count = subject->wall->list_parts(subject->self, from, 1.11 * wanted.reach, parts, ROOM);
    for (size_t i = 0; count <= ROOM && i < count; i++) {
        exam_calls(subject->exam, "nearest_on");
        take_nearby(&found, subject->wall->nearest_on(subject->self, parts[i], wanted.point));
    }
    return count > ROOM || found.digest == wanted.digest ||
           breach(subject->exam,
                  "`list_parts` and `nearest_on` do not give the points of `nearby` in its order, "
                  "for [%g, %g, %g]",
                  COMPONENTS(wanted.point));
}

static bool check_nearby(const WallExam *subject, ScreeVec point, double distance, double slack) {
    Nearby nearby = {subject, point, 1.1 * distance + slack, INFINITY, 0, 0};
    exam_calls(subject->exam, "nearby");
    subject->wall->nearby(subject->self, point, nearby.reach, take_nearby, &nearby);
    if (subject->wall->list_parts && subject->wall->nearest_on && !check_parts(subject, nearby)) {
        return false;
    }
    return (nearby.slip <= slack && fabs(nearby.least - distance) <= slack) ||
           breach(
               subject->exam,
               "`nearby` gives a point off the shape, or leaves out the nearest, for [%g, %g, %g]",
               COMPONENTS(point));
}

static void take_term(void *context, ScreeVec point, int weight, uint32_t sheet) {
    (void)weight, (void)sheet;
    take_nearby(context, point);
}

static bool check_contacts(const WallExam *subject, ScreeVec point, double distance, double slack) {
    Nearby found = {subject, point, 1.1 * distance + slack, INFINITY, 0, 0};
    ScreeProximity ball = {sizeof ball, point, found.reach, NULL, 0, take_term, &found};
    exam_calls(subject->exam, "contacts");
    subject->wall->contacts(subject->self, &ball);
    /* A mesh closes cracks of about a millionth of its size. */
    return (found.slip <= 100 * slack && fabs(found.least - distance) <= 100 * slack) ||
           breach(subject->exam,
                  "`contacts` gives a point off the shape, or leaves out the nearest, for [%g, %g, "
                  "%g]",
                  COMPONENTS(point));
}

static bool check_nearest(const WallExam *subject, ScreeVec point, ScreeVec *known, size_t count) {
    Exam *exam = subject->exam;
    double slack = 1e-7 * subject->size;
    scene_at(subject, point, scree_vec(0, 0, 0));
    ScreeVec nearest = shape_nearest(subject, point);
    scene_at(subject, point, nearest);
    if (!scree_is_finite(nearest)) {
        return breach(exam, "`nearest` is NaN or infinite for the point [%g, %g, %g]",
                      COMPONENTS(point));
    }
    double slip = scree_distance(nearest, shape_nearest(subject, nearest));
    if (!(slip <= slack)) {
        return breach(exam, "`nearest` gives a point that is itself %g from the shape", slip);
    }
    for (size_t i = 0; i < count && i < KNOWN_POINTS; i++) {
        if (scree_distance(point, known[i]) < scree_distance(point, nearest) - slack) {
            return breach(exam,
                          "`nearest` is not the nearest: from [%g, %g, %g] it gives [%g, %g, %g], "
                          "but the shape also holds [%g, %g, %g]",
                          COMPONENTS(point), COMPONENTS(nearest), COMPONENTS(known[i]));
        }
    }
    known[count % KNOWN_POINTS] = nearest;
    if (!same_vector_bits(nearest, shape_nearest(subject, point))) {
        return breach(exam, "`nearest` gives other bits on replay");
    }
    return (!subject->wall->nearby ||
            check_nearby(subject, point, scree_distance(point, nearest), slack)) &&
           (!subject->wall->contacts ||
            check_contacts(subject, point, scree_distance(point, nearest), slack)) &&
           check_claims(subject, point, nearest);
}

static ScreePose pose_at(const WallExam *subject, const ScreeMotion *motion, double time) {
    ScreePose pose = {.size = sizeof pose};
    exam_calls(subject->exam, "move");
    subject->wall->move(subject->self, motion, subject->shape.axis, time, &pose);
    return pose;
}

static bool check_move(const WallExam *subject) {
    Exam *exam = subject->exam;
    ScreeMotion motion = {.size = sizeof motion, .velocity = draw_vector(exam, subject->size)};
    motion.amplitude = subject->size * draw_scale(exam, 0.01, 1);
    motion.angular_frequency = draw_scale(exam, 0.1, 10);
    motion.phase = scree_uniform(&exam->random, 0, 6);
    motion.spin = scree_uniform(&exam->random, -3, 3);
    motion.ramp = draw_chance(exam, 0.5) ? 1 : 0;
    double time = scree_uniform(&exam->random, 0.01, 0.99) + draw_chance(exam, 0.5);
    exam_scene(exam,
               "duration: %.17g\nwalls: [{<<: *plugin, motion: {velocity: " VECTOR_FORMAT
               ", spin: %.17g, ramp: %g, oscillation: {amplitude: %.17g, angular_frequency: "
               "%.17g, phase: %.17g}}}]\n",
               time, COMPONENTS(motion.velocity), motion.spin, motion.ramp, motion.amplitude,
               motion.angular_frequency, motion.phase);

    const double step = 1e-6;
    ScreePose pose = pose_at(subject, &motion, time);
    ScreePose before = pose_at(subject, &motion, time - step);
    ScreePose after = pose_at(subject, &motion, time + step);
    ScreeVec velocity = scree_scale(scree_sub(after.offset, before.offset), 0.5 / step);
    double spin = (after.angle - before.angle) * 0.5 / step;
    if (!(scree_distance(velocity, pose.velocity) <=
          1e-5 * (subject->size + scree_norm(velocity)))) {
        return breach(exam,
                      "`move` gives the velocity [%g, %g, %g], but its offset changes at [%g, %g, "
                      "%g]",
                      COMPONENTS(pose.velocity), COMPONENTS(velocity));
    }
    if (!(fabs(spin - pose.spin) <= 1e-5 * (1 + fabs(spin)))) {
        return breach(exam, "`move` gives the spin %g, but its angle changes at %g", pose.spin,
                      spin);
    }
    ScreePose again = pose_at(subject, &motion, time);
    return (same_vector_bits(pose.offset, again.offset) && same_bits(pose.angle, again.angle)) ||
           breach(exam, "`move` gives other bits on replay");
}

static void check_triangle(void *context, ScreeVec a, ScreeVec b, ScreeVec c) {
    if (!scree_is_finite(a) || !scree_is_finite(b) || !scree_is_finite(c)) {
        breach(context, "`tessellate` gives a corner that is NaN or infinite");
    }
}

bool examine_shape(WallExam *subject) {
    Exam *exam = subject->exam;
    const ScreeWall *wall = subject->wall = &exam->instance->wall;
    ScreeShape *shape = &subject->shape;
    subject->self = exam->instance->self;
    *shape = (ScreeShape){.size = sizeof *shape, .axis = {0, 0, 1}, .bound = INFINITY};
    if (wall->describe) {
        exam_calls(exam, "describe");
        wall->describe(subject->self, shape);
    }
    if (!(fabs(scree_norm(shape->axis) - 1) <= 1e-12) || !(shape->bound >= 0)) {
        return breach(exam, "`describe` must give an axis of length 1 and a bound of at least 0");
    }
    subject->size = measure(subject);

    /* Formulas tend to divide by zero at the origin and on the axis. */
    ScreeVec special[] = {{0, 0, 0}, scree_scale(shape->axis, subject->size)};
    ScreeVec known[KNOWN_POINTS] = {0};
    for (size_t i = 0; i < (size_t)exam->options->trials + COUNT_OF(special); i++) {
        size_t first_special = (size_t)exam->options->trials;
        ScreeVec point = i < first_special ? shape_draw_point(subject) : special[i - first_special];
        if (!check_nearest(subject, point, known, i) || (wall->move && !check_move(subject))) {
            return false;
        }
    }
    if (wall->tessellate) {
        exam_scene(exam, WALL_SCENE);
        exam_calls(exam, "tessellate");
        wall->tessellate(subject->self, 2 * subject->size, check_triangle, exam);
    }
    return exam->record->error.status == STATUS_DONE;
}
