/* A test program is one CUnit suite: a table of tests, and `RUN_SUITE(name, table)` as its main. */
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <CUnit/Basic.h>
#include <stdbool.h>

#define TEST(function)                                                                             \
    { #function, function }

static inline int run_suite(const char *name, const CU_TestInfo *tests, size_t count,
                            CU_BasicRunMode mode) {
    if (CU_initialize_registry() != CUE_SUCCESS) {
        return 1;
    }
    CU_pSuite suite = CU_add_suite(name, NULL, NULL);
    for (size_t i = 0; i < count; i++) {
        CU_add_test(suite, tests[i].pName, tests[i].pTestFunc);
    }
    CU_basic_set_mode(mode);
    CU_basic_run_tests();
    bool passed = CU_get_number_of_failures() == 0 && CU_get_number_of_asserts() > 0;
    CU_cleanup_registry();
    return passed ? 0 : 1;
}

#define RUN_SUITE(name, tests)                                                                     \
    run_suite(name, tests, sizeof(tests) / sizeof((tests)[0]), CU_BRM_VERBOSE)

#endif
