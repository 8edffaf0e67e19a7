#include "events/scans.h"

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
OPERATION Lanes lanes_round(Lanes a) { return _mm256_round_pd(a, _MM_FROUND_NO_EXC); }
OPERATION unsigned mask_bits(Mask mask) { return (unsigned)_mm256_movemask_pd(mask); }

OPERATION Lanes lanes_min(Lanes a, Lanes b) { return _mm256_min_pd(a, b); }
OPERATION Lanes lanes_swap_halves(Lanes a) { return _mm256_permute2f128_pd(a, a, 1); }
OPERATION Lanes lanes_of_halves(double low, double high) {
    return _mm256_setr_pd(low, low, high, high);
}

/* Each half's least lane, in all of that half. */
OPERATION Lanes lanes_least_of_halves(Lanes a) { return lanes_min(a, _mm256_permute_pd(a, 5)); }

OPERATION Lanes lanes_nan_unless_positive(Lanes test, Lanes a) {
    return _mm256_or_pd(a, _mm256_cmp_pd(test, lanes_of(0), _CMP_NGT_UQ));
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

#include "events/scan_pairs.h"

const Scans scans_avx2 = {PAIR_SCANS};

#endif
