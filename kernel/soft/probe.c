#include "soft/probe.h"

typedef enum { PUSH, SLIDE, ROLL, TWIST, MODES } Mode;

/* The force with which a new contact resists a motion; for a turn, on the reduced radius. */
static double resistance(ScreeBatch *batch, const Instance *law, const Probe *probe, Mode mode,
                         double speed, double elapsed) {
    double spin = speed / probe->radius;
    ScreePress press = {.normal = {0, 0, 1},
                        .depth = probe->depth,
                        .velocity = {mode == SLIDE ? -speed : 0, 0, mode == PUSH ? -speed : 0},
                        .spin = {mode == ROLL ? -spin : 0, 0, mode == TWIST ? -spin : 0},
                        .radius = probe->radius,
                        .mass = probe->mass,
                        .elapsed = elapsed};
    ScreeLoad load = law_try(law, batch, press);
    const double answers[] = {load.force.z, load.force.x, load.torque.x / probe->radius,
                              load.torque.z / probe->radius};
    return answers[mode];
}

/* From a difference, so that plain Coulomb friction counts as no dashpot. */
static double slope(ScreeBatch *batch, const Instance *law, const Probe *probe, Mode mode,
                    double speed, double elapsed) {
    return fabs(resistance(batch, law, probe, mode, 2 * speed, elapsed) -
                resistance(batch, law, probe, mode, speed, elapsed)) /
           speed;
}

Rates probe_rates(ScreeBatch *batch, const Instance *law, Probe probe) {
    /* Acceleration of the contact, per force and reduced mass, for solid spheres. */
    static const double MOBILITY[MODES] = {1, 3.5, 2.5, 2.5};
    double least_depth = probe.depth;
    double energy = 0.5 * probe.mass * probe.speed * probe.speed;
    double force = 0;
    for (probe.depth = 1e-7 * probe.deepest;;) {
        force = resistance(batch, law, &probe, PUSH, 0, 0);
        energy -= force * probe.depth / 3;
        if (!(energy > 0 || probe.depth < least_depth) || probe.depth >= probe.deepest) {
            break;
        }
        probe.depth *= 1.5;
    }
    probe.depth *= 1.01;
    double stiffness = fabs(resistance(batch, law, &probe, PUSH, 0, 0) - force) * 101 / probe.depth;
    double frequency = sqrt(stiffness / probe.mass);
    double speed = 1e-6 * probe.depth * frequency;
    Rates rates = {frequency, 0};
    for (Mode mode = PUSH; mode < MODES && speed > 0; mode++) {
        double dashpot = slope(batch, law, &probe, mode, speed, 0);
        double both = slope(batch, law, &probe, mode, speed, 1 / frequency);
        double spring = greater((both - dashpot) * frequency, 0);
        rates.spring = greater(rates.spring, sqrt(MOBILITY[mode] * spring / probe.mass));
        rates.dashpot = greater(rates.dashpot, MOBILITY[mode] * dashpot / probe.mass);
    }
    return rates;
}

/* One that sticks counts until it first turns back. */
double probe_duration(ScreeBatch *batch, const Instance *law, Probe probe) {
    enum { MOST_STEPS = 100000 };
    Rates rates = probe_rates(batch, law, probe);
    double step = 0.01 / greater(rates.spring, rates.dashpot);
    double speed =
        greater(probe.speed, greater(probe.depth, 1e-7 * probe.deepest) * rates.spring / 2);
    bool has_turned = false;
    int steps = 1;
    for (probe.depth = speed * step;
         probe.depth > 0 && steps < MOST_STEPS && !(has_turned && speed > 0); steps++) {
        speed -= resistance(batch, law, &probe, PUSH, speed, 0) / probe.mass * step;
        probe.depth += speed * step;
        has_turned |= speed < 0;
    }
    return steps * step;
}

bool law_rubs(ScreeBatch *batch, const Instance *law, double radius) {
    Probe probe = {.radius = radius, .mass = 1, .depth = DEEP_OVERLAP * radius};
    return resistance(batch, law, &probe, SLIDE, radius, 1) != 0;
}

double soft_crowding(const Soft *soft) {
    const World *world = soft->world;
    double *sums = allocate(world->count, sizeof *sums);
    for (const Couple *pair = soft->pairs; pair < soft->pairs + soft->pair_count; pair++) {
        const Ball *a = &soft->balls[pair->a];
        const Ball *b = &soft->balls[pair->b];
        ScreeVec offset = space_shortest(&world->space, scree_sub(b->centre, a->centre));
        double reach = a->radius + b->radius;
        double mobilities[] = {soft->paces[pair->a].inverse_mass,
                               soft->paces[pair->b].inverse_mass};
        if (reach > 0 && scree_dot(offset, offset) < reach * reach &&
            mobilities[0] + mobilities[1] > 0) {
            double mass = 1 / (mobilities[0] + mobilities[1]);
            sums[pair->a] += mass * mobilities[0];
            sums[pair->b] += mass * mobilities[1];
        }
    }
    double most = 0;
    for (uint32_t index = 0; index < world->count; index++) {
        most = is_owned(&world->bodies[index]) ? greater(most, sums[index]) : most;
    }
    free(sums);
    return most;
}
