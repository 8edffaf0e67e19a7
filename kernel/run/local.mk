libkernel_a_SOURCES += \
    %D%/checkpoints.c \
    %D%/draft.c %D%/draft.h \
    %D%/folder.c %D%/folder.h \
    %D%/halt.c \
    %D%/intake.c %D%/intake.h \
    %D%/ledger.c %D%/ledger.h \
    %D%/lone_file.c %D%/lone_file.h \
    %D%/origins.c %D%/origins.h \
    %D%/outputs.c \
    %D%/past.c %D%/past.h \
    %D%/progress.c \
    %D%/resume.c \
    %D%/run.c %D%/run.h \
    %D%/simulation.h \
    %D%/stages.c \
    %D%/steps.c \
    %D%/summary.c \
    %D%/takeover.c \
    %D%/view.c %D%/view.h \
    %D%/watch.c %D%/watch.h \
    %D%/writer.c %D%/writer.h
