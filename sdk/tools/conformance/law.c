/* Random encounters for a contact law, each from first touch to parting. */
#include "conformance/exam.h"
#include "soft/soft.h"

#include <string.h>

enum { STEPS = 256 };

/* What a law must leave as it is, beyond the history that it has asked for. */
static const double UNTOUCHED = 12345;

/* Each rate swings twice while the bodies press together and part again. */
typedef struct {
    ScreePress most;
    double duration, phase;
    ScreeVec axis; /* the second frame is turned by one radian about this */
} Encounter;

typedef struct {
    ScreeBatch batch;
    ScreeBatchColumn history[SCREE_MOST_HISTORY];
} Bench;

static Encounter draw_encounter(Exam *exam, const ScreeBlow *blow) {
    Encounter encounter = {.axis = draw_vector(exam, 1)};
    ScreePress *most = &encounter.most;
    most->normal = draw_vector(exam, 1);
    most->radius = blow->radius * draw_scale(exam, 0.1, 1);
    most->mass = blow->mass * draw_scale(exam, 1e-3, 1);
    most->depth = most->radius * draw_scale(exam, 1e-4, 0.1);
    encounter.duration = most->depth / blow->speed * draw_scale(exam, 1, 1e3);
    double speed = most->depth / encounter.duration * draw_scale(exam, 0.1, 10);
    /* Head-on without spin there is no slip, and so no tangent to divide by. */
    speed = draw_chance(exam, 0.1) ? 0 : speed;
    most->velocity = scree_across(draw_vector(exam, speed), most->normal);
    most->spin = draw_vector(exam, speed / most->radius);
    most->elapsed = encounter.duration / STEPS;
    encounter.phase = scree_uniform(&exam->random, 0, 6);
    return encounter;
}

static ScreePress press_at(const Encounter *encounter, int step) {
    ScreePress press = encounter->most;
    double angle = SCREE_PI * step / STEPS;
    double swing = sin(4 * angle + encounter->phase);
    press.depth *= sin(angle);
    press.velocity =
        scree_add_scaled(scree_scale(press.velocity, swing), press.normal,
                         -encounter->most.depth * cos(angle) * SCREE_PI / encounter->duration);
    press.spin = scree_scale(press.spin, swing);
    return press;
}

static ScreePress turned(ScreePress press, ScreeVec axis) {
    press.normal = scree_rotate(press.normal, axis, 1);
    press.velocity = scree_rotate(press.velocity, axis, 1);
    press.spin = scree_rotate(press.spin, axis, 1);
    return press;
}

static bool same_load(ScreeLoad a, ScreeLoad b) {
    return same_vector_bits(a.force, b.force) && same_vector_bits(a.torque, b.torque) &&
           same_bits(a.energy, b.energy);
}

static double size_of(ScreeVec force, ScreeVec torque, double radius) {
    return scree_norm(force) + scree_norm(torque) / radius;
}

/* A bench has the contact in lane 1 and in its last, and the turned one in the others. */
static ScreeLoad press_on(Exam *exam, Bench *bench, size_t lanes, ScreePress press, ScreeVec axis) {
    for (size_t lane = 0; lane < lanes; lane++) {
        bool is_plain = lane == 1 || lane == lanes - 1;
        scree_batch_set(&bench->batch, lane, is_plain ? press : turned(press, axis));
    }
    exam_calls(exam, "press");
    law_press(exam->instance, &bench->batch, lanes, 0, press.elapsed);
    return scree_batch_load(&bench->batch, 1);
}

