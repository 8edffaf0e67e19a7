/* A sweep over the listed pairs. Those that touch are packed into batches for their law. */
#include "base/pages.h"
#include "soft/close.h"

/* Touching pairs that wait for a batch to fill. */
typedef struct {
    Couple couples[SCREE_BATCH + 64];
    uint32_t pasts[SCREE_BATCH + 64]; /* where each one's history is */
    size_t count, batches;
    _Alignas(64) ScreeBatchColumn arms[2]; /* from the centres to the point of contact */
    ScreeBatchColumn other_spin[3];        /* of `b`, while the batch holds that of `a` */
} Waiting;

INLINE uint64_t bits_of(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

#define ROWS(array, couples, side, member)                                                         \
    quads_from_rows(&(array)[(couples)[0].side].member, &(array)[(couples)[1].side].member,        \
                    &(array)[(couples)[2].side].member, &(array)[(couples)[3].side].member)

/* A batch is described in three short loops, which is quicker than one that waits for its own roots
   and divisions. This first one gathers the offsets as normals, the radii as arms, the sums of the
   inverse masses as masses, and the bodies' velocities and spins. */
INLINE void gather(Soft *soft, Waiting *waiting, size_t count, Seams seams) {
    ScreeBatch *batch = soft->batch;
    const Ball *balls = soft->balls;
    const Pace *paces = soft->paces;
    const Space space = soft->world->space;
    for (size_t i = 0; i < count; i += 4) {
        const Couple *couples = waiting->couples + i;
        Quads a = ROWS(balls, couples, a, centre);
        Quads b = ROWS(balls, couples, b, centre);
        quads_set(batch->normal, i, shortest(&space, QUADS_XYZ(b, -, a), seams));
        QUAD(&waiting->arms[0][i]) = a.w;
        QUAD(&waiting->arms[1][i]) = b.w;
        a = ROWS(paces, couples, a, velocity);
        b = ROWS(paces, couples, b, velocity);
        quads_set(batch->velocity, i, QUADS_XYZ(b, -, a));
        QUAD(&batch->mass[i]) = a.w + b.w;
        quads_set(batch->spin, i, ROWS(paces, couples, a, spin));
        quads_set(waiting->other_spin, i, ROWS(paces, couples, b, spin));
    }
}

/* Returns whether any overlap may be deeper than `usual` radii. */
INLINE bool find_geometry(ScreeBatch *restrict batch, Waiting *restrict waiting, size_t count,
                          double half_elapsed, double usual) {
    uint64_t signs[SCREE_LANES] = {0};
    for (size_t first = 0; first < count; first += SCREE_LANES) {
        for (size_t lane = 0; lane < SCREE_LANES; lane++) {
            size_t i = first + lane;
            ScreeVec offset = scree_batch_vec_get(batch->normal, i);
            double a_radius = waiting->arms[0][i];
            double b_radius = waiting->arms[1][i];
            double distance = scree_norm(offset);
            double radii = a_radius + b_radius;
            double depth = batch->depth[i] = radii - distance;
            signs[lane] |= bits_of(usual * a_radius - depth) | bits_of(usual * b_radius - depth);
            waiting->arms[0][i] = a_radius - 0.5 * depth;
            waiting->arms[1][i] = b_radius - 0.5 * depth;
            double mobility = batch->mass[i];
            double inverse = 1 / (distance * radii * mobility); /* one division for three */
            double per_distance = inverse * (radii * mobility);
            batch->radius[i] = inverse * (distance * mobility) * (a_radius * b_radius);
            batch->mass[i] = inverse * (distance * radii);
            scree_batch_vec_set(batch->normal, i, scree_scale(offset, per_distance));
            scree_batch_vec_set(
                batch->swing, i,
                scree_scale(scree_batch_vec_get(batch->velocity, i), half_elapsed * per_distance));
        }
    }
    uint64_t any = 0;
    for (size_t lane = 0; lane < SCREE_LANES; lane++) {
        any |= signs[lane];
    }
    return any >> 63U;
}

/* Velocities belong to the middle of the last step, so they need the normal of that time. */
INLINE void find_rates(ScreeBatch *restrict batch, Waiting *restrict waiting, size_t count,
                       double half_elapsed, bool rolls) {
    for (size_t first = 0; first < count; first += SCREE_LANES) {
        for (size_t lane = 0; lane < SCREE_LANES; lane++) {
            size_t i = first + lane;
            ScreePress press = scree_batch_get(batch, i);
            ScreeVec a = press.spin;
            ScreeVec b = scree_batch_vec_get(waiting->other_spin, i);
            ScreeVec midway = scree_sub(press.normal, press.swing);
            ScreeVec rim =
                scree_add_scaled(scree_scale(a, waiting->arms[0][i]), b, waiting->arms[1][i]);
            ScreeVec velocity = scree_sub(press.velocity, scree_cross(rim, midway));
            double unit =
                1 + scree_dot(press.swing, press.normal); /* one over the length of `midway` */
            press.turn = batch->turn[i] = half_elapsed * scree_dot(scree_add(a, b), midway) * unit;
            scree_batch_vec_set(batch->velocity, i, turned_rate(&press, velocity));
            if (rolls) {
                scree_batch_vec_set(batch->spin, i, turned_rate(&press, scree_sub(b, a)));
            }
        }
    }
}

INLINE void recall(Soft *soft, Waiting *waiting, size_t count) {
    size_t size = soft->history_size;
    soft_reserve_history(soft, &soft->spare, ++waiting->batches * SCREE_BATCH);
    soft->batch->history = soft->spare.history + waiting->batches * size;
    const double *past = soft->touching.history[0];
    const double *next_past = past + (waiting->batches + 2) * size * SCREE_BATCH;
    double *history = soft->batch->history[0];
    for (size_t i = 0; i < count; i += 4) {
        const uint32_t *at = waiting->pasts + i;
        const double *rows[] = {past + at[0], past + at[1], past + at[2], past + at[3]};
        /* Most contacts last, so their histories still lie side by side. */
        bool is_run = (at[1] == at[0] + 1) & (at[2] == at[0] + 2) & (at[3] == at[0] + 3);
        for (size_t k = 0; k < size * SCREE_BATCH; k += SCREE_BATCH) {
            if (i % 8 == 0) {
                fetch_ahead(next_past + k + i);
                fetch_ahead(history + size * SCREE_BATCH + k + i);
            }
            if (is_run) {
                memcpy(history + k + i, rows[0] + k, sizeof(Quad));
            } else {
                QUAD(history + k + i) = (Quad){rows[0][k], rows[1][k], rows[2][k], rows[3][k]};
            }
        }
    }
}

INLINE void add_up(Soft *soft, Waiting *waiting, size_t count, bool rolls) {
    ScreeBatch *batch = soft->batch;
    Burden *burdens = soft->burdens;
    for (size_t i = 0; i < count; i += 4) {
        Quads force = quads_get(batch->force, i);
        Quads twist = quads_cross(force, quads_get(batch->normal, i));
        Quads on_a = QUADS_SCALE(twist, QUAD(&waiting->arms[0][i]));
        Quads on_b = QUADS_SCALE(twist, QUAD(&waiting->arms[1][i]));
        if (rolls) {
            Quads torque = quads_get(batch->torque, i);
            on_a = QUADS_XYZ(on_a, -, torque);
            on_b = QUADS_XYZ(on_b, +, torque);
        }
        on_a.w = on_b.w = 0.5 * QUAD(&batch->energy[i]);
        force = quads_turn(force);
        on_a = quads_turn(on_a);
        on_b = quads_turn(on_b);
#define ADD(lane, row)                                                                             \
    {                                                                                              \
        Couple couple = waiting->couples[i + (lane)];                                              \
        QUAD(&burdens[couple.a].force) -= force.row;                                               \
        QUAD(&burdens[couple.a].torque) += on_a.row;                                               \
        QUAD(&burdens[couple.b].force) += force.row;                                               \
        QUAD(&burdens[couple.b].torque) += on_b.row;                                               \
    }
        ADD(0, x) ADD(1, y) ADD(2, z) ADD(3, w)
    }
}

__attribute__((noinline)) static void call_laws(Soft *soft, const Waiting *waiting, size_t count,
                                                bool is_deeper) {
    const Instance *laws[SCREE_BATCH];
    for (size_t i = 0; !soft->sole_law && i < count; i++) {
        laws[i] = soft_law(soft->world, waiting->couples[i], false);
    }
    for (size_t i = 0; soft->has_free_riders && i < count; i++) {
        soft_yield_rider(soft, waiting->couples[i], i);
    }
    soft_press(soft, count, soft->sole_law, soft->sole_law ? NULL : laws);
    for (size_t i = 0; soft->sweep.is_trial && i < count; i++) {
        double arms[] = {waiting->arms[0][i], waiting->arms[1][i]};
        soft_tally(soft, waiting->couples[i], false, i, arms);
    }
    for (size_t i = 0; is_deeper && !soft->sweep.is_trial && i < count; i++) {
        soft_note_overlap(soft, waiting->couples[i], false, soft->batch->depth[i]);
    }
}

INLINE void press_batch(Soft *soft, Waiting *waiting, Seams seams) {
    size_t count = waiting->count < SCREE_BATCH ? waiting->count : SCREE_BATCH;
    Couple last = waiting->couples[count - 1];
    size_t padded = count;
    for (; padded % SCREE_LANES; padded++) {
        waiting->couples[padded] = (Couple){soft->world->count, soft->world->count};
        waiting->pasts[padded] = 0;
    }
    gather(soft, waiting, padded, seams);
    bool is_deeper = find_geometry(soft->batch, waiting, padded, soft->sweep.elapsed / 2,
                                   (1 - 1e-12) * lesser(soft->totals->max_overlap, FATAL_OVERLAP));
    soft->rolls ? find_rates(soft->batch, waiting, padded, soft->sweep.elapsed / 2, true)
                : find_rates(soft->batch, waiting, padded, soft->sweep.elapsed / 2, false);
    recall(soft, waiting, count);
    call_laws(soft, waiting, count, is_deeper);
    soft->rolls ? add_up(soft, waiting, count, true) : add_up(soft, waiting, count, false);
    soft_move(soft, last.a < last.b ? last.a : last.b);
    waiting->count -= count;
    memcpy(waiting->couples, waiting->couples + count, waiting->count * sizeof(Couple));
    memcpy(waiting->pasts, waiting->pasts + count, waiting->count * sizeof(uint32_t));
}

/* The bits that lie below the lowest of `marks`. */
INLINE size_t count_below(uint64_t bits, uint64_t marks) {
    return (size_t)__builtin_popcountll(bits & ~marks & (marks - 1));
}

INLINE void press_all(Soft *soft, Seams seams) {
    Waiting waiting;
    waiting.count = waiting.batches = 0;
    size_t earlier = 0; /* contacts of the last sweep, before this word */
    for (size_t word = 0, words = words_for(soft->pair_count); word < words; word++) {
        const Couple *couples = soft->pairs + 64 * word;
        uint64_t then = soft->touching.bits[word];
        uint64_t now = find_close(soft, soft->balls, couples, soft->reach, seams);
        for (uint64_t left = now & ~then; left; left &= left - 1) {
            Couple couple = couples[__builtin_ctzll(left)];
            if (soft_is_shielded(soft, couple)) {
                now ^= left & -left;
            } else {
                soft_count_contact(soft, couple, false);
            }
        }
        soft->spare.bits[word] = now;
        size_t first = soft_history_at(soft, earlier);
        fetch_all_ahead(couples + 256, 64 * sizeof *couples);
        size_t room = SCREE_BATCH - earlier % SCREE_BATCH;
        size_t leap = (soft->history_size - 1) * SCREE_BATCH;
        size_t count = waiting.count;
        for (uint64_t left = now; left; left &= left - 1, count++) {
            size_t rank = count_below(then, left);
            Couple couple = waiting.couples[count] = couples[__builtin_ctzll(left)];
            uint32_t ahead = couple.a > couple.b ? couple.a : couple.b;
            fetch_ahead(&soft->paces[ahead]);
            fetch_ahead(&soft->burdens[ahead]);
            /* A new contact gets the first batch's zeros. */
            uint32_t is_old = then >> __builtin_ctzll(left) & 1U;
            waiting.pasts[count] = (uint32_t)(first + rank + (rank < room ? 0 : leap)) & -is_old;
        }
        waiting.count = count;
        earlier += (size_t)__builtin_popcountll(then);
        if (count >= SCREE_BATCH) {
            press_batch(soft, &waiting, seams);
        }
    }
    if (waiting.count) {
        press_batch(soft, &waiting, seams);
    }
}

#define PRESS_ALL(name)                                                                            \
    static void name(Soft *soft) {                                                                 \
        Seams seams = seams_of(&soft->world->space);                                               \
        seams == OPEN   ? press_all(soft, OPEN)                                                    \
        : seams == FLAT ? press_all(soft, FLAT)                                                    \
                        : press_all(soft, PERIODIC);                                               \
    }
PRESS_ALL(press_portable)
WITH_AVX2 PRESS_ALL(press_avx2)
WITH_AVX512 PRESS_ALL(press_avx512)

    void soft_press_pairs(Soft *soft) {
    (soft->width == VECTOR_AVX512 ? press_avx512
     : soft->width == VECTOR_AVX2 ? press_avx2
                                  : press_portable)(soft);
    if (!soft->sweep.is_trial) {
        Touching done = soft->spare;
        soft->spare = soft->touching;
        soft->touching = done;
    }
}
