/* Four doubles as one value. The compiler makes of it what the calling function's target allows,
   with the same bits. */
#ifndef KERNEL_SOFT_QUAD_H
#define KERNEL_SOFT_QUAD_H

#include <scree/law.h>

#include <stdint.h>

/* These are always inlined, so how they would be passed does not matter. */
#pragma GCC diagnostic ignored "-Wpsabi"
#define INLINE __attribute__((always_inline)) static inline

#define WITH_AVX2 SCREE_TARGET("avx2,bmi,bmi2,popcnt")
#define WITH_AVX512 SCREE_TARGET("avx512f,avx512vl,avx512dq,bmi,bmi2,popcnt")

typedef double Quad __attribute__((vector_size(32), aligned(16), may_alias));
typedef double Duo __attribute__((vector_size(16), may_alias));
typedef uint64_t QuadBits __attribute__((vector_size(32), aligned(16), may_alias));

#define QUAD(address) (*(Quad *)(void *)(address))

/* Four vectors side by side, each with a fourth number. */
typedef struct {
    Quad x, y, z, w;
} Quads;

INLINE Quads quads_from_rows(const void *a, const void *b, const void *c, const void *d) {
    const Duo *rows[] = {a, b, c, d};
    Quad first = __builtin_shufflevector(rows[0][0], rows[2][0], 0, 1, 2, 3);
    Quad second = __builtin_shufflevector(rows[1][0], rows[3][0], 0, 1, 2, 3);
    Quad third = __builtin_shufflevector(rows[0][1], rows[2][1], 0, 1, 2, 3);
    Quad fourth = __builtin_shufflevector(rows[1][1], rows[3][1], 0, 1, 2, 3);
    return (Quads){__builtin_shufflevector(first, second, 0, 4, 2, 6),
                   __builtin_shufflevector(first, second, 1, 5, 3, 7),
                   __builtin_shufflevector(third, fourth, 0, 4, 2, 6),
                   __builtin_shufflevector(third, fourth, 1, 5, 3, 7)};
}

/* Turns four rows into four columns, or back. */
INLINE Quads quads_turn(Quads q) {
    Quad first = __builtin_shufflevector(q.x, q.y, 0, 4, 2, 6);
    Quad second = __builtin_shufflevector(q.x, q.y, 1, 5, 3, 7);
    Quad third = __builtin_shufflevector(q.z, q.w, 0, 4, 2, 6);
    Quad fourth = __builtin_shufflevector(q.z, q.w, 1, 5, 3, 7);
    return (Quads){__builtin_shufflevector(first, third, 0, 1, 4, 5),
                   __builtin_shufflevector(second, fourth, 0, 1, 4, 5),
                   __builtin_shufflevector(first, third, 2, 3, 6, 7),
                   __builtin_shufflevector(second, fourth, 2, 3, 6, 7)};
}

INLINE Quads quads_get(ScreeBatchColumn *columns, size_t i) {
    return (Quads){.x = QUAD(&columns[0][i]), .y = QUAD(&columns[1][i]), .z = QUAD(&columns[2][i])};
}

INLINE void quads_set(ScreeBatchColumn *columns, size_t i, Quads q) {
    QUAD(&columns[0][i]) = q.x;
    QUAD(&columns[1][i]) = q.y;
    QUAD(&columns[2][i]) = q.z;
}

/* Over the three components of Quads, or of a ScreeVec. */
#define QUADS_XYZ(a, operator, b)                                                                  \
    ((Quads){.x = (a).x operator(b).x, .y = (a).y operator(b).y, .z = (a).z operator(b).z})
#define QUADS_SCALE(a, factor)                                                                     \
    ((Quads){.x = (a).x * (factor), .y = (a).y * (factor), .z = (a).z * (factor)})
#define QUADS_DOT(a, b) ((a).x * (b).x + (a).y * (b).y + (a).z * (b).z)

INLINE Quads quads_cross(Quads a, Quads b) {
    return (Quads){
        .x = a.y * b.z - a.z * b.y, .y = a.z * b.x - a.x * b.z, .z = a.x * b.y - a.y * b.x};
}

#endif
