/* A field, at random places and times. */
#include "conformance/exam.h"

#include <float.h>

static ScreeVec acceleration(Exam *exam, ScreeVec position, double time) {
    exam_calls(exam, "acceleration");
    return exam->instance->field.acceleration(exam->instance->self, position, time);
}

static double potential(Exam *exam, ScreeVec position, double time) {
    exam_calls(exam, "potential");
    return exam->instance->field.potential(exam->instance->self, position, time);
}

/* Several spacings, since a wide one may straddle a kink and a narrow one drown in round-off. */
static bool check_gradient(Exam *exam, ScreeVec position, double time, ScreeVec pull) {
    ScreeVec direction = draw_vector(exam, 1);
    double slope = 0;
    for (int digits = 4; digits <= 8; digits += 2) {
        double step = scree_norm(position) * pow(10, -digits);
        double ahead = potential(exam, scree_add_scaled(position, direction, step), time);
        double behind = potential(exam, scree_add_scaled(position, direction, -step), time);
        if (!isfinite(ahead - behind)) {
            return breach(exam, "`potential` is NaN or infinite");
        }
        slope = (ahead - behind) / (2 * step);
        double round_off = 8 * DBL_EPSILON * fabs(ahead) / step;
        if (fabs(slope + scree_dot(pull, direction)) <= 1e-5 * scree_norm(pull) + round_off) {
            return true;
        }
    }
    return breach(exam,
                  "the acceleration is not minus the gradient of the potential: along [%g, %g, %g] "
                  "they are %g and %g",
                  COMPONENTS(direction), scree_dot(pull, direction), slope);
}

static bool try_place(Exam *exam) {
    const ScreeField *field = &exam->instance->field;
    ScreeVec position = draw_vector(exam, draw_scale(exam, 1e-3, 1e3));
    double time = draw_chance(exam, 0.5) ? draw_scale(exam, 0.01, 10) : 0;
    exam_scene(exam,
               "fields: [*plugin]\nintegrator: {type: leapfrog, step: 0.001}\nduration: %g\n"
               "particles: [{type: list, rows: [{mass: 1, radius: 0.01, position: " VECTOR_FORMAT
               "}]}]\noutputs: [{type: log}]\n",
               time + 1, COMPONENTS(position));
    ScreeVec pull = acceleration(exam, position, time);
    if (!scree_is_finite(pull)) {
        return breach(exam, "`acceleration` is NaN or infinite at time %g", time);
    }
    if (!same_vector_bits(pull, acceleration(exam, position, time))) {
        return breach(exam, "`acceleration` gives other bits on replay");
    }
    if (field->uniform && scree_distance(pull, acceleration(exam, scree_vec(0, 0, 0), 0)) != 0) {
        return breach(exam, "its table says .uniform, but the acceleration varies");
    }
    return !field->potential || check_gradient(exam, position, time, pull);
}

bool examine_field(Exam *exam) {
    for (int64_t i = 0; i < exam->options->trials; i++) {
        if (!try_place(exam)) {
            return false;
        }
    }
    return exam_passed(exam, "%ld places: finite, %sreplay", (long)exam->options->trials,
                       exam->instance->field.potential ? "the gradient of its potential, " : "");
}
