/* A kick in a field that depends on the velocity is the implicit midpoint rule (Hairer, Lubich and
   Wanner, Geometric Numerical Integration, 2006). It is symmetric, so leapfrog stays of second
   order, and a force across the velocity does no work. */
#include "physics/fields.h"

#include "physics/materials.h"

/* A kick is halved until the rule's iteration converges quickly. So a stiff drag does not ring. */
enum { MOST_HALVINGS = 12 };
static const double SLOWEST_CONTRACTION = 0.25;

/* Of the speeds. An iteration that stalls below the second has met the plugin's own round-off. */
static const double CONVERGED = 4 * DBL_EPSILON;
static const double NOISE = 1e-9;

/* In radians of the quickest orbit. */
static const double ORBIT_ANGLE = 0.03;

ScreeParticle particle_of(const World *world, const Sphere *sphere, const Body *body,
                          const double *properties) {
    return (ScreeParticle){
        .size = sizeof(ScreeParticle),
        .id = body->id,
        .position = space_wrap(&world->space, sphere->position),
        .velocity = sphere->velocity,
        .spin = body->spin,
        .radius = sphere->radius,
        .mass = body->mass,
        .property_count = world->plugin_properties,
        .properties = properties,
        .material = material_name(world, material_in(world, properties)),
    };
}

ScreeVec field_pull(const Instance *field, const ScreeParticle *particle, double time) {
    ScreeVec pull = {0, 0, 0};
    if (field->field.acceleration) {
        pull = field->field.acceleration(field->self, particle->position, time);
    }
    return field->field.acceleration_of
               ? scree_add(pull, field->field.acceleration_of(field->self, particle, time))
               : pull;
}

double fields_longest_step(const World *world, double densest) {
    double tide = scree_dot(world->spin, world->spin);
    for (size_t i = 0; i < world->stage->field_count; i++) {
        ScreeFieldTraits traits = field_traits(world->stage->fields[i]);
        tide += traits.tide + (traits.strength > 0 ? traits.strength * densest : 0);
    }
    return ORBIT_ANGLE / sqrt(tide);
}

static ScreeVec add_own_pull(const World *world, ScreeVec total, const ScreeParticle *particle,
                             double time) {
    for (size_t i = 0; world->has_particle_fields && i < world->stage->field_count; i++) {
        const Instance *field = world->stage->fields[i];
        if (field->field.acceleration_of) {
            total = scree_add(total, field->field.acceleration_of(field->self, particle, time));
        }
    }
    return total;
}

/* All that does not depend on the particle's velocity. */
static ScreeVec common_pull(const World *world, const ScreeParticle *particle, double time) {
    ScreeVec total = world_acceleration(world, particle->position, time);
    return world->has_slow_fields ? scree_add(total, held_pull(world, particle->properties))
                                  : total;
}

ScreeVec fields_pull(const World *world, const ScreeParticle *particle, double time) {
    return add_own_pull(world, common_pull(world, particle, time), particle, time);
}

double fields_potential(const World *world, const ScreeParticle *particle, double time) {
    double total = world_potential(world, particle->position, time);
    for (size_t i = 0; i < world->stage->field_count; i++) {
        const Instance *field = world->stage->fields[i];
        if (field->field.potential_of) {
            total += field->field.potential_of(field->self, particle, time);
        }
    }
    return total;
}

/* Leaves the particle with its new velocity. */
static ScreeVec kick(const World *world, ScreeParticle *particle, ScreeVec common, double time,
                     double span, int halvings) {
    ScreeVec start = particle->velocity;
    ScreeVec pull = add_own_pull(world, common, particle, time);
    double last = scree_norm(pull) * fabs(span);
    double speeds = scree_norm(start) + scree_norm(common) * fabs(span) + last;
    for (;;) {
        particle->velocity = scree_add_scaled(start, pull, span / 2);
        ScreeVec next = add_own_pull(world, common, particle, time);
        double change = scree_distance(next, pull) * fabs(span);
        bool stalls = !(change < SLOWEST_CONTRACTION * last);
        if (change <= (stalls ? NOISE : CONVERGED) * speeds) {
            pull = stalls ? pull : next;
            particle->velocity = scree_add_scaled(start, pull, span);
            return pull;
        }
        if (stalls) {
            break;
        }
        pull = next;
        last = change;
    }
    particle->velocity = start;
    ScreeVec mean = halvings > 0 ? scree_vec(0, 0, 0) : scree_vec(NAN, NAN, NAN);
    for (int half = 0; half < 2 && scree_is_finite(mean); half++) {
        mean = scree_add_scaled(mean, kick(world, particle, common, time, span / 2, halvings - 1),
                                0.5);
    }
    return mean;
}

ScreeVec fields_mean_pull(const World *world, ScreeParticle particle, double time, double span) {
    return kick(world, &particle, common_pull(world, &particle, time), time, span, MOST_HALVINGS);
}
