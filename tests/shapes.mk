# Walls, collision models, dense flow and the experiments.
SHAPES_CPPFLAGS = $(TEST_CPPFLAGS) -DTEST_DATA='"$(abs_srcdir)/tests/data"'
SHAPES_SUITES = tests/unit/walls tests/unit/mesh tests/unit/collisions

check_PROGRAMS += $(SHAPES_SUITES)
TESTS += $(SHAPES_SUITES)
EXTRA_DIST += tests/support/rig.h tests/data/cube.obj

tests_unit_walls_CPPFLAGS = $(SHAPES_CPPFLAGS)
tests_unit_walls_LDADD = $(CUNIT_LIBS)
tests_unit_mesh_CPPFLAGS = $(SHAPES_CPPFLAGS)
tests_unit_mesh_LDADD = $(CUNIT_LIBS)
tests_unit_collisions_CPPFLAGS = $(SHAPES_CPPFLAGS)
tests_unit_collisions_LDADD = $(CUNIT_LIBS)

SHAPES_E2E = tests/e2e/test_apparatus.py tests/e2e/test_dense.py tests/e2e/test_guards.py \
    tests/e2e/test_mesh.py tests/e2e/test_motion.py tests/e2e/test_free_walls.py \
    tests/e2e/test_slips.py tests/e2e/test_wall_loads.py
TESTS += $(SHAPES_E2E)
EXTRA_DIST += $(SHAPES_E2E) tests/support/meshes.py tests/support/placed.py tests/bench/mesh.py \
    tests/validate/atmosphere.py tests/validate/drum.py tests/validate/hopper.py \
    tests/validate/chute.py tests/validate/cooling.py tests/validate/soft_drums.py tests/validate/statics.py \
    tests/validate/gas_law.py tests/support/piston.py tests/validate/runs.py tests/validate/validate.py

# For some parts only: make validate PARTS='drum hopper'
validate: all
	$(AM_TESTS_ENVIRONMENT) python3 $(srcdir)/tests/validate/validate.py $(PARTS)

bench-mesh: all
	$(AM_TESTS_ENVIRONMENT) python3 $(srcdir)/tests/bench/mesh.py

.PHONY: validate bench-mesh
