#include "search/tree.h"

#if defined(__x86_64__)

#include <immintrin.h>

#define SCAN_TARGET __attribute__((target("avx2,fma,bmi2,popcnt")))
#define OPERATION SCAN_TARGET static inline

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
    for (unsigned half = 0; half < TREE_FAN; half += 4) {
        __m256d squared = _mm256_set1_pd(0);
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            __m256d at = _mm256_set1_pd(scree_component(ball.centre, axis));
            __m256d inside = _mm256_min_pd(at, _mm256_load_pd(node->high[axis] + half));
            __m256d gap = _mm256_max_pd(inside, _mm256_load_pd(node->low[axis] + half)) - at;
            squared = _mm256_fmadd_pd(gap, gap, squared);
        }
        __m256d far = _mm256_cmp_pd(_mm256_set1_pd(ball.radius * ball.radius), squared, _CMP_LT_OQ);
        misses |= (unsigned)_mm256_movemask_pd(far) << half;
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

#define SEARCH_TREE tree_search_avx2
#include "search/find.h"

#endif
