libkernel_a_SOURCES += \
    %D%/codec.c %D%/codec.h \
    %D%/file.c %D%/file.h \
    %D%/state.c %D%/state.h
