/* An integrator carries one particle round a circular orbit, and through a uniform field. */
#include "conformance/exam.h"

typedef struct {
    ScreeStepper stepper; /* first, so that the services find the rest */
    ScreeVec position, velocity;
    ScreeVec gravity; /* uniform */
    double gm;        /* of a point mass at the origin */
    double drifted;   /* in this step */
    int calls;
    bool backward;
} Course;

/* Below this, an error is round-off. */
static const double EXACT = 1e-11;

static ScreeVec pull(const Course *course) {
    double distance = scree_norm(course->position);
    return scree_add_scaled(course->gravity, course->position,
                            course->gm > 0 ? -course->gm / (distance * distance * distance) : 0);
}

static void kick(ScreeStepper *stepper, double time) {
    Course *course = (Course *)stepper;
    course->velocity = scree_add_scaled(course->velocity, pull(course), time);
    course->calls++;
}

static void kick_with(ScreeStepper *stepper, double time, ScreeKick rule, const void *context) {
    Course *course = (Course *)stepper;
    (void)time;
    course->velocity = rule(context, course->position, course->velocity, pull(course));
    course->calls++;
}

static void drift(ScreeStepper *stepper, double time, bool falling) {
    Course *course = (Course *)stepper;
    ScreeVec gain = scree_scale(course->gravity, falling ? time : 0);
    course->position =
        scree_add_scaled(course->position, scree_add_scaled(course->velocity, gain, 0.5), time);
    course->velocity = scree_add(course->velocity, gain);
    course->drifted += time;
    course->backward = course->backward || !(time >= 0);
    course->calls++;
}

/* The true state after a time of 1. */
static Course solution(Course course) {
    if (course.gm == 0) {
        drift(&course.stepper, 1, true);
        return course;
    }
    ScreeVec axis = scree_cross(course.position, course.velocity);
    double angle = scree_norm(course.velocity) / scree_norm(course.position);
    course.position = scree_rotate(course.position, scree_unit_or(axis, axis), angle);
    course.velocity = scree_rotate(course.velocity, scree_unit_or(axis, axis), angle);
    return course;
}

static Course draw_course(Exam *exam, bool orbit) {
    Course course = {.stepper = {sizeof(ScreeStepper), kick, kick_with, drift}};
    course.position = draw_vector(exam, 1);
    course.velocity = draw_vector(exam, 1);
    char field[160];
    if (orbit) {
        double speed = scree_uniform(&exam->random, 1, 2);
        ScreeVec along = scree_across(course.velocity, course.position);
        course.velocity = scree_scale(scree_unit_or(along, along), speed);
        course.gm = speed * speed;
        snprintf(field, sizeof field, "point-mass, gm: %.17g", course.gm);
    } else {
        course.gravity = draw_vector(exam, 1);
        snprintf(field, sizeof field, "uniform, acceleration: " VECTOR_FORMAT,
                 COMPONENTS(course.gravity));
    }
    exam_scene(exam,
               INTEGRATOR_SCENE "fields: [{type: %s}]\nparticles: [{type: list, rows: [{mass: 1, "
                                "radius: 0.01, position: " VECTOR_FORMAT
                                ", velocity: " VECTOR_FORMAT "}]}]\n",
               field, COMPONENTS(course.position), COMPONENTS(course.velocity));
    return course;
}

static bool step_through(Exam *exam, Instance *instance, const ScreePlan *plan, int steps,
                         Course *course) {
    double step = 1.0 / steps;
    for (int i = 0; i < steps; i++) {
        course->drifted = 0;
        course->calls = 0;
        exam_calls(exam, "advance");
        instance->integrator.advance(instance->self, &course->stepper, step);
        if (course->backward) {
            return breach(exam, "a drift is negative or NaN; collisions cannot run backward");
        }
        if (fabs(course->drifted - step) > 1e-12 * step) {
            return breach(exam, "the drifts of a step of %g add up to %g", step, course->drifted);
        }
        if (isinf(plan->step) && course->calls != 1) {
            return breach(exam, "`plan` leaves the step infinite, so a step must be one drift");
        }
    }
    return true;
}

