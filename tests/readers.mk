# Opens what Scree writes with other programs, which make check does not need.
READER_TESTS = tests/readers/test_formats.py

check-readers: all
	$(AM_TESTS_ENVIRONMENT) for test in $(READER_TESTS); do \
	    /usr/bin/python3 $(srcdir)/$$test || exit 1; \
	done

.PHONY: check-readers
EXTRA_DIST += $(READER_TESTS)
