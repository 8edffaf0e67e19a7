#include "base/sum.h"

#include <math.h>
#include <string.h>

static const int64_t BASE = (int64_t)1 << 32;

void sum_add(Sum *sum, double term) {
    uint64_t bits;
    memcpy(&bits, &term, sizeof bits);
    uint64_t exponent = (bits >> 52U) & 0x7ffU;
    uint64_t mantissa = bits & ((UINT64_C(1) << 52U) - 1);
    if (exponent == 0x7ffU) {
        sum->non_finite++;
        return;
    }
    if (exponent > 0) {
        mantissa |= UINT64_C(1) << 52U;
        exponent--;
    }
    int64_t sign = bits >> 63U ? -1 : 1;
    int64_t *digit = &sum->digits[exponent / 32];
    uint64_t shift = exponent % 32;
    uint64_t upper = mantissa >> (32 - shift);
    digit[0] += sign * (int64_t)(uint32_t)(mantissa << shift);
    digit[1] += sign * (int64_t)(uint32_t)upper;
    digit[2] += sign * (int64_t)(upper >> 32U);
    if (++sum->uncarried > BASE / 4) {
        sum_carry(sum);
    }
}

/* Leaves every digit but the top one in [0, 2^32). */
void sum_carry(Sum *sum) {
    for (int i = 0; i + 1 < SUM_DIGITS; i++) {
        int64_t kept = (int64_t)(uint32_t)sum->digits[i];
        sum->digits[i + 1] += (sum->digits[i] - kept) / BASE;
        sum->digits[i] = kept;
    }
    sum->uncarried = 0;
}

double sum_value(const Sum *sum) {
    Sum magnitude = *sum;
    sum_carry(&magnitude);
    double sign = magnitude.digits[SUM_DIGITS - 1] < 0 ? -1 : 1;
    for (int i = 0; sign < 0 && i < SUM_DIGITS; i++) {
        magnitude.digits[i] = -magnitude.digits[i];
    }
    sum_carry(&magnitude);
    double value = 0;
    for (int i = 0; i < SUM_DIGITS; i++) {
        if (magnitude.digits[i]) {
            value += ldexp((double)magnitude.digits[i], 32 * i - 1074);
        }
    }
    return sum->non_finite ? NAN : sign * value;
}
