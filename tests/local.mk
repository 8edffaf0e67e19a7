TEST_CPPFLAGS = $(HOST_CPPFLAGS) -I$(srcdir)/plugins -I$(srcdir)/tests $(CUNIT_CFLAGS)
TEST_LIBS = $(HOST_LIBS) $(CUNIT_LIBS)

TEST_EXTENSIONS = .py
PY_LOG_COMPILER = python3
AM_TESTS_ENVIRONMENT = export SCREE_BUILD='$(abs_builddir)' SCREE_SOURCE='$(abs_srcdir)' \
    PYTHONPATH='$(abs_srcdir)/tests/support' PYTHONDONTWRITEBYTECODE=1;

EXTRA_DIST += %D%/support/arrays.py %D%/support/harness.py %D%/support/suite.h %D%/cases %D%/data
# Tests start in this order. The kernel's take longest, so the short ones fill in at the end.
include tests/kernel.mk
include tests/config.mk
include tests/lint.mk
include tests/readers.mk
include tests/sdk.mk
include tests/files.mk
include tests/shapes.mk
include tests/views.mk
include tests/gravity.mk
include tests/thresholds.mk

TESTS += tests/e2e/test_harness.py
EXTRA_DIST += tests/e2e/test_harness.py
