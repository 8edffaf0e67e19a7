/* Newton's law, with Plummer's softening. */
#include "single.h"

#include <scree/scree.h>

/* Below this, single precision would show. */
static const double FINE = 1e-5;

typedef struct {
    double constant, softening, tolerance, every;
} SelfGravity;

static const ScreeParam params[] = {
    SCREE_PARAM(SelfGravity, constant, SCREE_NUMBER, "(0, inf)", "6.6743e-11",
                "of gravitation; the default is in SI units"),
    SCREE_PARAM(SelfGravity, softening, SCREE_NUMBER, "[0, inf)", "0",
                "Plummer length, for particles that pass through each other"),
    SCREE_PARAM(SelfGravity, tolerance, SCREE_NUMBER, "[0, 0.1]", "1.0e-3",
                "the rms relative error of the accelerations stays below it; 0 is the exact sum"),
    SCREE_EVERY_PARAM(SelfGravity),
    SCREE_PARAMS_END,
};

static void describe(const void *self, ScreeFieldTraits *traits) {
    const SelfGravity *gravity = self;
    traits->tolerance = gravity->tolerance;
    traits->strength = gravity->constant;
    traits->softening = gravity->softening;
    traits->every = scree_every(gravity->every);
}

INLINED ScreeRadial newton(const void *self, double square) {
    const SelfGravity *gravity = self;
    double inverse = 1 / sqrt(square + gravity->softening * gravity->softening);
    double step = inverse * inverse;
    double first = gravity->constant * inverse * step;
    return (ScreeRadial){-gravity->constant * inverse, first, -3 * first * step,
                         15 * first * step * step};
}

INLINED void pull_portably(const SelfGravity *gravity, const ScreeGroup *group) {
    if (group->tolerance < FINE ||
        !single_pull(group, gravity->constant, gravity->softening, gravity->tolerance)) {
        scree_radial_pull(newton, gravity, group);
    }
}

#ifdef __x86_64__
__attribute__((target("avx2"))) static void pull_avx2(const void *self, const ScreeGroup *group) {
    pull_portably(self, group);
}

__attribute__((target("avx512f,avx512dq,avx512vl"))) static void
pull_avx512(const void *self, const ScreeGroup *group) {
    pull_portably(self, group);
}
#endif

static void pull(const void *self, const ScreeGroup *group) {
#ifdef __x86_64__
    if (group->vector_bits >= 256) {
        (group->vector_bits == 256 ? pull_avx2 : pull_avx512)(self, group);
        return;
    }
#endif
    pull_portably(self, group);
}

static const ScreeField field = {.size = sizeof field, .describe = describe, .pull = pull};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_FIELD,
    .name = "self-gravity",
    .table = &field,
    .instance_size = sizeof(SelfGravity),
    .params = params,
};
