/* A sweep over the listed pairs. Those that touch are packed into batches for their law. */
#include "base/pages.h"
#include "soft/close.h"

/* Touching pairs that wait for a batch to fill. */
typedef struct {
    Couple couples[SCREE_BATCH + 64];
    uint32_t pasts[SCREE_BATCH + 64]; /* where each one's history is */
    size_t count, batches;
    _Alignas(32) ScreeBatchColumn arms[2]; /* from the centres to the point of contact */
} Waiting;

#define ROWS(array, couples, side, member)                                                         \
    quads_from_rows(&(array)[(couples)[0].side].member, &(array)[(couples)[1].side].member,        \
                    &(array)[(couples)[2].side].member, &(array)[(couples)[3].side].member)

/* Fills the batch. Returns whether any overlap may be the deepest so far. */
INLINE bool describe(Soft *soft, Waiting *waiting, size_t count, bool is_periodic) {
    ScreeBatch *batch = soft->batch;
    const Ball *balls = soft->balls;
    const Pace *paces = soft->paces;
    const Space space = soft->world->space;
    double usual = (1 - 1e-12) * lesser(soft->totals->max_overlap, FATAL_OVERLAP);
    double half_elapsed = 0.5 * soft->sweep.elapsed;
    QuadBits deeper = {0};
    for (size_t i = 0; i < count; i += 4) {
        const Couple *couples = waiting->couples + i;
        Quads a = ROWS(balls, couples, a, centre);
        Quads b = ROWS(balls, couples, b, centre);
        Quads offset = is_periodic ? shortest(&space, QUADS_XYZ(b, -, a)) : QUADS_XYZ(b, -, a);
        Quad square = QUADS_DOT(offset, offset);
        Quad distance = {sqrt(square[0]), sqrt(square[1]), sqrt(square[2]), sqrt(square[3])};
        Quad radii = a.w + b.w;
        Quad depth = radii - distance;
        deeper |= (QuadBits)(usual * a.w - depth) | (QuadBits)(usual * b.w - depth);
        Quad a_arm = QUAD(&waiting->arms[0][i]) = a.w - 0.5 * depth;
        Quad b_arm = QUAD(&waiting->arms[1][i]) = b.w - 0.5 * depth;
        Quad product = a.w * b.w;

        a = ROWS(paces, couples, a, velocity);
        b = ROWS(paces, couples, b, velocity);
        Quads velocity = QUADS_XYZ(b, -, a);
        Quad mobility = a.w + b.w;
        Quad inverse = 1 / (distance * radii * mobility); /* one division for three */
        Quad per_distance = inverse * (radii * mobility);
        Quads normal = QUADS_SCALE(offset, per_distance);
        QUAD(&batch->radius[i]) = inverse * (distance * mobility) * product;
        QUAD(&batch->mass[i]) = inverse * (distance * radii);
        QUAD(&batch->depth[i]) = depth;
        quads_set(batch->normal, i, normal);

        /* Velocities belong to the middle of the last step, so they need its geometry. */
        Quads swing = QUADS_SCALE(velocity, half_elapsed * per_distance);
        Quads midway = QUADS_XYZ(normal, -, swing);
        a = ROWS(paces, couples, a, spin);
        b = ROWS(paces, couples, b, spin);
        Quads rim = QUADS_XYZ(QUADS_SCALE(a, a_arm), +, QUADS_SCALE(b, b_arm));
        velocity = QUADS_XYZ(velocity, -, quads_cross(rim, midway));
        Quads spin = QUADS_XYZ(b, -, a);
        Quad turn = half_elapsed * QUADS_DOT(QUADS_XYZ(a, +, b), midway);

        /* Since then the contact has turned through this small angle. */
        Quads angle = QUADS_XYZ(quads_cross(normal, swing), +, QUADS_SCALE(normal, 0.5 * turn));
        quads_set(batch->velocity, i, QUADS_XYZ(velocity, +, quads_cross(angle, velocity)));
        quads_set(batch->spin, i, QUADS_XYZ(spin, +, quads_cross(angle, spin)));
        quads_set(batch->swing, i, swing);
        QUAD(&batch->turn[i]) = turn;
    }
    return (deeper[0] | deeper[1] | deeper[2] | deeper[3]) >> 63U;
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
        for (size_t k = 0; k < size * SCREE_BATCH; k += SCREE_BATCH) {
            fetch_ahead(next_past + k + i);
            fetch_ahead(history + size * SCREE_BATCH + k + i);
            QUAD(history + k + i) = (Quad){rows[0][k], rows[1][k], rows[2][k], rows[3][k]};
        }
    }
}

