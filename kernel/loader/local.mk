libkernel_a_SOURCES += \
    %D%/catalog.c %D%/catalog.h \
    %D%/crash.c %D%/crash.h \
    %D%/inifile.c %D%/inifile.h \
    %D%/installation.c %D%/installation.h \
    %D%/library.c %D%/library.h \
    %D%/manifest.c %D%/manifest.h \
    %D%/params.c %D%/params.h

libkernel_a_CPPFLAGS += -DINSTALLED_PROGRAMS='"$(bindir)"' -DINSTALLED_LIBRARIES='"$(pkglibdir)"' \
    -DINSTALLED_HEADERS='"$(includedir)"' -DINSTALLED_DATA='"$(pkgdatadir)"' \
    -DSOURCE_FOLDER='"$(srcdir)"'
