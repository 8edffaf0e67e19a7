/* Contact laws for soft spheres: the force and torque between two bodies that overlap.

   Write a law for one contact, and SCREE_LAW makes the `press` of a ScreeCollision from it. That
   takes contacts in batches, with vector instructions if the law has no calls but sqrt and no
   loops, and is built with -fno-math-errno -fno-trapping-math. */
#ifndef SCREE_LAW_H
#define SCREE_LAW_H

#include <scree/vec.h>

#include <stddef.h>

#define SCREE_BATCH 120
#define SCREE_LANES 8
#define SCREE_MOST_HISTORY 16

/* A contact between a and b, of which a has the lower id or is a wall. Rates are b's less a's. */
typedef struct ScreePress {
    ScreeVec normal;   /* unit, from a to b */
    double depth;      /* the overlap. Below 0 only for a law with a `reach` */
    ScreeVec velocity; /* of the surfaces, at the contact */
    ScreeVec spin;
    double radius, mass; /* reduced: a b / (a + b). A wall's own are infinite */
    double elapsed;      /* since the history was written; may be 0 */
    double turn;         /* the angle by which both have since turned about the normal */
} ScreePress;

typedef struct ScreeLoad {
    ScreeVec force;  /* on b, at the point of contact. a gets the opposite */
    ScreeVec torque; /* likewise, beside that of the force */
    double energy;   /* stored in the contact */
} ScreeLoad;

typedef double ScreeBatchColumn[SCREE_BATCH];

/* The same for many contacts, as columns. */
typedef struct ScreeBatch {
    size_t size;
    size_t count; /* a multiple of SCREE_LANES; the last may be copies */
    size_t bits;  /* the widest vectors to use: 128, 256 or 512 */
    double elapsed;
    ScreeBatchColumn *history; /* to read and write; zeros for a new contact */
    size_t unused[3];

    ScreeBatchColumn normal[3], depth, velocity[3], spin[3], radius, mass, turn;
    ScreeBatchColumn force[3], torque[3], energy;
} ScreeBatch;

/* What the kernel must know of a law. */
typedef struct ScreeNeeds {
    size_t size;
    double largest_radius; /* given */
    size_t history;        /* the numbers that it keeps for each contact */
    double reach;          /* the widest gap across which it may act; preset to 0 */
} ScreeNeeds;

/* The hardest blow that the scene is likely to deal, for a law whose stiffness is `auto`. */
typedef struct ScreeBlow {
    size_t size;
    double radius, mass, speed;
    double depth; /* the overlap that this blow against a wall should reach */
} ScreeBlow;

static inline ScreeVec scree_batch_vec_get(ScreeBatchColumn *columns, size_t i) {
    return scree_vec(columns[0][i], columns[1][i], columns[2][i]);
}

static inline void scree_batch_vec_set(ScreeBatchColumn *columns, size_t i, ScreeVec value) {
    columns[0][i] = value.x;
    columns[1][i] = value.y;
    columns[2][i] = value.z;
}

static inline ScreePress scree_batch_get(ScreeBatch *batch, size_t i) {
    ScreePress press = {scree_batch_vec_get(batch->normal, i),
                        batch->depth[i],
                        scree_batch_vec_get(batch->velocity, i),
                        scree_batch_vec_get(batch->spin, i),
                        batch->radius[i],
                        batch->mass[i],
                        batch->elapsed,
                        batch->turn[i]};
    return press;
}

static inline void scree_batch_set(ScreeBatch *batch, size_t i, ScreePress press) {
    scree_batch_vec_set(batch->normal, i, press.normal);
    scree_batch_vec_set(batch->velocity, i, press.velocity);
    scree_batch_vec_set(batch->spin, i, press.spin);
    batch->depth[i] = press.depth;
    batch->radius[i] = press.radius;
    batch->mass[i] = press.mass;
    batch->turn[i] = press.turn;
}

static inline ScreeLoad scree_batch_load(ScreeBatch *batch, size_t i) {
    ScreeLoad load = {scree_batch_vec_get(batch->force, i), scree_batch_vec_get(batch->torque, i),
                      batch->energy[i]};
    return load;
}

static inline void scree_batch_answer(ScreeBatch *batch, size_t i, ScreeLoad load) {
    scree_batch_vec_set(batch->force, i, load.force);
    scree_batch_vec_set(batch->torque, i, load.torque);
    batch->energy[i] = load.energy;
}

#if defined(__x86_64__)
#define SCREE_TARGET(name) __attribute__((target(name)))
#else
#define SCREE_TARGET(name)
#endif

// clang-format off
#define SCREE_LAW_LOOP_(name, Type, law, kept)                                                     \
    __attribute__((flatten)) static void name(const Type *__restrict self,                         \
        ScreeBatch *__restrict batch, ScreeBatchColumn *__restrict columns) {                           \
        const Type model = *self;                                                                  \
        for (size_t first = 0, count = batch->count; first < count; first += SCREE_LANES) {        \
            for (size_t lane = 0; lane < SCREE_LANES; lane++) {                                    \
                double history[SCREE_MOST_HISTORY];                                                \
                _Pragma("GCC unroll 16")                                                           \
                for (int k = 0; k < (kept); k++) { history[k] = columns[k][first + lane]; }        \
                ScreePress press = scree_batch_get(batch, first + lane);                           \
                scree_batch_answer(batch, first + lane, law(&model, &press, history));             \
                _Pragma("GCC unroll 16")                                                           \
                for (int k = 0; k < (kept); k++) { columns[k][first + lane] = history[k]; }        \
            }                                                                                      \
        }                                                                                          \
    }

/* Defines `name` as a `press`, from a function that keeps `kept` numbers:
       ScreeLoad law(const Type *self, const ScreePress *press, double *history) */
#define SCREE_LAW(name, Type, law, kept)                                                           \
    SCREE_LAW_LOOP_(name##_128, Type, law, kept)                                                   \
    SCREE_TARGET("avx2") SCREE_LAW_LOOP_(name##_256, Type, law, kept)                              \
    SCREE_TARGET("avx512f,avx512vl,avx512dq") SCREE_LAW_LOOP_(name##_512, Type, law, kept)         \
    static void name(const void *self, ScreeBatch *batch) {                                        \
        (batch->bits == 512 ? name##_512 : batch->bits == 256 ? name##_256 : name##_128)(          \
            (const Type *)self, batch, batch->history);                                            \
    }
// clang-format on

#endif
