libkernel_a_SOURCES += \
    %D%/ranks.c %D%/ranks.h
