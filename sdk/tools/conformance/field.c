/* A field, at random places and times. */
#include "conformance/exam.h"

#include "gravity/long_range.h"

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

enum { BODIES = 1200 };

static void pull_swarm(Exam *exam, Mass *swarm, size_t count, VectorWidth width) {
    Ranks alone = {.count = 1};
    LongRange *job = long_range_new(&alone, width);
    for (size_t i = 0; i < count; i++) {
        swarm[i] = (Mass){.body = swarm[i].body, .id = (int64_t)i};
    }
    exam_calls(exam, "pull");
    long_range_add(job, exam->instance, &(Masses){swarm, count, count}, true);
    long_range_free(job);
}

/* On the first of two unit masses, from the second at `distance` along x. */
static ScreeVec pull_pair(Exam *exam, Mass *swarm, double distance, double *depth) {
    swarm[0].body = (ScreeMass){{0, 0, 0}, 1};
    swarm[1].body = (ScreeMass){{distance, 0, 0}, 1};
    pull_swarm(exam, swarm, 2, VECTOR_PORTABLE);
    *depth = swarm->potential;
    return swarm->acceleration;
}

static bool try_pair(Exam *exam, Mass *swarm) {
    double distance = draw_scale(exam, 1e-2, 1e2);
    double depths[3];
    pull_pair(exam, swarm, distance * (1 - 1e-6), &depths[0]);
    pull_pair(exam, swarm, distance * (1 + 1e-6), &depths[1]);
    double pull = pull_pair(exam, swarm, distance, &depths[2]).x;
    double slope = (depths[1] - depths[0]) / (2e-6 * distance);
    if (!(fabs(slope - pull) <= 1e-5 * fabs(pull) + 1e-8 * fabs(depths[2]) / distance + 1e-200)) {
        return breach(exam,
                      "two unit masses %g apart pull with %g, but the potential's slope is %g",
                      distance, pull, slope);
    }
    return true;
}

/* The tree's answer against the sum over bodies alone, and against itself at another width. */
static bool try_swarm(Exam *exam, Mass *swarm) {
    double size = draw_scale(exam, 0.1, 10);
    ScreeMass bodies[BODIES];
    for (size_t i = 0; i < BODIES; i++) {
        bodies[i].position = draw_vector(exam, size * draw_scale(exam, 0.1, 1));
        bodies[i].mass = draw_scale(exam, 0.1, 10);
        swarm[i].body = bodies[i];
    }
    ScreeVec found[BODIES];
    ScreeVec exact[BODIES / 8];
    pull_swarm(exam, swarm, BODIES, widest_vector());
    for (size_t i = 0; i < BODIES; i++) {
        found[i] = swarm[i].acceleration;
    }
    pull_swarm(exam, swarm, BODIES, VECTOR_PORTABLE);
    for (size_t i = 0; i < BODIES; i++) {
        if (!same_vector_bits(found[i], swarm[i].acceleration)) {
            return breach(exam, "`pull` gives other bits at another vector width, or on replay");
        }
    }
    ScreeGroup all = {.size = sizeof all,
                      .count = COUNT_OF(exact),
                      .body_count = BODIES,
                      .bodies = bodies,
                      .accelerations = exact,
                      .extent = 4 * size,
                      .mass = 2 * BODIES,
                      .vector_bits = 128};
    exam->instance->field.pull(exam->instance->self, &all);
    double squares = 0;
    for (size_t i = 0; i < all.count; i++) {
        squares += pow(scree_distance(found[i], exact[i]) / (scree_norm(exact[i]) + DBL_MIN), 2);
    }
    double error = sqrt(squares / (double)all.count);
    double tolerance = field_traits(exam->instance).tolerance;
    return error <= tolerance + 1e-12 ||
           breach(
               exam,
               "in a swarm of radius %g the rms error is %g, beyond its tolerance of %g: its cells "
               "do not pull as their bodies would, or it describes too low a strength",
               size, error, tolerance);
}

static bool examine_long_range(Exam *exam) {
    Mass *swarm = allocate(BODIES, sizeof *swarm);
    exam_scene(exam, "fields: [*plugin]\nintegrator: {type: leapfrog, step: 0.001}\nduration: 1\n"
                     "particles: [{type: ball, count: 1000, radius: 0.01, gap: 4, mass: 1}]\n"
                     "outputs: [{type: log}]\n");
    bool good = true;
    for (int64_t i = 0; good && i < exam->options->trials; i++) {
        good = try_pair(exam, swarm) && (i % 1000 > 0 || try_swarm(exam, swarm));
    }
    free(swarm);
    return good &&
           exam_passed(exam,
                       "%ld pairs: the gradient of its potential; swarms: its tolerance, replay",
                       (long)exam->options->trials);
}

bool examine_field(Exam *exam) {
    if (exam->instance->field.pull) {
        return examine_long_range(exam);
    }
    for (int64_t i = 0; i < exam->options->trials; i++) {
        if (!try_place(exam)) {
            return false;
        }
    }
    return exam_passed(exam, "%ld places: finite, %sreplay", (long)exam->options->trials,
                       has_potential(&exam->instance->field) ? "the gradient of its potential, "
                                                             : "");
}
