/* Materials as whole numbers, for the formats that know no names. */
#ifndef COMMON_TYPES_H
#define COMMON_TYPES_H

#include <scree/frame.h>

typedef struct {
    int64_t of[1 + SCREE_MOST_MATERIALS]; /* by `scree_material_number` */
    int64_t highest; /* that a material has; or that none has, if any has none */
} Types;

/* -1 unless the name is a whole number, written plainly. */
int64_t type_named(const char *material);

/* A name that is a number from `least` up is its own type. The others follow the highest of those,
   from `first` at the least, in the frame's order; and last comes having no material. It goes
   through the frame, and rewinds it. */
void types_assign(Types *types, ScreeFrame *frame, int64_t least, int64_t first);

static inline int64_t type_of(const Types *types, const ScreeFrame *frame,
                              const ScreeParticle *particle) {
    return types->of[scree_material_number(frame, particle->material)];
}

#endif
