libkernel_a_SOURCES += \
    %D%/bisect.c %D%/bisect.h \
    %D%/border.c %D%/border.h \
    %D%/domain.c %D%/domain.h \
    %D%/id_map.c %D%/id_map.h \
    %D%/layout.c \
    %D%/pacing.c %D%/pacing.h \
    %D%/ranks.c %D%/ranks.h \
    %D%/region.h \
    %D%/stream.c %D%/stream.h \
    %D%/verify.c %D%/verify.h \
    %D%/window.c
