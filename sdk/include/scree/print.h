/* Numbers to text: the fewest digits that read back to the same bits, in every locale, and several
   times faster than printf. Each function writes at `at`, and returns the end. None writes a zero
   byte. */
#ifndef SCREE_PRINT_H
#define SCREE_PRINT_H

#include <scree/number.h>
#include <scree/vec.h>

/* Enough for any number and a separator. */
#define SCREE_NUMBER_ROOM 32

static inline char *scree_print_digits_(char *end, uint64_t value) {
    for (; value >= 100; value /= 100) {
        unsigned pair = (unsigned)(value % 100);
        *--end = (char)('0' + pair % 10);
        *--end = (char)('0' + pair / 10);
    }
    *--end = (char)('0' + value % 10);
    if (value >= 10) {
        *--end = (char)('0' + value / 10);
    }
    return end;
}

static inline char *scree_print_bytes_(char *at, const char *bytes, int count) {
    memcpy(at, bytes, (size_t)count);
    return at + count;
}

static inline char *scree_print_integer(char *at, int64_t value) {
    char digits[20];
    char *end = digits + sizeof digits;
    char *first = scree_print_digits_(end, value < 0 ? 0 - (uint64_t)value : (uint64_t)value);
    if (value < 0) {
        *at++ = '-';
    }
    return scree_print_bytes_(at, first, (int)(end - first));
}

/* Scales the interval of reals that round to `value` by a power of ten, exactly, until it holds
   whole numbers, and drops digits while it still does. That fits 128 bits from 1e-15 to 1e15. */
static inline bool scree_shortest_exact_(double value, uint64_t *digits, int *exponent) {
#ifdef __SIZEOF_INT128__
    __extension__ typedef unsigned __int128 Wide;
    static const uint64_t fives[] = {
        1,      5,       25,      125,      625,       3125,       15625,      78125,
        390625, 1953125, 9765625, 48828125, 244140625, 1220703125, 6103515625, 30517578125};
    if (value < 2e-15 || value > 1e15) {
        return false;
    }
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    const uint64_t leading = UINT64_C(1) << 52U;
    uint64_t mantissa = (bits & (leading - 1)) | leading;
    int twos = (int)(bits >> 52U) - 1023;
    int tens = 116 - (int)(twos * 0.30102999566398120 + 100);
    Wide factor = (Wide)fives[tens % 16] * (tens < 16 ? 1 : 5 * fives[15]);
    unsigned shift = (unsigned)(54 - twos - tens);

    /* In this range the interval's ends are never whole numbers, so ties do not arise. */
    Wide middle = factor * mantissa * 4;
    uint64_t below = (uint64_t)((middle - (mantissa == leading ? factor : 2 * factor)) >> shift);
    uint64_t high = (uint64_t)((middle + 2 * factor) >> shift);
    uint64_t twice = (uint64_t)(middle >> (shift - 1));
    *exponent = -tens;
    for (; high / 10000 > below / 10000; *exponent += 4) {
        high /= 10000;
        below /= 10000;
        twice /= 10000;
    }
    for (; high / 10 > below / 10; *exponent += 1) {
        high /= 10;
        below /= 10;
        twice /= 10;
    }
    uint64_t nearest = (twice + 1) / 2;
    *digits = nearest <= below ? below + 1 : nearest > high ? high : nearest;
    return true;
#else
    (void)value;
    (void)digits;
    (void)exponent;
    return false;
#endif
}

static inline void scree_shortest_by_trial_(double value, uint64_t *digits, int *exponent) {
    for (int decimals = 14; decimals <= 16; decimals++) {
        char text[2 * SCREE_NUMBER_ROOM];
        (void)snprintf(text, sizeof text, "%.*e", decimals, value);
        const char *at = text;
        for (*digits = 0; *at != 'e'; at++) {
            *digits = scree_is_digit(*at) ? 10 * *digits + (uint64_t)(*at - '0') : *digits;
        }
        *exponent = (int)strtol(at + 1, NULL, 10) - decimals;
        if (strtod(text, NULL) == value) {
            break;
        }
    }
    for (; *digits % 10 == 0; *digits /= 10) {
        ++*exponent;
    }
}

static inline char *scree_print_decimal_(char *at, uint64_t digits, int exponent) {
    static const char zeros[] = "0000000000000000";
    char text[20];
    const char *first = scree_print_digits_(text + sizeof text, digits);
    int count = (int)(text + sizeof text - first);
    int point = count + exponent; /* how many digits stand before the point */
    bool scientific = point < -3 || point > 16;
    int whole = scientific ? 1 : point;
    if (whole <= 0) {
        return scree_print_bytes_(scree_print_bytes_(at, "0.000", 2 - whole), first, count);
    }
    if (whole >= count) {
        at = scree_print_bytes_(scree_print_bytes_(at, first, count), zeros, whole - count);
    } else {
        at = scree_print_bytes_(at, first, whole);
        *at++ = '.';
        at = scree_print_bytes_(at, first + whole, count - whole);
    }
    if (scientific) {
        at = scree_print_bytes_(at, point > 0 ? "e+0" : "e-0", abs(point - 1) < 10 ? 3 : 2);
        at = scree_print_integer(at, abs(point - 1));
    }
    return at;
}

static inline char *scree_print_number(char *at, double value) {
    if (isnan(value)) {
        return scree_print_bytes_(at, "nan", 3);
    }
    if (signbit(value)) {
        *at++ = '-';
    }
    if (value == 0 || isinf(value)) {
        return value == 0 ? scree_print_bytes_(at, "0", 1) : scree_print_bytes_(at, "inf", 3);
    }
    uint64_t digits = 0;
    int exponent = 0;
    if (!scree_shortest_exact_(fabs(value), &digits, &exponent)) {
        scree_shortest_by_trial_(fabs(value), &digits, &exponent);
    }
    return scree_print_decimal_(at, digits, exponent);
}

/* A separator, then a number. */
static inline char *scree_print_field(char *at, char separator, double value) {
    *at = separator;
    return scree_print_number(at + 1, value);
}

/* Three fields. */
static inline char *scree_print_vec(char *at, char separator, ScreeVec v) {
    at = scree_print_field(at, separator, v.x);
    at = scree_print_field(at, separator, v.y);
    return scree_print_field(at, separator, v.z);
}

/* For printf's %s, as in: printf("%s", scree_numeral(time).text) */
typedef struct ScreeNumeral {
    char text[SCREE_NUMBER_ROOM];
} ScreeNumeral;

static inline ScreeNumeral scree_numeral(double value) {
    ScreeNumeral numeral;
    *scree_print_number(numeral.text, value) = '\0';
    return numeral;
}

#endif