typedef enum { FLOWN, REFUSED, BREACHED } Flight;

/* Each flight has a fresh instance, since an integrator may keep state. */
static Flight fly(Exam *exam, int steps, Course *course) {
    Error refusal = {0};
    Setup *setup = exam_load(exam, &refusal);
    if (!setup) {
        breach(exam, "%s", refusal.message);
        return BREACHED;
    }
    Instance *instance = exam_instance(exam, setup);
    ScreePlan plan = {.size = sizeof plan,
                      .varying_field = course->gm > 0 ? "point-mass" : NULL,
                      .chord_step = INFINITY};
    Flight flight = BREACHED;
    exam_calls(exam, "plan");
    if (!instance->integrator.plan(instance->self, &plan)) {
        flight = REFUSED;
    } else if (!(plan.step > 0)) {
        breach(exam, "`plan` sets the step to %g", plan.step);
    } else if (step_through(exam, instance, &plan, steps, course)) {
        flight = FLOWN;
    }
    if (flight == REFUSED && refusal.status == STATUS_DONE) {
        breach(exam, "`plan` refuses without giving the host a cause");
        flight = BREACHED;
    }
    setup_free(setup);
    return flight;
}

static double miss(const Course *course, const Course *truth) {
    return scree_distance(course->position, truth->position) +
           scree_distance(course->velocity, truth->velocity);
}

/* Lowers `least` to the order that this course shows, unless the integrator is exact on it. */
static Flight try_course(Exam *exam, Course start, double *least) {
    int stated = exam->instance->integrator.order;
    int steps = stated > 4 ? 8 : 64;
    Course truth = solution(start);
    Course coarse = start;
    Course again = start;
    Course fine = start;
    Flight flight = fly(exam, steps, &coarse);
    if (flight != FLOWN) {
        return flight;
    }
    if (fly(exam, 2 * steps, &fine) != FLOWN || fly(exam, steps, &again) != FLOWN) {
        breach(exam, "`plan` accepts a stage once, and refuses it the next time");
        return BREACHED;
    }
    double order = log2(miss(&coarse, &truth) / miss(&fine, &truth));
    if (!isfinite(miss(&coarse, &truth))) {
        breach(exam, "a step gives NaN or infinity");
    } else if (miss(&coarse, &again) != 0) {
        breach(exam, "`advance` gives other bits on replay");
    } else if (miss(&fine, &truth) <= EXACT) {
        return FLOWN;
    } else if (stated <= 0) {
        breach(exam, "its stated order is 0, for exact, but it is off by %g", miss(&fine, &truth));
    } else if (!(order > stated - 0.25)) {
        breach(exam,
               "its stated order is %d, but it shows order %.2f: halving the step from %g takes "
               "the error from %.3g to %.3g",
               stated, order, 1.0 / steps, miss(&coarse, &truth), miss(&fine, &truth));
    } else {
        *least = fmin(*least, order);
        return FLOWN;
    }
    return BREACHED;
}

bool examine_integrator(Exam *exam) {
    double least = INFINITY;
    long flown = 0;
    for (int64_t i = 0; i < 2 + exam->options->trials / 250; i++) {
        Flight flight = try_course(exam, draw_course(exam, i % 2), &least);
        if (flight == BREACHED) {
            return false;
        }
        flown += flight == FLOWN;
    }
    if (flown == 0) {
        return breach(exam, "`plan` refuses both a uniform field and a point mass");
    }
    return isinf(least)
               ? exam_passed(exam, "%ld paths: exact, whole steps, replay", flown)
               : exam_passed(exam, "%ld paths: order %.2f, whole steps, replay", flown, least);
}
