# The engine, the ranks and checkpoints.
KERNEL_E2E = tests/e2e/test_cases.py tests/e2e/test_files.py tests/e2e/test_kinetics.py tests/e2e/test_oracle.py \
    tests/e2e/test_ranks.py tests/e2e/test_resume.py tests/e2e/test_search.py tests/e2e/test_start.py \
    tests/e2e/test_checkpoints.py tests/e2e/test_properties.py \
    tests/e2e/test_soft_bits.py tests/e2e/test_soft_laws.py tests/e2e/test_soft_runs.py \
    tests/e2e/test_descriptions.py tests/e2e/test_soft_contacts.py tests/e2e/test_hard_contacts.py \
    tests/e2e/test_automatic.py

check_PROGRAMS += scree-all-pairs tests/unit/structures
TESTS += tests/unit/structures $(KERNEL_E2E)
EXTRA_DIST += $(KERNEL_E2E) tests/support/checkpoints.py tests/support/random_scenes.py tests/cases tests/data \
    tests/support/descriptions.py tests/support/grains.py tests/sdk/groove.c

tests_unit_structures_CPPFLAGS = $(TEST_CPPFLAGS)
tests_unit_structures_LDADD = $(TEST_LIBS)

# These link the kernel alone: no YAML, command line or run folder.
KERNEL_SUITES = tests/unit/kernel_parallel tests/unit/kernel_physics tests/unit/kernel_windows
KERNEL_SUITE_CPPFLAGS = $(KERNEL_CPPFLAGS) -I$(srcdir)/tests $(CUNIT_CFLAGS)

check_PROGRAMS += $(KERNEL_SUITES)
TESTS += $(KERNEL_SUITES)
EXTRA_DIST += tests/support/lab.h tests/support/ranked_suite.h

tests_unit_kernel_parallel_CPPFLAGS = $(KERNEL_SUITE_CPPFLAGS)
tests_unit_kernel_parallel_LDADD = $(KERNEL_LIBS) $(CUNIT_LIBS)
tests_unit_kernel_physics_CPPFLAGS = $(KERNEL_SUITE_CPPFLAGS)
tests_unit_kernel_physics_LDADD = $(KERNEL_LIBS) $(CUNIT_LIBS)
tests_unit_kernel_windows_CPPFLAGS = $(KERNEL_SUITE_CPPFLAGS)
tests_unit_kernel_windows_LDADD = $(KERNEL_LIBS) $(CUNIT_LIBS)

# Its engine_advance and soft_press_pairs come first, so the linker leaves the library's out.
scree_all_pairs_SOURCES = tests/oracle/all_pairs.c tests/oracle/all_soft_pairs.c
scree_all_pairs_CPPFLAGS = $(KERNEL_CPPFLAGS)
scree_all_pairs_LDADD = $(scree_OBJECTS) $(HOST_LIBS)
EXTRA_scree_all_pairs_DEPENDENCIES = $(scree_OBJECTS) libhost.a libkernel.a

.PHONY: check-ranks check-kills
check-ranks: all
	$(AM_TESTS_ENVIRONMENT) SCREE_RANKS='8 16' SCREE_SEEDS=0:20 python3 $(srcdir)/tests/e2e/test_ranks.py

check-kills: all
	$(AM_TESTS_ENVIRONMENT) SCREE_KILLS=50 python3 $(srcdir)/tests/e2e/test_resume.py -k killed

# `make bench BENCH=huge` runs ten million particles, in 4 GB of memory and 3 GB of disk.
BENCH = rates peers mixed growth beds buried ranks chute soft-beds soft-growth soft-ranks gravity
EXTRA_DIST += tests/bench/bench.py tests/bench/peers.py tests/bench/soft.py \
    tests/bench/timing.py tests/bench/workloads.py

.PHONY: bench
bench: all
	python3 -B -u $(srcdir)/tests/bench/bench.py ./scree $(BENCH)
