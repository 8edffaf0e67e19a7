# The program again, with the small value of each THRESHOLD.
check_PROGRAMS += scree-small-thresholds
TESTS += tests/e2e/test_thresholds.py
EXTRA_DIST += tests/e2e/test_thresholds.py

# The sources that use a THRESHOLD, their own or a header's. They come first, so the linker leaves
# the libraries' copies out.
scree_small_thresholds_SOURCES = \
    kernel/base/pages.c \
    kernel/checkpoint/contacts.c kernel/checkpoint/file.c \
    kernel/events/engine.c kernel/events/loop.c kernel/events/queue.c \
    kernel/events/schedule_grid.c kernel/events/window.c \
    kernel/parallel/layout.c kernel/parallel/ranks.c kernel/parallel/stream.c \
    kernel/search/grid.c kernel/search/loading.c kernel/search/neighbours.c kernel/search/skin.c \
    kernel/soft/ghosts.c kernel/soft/lists.c \
    sdk/host/run/observer.c
scree_small_thresholds_CPPFLAGS = $(HOST_CPPFLAGS) -DSMALL_THRESHOLDS
scree_small_thresholds_LDADD = $(scree_OBJECTS) $(HOST_LIBS)
EXTRA_scree_small_thresholds_DEPENDENCIES = $(scree_OBJECTS) libhost.a libkernel.a
