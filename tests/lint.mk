# `make -j2 lint` checks all C code with clang-format and clang-tidy. The frozen ABI stays as it is.
LINT_FILES = cd $(srcdir) && find kernel plugins sdk tests -path tests/abi -prune -o
LINT_FLAGS = -std=c11 $(DEFS) $(libkernel_a_CPPFLAGS) $(TEST_CPPFLAGS) $(PNG_CFLAGS) -I. \
    -DTEST_DATA='""'

lint: all
	@$(MAKE) $(AM_MAKEFLAGS) -s -k lint-format \
	    $$($(LINT_FILES) -name '*.c' -print | sed 's|^|tidy/|')

lint-format:
	$(LINT_FILES) -name '*.[ch]' -print | xargs clang-format --dry-run --Werror

tidy/%:
	@said=$$(clang-tidy --quiet $(srcdir)/$* -- $(LINT_FLAGS) 2>&1) || { echo "$$said"; exit 1; }

.PHONY: lint lint-format
EXTRA_DIST += .clang-format .clang-tidy
