# What built-in plugins share. Each links it in, and none exports it.
noinst_LTLIBRARIES = %D%/libcommon.la
%C%_libcommon_la_SOURCES = \
    %D%/axes.h \
    %D%/box.c %D%/box.h \
    %D%/columns.c %D%/columns.h \
    %D%/enclosure.c %D%/enclosure.h \
    %D%/grid.c %D%/grid.h \
    %D%/hull.c %D%/hull.h \
    %D%/mesh/boxes.h %D%/mesh/build.c %D%/mesh/facet.h %D%/mesh/tree.c %D%/mesh/tree.h \
    %D%/mesh/folds.c %D%/mesh/folds.h %D%/mesh/solid.c %D%/mesh/solid.h \
    %D%/mesh/obj.c %D%/mesh/plates.c %D%/mesh/stl.c \
    %D%/mesh/read.c %D%/mesh/read.h %D%/mesh/soup.c %D%/mesh/soup.h \
    %D%/names.c %D%/names.h \
    %D%/note.c %D%/note.h \
    %D%/recipe.c %D%/recipe.h \
    %D%/region.c %D%/region.h \
    %D%/site.c %D%/site.h \
    %D%/sizes.c %D%/sizes.h \
    %D%/types.c %D%/types.h \
    %D%/units.c %D%/units.h
%C%_libcommon_la_LIBADD = $(ZLIB_LIBS)

COMMON_LIBS = %D%/libcommon.la
