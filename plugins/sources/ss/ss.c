/* Big-endian. A header of time, count and a pad; then for each particle mass, radius, position,
   velocity and spin as doubles, and its colour and original index as 32-bit integers. */
#include "common/note.h"

#include <scree/print.h>
#include <scree/record.h>

enum { HEADER_BYTES = 16, NUMBERS = 11, RECORD_BYTES = 96, USUAL_COLOR = 3 };

static const ScreeParam params[] = SCREE_READER_PARAMS;

static uint64_t bits_at(const unsigned char *at, int bytes) {
    uint64_t bits = 0;
    for (int i = 0; i < bytes; i++) {
        bits = bits << 8U | at[i];
    }
    return bits;
}

static double number_at(const unsigned char *at) {
    uint64_t bits = bits_at(at, 8);
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static bool refuse(const ScreeBytes *bytes, const char *cause, uint64_t index, uint64_t count) {
    return !bytes->failed &&
           bytes->host->fail_at(bytes->host, bytes->path, 0,
                                "particle %llu of %llu, at byte %llu: %s",
                                (unsigned long long)index + 1, (unsigned long long)count,
                                HEADER_BYTES + (unsigned long long)index * RECORD_BYTES, cause);
}

static bool read_particle(ScreeBytes *bytes, ScreeParticle *particle, int32_t *color,
                          uint64_t index, uint64_t count) {
    unsigned char record[RECORD_BYTES];
    if (scree_bytes_read(bytes, record, sizeof record) < sizeof record) {
        return refuse(bytes, "the file is cut short", index, count);
    }
    double v[NUMBERS];
    for (size_t i = 0; i < NUMBERS; i++) {
        v[i] = number_at(record + 8 * i);
        if (!isfinite(v[i])) {
            return refuse(bytes, "a number is not finite", index, count);
        }
    }
    if (v[0] <= 0 || v[1] <= 0) {
        return refuse(bytes, "mass and radius must be positive", index, count);
    }
    *particle = scree_particle(scree_vec(v[2], v[3], v[4]), v[1], v[0]);
    particle->velocity = scree_vec(v[5], v[6], v[7]);
    particle->spin = scree_vec(v[8], v[9], v[10]);
    *color = (int32_t)bits_at(record + RECORD_BYTES - 8, 4);
    uint64_t original = bits_at(record + RECORD_BYTES - 4, 4);
    particle->id = original > INT32_MAX ? SCREE_NO_ID : (int64_t)original;
    return true;
}

/* Tools that do not use the original index leave it 0 throughout, as the first two show. */
static bool read_particles(ScreeBytes *bytes, ScreeSink *sink, uint64_t count) {
    ScreeParticle ahead = {0};
    int32_t color = 0;
    if (count > 0 && !read_particle(bytes, &ahead, &color, 0, count)) {
        return false;
    }
    bool unused = false;
    for (uint64_t index = 0; index < count; index++) {
        ScreeParticle particle = ahead;
        char name[24];
        *scree_print_integer(name, color) = '\0';
        particle.material = name;
        particle.naming = color == USUAL_COLOR || color == 0 ? SCREE_UNTYPED : SCREE_TYPED;
        if (index + 1 < count && !read_particle(bytes, &ahead, &color, index + 1, count)) {
            return false;
        }
        if (index == 0 && count > 1 && particle.id == 0 && ahead.id == 0) {
            note(bytes, 0, "the original indices are 0, so the particles are numbered in order");
            unused = true;
        }
        particle.id = unused ? SCREE_NO_ID : particle.id;
        if (!sink->add(sink, &particle, bytes->path, 0)) {
            return false;
        }
    }
    return true;
}

static bool read_all(ScreeBytes *bytes, ScreeSink *sink) {
    const ScreeHost *host = bytes->host;
    unsigned char header[HEADER_BYTES];
    if (scree_bytes_read(bytes, header, sizeof header) < sizeof header) {
        return !bytes->failed &&
               host->fail_at(host, bytes->path, 0, "the file is cut short within its header");
    }
    sink->time = number_at(header);
    uint64_t count = bits_at(header + 8, 4);
    uint64_t pad = bits_at(header + 12, 4);
    if ((pad != UINT32_MAX && pad != 0) || count > INT32_MAX || !isfinite(sink->time)) {
        return host->fail_at(
            host, bytes->path, 0,
            "not a standard .ss file: its header must be a time, a count and -1 or 0, "
            "all big-endian");
    }
    if (!read_particles(bytes, sink, count)) {
        return false;
    }
    return scree_bytes_read(bytes, header, 1) == 0 ||
           host->fail_at(host, bytes->path, 0,
                         "bytes follow the %llu particles that the header counts",
                         (unsigned long long)count);
}

static bool produce(void *self, ScreeSink *sink) {
    const ScreeReader *reader = self;
    ScreeBytes bytes;
    bool read = scree_bytes_open(&bytes, reader->host, reader->path) && read_all(&bytes, sink);
    return scree_bytes_close(&bytes) && read;
}

static const ScreeSource source = {.size = sizeof source, .produce = produce};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_SOURCE,
    .name = "ss",
    .table = &source,
    .instance_size = sizeof(ScreeReader),
    .params = params,
    .init = scree_reader_init,
};
