libkernel_a_SOURCES += \
    %D%/digest.c %D%/digest.h \
    %D%/error.c %D%/error.h \
    %D%/memory.c %D%/memory.h \
    %D%/pages.c %D%/pages.h \
    %D%/sum.c %D%/sum.h
