/* Flights at a wall. The judge of `predict` and `resolve` is the distance that `nearest` gives. */
#include "conformance/shape.h"

enum { PATH_SAMPLES = 100 };

/* In radii. */
static const double SLACK = 1e-6;

/* From the wall to the sphere's centre. */
static ScreeVec away_at(const WallExam *subject, const ScreeFlight *flight, double time) {
    double angle = flight->angle + flight->spin * time;
    ScreeVec local = scree_rotate(scree_flight_position(flight, time), flight->axis, -angle);
    return scree_rotate(scree_sub(local, shape_nearest(subject, local)), flight->axis, angle);
}

/* In radii; negative in an overlap. */
static double gap_at(const WallExam *subject, const ScreeFlight *flight, double time) {
    return scree_norm(away_at(subject, flight, time)) / flight->radius - 1;
}

/* The same flight, with its clock started at `time`. */
static ScreeFlight later(ScreeFlight flight, double time) {
    flight.position = scree_flight_position(&flight, time);
    flight.velocity = scree_add_scaled(flight.velocity, flight.acceleration, time);
    flight.angle += flight.spin * time;
    return flight;
}

static double predict(const WallExam *subject, ScreeFlight flight, double horizon) {
    flight.horizon = horizon;
    exam_calls(subject->exam, subject->wall->predict ? "predict" : "nearest");
    return subject->wall->predict ? subject->wall->predict(subject->self, &flight)
                                  : scree_march(subject->wall->nearest, subject->self, &flight);
}

static ScreeTouch resolve(const WallExam *subject, const ScreeFlight *flight) {
    ScreeTouch touch = {.size = sizeof touch};
    exam_calls(subject->exam, subject->wall->resolve ? "resolve" : "nearest");
    if (subject->wall->resolve) {
        subject->wall->resolve(subject->self, flight, &touch);
    } else {
        scree_resolve(subject->wall->nearest, subject->self, flight, &touch);
    }
    return touch;
}

/* Aimed at a point of the shape, or just past it. False if it starts too near. */
static bool draw_flight(const WallExam *subject, ScreeFlight *flight) {
    Exam *exam = subject->exam;
    *flight = (ScreeFlight){.size = sizeof *flight, .axis = subject->shape.axis};
    double radius = flight->radius = subject->size * draw_scale(exam, 0.01, 0.5);
    ScreeVec target = shape_nearest(subject, shape_draw_point(subject));
    flight->position = scree_add(target, draw_vector(exam, radius * draw_scale(exam, 1.2, 10)));
    target = scree_add(target, draw_vector(exam, radius * scree_uniform(&exam->random, 0, 1.5)));
    double time = draw_scale(exam, 0.01, 10);
    flight->velocity = scree_scale(scree_sub(target, flight->position), 1 / time);
    flight->horizon = 3 * time;
    if (draw_chance(exam, 0.5)) {
        flight->acceleration =
            draw_vector(exam, scree_norm(flight->velocity) / time * draw_scale(exam, 0.01, 5));
    }
    if (draw_chance(exam, 0.4)) {
        flight->spin = scree_uniform(&exam->random, -1, 1) / time;
        flight->turned = !subject->shape.symmetric;
    }
    exam_scene(exam,
               "walls: [{<<: *plugin, motion: {spin: %.17g}}]\nduration: %.17g\n"
               "fields: [{type: uniform, acceleration: " VECTOR_FORMAT "}]\n"
               "particles: [{type: list, rows: [{mass: 1, radius: %.17g, position: " VECTOR_FORMAT
               ", velocity: " VECTOR_FORMAT "}]}]\n",
               flight->spin, flight->horizon, COMPONENTS(flight->acceleration), radius,
               COMPONENTS(flight->position), COMPONENTS(flight->velocity));
    return gap_at(subject, flight, 0) > 0.01;
}

static bool check_contact(const WallExam *subject, const ScreeFlight *flight, double time) {
    Exam *exam = subject->exam;
    double gap = gap_at(subject, flight, time);
    if (!(fabs(gap) <= SLACK)) {
        return breach(exam, "a predicted contact does not touch: the gap there is %g radii", gap);
    }
    ScreeFlight touching = later(*flight, time);
    double speed =
        scree_norm(touching.velocity) + fabs(flight->spin) * scree_norm(touching.position);
    double moment = 1e-5 * flight->radius / speed;
    if (gap_at(subject, flight, time + moment) > gap + 1e-7) {
        return breach(exam, "`predict` gives a contact at which the sphere is leaving the wall");
    }
    if (!same_bits(time, predict(subject, *flight, time + moment)) ||
        !same_bits(time, predict(subject, *flight, 7 * flight->horizon))) {
        return breach(exam, "the time that `predict` gives depends on the horizon");
    }
    return true;
}

