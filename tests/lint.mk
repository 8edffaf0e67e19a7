# `make -j2 lint` checks all C, Python, JavaScript and shell. What a release froze stays as it is.
LINT_FILES = cd $(srcdir) && find kernel plugins sdk tests '(' -path tests/abi -o -path tests/data ')' -prune -o
LINT_FLAGS = -std=c11 $(DEFS) $(libhost_a_CPPFLAGS) $(scree_CPPFLAGS) $(TEST_CPPFLAGS) $(PNG_CFLAGS) -I. \
    -DTEST_DATA='""'

lint:
	@$(MAKE) $(AM_MAKEFLAGS) -s -k lint-format lint-python lint-types lint-js lint-shell \
	    $$($(LINT_FILES) -name '*.c' -print | sed 's|^|tidy/|')

lint-format:
	$(LINT_FILES) -name '*.[ch]' -print | xargs clang-format --dry-run --Werror

# The analyser lives in malloc, and runs a sixth faster in large pages.
tidy/%:
	@said=$$(GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=33554432:glibc.malloc.tcache_count=4000 \
	    clang-tidy --quiet $(srcdir)/$* -- $(LINT_FLAGS) 2>&1) || { echo "$$said"; exit 1; }

# $(call scripts,FOLDERS,EXTENSION,INTERPRETER): files with that extension, or with it in their #! line.
scripts = find $(1) -type f '(' -name '*.$(2)' -o ! -name '*.*' \
    -exec awk '{ exit !/^.!.*$(3)/ }' {} ';' ')' -print
LINT_FOLDERS = $(notdir $(wildcard $(srcdir)/.ci)) configs docs kernel plugins sdk tests

lint-python:
	cd $(srcdir) && $(call scripts,$(LINT_FOLDERS),py,python) | xargs flake8

# Tests need no annotations. Each of these folders is a program of its own.
lint-types:
	cd $(srcdir) && for folder in 'sdk/examples sdk/python/scree' tests/bench tests/validate; do \
	    $(call scripts,$$folder,py,python) | xargs -r mypy --cache-dir='$(abs_builddir)/.mypy_cache' || exit 1; \
	done

# A page's scripts are joined into one, so each sees what the others declare at their top level.
# A Node that is not Debian's own must be told where Debian keeps ESLint's modules.
lint-js:
	cd $(srcdir) && files=$$($(call scripts,$(LINT_FOLDERS),js,node)) && \
	    NODE_PATH=/usr/share/nodejs:/usr/lib/nodejs eslint -f unix $$files --global \
	    "$$(sed -En 's/^(async )?(function|class|const|let) (\w+).*/\3:true/p' $$files | paste -sd,)"

lint-shell:
	cd $(srcdir) && $(call scripts,$(LINT_FOLDERS),sh,sh) | xargs shellcheck
	shellcheck --shell=bash $(srcdir)/sdk/completion/*

.PHONY: lint lint-format lint-python lint-types lint-js lint-shell
EXTRA_DIST += .clang-format .clang-tidy .eslintrc.json .flake8 .mypy.ini
