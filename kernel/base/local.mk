libkernel_a_SOURCES += \
    %D%/error.c %D%/error.h \
    %D%/memory.c %D%/memory.h
