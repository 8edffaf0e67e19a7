libkernel_a_SOURCES += \
    %D%/checkpoints.c \
    %D%/draft.c %D%/draft.h \
    %D%/folder.c %D%/folder.h \
    %D%/halt.c \
    %D%/intake.c %D%/intake.h \
    %D%/origins.c %D%/origins.h \
    %D%/outputs.c \
    %D%/progress.c \
    %D%/resume.c \
    %D%/run.c %D%/run.h \
    %D%/simulation.h \
    %D%/stages.c \
    %D%/steps.c \
    %D%/summary.c \
    %D%/view.c %D%/view.h \
    %D%/writer.c %D%/writer.h
