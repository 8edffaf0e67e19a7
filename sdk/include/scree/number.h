/* Numbers from text, correctly rounded and the same in every locale. */
#ifndef SCREE_NUMBER_H
#define SCREE_NUMBER_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* No double's rounding depends on more digits, beyond whether any of the rest is not zero. */
#define SCREE_DIGIT_LIMIT 780

/* digits * 10^exponent */
typedef struct ScreeDecimal {
    char digits[SCREE_DIGIT_LIMIT + 32];
    size_t count;
    int64_t exponent;
} ScreeDecimal;

static inline bool scree_is_digit(char c) { return c >= '0' && c <= '9'; }

/* Word processors turn a hyphen into U+2212. */
static inline const char *scree_parse_sign_(const char *at, bool *negative) {
    if (at[0] == '\xe2' && at[1] == '\x88' && at[2] == '\x92') {
        *negative = true;
        return at + 3;
    }
    *negative = *at == '-';
    return *at == '-' || *at == '+' ? at + 1 : at;
}

static inline const char *scree_parse_digits_(const char *at, bool fraction, ScreeDecimal *number) {
    for (; scree_is_digit(*at); at++) {
        number->exponent -= fraction;
        if (number->count == SCREE_DIGIT_LIMIT) {
            number->exponent++;
            if (*at != '0') {
                number->digits[SCREE_DIGIT_LIMIT - 1] = '1';
            }
        } else if (number->count > 0 || *at != '0') {
            number->digits[number->count++] = *at;
        }
    }
    return at;
}

/* The rest of a word. Fortran writes D or Q for E, and drops the letter before three digits. */
static inline bool scree_parse_exponent_(const char *at, bool after_mark, ScreeDecimal *number) {
    if (*at == '\0') {
        return true;
    }
    if (strchr("eEdDqQ", *at) != NULL) {
        at++;
    } else if (!after_mark || (*at != '+' && *at != '-') || strlen(at) != 4) {
        return false;
    }
    bool negative = false;
    const char *first = scree_parse_sign_(at, &negative);
    int64_t exponent = 0;
    for (at = first; scree_is_digit(*at); at++) {
        exponent = exponent < 1000000000 ? 10 * exponent + (*at - '0') : exponent;
    }
    number->exponent += negative ? -exponent : exponent;
    return at > first && *at == '\0';
}

static inline double scree_decimal_value_(ScreeDecimal *number) {
    static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (number->count == 0) {
        return 0;
    }
    if (number->count <= 15 && number->exponent >= -22 && number->exponent <= 22) {
        int64_t whole = 0; /* both factors are exact, so there is one rounding */
        for (size_t i = 0; i < number->count; i++) {
            whole = 10 * whole + (number->digits[i] - '0');
        }
        return number->exponent < 0 ? (double)whole / tens[-number->exponent]
                                    : (double)whole * tens[number->exponent];
    }
    /* Without a decimal mark the locale has no say. */
    long long size = llabs(number->exponent) < 9999 ? llabs(number->exponent) : 9999;
    char *end = number->digits + number->count;
    *end++ = 'e';
    *end++ = number->exponent < 0 ? '-' : '+';
    for (int unit = 1000; unit > 0; unit /= 10) {
        *end++ = (char)('0' + size / unit % 10);
    }
    *end = '\0';
    return strtod(number->digits, NULL);
}

/* True if all of `word` is a finite number, with `mark` ('.' or ',') as its decimal mark. */
static inline bool scree_parse_number(const char *word, char mark, double *value) {
    ScreeDecimal number;
    number.count = 0;
    number.exponent = 0;
    bool negative = false;
    const char *first = scree_parse_sign_(word, &negative);
    const char *at = scree_parse_digits_(first, false, &number);
    bool marked = *at == mark;
    if (marked) {
        at = scree_parse_digits_(at + 1, true, &number);
    }
    if (at - first == (marked ? 1 : 0) || !scree_parse_exponent_(at, marked, &number)) {
        return false;
    }
    *value = negative ? -scree_decimal_value_(&number) : scree_decimal_value_(&number);
    return isfinite(*value);
}

/* The same for a whole number, which may also be written as 12.0 or 1.2e1. */
static inline bool scree_parse_integer(const char *word, char mark, int64_t *value) {
    bool negative = false;
    const char *first = scree_parse_sign_(word, &negative);
    const char *at = first;
    int64_t whole = 0;
    for (; scree_is_digit(*at) && whole <= (INT64_MAX - (*at - '0')) / 10; at++) {
        whole = 10 * whole + (*at - '0');
    }
    if (at > first && *at == '\0') {
        *value = negative ? -whole : whole;
        return true;
    }
    double number = 0;
    if (!scree_parse_number(word, mark, &number) || number != floor(number) ||
        fabs(number) >= 9007199254740992.0) {
        return false;
    }
    *value = (int64_t)number;
    return true;
}

#endif
