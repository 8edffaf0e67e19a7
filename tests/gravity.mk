# Fields, bodies and clumps.
TESTS += tests/e2e/test_gravity.py
EXTRA_DIST += tests/e2e/test_gravity.py tests/support/attraction.py tests/validate/small_bodies.py
EXTRA_DIST += tests/bench/gravity.py tests/bench/rebound_ball.py

check_PROGRAMS += tests/unit/kernel_gravity
TESTS += tests/unit/kernel_gravity
tests_unit_kernel_gravity_CPPFLAGS = $(KERNEL_SUITE_CPPFLAGS)
tests_unit_kernel_gravity_LDADD = $(KERNEL_LIBS) $(CUNIT_LIBS)
