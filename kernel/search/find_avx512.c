#include "search/tree.h"

#if defined(__x86_64__)

#include <immintrin.h>

#define SCAN_TARGET __attribute__((target("avx512f,avx512vl,avx512dq,bmi2,popcnt")))
#define OPERATION SCAN_TARGET static inline

OPERATION size_t open_node(const TreeNode *node, Ball ball, uint32_t first, uint32_t *out) {
    __m512d squared = _mm512_set1_pd(0);
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        __m512d at = _mm512_set1_pd(scree_component(ball.centre, axis));
        __m512d inside = _mm512_min_pd(at, _mm512_load_pd(node->high[axis]));
        __m512d gap = _mm512_max_pd(inside, _mm512_load_pd(node->low[axis])) - at;
        squared = _mm512_fmadd_pd(gap, gap, squared);
    }
    __mmask8 hits =
        _mm512_cmp_pd_mask(squared, _mm512_set1_pd(ball.radius * ball.radius), _CMP_LE_OQ);
    __m256i children =
        _mm256_add_epi32(_mm256_set1_epi32((int)first), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
    _mm256_storeu_si256((__m256i *)out, _mm256_maskz_compress_epi32(hits, children));
    return (size_t)__builtin_popcount(hits);
}

OPERATION size_t open_leaf(const TreeLeaf *leaf, unsigned used, const float *ball, uint32_t *out) {
    __m512 x = _mm512_load_ps(leaf->x) - ball[0];
    __m512 y = _mm512_load_ps(leaf->y) - ball[1];
    __m512 z = _mm512_load_ps(leaf->z) - ball[2];
    __m512 reach = _mm512_load_ps(leaf->radius) + ball[3];
    __mmask16 hits =
        _mm512_mask_cmp_ps_mask((__mmask16)used, x * x + y * y + z * z, reach * reach, _CMP_NGT_UQ);
    _mm512_storeu_si512(out, _mm512_maskz_compress_epi32(hits, _mm512_load_si512(leaf->items)));
    return (size_t)__builtin_popcount(hits);
}

#define SEARCH_TREE tree_search_avx512
#include "search/find.h"

#endif
