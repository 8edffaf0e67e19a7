/* Integrator plugins: a step, put together from the kernel's kicks and drifts. */
#ifndef SCREE_INTEGRATOR_H
#define SCREE_INTEGRATOR_H

#include <scree/plugin.h>
#include <scree/vec.h>

/* What an integrator must know of a stage before it begins. */
typedef struct ScreePlan {
    size_t size;
    const char *varying_field; /* the name of a field that is not uniform, or NULL */

    /* Walls and stuck particles move along chords. A step this short keeps them near their true
       paths. It is INFINITY where chords are exact. */
    double chord_step;

    /* To be set. With INFINITY the kernel picks long steps, which must then be a single drift. */
    double step;

    /* A step that resolves every contact of soft spheres; INFINITY for hard ones. `chord_step` is
       no longer. The stage is planned again if this shrinks. */
    double contact_step;
} ScreePlan;

/* A free particle's new velocity, as a pure function of its state and the fields' acceleration. */
typedef ScreeVec (*ScreeKick)(const void *context, ScreeVec position, ScreeVec velocity,
                              ScreeVec acceleration);

/* The kernel's services. Once the run has stopped or failed they do nothing. */
typedef struct ScreeStepper ScreeStepper;
struct ScreeStepper {
    size_t size;

    /* Evaluates the fields where the particles are, and adds acceleration * time to velocities. */
    void (*kick)(ScreeStepper *stepper, double time);

    /* The same with a rule of one's own, which stands for `time` of the fields' action. */
    void (*kick_with)(ScreeStepper *stepper, double time, ScreeKick rule, const void *context);

    /* Moves everything on by `time` >= 0, through every collision on the way. Flight is straight,
       or with `falling` the parabola of the uniform fields. */
    void (*drift)(ScreeStepper *stepper, double time, bool falling);
};

typedef struct ScreeIntegrator {
    size_t size;

    /* Called for each stage before the run. Sets the step, or refuses through the host. */
    bool (*plan)(void *self, ScreePlan *plan);

    /* Makes one step, on every rank. Its drifts add up to `step`, which at a stage's end is shorter
       than planned. A resumed run calls it again for the step that was cut, and the kernel skips
       the services that were done, so the same step must make the same calls. */
    void (*advance)(void *self, ScreeStepper *stepper, double step);

    int order; /* of accuracy in a smooth field; 0 if it is exact in the fields that it accepts */
} ScreeIntegrator;

#endif
