# Configs, the command line and the manual.
check_PROGRAMS += tests/unit/config tests/unit/setup
TESTS += tests/unit/config tests/unit/setup tests/e2e/test_config.py tests/e2e/test_manual.py
EXTRA_DIST += tests/e2e/test_config.py tests/e2e/test_manual.py

tests_unit_config_CPPFLAGS = $(TEST_CPPFLAGS)
tests_unit_config_LDADD = $(TEST_LIBS)
tests_unit_setup_CPPFLAGS = $(TEST_CPPFLAGS)
tests_unit_setup_LDADD = $(TEST_LIBS)
