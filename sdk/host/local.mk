noinst_LIBRARIES += libhost.a
# `make HOST_FLAGS=...` gives further flags to the host and the tools alone.
libhost_a_CPPFLAGS = $(HOST_CPPFLAGS) $(HOST_FLAGS) -DINSTALLED_PROGRAMS='"$(bindir)"' \
    -DINSTALLED_LIBRARIES='"$(pkglibdir)"' -DINSTALLED_HEADERS='"$(includedir)"' \
    -DINSTALLED_DATA='"$(pkgdatadir)"' -DSOURCE_FOLDER='"$(srcdir)"'
libhost_a_SOURCES = \
    %D%/cli/command.c %D%/cli/command.h \
    %D%/cli/run.c \
    %D%/config/bind.c %D%/config/bind.h \
    %D%/config/emit.c %D%/config/emit.h \
    %D%/config/leaves.c %D%/config/leaves.h \
    %D%/config/node.c %D%/config/node.h \
    %D%/config/override.c %D%/config/override.h \
    %D%/config/parse.c %D%/config/parse.h \
    %D%/config/value.c %D%/config/value.h \
    %D%/run/absorbed.c \
    %D%/run/impacts.c \
    %D%/run/records.c %D%/run/records.h \
    %D%/run/checkpoints.c \
    %D%/run/clearance.c %D%/run/clearance.h \
    %D%/run/commands.h \
    %D%/run/energy.c %D%/run/energy.h \
    %D%/run/folder.c %D%/run/folder.h \
    %D%/run/halt.c \
    %D%/run/inlets.c %D%/run/inlets.h \
    %D%/run/inserter.c %D%/run/inserter.h \
    %D%/run/ledger.c %D%/run/ledger.h \
    %D%/run/lone_file.c %D%/run/lone_file.h \
    %D%/run/machinery.c \
    %D%/run/resolution.c \
    %D%/run/materials.c \
    %D%/run/observer.c \
    %D%/run/origins.c %D%/run/origins.h \
    %D%/run/outputs.c \
    %D%/run/past.c %D%/run/past.h \
    %D%/run/pending.c %D%/run/pending.h \
    %D%/run/progress.c %D%/run/progress.h \
    %D%/run/resume.c \
    %D%/run/run.c %D%/run/run.h \
    %D%/run/stages.c \
    %D%/run/state.c %D%/run/state.h \
    %D%/run/summary.c \
    %D%/run/supply.c %D%/run/supply.h \
    %D%/run/survey.c \
    %D%/run/takeover.c \
    %D%/run/view.c %D%/run/view.h \
    %D%/run/view_contacts.c \
    %D%/run/watch.c %D%/run/watch.h \
    %D%/run/writer.c %D%/run/writer.h \
    %D%/setup/catalog.c %D%/setup/catalog.h \
    %D%/setup/digest.c %D%/setup/digest.h \
    %D%/setup/entry.c \
    %D%/setup/file_source.c %D%/setup/file_source.h \
    %D%/setup/installation.c %D%/setup/installation.h \
    %D%/setup/keys.c %D%/setup/keys.h \
    %D%/setup/materials.c %D%/setup/materials.h \
    %D%/setup/motion.c %D%/setup/motion.h \
    %D%/setup/outputs.c \
    %D%/setup/pairs.c \
    %D%/setup/physics.c \
    %D%/setup/search_path.c %D%/setup/search_path.h \
    %D%/setup/settings.c \
    %D%/setup/setup.c %D%/setup/setup.h \
    %D%/setup/stages.c \
    %D%/setup/store.h \
    %D%/setup/walls.c \
    %D%/setup/waypoints.c \
    %D%/system/crash.c %D%/system/crash.h \
    %D%/system/path.c %D%/system/path.h
