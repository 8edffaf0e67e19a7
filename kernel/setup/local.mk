libkernel_a_SOURCES += \
    %D%/entry.c \
    %D%/instance.c %D%/instance.h \
    %D%/keys.c %D%/keys.h \
    %D%/outputs.c \
    %D%/physics.c \
    %D%/setup.c %D%/setup.h \
    %D%/stages.c \
    %D%/store.h \
    %D%/walls.c
