/* A group's pull in single precision, about its first particle and in units of the whole. Each lane
   is one particle, and the arithmetic is plain, so every vector width gives the same bits. */
#ifndef SELF_GRAVITY_SINGLE_H
#define SELF_GRAVITY_SINGLE_H

#include <scree/field.h>

#include <float.h>
#include <string.h>

#define INLINED __attribute__((always_inline)) static inline

/* A batch of sources is converted once, and stays in the nearest cache for all blocks. */
enum { LANES = 16, MOST_BLOCKS = 8, BATCH = MOST_BLOCKS * LANES };

typedef struct {
    float x[LANES], y[LANES], z[LANES];
    float ax[LANES], ay[LANES], az[LANES], potential[LANES];
    float nearest[LANES]; /* squared */
    int32_t place[LANES]; /* among the bodies */
} Block;

/* The moments are tripled, and `trace` is half of theirs. */
typedef struct {
    float x, y, z, mass;
    float xx, yy, zz, xy, xz, yz, trace;
} Source;

typedef struct {
    ScreeVec origin;
    double per_length, per_mass;
    float softening; /* squared */
} Units;

typedef enum { OWN_BODIES, BODIES, CELLS } Kind;

/* To 1.3e-6, by a guess from the exponent's bits and two of Newton's steps, of which the first is
   stretched to centre its error. The processors' own approximations differ from each other, and a
   root and a division take twice as long. */
INLINED float inverse_root(float square) {
    uint32_t bits = 0;
    float root = 0;
    memcpy(&bits, &square, sizeof bits);
    bits = 0x5f375a86U - (bits >> 1);
    memcpy(&root, &bits, sizeof root);
    float half = 0.5F * square;
    root *= 1.500876F - half * root * root;
    return root * (1.5F - half * root * root);
}

INLINED void add_source(Block *on, const Source *from, int32_t place, float softening, Kind kind,
                        bool has_potentials) {
    for (int i = 0; i < LANES; i++) {
        float x = from->x - on->x[i];
        float y = from->y - on->y[i];
        float z = from->z - on->z[i];
        float is_self = (float)(kind == OWN_BODIES && on->place[i] == place);
        float square =
            x * x + y * y + (z * z + (kind == OWN_BODIES ? softening + is_self : softening));
        float inverse = inverse_root(square);
        float step = inverse * inverse;
        float mass = kind == OWN_BODIES ? from->mass * (1 - is_self) : from->mass;
        float potential = mass * inverse;
        on->nearest[i] = square < on->nearest[i] ? square : on->nearest[i];
        if (kind == CELLS) {
            float skew_x = from->xx * x + from->xy * y + from->xz * z;
            float skew_y = from->xy * x + from->yy * y + from->yz * z;
            float skew_z = from->xz * x + from->yz * y + from->zz * z;
            float along = (skew_x * x + skew_y * y + skew_z * z) * step;
            float central = square + (2.5F * along - from->trace);
            float factor = potential * step * step;
            on->ax[i] += factor * (central * x - skew_x);
            on->ay[i] += factor * (central * y - skew_y);
            on->az[i] += factor * (central * z - skew_z);
            potential *= 1 + (0.5F * along - from->trace * (1.0F / 3)) * step;
        } else {
            on->ax[i] += potential * step * x;
            on->ay[i] += potential * step * y;
            on->az[i] += potential * step * z;
        }
        if (has_potentials) {
            on->potential[i] -= potential;
        }
    }
}

/* A mass that would be subnormal pulls with nothing, and would be slow. */
INLINED void convert_body(const Units *units, const ScreeMass *body, Source *source) {
    ScreeVec at = scree_scale(scree_sub(body->position, units->origin), units->per_length);
    double mass = body->mass * units->per_mass;
    source->x = (float)at.x;
    source->y = (float)at.y;
    source->z = (float)at.z;
    source->mass = mass < 1e-30 ? 0 : (float)mass;
}

