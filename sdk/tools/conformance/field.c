/* A field, at random places and times. */
#include "conformance/exam.h"

#include <float.h>

static ScreeVec acceleration(Exam *exam, const ScreeParticle *particle, double time) {
    const ScreeField *field = &exam->instance->field;
    ScreeVec total = {0, 0, 0};
    if (field->acceleration) {
        exam_calls(exam, "acceleration");
        total = field->acceleration(exam->instance->self, particle->position, time);
    }
    if (field->acceleration_of) {
        exam_calls(exam, "acceleration_of");
        total = scree_add(total, field->acceleration_of(exam->instance->self, particle, time));
    }
    return total;
}

static double potential(Exam *exam, ScreeParticle particle, ScreeVec position, double time) {
    const ScreeField *field = &exam->instance->field;
    double total = 0;
    particle.position = position;
    if (field->potential) {
        exam_calls(exam, "potential");
        total = field->potential(exam->instance->self, position, time);
    }
    if (field->potential_of) {
        exam_calls(exam, "potential_of");
        total += field->potential_of(exam->instance->self, &particle, time);
    }
    return total;
}

static bool has_potential(const ScreeField *field) {
    return field->potential || field->potential_of;
}

static ScreeParticle draw_particle(Exam *exam) {
    ScreeParticle particle = {.size = sizeof particle, .radius = 0.01, .mass = 1};
    particle.position = draw_vector(exam, draw_scale(exam, 1e-3, 1e3));
    if (exam->instance->field.acceleration_of) {
        particle.velocity =
            draw_vector(exam, draw_chance(exam, 0.1) ? 0 : draw_scale(exam, 1e-3, 1e3));
        particle.radius = draw_scale(exam, 1e-3, 1);
        particle.mass = draw_scale(exam, 1e-3, 1e3);
        particle.material = draw_material(exam);
    }
    particle.property_count = exam->instance->properties->names.count;
    particle.properties = exam_properties(exam);
    return particle;
}

/* Several spacings, since a wide one may straddle a kink and a narrow one drown in round-off. The
   particle is at rest, since no potential gives a force that goes with the velocity. */
static bool check_gradient(Exam *exam, ScreeParticle particle, double time) {
    particle.velocity = scree_vec(0, 0, 0);
    ScreeVec position = particle.position;
    ScreeVec pull = acceleration(exam, &particle, time);
    ScreeVec direction = draw_vector(exam, 1);
    double slope = 0;
    for (int digits = 4; digits <= 8; digits += 2) {
        double step = scree_norm(position) * pow(10, -digits);
        double ahead = potential(exam, particle, scree_add_scaled(position, direction, step), time);
        double behind =
            potential(exam, particle, scree_add_scaled(position, direction, -step), time);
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
    ScreeParticle particle = draw_particle(exam);
    double time = draw_chance(exam, 0.5) ? draw_scale(exam, 0.01, 10) : 0;
    exam_scene(
        exam,
        "fields: [*plugin]\nintegrator: {type: leapfrog, step: 0.001}\nduration: %g\n"
        "particles: [{type: list, rows: [{mass: %.17g, radius: %.17g, material: %s, "
        "velocity: " VECTOR_FORMAT ", position: " VECTOR_FORMAT "}]}]\noutputs: [{type: log}]\n",
        time + 1, particle.mass, particle.radius, particle.material ? particle.material : "none",
        COMPONENTS(particle.velocity), COMPONENTS(particle.position));
    ScreeVec pull = acceleration(exam, &particle, time);
    if (!scree_is_finite(pull)) {
        return breach(exam, "`acceleration` is NaN or infinite at time %g", time);
    }
    if (!same_vector_bits(pull, acceleration(exam, &particle, time))) {
        return breach(exam, "`acceleration` gives other bits on replay");
    }
    if (field->uniform && (field->acceleration_of ||
                           scree_distance(pull, acceleration(exam, &(ScreeParticle){0}, 0)) != 0)) {
        return breach(exam, "its table says .uniform, but the acceleration varies");
    }
    return !has_potential(field) || check_gradient(exam, particle, time);
}

bool examine_field(Exam *exam) {
    for (int64_t i = 0; i < exam->options->trials; i++) {
        if (!try_place(exam)) {
            return false;
        }
    }
    return exam_passed(exam, "%ld places: finite, %sreplay", (long)exam->options->trials,
                       has_potential(&exam->instance->field) ? "the gradient of its potential, "
                                                             : "");
}
