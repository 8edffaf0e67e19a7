libkernel_a_SOURCES += \
    %D%/arena.c %D%/arena.h \
    %D%/bind.c %D%/bind.h \
    %D%/emit.c %D%/emit.h \
    %D%/node.c %D%/node.h \
    %D%/override.c %D%/override.h \
    %D%/parse.c %D%/parse.h \
    %D%/path.c %D%/path.h \
    %D%/spelling.c %D%/spelling.h \
    %D%/value.c %D%/value.h
