# What built-in plugins share. Each links it in, and none exports it.
noinst_LTLIBRARIES = %D%/libcommon.la
%C%_libcommon_la_SOURCES = \
    %D%/box.c %D%/box.h \
    %D%/columns.c %D%/columns.h \
    %D%/enclosure.c %D%/enclosure.h \
    %D%/grid.c %D%/grid.h \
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
