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
