libkernel_a_SOURCES += \
    %D%/entry.c \
    %D%/file_source.c %D%/file_source.h \
    %D%/instance.c %D%/instance.h \
    %D%/keys.c %D%/keys.h \
    %D%/outputs.c \
    %D%/physics.c \
    %D%/settings.c \
    %D%/setup.c %D%/setup.h \
    %D%/stages.c \
    %D%/store.h \
    %D%/walls.c
