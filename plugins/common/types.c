#include "types.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 6 };

int64_t type_named(const char *material) {
    size_t digits = strspn(material, "0123456789");
    bool is_plain = material[digits] == '\0' && (*material != '0' || digits == 1);
    return is_plain && digits <= MOST_DIGITS ? strtoll(material, NULL, 10) : -1;
}

void types_assign(Types *types, ScreeFrame *frame, int64_t least, int64_t first) {
    int64_t highest = first - 1;
    for (size_t i = 0; i < frame->material_count; i++) {
        types->of[i + 1] = type_named(frame->materials[i]);
        highest = types->of[i + 1] > highest ? types->of[i + 1] : highest;
    }
    for (size_t i = 1; i <= frame->material_count; i++) {
        types->of[i] = types->of[i] >= least ? types->of[i] : ++highest;
    }
    types->of[0] = highest + 1;
    const ScreeParticle *particle = NULL;
    if (frame->material_count > 0) {
        frame->rewind(frame);
        while ((particle = frame->next(frame)) != NULL && particle->material != NULL) {
        }
        frame->rewind(frame);
    }
    types->highest = highest + (frame->material_count == 0 || particle != NULL);
}
