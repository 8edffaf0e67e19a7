/* Which vector instructions to use. Each width gives the same bits. */
#ifndef KERNEL_BASE_WIDTH_H
#define KERNEL_BASE_WIDTH_H

typedef enum { VECTOR_AUTO, VECTOR_PORTABLE, VECTOR_AVX2, VECTOR_AVX512 } VectorWidth;

/* This processor has every width up to this one. */
static inline VectorWidth widest_vector(void) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
        __builtin_cpu_supports("fma")) {
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                       __builtin_cpu_supports("avx512dq")
                   ? VECTOR_AVX512
                   : VECTOR_AVX2;
    }
#endif
    return VECTOR_PORTABLE;
}

static inline unsigned vector_bits(VectorWidth width) {
    return width == VECTOR_AVX512 ? 512 : width == VECTOR_AVX2 ? 256 : 128;
}

#endif