INLINE void add_up(Soft *soft, Waiting *waiting, size_t count) {
    ScreeBatch *batch = soft->batch;
    Burden *burdens = soft->burdens;
    for (size_t i = 0; i < count; i += 4) {
        Quads force = quads_get(batch->force, i);
        Quads torque = quads_get(batch->torque, i);
        Quads twist = quads_cross(force, quads_get(batch->normal, i));
        Quads on_a = QUADS_XYZ(QUADS_SCALE(twist, QUAD(&waiting->arms[0][i])), -, torque);
        Quads on_b = QUADS_XYZ(QUADS_SCALE(twist, QUAD(&waiting->arms[1][i])), +, torque);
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

static void call_laws(Soft *soft, const Waiting *waiting, size_t count, bool is_deeper) {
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

INLINE void press_batch(Soft *soft, Waiting *waiting, bool is_periodic) {
    size_t count = waiting->count < SCREE_BATCH ? waiting->count : SCREE_BATCH;
    Couple last = waiting->couples[count - 1];
    for (size_t i = count; i % 4; i++) {
        waiting->couples[i] = (Couple){soft->world->count, soft->world->count};
        waiting->pasts[i] = 0;
    }
    bool is_deeper = describe(soft, waiting, count, is_periodic);
    recall(soft, waiting, count);
    call_laws(soft, waiting, count, is_deeper);
    add_up(soft, waiting, count);
    soft_move(soft, last.a < last.b ? last.a : last.b);
    waiting->count -= count;
    memcpy(waiting->couples, waiting->couples + count, waiting->count * sizeof(Couple));
    memcpy(waiting->pasts, waiting->pasts + count, waiting->count * sizeof(uint32_t));
}

/* The bits that lie below the lowest of `marks`. */
INLINE size_t count_below(uint64_t bits, uint64_t marks) {
    return (size_t)__builtin_popcountll(bits & ~marks & (marks - 1));
}

INLINE void press_all(Soft *soft, bool is_periodic) {
    Waiting waiting;
    waiting.count = waiting.batches = 0;
    size_t earlier = 0; /* contacts of the last sweep, before this word */
    for (size_t word = 0, words = words_for(soft->pair_count); word < words; word++) {
        const Couple *couples = soft->pairs + 64 * word;
        uint64_t then = soft->touching.bits[word];
        uint64_t now = find_close(soft, soft->balls, couples, soft->reach, is_periodic);
        for (uint64_t left = soft->wall_pairs.count ? now & ~then : 0; left; left &= left - 1) {
            now ^= soft_is_shielded(soft, couples[__builtin_ctzll(left)]) ? left & -left : 0;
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
            waiting.pasts[count] = (uint32_t)(first + rank + (rank < room ? 0 : leap));
        }
        for (uint64_t left = now & ~then; left; left &= left - 1) {
            waiting.pasts[waiting.count + count_below(now, left)] = 0;
            soft_count_contact(soft, couples[__builtin_ctzll(left)], false);
        }
        waiting.count = count;
        earlier += (size_t)__builtin_popcountll(then);
        if (count >= SCREE_BATCH) {
            press_batch(soft, &waiting, is_periodic);
        }
    }
    if (waiting.count) {
        press_batch(soft, &waiting, is_periodic);
    }
}

#define PRESS_ALL(name)                                                                            \
    static void name(Soft *soft) {                                                                 \
        soft->world->space.periodic ? press_all(soft, true) : press_all(soft, false);              \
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
