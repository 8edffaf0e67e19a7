/* What contact laws share: dashpots, cohesion, and springs that slip, for sliding (Cundall and
   Strack, Geotechnique, 1979), rolling and twisting (Luding, Granular Matter, 2008). */
#ifndef SCREE_FRICTION_H
#define SCREE_FRICTION_H

#include <scree/law.h>
#include <scree/plugin.h>

#include <float.h>

/* The history that sliding needs, and that with rolling and twisting. */
#define SCREE_SLIDING_HISTORY 3
#define SCREE_ROLLING_HISTORY 7

typedef struct ScreeSurface {
    double normal_restitution, friction, tangential_damping, rolling_friction, twisting_friction;
    double tangential_restitution, elastic_below, contact_time;
    double damping; /* the normal dashpot over the critical one */
} ScreeSurface;

// clang-format off
#define SCREE_SURFACE_PARAM_(Type, key, type, range, fallback, help)                               \
    {#key, type, offsetof(Type, surface.key), range, fallback, help, NULL, 0}

/* The rows for a struct with the member `ScreeSurface surface`. */
#define SCREE_SURFACE_PARAMS(Type)                                                                 \
    SCREE_SURFACE_PARAM_(Type, normal_restitution, SCREE_NUMBER, "[0.001, 1]", "1",                \
        "the rebound of a head-on impact without cohesion"),                                       \
    SCREE_SURFACE_PARAM_(Type, friction, SCREE_AUTO, "[0, inf)", "auto",                           \
        "the most tangential force per normal force; auto is 0, or 0.5 if tangential_restitution " \
        "is below 1"),                                                                             \
    SCREE_SURFACE_PARAM_(Type, tangential_damping, SCREE_NUMBER, "[0, inf)", "0.5",                \
        "the dashpots of sliding, rolling and twisting, as a share of the normal one"),            \
    SCREE_SURFACE_PARAM_(Type, rolling_friction, SCREE_NUMBER, "[0, inf)", "0",                    \
        "the most torque against rolling, per reduced radius and normal force"),                   \
    SCREE_SURFACE_PARAM_(Type, twisting_friction, SCREE_NUMBER, "[0, inf)", "0",                   \
        "the same against twisting about the normal"),                                             \
    SCREE_SURFACE_PARAM_(Type, tangential_restitution, SCREE_NUMBER, "[-1, 1]", "none",            \
        "of hard spheres; here it only sets the default of friction"),                             \
    SCREE_SURFACE_PARAM_(Type, elastic_below, SCREE_AUTO, "[0, inf)", "none",                      \
        "of hard spheres, and without effect: soft ones need no guard"),                           \
    SCREE_SURFACE_PARAM_(Type, contact_time, SCREE_AUTO, "[0, inf)", "none",                      \
        "of hard spheres, and without effect too")
// clang-format on

/* The rebound of a damped spring that lets go when its force is spent (Schwager and Poeschel,
   Physical Review E, 2008). Hertz's law has the same, with the dashpot of Tsuji and others (Antypov
   and Elliott, EPL, 2011). */
static inline double scree_rebound(double damping) {
    double root = sqrt(fabs(1 - damping * damping));
    double angle = damping < 1 ? acos(damping) : acosh(damping);
    return exp(-2 * damping * (root > 1e-6 ? angle / root : 1));
}

/* For `init`. */
static inline void scree_surface_init(ScreeSurface *surface) {
    if (isnan(surface->friction)) {
        surface->friction = surface->tangential_restitution < 1 ? 0.5 : 0;
    }
    /* Few enough digits that no library's last bit shows. */
    surface->damping = 0;
    for (int bit = 4; bit > -36; bit--) {
        double more = surface->damping + ldexp(1, bit);
        surface->damping =
            scree_rebound(more) >= surface->normal_restitution ? more : surface->damping;
    }
}

static inline bool scree_surface_rolls(const ScreeSurface *surface) {
    return surface->rolling_friction > 0 || surface->twisting_friction > 0;
}

/* Unlike fmin and fmax, these become vector instructions. */
static inline double scree_least(double a, double b) { return a < b ? a : b; }
static inline double scree_most(double a, double b) { return a > b ? a : b; }

/* A contact as its springs across the normal see it. */
typedef struct ScreeGrip {
    double pressing;              /* the normal force that friction is in proportion to */
    double stiffness, compliance; /* tangential, and one over that */
    double dashpot;               /* the normal one */
    double kept;                  /* the share of their force that the springs keep; mostly 1 */
} ScreeGrip;

/* The force of a spring in the tangent plane, with its dashpot, against `rate`. `held` is the
   spring's own force, and turns with the contact. */
static inline ScreeVec scree_spring(const ScreePress *press, const ScreeGrip *grip, double dashpot,
                                    double limit, ScreeVec rate, double *held) {
    ScreeVec spring = scree_across(scree_vec(held[0], held[1], held[2]), press->normal);
    spring =
        scree_add_scaled(scree_scale(spring, grip->kept * (1 - 0.5 * press->turn * press->turn)),
                         scree_cross(press->normal, spring), grip->kept * press->turn);
    spring = scree_add_scaled(spring, rate, -grip->stiffness * press->elapsed);
    ScreeVec total = scree_add_scaled(spring, rate, -dashpot);
    double share = scree_least(limit / sqrt(scree_dot(total, total) + DBL_MIN), 1);
    held[0] = share * spring.x;
    held[1] = share * spring.y;
    held[2] = share * spring.z;
    return scree_scale(total, share);
}

static inline double scree_squares(const double *three) {
    return three[0] * three[0] + three[1] * three[1] + three[2] * three[2];
}

/* Adds sliding friction to a load. */
static inline void scree_slide(const ScreeSurface *surface, const ScreePress *press,
                               const ScreeGrip *grip, double *history, ScreeLoad *load) {
    ScreeVec force = scree_spring(press, grip, surface->tangential_damping * grip->dashpot,
                                  surface->friction * grip->pressing,
                                  scree_across(press->velocity, press->normal), history);
    load->force = scree_add(load->force, force);
    load->energy += 0.5 * grip->compliance * scree_squares(history);
}

/* Adds rolling and twisting friction, each as the same spring on a lever of the reduced radius.
   Their history follows that of sliding. */
static inline void scree_roll(const ScreeSurface *surface, const ScreePress *press,
                              const ScreeGrip *grip, double *history, ScreeLoad *load) {
    double dashpot = surface->tangential_damping * grip->dashpot;
    ScreeVec rate = scree_scale(press->spin, press->radius);
    double twist = scree_dot(rate, press->normal);
    ScreeVec rolling =
        scree_spring(press, grip, dashpot, surface->rolling_friction * grip->pressing,
                     scree_add_scaled(rate, press->normal, -twist), history + 3);

    double limit = surface->twisting_friction * grip->pressing;
    double spring = grip->kept * history[6] - grip->stiffness * press->elapsed * twist;
    history[6] = scree_least(scree_most(spring, -limit), limit);
    double twisting = scree_least(scree_most(spring - dashpot * twist, -limit), limit);

    load->torque = scree_scale(scree_add_scaled(rolling, press->normal, twisting), press->radius);
    load->energy += 0.5 * grip->compliance * (scree_squares(history + 3) + history[6] * history[6]);
}

#endif
