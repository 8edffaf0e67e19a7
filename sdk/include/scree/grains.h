/* What sources share when they make particles: masses and thermal velocities. */
#ifndef SCREE_GRAINS_H
#define SCREE_GRAINS_H

#include <scree/random.h>
#include <scree/source.h>

static inline double scree_sphere_volume(double radius) {
    return 4.0 / 3.0 * SCREE_PI * radius * radius * radius;
}

/* `mass`, or where that is NaN what the density gives. */
static inline double scree_mass(double mass, double density, double radius) {
    return isnan(mass) ? density * scree_sphere_volume(radius) : mass;
}

/* For `init`: exactly one of two parameters must be given. */
static inline bool scree_one_of(const ScreeHost *host, const char *first, bool has_first,
                                const char *second, bool has_second) {
    return has_first != has_second ||
           host->fail(host, has_second ? second : NULL, "give either `%s` or `%s`%s", first, second,
                      has_second ? ", not both" : "");
}

/* A free particle at rest, with no id. */
static inline ScreeParticle scree_particle(ScreeVec position, double radius, double mass) {
    ScreeVec zero = {0, 0, 0};
    ScreeParticle particle = {
        sizeof particle, SCREE_NO_ID, position, zero, zero, radius, mass, NULL, 0, NULL, NULL,
        SCREE_CHOSEN};
    return particle;
}

/* Adds the motion of a rigid body that turns about `centre`. */
static inline void scree_add_turning(ScreeParticle *particle, ScreeVec spin, ScreeVec centre) {
    if (!scree_is_zero(spin)) {
        ScreeVec arm = scree_sub(particle->position, centre);
        particle->velocity = scree_add(particle->velocity, scree_cross(spin, arm));
        particle->spin = scree_add(particle->spin, spin);
    }
}

/* Maxwell's velocities, with no net momentum and a kinetic energy of exactly 3/2 N T (Boltzmann's
   constant is 1). It stores no particle: count each one in, then ask for each one's velocity. */
typedef struct ScreeThermal {
    uint64_t seed;
    double temperature;
    ScreeVec momentum;
    double count, mass, twice_energy;
    ScreeVec
        across; /* a unit vector along which nothing moves, so that the energy is N T; or zero */
} ScreeThermal;

static inline ScreeThermal scree_thermal(uint64_t seed, double temperature) {
    /* Another stream than the one that places the same particle. */
    ScreeThermal thermal = {~seed, temperature, {0, 0, 0}, 0, 0, 0, {0, 0, 0}};
    return thermal;
}

static inline ScreeVec scree_thermal_draw_(const ScreeThermal *thermal, uint64_t id, double mass) {
    ScreeRandom random = scree_random(thermal->seed, id);
    return scree_scale(scree_across(scree_gaussian_vec(&random), thermal->across), 1 / sqrt(mass));
}

static inline void scree_thermal_count(ScreeThermal *thermal, uint64_t id, double mass) {
    if (thermal->temperature > 0) {
        ScreeVec velocity = scree_thermal_draw_(thermal, id, mass);
        thermal->momentum = scree_add_scaled(thermal->momentum, velocity, mass);
        thermal->twice_energy += mass * scree_dot(velocity, velocity);
        thermal->mass += mass;
        thermal->count++;
    }
}

/* A lone particle stays at rest. */
static inline ScreeVec scree_thermal_velocity(const ScreeThermal *thermal, uint64_t id,
                                              double mass) {
    if (thermal->count < 2) {
        return scree_vec(0, 0, 0);
    }
    ScreeVec drift = scree_scale(thermal->momentum, 1 / thermal->mass);
    double twice_heat = thermal->twice_energy - scree_dot(thermal->momentum, drift);
    double freedoms = scree_is_zero(thermal->across) ? 3 : 2;
    double factor = sqrt(freedoms * thermal->count * thermal->temperature / twice_heat);
    return scree_scale(scree_sub(scree_thermal_draw_(thermal, id, mass), drift), factor);
}

/* About one particle in a thousand is faster. */
static inline double scree_top_thermal_speed(double temperature, double mass) {
    return 4 * sqrt(temperature / mass);
}

#endif
