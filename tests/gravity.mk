# Fields, bodies and clumps.
TESTS += tests/e2e/test_gravity.py
EXTRA_DIST += tests/e2e/test_gravity.py tests/support/attraction.py tests/validate/small_bodies.py
EXTRA_DIST += tests/bench/gravity.py tests/bench/rebound_ball.py
