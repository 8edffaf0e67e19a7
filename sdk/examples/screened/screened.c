/* A long-range law on the kernel's tree: Yukawa's potential, -G m exp(-r / length) / r. */
#include <scree/scree.h>

typedef struct {
    double constant, length;
} Screened;

static const ScreeParam params[] = {
    SCREE_PARAM(Screened, constant, SCREE_NUMBER, "(0, inf)", NULL, "G"),
    SCREE_PARAM(Screened, length, SCREE_NUMBER, "(0, inf)", NULL, "of the screening"),
    SCREE_PARAMS_END,
};

static inline ScreeRadial yukawa(const void *self, double square) {
    const Screened *law = self;
    double r = sqrt(square);
    double x = r / law->length;
    double depth = law->constant * exp(-x) / r;
    return (ScreeRadial){
        .potential = -depth,
        .first = depth * (1 + x) / square,
        .second = -depth * (3 + x * (3 + x)) / (square * square),
        .third = depth * (15 + x * (15 + x * (6 + x))) / (square * square * square),
    };
}

static void pull(const void *self, const ScreeGroup *group) {
    scree_radial_pull(yukawa, self, group);
}

static void describe(const void *self, ScreeFieldTraits *traits) {
    traits->tolerance = 1e-3;
    traits->strength = ((const Screened *)self)->constant;
}

static const ScreeField field = {.size = sizeof field, .pull = pull, .describe = describe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_FIELD,
    .name = "screened",
    .table = &field,
    .instance_size = sizeof(Screened),
    .params = params,
};
