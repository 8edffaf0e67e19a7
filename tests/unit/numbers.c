/* The SDK's number parser and printer, against the C library's. */
#include "support/suite.h"

#include <scree/print.h>
#include <scree/random.h>

#include <float.h>

static bool same_bits(double a, double b) { return a == b && !signbit(a) == !signbit(b); }

static bool reads_as(const char *word, char mark, double expected) {
    double value = NAN;
    return scree_parse_number(word, mark, &value) && same_bits(value, expected);
}

static int significant_digits(const char *text) {
    const char *first = text + strcspn(text, "123456789");
    const char *end = text + strcspn(text, "e");
    while (end > first && (end[-1] == '0' || end[-1] == '.')) {
        end--;
    }
    return (int)(end - first) - (memchr(first, '.', (size_t)(end - first)) != NULL);
}

static bool prints_well(double value) {
    ScreeNumeral numeral = scree_numeral(value);
    char shorter[64];
    int digits = significant_digits(numeral.text);
    (void)snprintf(shorter, sizeof shorter, "%.*e", digits > 1 ? digits - 2 : 0, value);
    bool shortest = digits == 1 || fabs(value) < DBL_MIN || strtod(shorter, NULL) != value;
    return shortest && same_bits(strtod(numeral.text, NULL), value) &&
           reads_as(numeral.text, '.', value);
}

static void random_numbers_read_back_from_the_fewest_digits(void) {
    ScreeRandom random = scree_random(1, 0);
    int bad = 0;
    for (int i = 0; i < 60000; i++) {
        uint64_t bits = scree_random_bits(&random);
        double any = 0;
        memcpy(&any, &bits, sizeof any);
        double usual = pow(10, scree_uniform(&random, -17, 17));
        double rounded = floor(scree_uniform(&random, 1, 1e6)) / pow(10, i % 20);
        bad += (isfinite(any) && !prints_well(any)) + !prints_well(-usual) + !prints_well(rounded);
    }
    CU_ASSERT_EQUAL(bad, 0);
}

static void powers_and_their_neighbours_read_back(void) {
    int bad = 0;
    for (int power = -1073; power <= 1023; power++) {
        double edges[] = {ldexp(1, power), pow(10, power % 300)};
        for (int i = 0; i < 2; i++) {
            bad += !prints_well(edges[i]) + !prints_well(nextafter(edges[i], 0)) +
                   !prints_well(nextafter(edges[i], INFINITY));
        }
    }
    CU_ASSERT_EQUAL(bad, 0);
    CU_ASSERT(prints_well(DBL_MAX));
}

static void numbers_look_as_people_write_them(void) {
    static const char *const texts[] = {"0",      "-0",    "1",         "0.1",    "-2.5", "1200",
                                        "0.0001", "1e-05", "1.559e-06", "1e+100", "1e+16"};
    for (size_t i = 0; i < sizeof texts / sizeof texts[0]; i++) {
        CU_ASSERT_STRING_EQUAL(scree_numeral(strtod(texts[i], NULL)).text, texts[i]);
    }
    char text[SCREE_NUMBER_ROOM];
    *scree_print_integer(text, INT64_MIN) = '\0';
    CU_ASSERT_STRING_EQUAL(text, "-9223372036854775808");
}

static void foreign_spellings_are_read(void) {
    CU_ASSERT(reads_as("1.5D+03", '.', 1500));
    CU_ASSERT(reads_as("+.25q-1", '.', 0.025));
    CU_ASSERT(reads_as("0.1234-100", '.', 0.1234e-100));
    CU_ASSERT(reads_as("-0,022", ',', -0.022));
    CU_ASSERT(reads_as("\xe2\x88\x92"
                       "7.",
                       '.', -7));
    CU_ASSERT(reads_as("1e-99999999999999999999", '.', 0));
}

static void other_words_are_refused(void) {
    static const char *const words[] = {"",    "-",     ".",     "e5",  "1e",
                                        "1e+", "1-100", "1.2.3", "1,5", "nan",
                                        "inf", "1e999", "0x10",  "1 ",  "1.5-3"};
    for (size_t i = 0; i < sizeof words / sizeof words[0]; i++) {
        double value = 0;
        CU_ASSERT_FALSE(scree_parse_number(words[i], '.', &value));
    }
}

/* 2^53 + 1 lies halfway between two doubles, so a digit far away decides. */
static void the_last_of_many_digits_counts(void) {
    char word[2001];
    memset(word, '0', sizeof word - 1);
    word[sizeof word - 1] = '\0';
    scree_print_bytes_(word, "9007199254740993.", 17);
    CU_ASSERT(reads_as(word, '.', 9007199254740992.0));
    word[sizeof word - 2] = '1';
    CU_ASSERT(reads_as(word, '.', 9007199254740994.0));
}

static void integers_are_exact(void) {
    int64_t value = 0;
    CU_ASSERT(scree_parse_integer("9223372036854775807", '.', &value) && value == INT64_MAX);
    CU_ASSERT(scree_parse_integer("1.200000e+01", '.', &value) && value == 12);
    CU_ASSERT_FALSE(scree_parse_integer("9223372036854775808", '.', &value));
    CU_ASSERT_FALSE(scree_parse_integer("1.5", '.', &value));
}

int main(void) {
    const CU_TestInfo tests[] = {
        TEST(random_numbers_read_back_from_the_fewest_digits),
        TEST(powers_and_their_neighbours_read_back),
        TEST(numbers_look_as_people_write_them),
        TEST(foreign_spellings_are_read),
        TEST(other_words_are_refused),
        TEST(the_last_of_many_digits_counts),
        TEST(integers_are_exact),
    };
    return RUN_SUITE("numbers", tests);
}
