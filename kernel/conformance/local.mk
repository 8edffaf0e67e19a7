libkernel_a_SOURCES += \
    %D%/collision.c \
    %D%/conformance.c %D%/conformance.h \
    %D%/exam.c %D%/exam.h \
    %D%/field.c \
    %D%/integrator.c \
    %D%/output.c \
    %D%/shape.c %D%/shape.h \
    %D%/source.c \
    %D%/wall.c
