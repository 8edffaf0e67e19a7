/* Big-endian. A header of time, count and -1; then for each particle mass, radius, position,
   velocity and spin as doubles, and its colour and original index as 32-bit integers. */
#include "common/types.h"

#include <scree/output.h>

#include <string.h>

/* pkdgrav reserves colour 2. */
enum { COLOR_FREE = 3, COLOR_STUCK = 4 };

static bool init(void *self, const ScreeHost *host) {
    *(const ScreeHost **)self = host;
    return true;
}

static unsigned char *put_bits(unsigned char *at, uint64_t bits, unsigned bytes) {
    while (bytes-- > 0) {
        *at++ = (unsigned char)(bits >> (8 * bytes));
    }
    return at;
}

static unsigned char *put_number(unsigned char *at, double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return put_bits(at, bits, 8);
}

static unsigned char *put_vec(unsigned char *at, ScreeVec v) {
    return put_number(put_number(put_number(at, v.x), v.y), v.z);
}

static bool observe(void *self, ScreeFrame *frame, ScreeWriter *writer) {
    const ScreeHost *host = *(const ScreeHost **)self;
    FILE *file = writer->frame_file(writer, "ss");
    if (file == NULL) {
        return false;
    }
    Types colors;
    types_assign(&colors, frame, 0, COLOR_FREE);
    unsigned char record[96];
    put_bits(put_bits(put_number(record, frame->time), frame->particles, 4), UINT32_MAX, 4);
    (void)fwrite(record, 1, 16, file);
    for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
        if (p->id >= INT32_MAX) {
            return host->fail(host, NULL, "id %lld is too large for the .ss format",
                              (long long)p->id);
        }
        unsigned char *at = put_number(put_number(record, p->mass), p->radius);
        at = put_vec(put_vec(put_vec(at, p->position), p->velocity), p->spin);
        bool shows_stuck = p->stuck != NULL && frame->material_count == 0;
        int64_t color = shows_stuck ? COLOR_STUCK : type_of(&colors, frame, p);
        put_bits(put_bits(at, (uint64_t)color, 4), (uint64_t)p->id, 4);
        (void)fwrite(record, 1, sizeof record, file);
    }
    return true;
}

static const ScreeOutput output = {.size = sizeof output, .observe = observe};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "ss",
    .table = &output,
    .instance_size = sizeof(const ScreeHost *),
    .init = init,
};
