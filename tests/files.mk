# Sources, file formats and `scree convert`.
FILES_E2E = tests/e2e/test_convert.py tests/e2e/test_dialects.py \
    tests/e2e/test_inflow.py tests/e2e/test_packing.py \
    tests/e2e/test_sources.py tests/e2e/test_tables.py

check_PROGRAMS += tests/unit/numbers
TESTS += tests/unit/numbers $(FILES_E2E)
EXTRA_DIST += $(FILES_E2E) tests/support/formats.py

tests_unit_numbers_CPPFLAGS = $(TEST_CPPFLAGS)
tests_unit_numbers_LDADD = $(CUNIT_LIBS)
TESTS += tests/e2e/test_materials.py
EXTRA_DIST += tests/e2e/test_materials.py tests/sdk/mirror.c tests/sdk/witness.c
include tests/fuzz/local.mk
