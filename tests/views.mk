# The outputs that measure and draw, and the report.
check_PROGRAMS += tests/unit/views
tests_unit_views_CPPFLAGS = $(TEST_CPPFLAGS)
tests_unit_views_LDADD = $(CUNIT_LIBS)

VIEWS_E2E = tests/e2e/test_measurements.py tests/e2e/test_pictures.py tests/e2e/test_profiles.py \
    tests/e2e/test_python.py tests/e2e/test_report.py tests/e2e/test_sweep.py \
    tests/e2e/test_tensors.py
TESTS += tests/unit/views $(VIEWS_E2E)
READER_TESTS += tests/readers/test_views.py
EXTRA_DIST += $(VIEWS_E2E) tests/browser/test_report.py tests/support/pictures.py \
    tests/support/scenes.py tests/validate/recipes.py

check-browser: all
	$(AM_TESTS_ENVIRONMENT) python3 $(srcdir)/tests/browser/test_report.py

.PHONY: check-browser
