#include "engine/scans.h"

#if defined(__x86_64__)

#include "physics/pair.h"

#include <immintrin.h>

#define SCAN_TARGET __attribute__((target("avx2,fma,bmi2,popcnt")))
#define OPERATION SCAN_TARGET static inline

enum { LANES = 4 };
typedef __m256d Lanes;
typedef __m256d Mask;

OPERATION Lanes lanes_of(double value) { return _mm256_set1_pd(value); }
OPERATION Lanes lanes_max(Lanes a, Lanes b) { return _mm256_max_pd(a, b); }
OPERATION Lanes lanes_sqrt(Lanes a) { return _mm256_sqrt_pd(a); }
OPERATION Lanes lanes_fused(Lanes a, Lanes b, Lanes c) { return _mm256_fmadd_pd(a, b, c); }
OPERATION Lanes lanes_where(Mask mask, Lanes a, Lanes b) { return _mm256_blendv_pd(b, a, mask); }
OPERATION Mask lanes_less(Lanes a, Lanes b) { return _mm256_cmp_pd(a, b, _CMP_LT_OQ); }
OPERATION Mask lanes_equal(Lanes a, Lanes b) { return _mm256_cmp_pd(a, b, _CMP_EQ_OQ); }
OPERATION Mask mask_none(void) { return _mm256_setzero_pd(); }
OPERATION Mask mask_and(Mask a, Mask b) { return _mm256_and_pd(a, b); }
OPERATION Mask mask_or(Mask a, Mask b) { return _mm256_or_pd(a, b); }
OPERATION unsigned mask_bits(Mask mask) { return (unsigned)_mm256_movemask_pd(mask); }

OPERATION Lanes lanes_min(Lanes a, Lanes b) { return _mm256_min_pd(a, b); }
OPERATION Lanes lanes_swap_halves(Lanes a) { return _mm256_permute2f128_pd(a, a, 1); }
OPERATION Lanes lanes_of_halves(double low, double high) {
    return _mm256_setr_pd(low, low, high, high);
}

/* Each half's least lane, in all of that half. */
OPERATION Lanes lanes_least_of_halves(Lanes a) { return lanes_min(a, _mm256_permute_pd(a, 5)); }

/* Indices ride in the lanes as bits. */
OPERATION Lanes lanes_of_indices(const uint32_t *low, const uint32_t *high) {
    __m128i both = _mm_unpacklo_epi64(_mm_loadu_si64(low), _mm_loadu_si64(high));
    return _mm256_castsi256_pd(_mm256_cvtepu32_epi64(both));
}

OPERATION uint32_t lanes_index(Lanes indices, unsigned lanes) {
    return (uint32_t)_mm256_castpd_si256(indices)[__builtin_ctz(lanes)];
}

/* Transposes four tracks. Loading them by quarters does the first of the two rounds. */
OPERATION void lanes_of_tracks(const Track *tracks, const uint32_t *first, const uint32_t *second,
                               Lanes *columns) {
#pragma GCC unroll 4
    for (size_t column = 0; column < 8; column += 2) {
        Lanes rows[2];
#pragma GCC unroll 2
        for (size_t row = 0; row < 2; row++) {
            rows[row] = _mm256_loadu2_m128d((const double *)&tracks[second[row]] + column,
                                            (const double *)&tracks[first[row]] + column);
        }
        columns[column] = _mm256_unpacklo_pd(rows[0], rows[1]);
        columns[column + 1] = _mm256_unpackhi_pd(rows[0], rows[1]);
    }
}

/* Writes eight values with those that `hits` marks first, and counts them. */
OPERATION size_t compress(__m256i values, unsigned hits, uint32_t *out) {
    uint64_t bytes = _pdep_u64(hits, 0x0101010101010101U) * 0xffU;
    uint64_t order = _pext_u64(0x0706050403020100U, bytes);
    __m256i places = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128((long long)order));
    _mm256_storeu_si256((__m256i *)out, _mm256_permutevar8x32_epi32(values, places));
    return (size_t)__builtin_popcount(hits);
}

OPERATION size_t open_node(const TreeNode *node, Ball ball, uint32_t first, uint32_t *out) {
    unsigned misses = 0;
    for (unsigned half = 0; half < TREE_FAN; half += LANES) {
        Lanes squared = lanes_of(0);
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            Lanes at = lanes_of(scree_component(ball.centre, axis));
            Lanes inside = _mm256_min_pd(at, _mm256_load_pd(node->high[axis] + half));
            Lanes gap = lanes_max(inside, _mm256_load_pd(node->low[axis] + half)) - at;
            squared = lanes_fused(gap, gap, squared);
        }
        misses |= mask_bits(lanes_less(lanes_of(ball.radius * ball.radius), squared)) << half;
    }
    __m256i children =
        _mm256_add_epi32(_mm256_set1_epi32((int)first), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
    return compress(children, ~misses & 0xffU, out);
}

OPERATION size_t open_leaf(const TreeLeaf *leaf, unsigned used, const float *ball, uint32_t *out) {
    size_t count = 0;
    for (unsigned half = 0; half < LEAF_SLOTS; half += 8) {
        __m256 x = _mm256_load_ps(leaf->x + half) - ball[0];
        __m256 y = _mm256_load_ps(leaf->y + half) - ball[1];
        __m256 z = _mm256_load_ps(leaf->z + half) - ball[2];
        __m256 reach = _mm256_load_ps(leaf->radius + half) + ball[3];
        __m256 near = _mm256_cmp_ps(x * x + y * y + z * z, reach * reach, _CMP_NGT_UQ);
        unsigned hits = (unsigned)_mm256_movemask_ps(near) & (used >> half);
        count +=
            compress(_mm256_load_si256((const __m256i *)(leaf->items + half)), hits, out + count);
    }
    return count;
}

#include "engine/scan_pairs.h"
#include "engine/scan_tree.h"

const Scans scans_avx2 = {"avx2", PAIR_SCANS, search_tree};

#endif
