#include "events/scans.h"

#if defined(__x86_64__)

#include "physics/pair.h"

#include <immintrin.h>

#define SCAN_TARGET __attribute__((target("avx512f,avx512vl,avx512dq,bmi2,popcnt")))
#define OPERATION SCAN_TARGET static inline

enum { LANES = 8 };
typedef __m512d Lanes;
typedef __mmask8 Mask;

OPERATION Lanes lanes_of(double value) { return _mm512_set1_pd(value); }
OPERATION Lanes lanes_max(Lanes a, Lanes b) { return _mm512_max_pd(a, b); }
OPERATION Lanes lanes_sqrt(Lanes a) { return _mm512_sqrt_pd(a); }
OPERATION Lanes lanes_fused(Lanes a, Lanes b, Lanes c) { return _mm512_fmadd_pd(a, b, c); }
OPERATION Lanes lanes_where(Mask mask, Lanes a, Lanes b) { return _mm512_mask_mov_pd(b, mask, a); }
OPERATION Mask lanes_less(Lanes a, Lanes b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
OPERATION Mask lanes_equal(Lanes a, Lanes b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
OPERATION Lanes lanes_round(Lanes a) { return (a + ROUNDER) - ROUNDER; }
OPERATION unsigned mask_bits(Mask mask) { return mask; }

OPERATION Lanes lanes_min(Lanes a, Lanes b) { return _mm512_min_pd(a, b); }
OPERATION Lanes lanes_swap_halves(Lanes a) { return _mm512_shuffle_f64x2(a, a, 0x4e); }

OPERATION Lanes lanes_of_halves(double low, double high) {
    return _mm512_mask_mov_pd(lanes_of(low), 0xf0, lanes_of(high));
}

/* Each half's least lane, in all of that half. */
OPERATION Lanes lanes_least_of_halves(Lanes a) {
    a = lanes_min(a, _mm512_permutex_pd(a, 0x4e));
    return lanes_min(a, _mm512_permute_pd(a, 0x55));
}

OPERATION Lanes lanes_nan_unless_positive(Lanes test, Lanes a) {
    return lanes_where(lanes_less(lanes_of(0), test), a, lanes_of(NAN));
}

/* Transposes eight tracks. Loading them by halves does the first of the three rounds. */
OPERATION void lanes_of_tracks(const Track *tracks, const uint32_t *first, const uint32_t *second,
                               Lanes *columns) {
    const __m512i even = _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13);
    const __m512i odd = _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15);
    const double *row_of[LANES];
#pragma GCC unroll 8
    for (size_t row = 0; row < LANES; row++) {
        row_of[row] =
            (const double *)&tracks[row < LANES / 2 ? first[row] : second[row - LANES / 2]];
        __asm__("" : "+r"(row_of[row])); /* or GCC works out each half's address anew */
    }
#pragma GCC unroll 2
    for (size_t half = 0; half < 8; half += 4) {
        Lanes rows[4];
#pragma GCC unroll 4
        for (size_t row = 0; row < 4; row++) {
            __m256d low = _mm256_load_pd(row_of[row] + half);
            __m256d high = _mm256_load_pd(row_of[row + 4] + half);
            rows[row] = _mm512_insertf64x4(_mm512_castpd256_pd512(low), high, 1);
        }
        Lanes low_a = _mm512_unpacklo_pd(rows[0], rows[1]);
        Lanes low_b = _mm512_unpacklo_pd(rows[2], rows[3]);
        Lanes high_a = _mm512_unpackhi_pd(rows[0], rows[1]);
        Lanes high_b = _mm512_unpackhi_pd(rows[2], rows[3]);
        columns[half] = _mm512_permutex2var_pd(low_a, even, low_b);
        columns[half + 1] = _mm512_permutex2var_pd(high_a, even, high_b);
        columns[half + 2] = _mm512_permutex2var_pd(low_a, odd, low_b);
        columns[half + 3] = _mm512_permutex2var_pd(high_a, odd, high_b);
    }
}

#include "events/scan_pairs.h"

const Scans scans_avx512 = {PAIR_SCANS};

#endif