static bool check_step(Exam *exam, Bench *benches, const Encounter *encounter, ScreePress press,
                       ScreeLoad *load, double *largest) {
    *load = press_on(exam, &benches[0], SCREE_LANES, press, encounter->axis);
    double size = size_of(load->force, load->torque, press.radius);
    if (!isfinite(size + load->energy)) {
        return breach(exam, "`press` gives NaN or infinity at the depth %g", press.depth);
    }
    size_t lanes = 2 * (size_t)SCREE_LANES;
    if (!same_load(*load, press_on(exam, &benches[1], lanes, press, encounter->axis)) ||
        !same_load(*load, scree_batch_load(&benches[1].batch, lanes - 1))) {
        return breach(exam, "`press` gives other bits in another place of a batch, or with other "
                            "vectors; is it pure, and built with -ffp-contract=off?");
    }
    ScreeLoad other = scree_batch_load(&benches[0].batch, 0);
    *largest = fmax(*largest, size);
    return size_of(scree_sub(other.force, scree_rotate(load->force, encounter->axis, 1)),
                   scree_sub(other.torque, scree_rotate(load->torque, encounter->axis, 1)),
                   press.radius) <= 1e-6 * *largest ||
           breach(exam, "the load depends on the frame: it does not turn with the contact");
}

static bool try_encounter(Exam *exam, Bench *benches, const Encounter *encounter, size_t history) {
    for (size_t i = 0; i < 2 * (size_t)SCREE_MOST_HISTORY * 2 * SCREE_LANES; i++) {
        size_t column = i / 2 % SCREE_MOST_HISTORY;
        benches[i % 2].history[column][i / 2 / SCREE_MOST_HISTORY] =
            column < history ? 0 : UNTOUCHED;
    }
    double gain = 0;
    double turnover = 0;
    double largest = 0;
    for (int step = 0; step < STEPS; step++) {
        ScreePress press = press_at(encounter, step);
        ScreeLoad load;
        if (!check_step(exam, benches, encounter, press, &load, &largest)) {
            return false;
        }
        double power = scree_dot(load.force, press.velocity) + scree_dot(load.torque, press.spin);
        gain += power;
        turnover += fabs(power);
    }
    for (size_t column = history; column < SCREE_MOST_HISTORY; column++) {
        if (benches[0].history[column][1] != UNTOUCHED) {
            return breach(exam, "`press` writes more history than the %zu that `needs` gives",
                          history);
        }
    }
    return gain <= 0.02 * turnover ||
           breach(exam, "energy from nowhere: an encounter gives back %.3g%% more than it took",
                  200 * gain / turnover);
}

bool examine_law(Exam *exam) {
    const Instance *law = exam->instance;
    const ScreeBlow blow = {sizeof blow, .radius = 0.01, .mass = 0.01,
                            .speed = 1,  .depth = 5e-4,  .smallest_radius = 0.01};
    exam_scene(exam, "collisions: *plugin\nparticles: [{type: lattice, cells: 2, radius: 0.01, "
                     "spacing: 0.03, mass: 0.01, temperature: 0.001}]\nduration: 0.1\n");
    if (law->collision.fit) {
        char note[256];
        exam_calls(exam, "fit");
        law->collision.fit(law->self, &blow, note, sizeof note);
    }
    exam_calls(exam, "needs");
    ScreeNeeds needs = law_needs(law, blow.radius);
    if (needs.history > SCREE_MOST_HISTORY || !(needs.reach >= 0)) {
        return breach(exam, "`needs` asks for more history than %d, or for no possible reach",
                      SCREE_MOST_HISTORY);
    }
    _Alignas(64) Bench benches[2] = {0};
    for (size_t i = 0; i < 2; i++) {
        benches[i].batch.size = sizeof(ScreeBatch);
        benches[i].batch.history = benches[i].history;
        benches[i].batch.bits = vector_bits(i ? widest_vector() : VECTOR_PORTABLE);
    }
    long count = (long)(exam->options->trials + 15) / 16;
    for (long i = 0; i < count; i++) {
        Encounter encounter = draw_encounter(exam, &blow);
        if (!try_encounter(exam, benches, &encounter, needs.history)) {
            return false;
        }
    }
    return exam_passed(
        exam, "%ld encounters: no energy gained, any frame, any vector width, history", count);
}