INLINED void convert_cell(const Units *units, const ScreeCell *cell, Source *source) {
    double factor = 3 * units->per_length * units->per_length;
    convert_body(units, &cell->centre, source);
    source->xx = (float)(cell->xx * factor);
    source->yy = (float)(cell->yy * factor);
    source->zz = (float)(cell->zz * factor);
    source->xy = (float)(cell->xy * factor);
    source->xz = (float)(cell->xz * factor);
    source->yz = (float)(cell->yz * factor);
    source->trace = 0.5F * (source->xx + source->yy + source->zz);
}

INLINED void add_sources(Block *blocks, const ScreeGroup *group, const Units *units, Kind kind,
                         bool has_potentials) {
    size_t end = kind == CELLS    ? group->cell_count
                 : kind == BODIES ? group->body_count
                                  : group->count;
    for (size_t first = kind == BODIES ? group->count : 0; first < end; first += BATCH) {
        Source batch[BATCH];
        int32_t count = end - first < BATCH ? (int32_t)(end - first) : BATCH;
        for (int32_t k = 0; k < count; k++) {
            if (kind == CELLS) {
                convert_cell(units, group->cells[first + (size_t)k], &batch[k]);
            } else {
                convert_body(units, &group->bodies[first + (size_t)k], &batch[k]);
            }
        }
        for (size_t block = 0; block * LANES < group->count; block++) {
            Block on = blocks[block];
            for (int32_t k = 0; k < count; k++) {
                add_source(&on, &batch[k], k, units->softening, kind, has_potentials);
            }
            blocks[block] = on;
        }
    }
}

INLINED void add_all(Block *blocks, const ScreeGroup *group, const Units *units,
                     bool has_potentials) {
    add_sources(blocks, group, units, CELLS, has_potentials);
    add_sources(blocks, group, units, BODIES, has_potentials);
    add_sources(blocks, group, units, OWN_BODIES, has_potentials);
}

/* False where single precision will not do: if anything is nearer to a particle than 1e-3 of its
   distance from the origin, or so near that the fifth power of the distance would underflow; or if
   the rounding of its place shows in a pull that nearly cancels. */
INLINED bool single_pull(const ScreeGroup *group, double constant, double softening,
                         double tolerance) {
    if (group->count > (size_t)MOST_BLOCKS * LANES) {
        return false;
    }
    double per_length = 1e3 / (group->extent + softening);
    Units units = {group->bodies->position, per_length, 1 / group->mass,
                   (float)(softening * per_length * softening * per_length)};
    Block blocks[MOST_BLOCKS] = {0};
    float heaviest = 0;
    for (size_t i = 0; i < (size_t)MOST_BLOCKS * LANES; i++) {
        Block *on = &blocks[i / LANES];
        size_t place = i < group->count ? i : 0;
        Source source;
        convert_body(&units, &group->bodies[place], &source);
        heaviest = source.mass > heaviest ? source.mass : heaviest;
        on->x[i % LANES] = source.x;
        on->y[i % LANES] = source.y;
        on->z[i % LANES] = source.z;
        on->nearest[i % LANES] = INFINITY;
        on->place[i % LANES] = (int32_t)place;
    }
    if (group->potentials) {
        add_all(blocks, group, &units, true);
    } else {
        add_all(blocks, group, &units, false);
    }
    double depth = constant * group->mass * per_length;
    for (size_t i = 0; i < group->count; i++) {
        const Block *on = &blocks[i / LANES];
        size_t lane = i % LANES;
        ScreeVec at = {on->x[lane], on->y[lane], on->z[lane]};
        ScreeVec pull = {on->ax[lane], on->ay[lane], on->az[lane]};
        double nearest = on->nearest[lane];
        double rounding = 4 * FLT_EPSILON * heaviest / (tolerance * nearest);
        if (!(nearest > 1e-6 * scree_dot(at, at) + 1e-14) ||
            rounding * rounding * scree_dot(at, at) > nearest * scree_dot(pull, pull)) {
            return false;
        }
        group->accelerations[i] = scree_scale(pull, depth * per_length);
        if (group->potentials) {
            group->potentials[i] = depth * on->potential[lane];
        }
    }
    return true;
}

#endif