static bool check_prediction(const WallExam *subject, const ScreeFlight *flight, double *time) {
    Exam *exam = subject->exam;
    *time = predict(subject, *flight, flight->horizon);
    if (!(*time >= 0)) {
        return breach(exam, "`predict` gives %s", isnan(*time) ? "NaN" : "a time in the past");
    }
    if (!same_bits(*time, predict(subject, *flight, flight->horizon))) {
        return breach(exam, "`predict` gives other bits on replay");
    }
    if (*time <= flight->horizon && !check_contact(subject, flight, *time)) {
        return false;
    }
    double free_time = fmin(*time, flight->horizon);
    for (int i = 1; i < PATH_SAMPLES; i++) {
        double gap = gap_at(subject, flight, free_time * i / PATH_SAMPLES);
        if (!(gap >= -SLACK)) {
            return breach(exam, "tunnelling: with no contact predicted, the gap becomes %g radii",
                          gap);
        }
    }
    return true;
}

/* A surface may slide in itself, as a belt does. What turning adds is fixed. */
static bool check_surface(const WallExam *subject, const ScreeFlight *flight,
                          const ScreeTouch *touch) {
    ScreeFlight still = *flight;
    still.spin = 0;
    ScreeVec own = resolve(subject, &still).surface_velocity;
    ScreeVec point = scree_add_scaled(flight->position, touch->normal, -touch->distance);
    ScreeVec wanted = scree_add_scaled(scree_across(own, touch->normal),
                                       scree_cross(flight->axis, point), flight->spin);
    double scale = fabs(flight->spin) * (subject->size + scree_norm(point)) + scree_norm(own);
    return scree_distance(touch->surface_velocity, wanted) <= 1e-6 * scale ||
           breach(subject->exam,
                  "the surface velocity is [%g, %g, %g], but the wall's motion makes it [%g, %g, "
                  "%g]",
                  COMPONENTS(touch->surface_velocity), COMPONENTS(wanted));
}

static bool check_touch(const WallExam *subject, const ScreeFlight *flight, ScreeTouch *touch) {
    Exam *exam = subject->exam;
    *touch = resolve(subject, flight);
    ScreeVec away = away_at(subject, flight, 0);
    ScreeVec normal = scree_unit_or(away, away);
    if (!(fabs(scree_norm(touch->normal) - 1) <= 1e-12)) {
        return breach(exam, "the normal is not a unit vector: its length is %.15g",
                      scree_norm(touch->normal));
    }
    if (!(scree_distance(touch->normal, normal) <= 1e-4)) {
        return breach(exam,
                      "the normal is [%g, %g, %g], but from the nearest point to the centre is "
                      "[%g, %g, %g]",
                      COMPONENTS(touch->normal), COMPONENTS(normal));
    }
    if (!(fabs(touch->distance - scree_norm(away)) <= SLACK * flight->radius)) {
        return breach(exam, "`resolve` gives the distance %g, but `nearest` %g", touch->distance,
                      scree_norm(away));
    }
    ScreeTouch again = resolve(subject, flight);
    if (!same_vector_bits(touch->normal, again.normal)) {
        return breach(exam, "`resolve` gives other bits on replay");
    }
    return check_surface(subject, flight, touch);
}

/* Round-off leaves spheres a little inside walls, on their way in and on their way out. */
static bool check_aftermath(const WallExam *subject, ScreeFlight flight, const ScreeTouch *touch) {
    ScreeVec relative = scree_sub(flight.velocity, touch->surface_velocity);
    double closing = -scree_dot(relative, touch->normal);
    if (closing < 1e-3 * scree_norm(relative)) {
        return true;
    }
    flight.position = scree_add_scaled(flight.position, touch->normal, -1e-8 * flight.radius);
    if (gap_at(subject, &flight, 0) < -1e-9 && predict(subject, flight, flight.horizon) != 0) {
        return breach(subject->exam,
                      "tunnelling: a sphere that overlaps the wall and closes on it must collide "
                      "at time 0, but `predict` gives %g",
                      predict(subject, flight, flight.horizon));
    }
    double time = 0;
    flight.velocity = scree_add_scaled(flight.velocity, touch->normal, 2 * closing);
    return check_prediction(subject, &flight, &time);
}

static bool try_flight(const WallExam *subject, ScreeFlight flight, long *contacts) {
    double time = 0;
    if (!check_prediction(subject, &flight, &time)) {
        return false;
    }
    /* Once more from part of the way, where a turning wall's angle is no longer 0. */
    flight = later(flight, 0.5 * fmin(time, flight.horizon));
    if (!check_prediction(subject, &flight, &time)) {
        return false;
    }
    if (time > flight.horizon) {
        return true;
    }
    ++*contacts;
    flight = later(flight, time);
    ScreeTouch touch;
    return check_touch(subject, &flight, &touch) && check_aftermath(subject, flight, &touch);
}

bool examine_wall(Exam *exam) {
    WallExam subject = {.exam = exam};
    if (!examine_shape(&subject)) {
        return false;
    }
    long flights = 0;
    long contacts = 0;
    for (long draws = 0; flights < exam->options->trials; draws++) {
        ScreeFlight flight;
        if (draws > 1000 * (flights + 1)) {
            return breach(exam, "`nearest` leaves no room for a sphere; a wall has no thickness, "
                                "so give the nearest point of its surface");
        }
        if (draw_flight(&subject, &flight)) {
            flights++;
            if (!try_flight(&subject, flight, &contacts)) {
                return false;
            }
        }
    }
    return exam_passed(exam,
                       "%ld flights, %ld contacts: no tunnelling, true contacts, unit normals, "
                       "surface velocity, replay",
                       flights, contacts);
}
