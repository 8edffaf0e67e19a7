bin_PROGRAMS += scree
scree_CPPFLAGS = $(KERNEL_CPPFLAGS)
scree_LDADD = $(KERNEL_LIBS)
scree_SOURCES = \
    %D%/command.c %D%/command.h \
    %D%/convert.c \
    %D%/describe.c %D%/describe.h \
    %D%/main.c \
    %D%/plugin_new.c \
    %D%/plugin_test.c \
    %D%/plugins.c \
    %D%/report.c \
    %D%/run.c
