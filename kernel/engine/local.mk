libkernel_a_SOURCES += \
    %D%/cuts.c %D%/cuts.h \
    %D%/engine.c %D%/engine.h \
    %D%/giant.c %D%/giant.h \
    %D%/journal.h \
    %D%/leash.c %D%/leash.h \
    %D%/lists.c %D%/lists.h \
    %D%/loop.c \
    %D%/near_walls.c %D%/near_walls.h \
    %D%/neighbours.c %D%/neighbours.h \
    %D%/overlap.c %D%/overlap.h \
    %D%/prefetch.h \
    %D%/queue.c %D%/queue.h \
    %D%/scan_pairs.h \
    %D%/scan_tree.h \
    %D%/scans.c %D%/scans.h \
    %D%/scans_avx2.c \
    %D%/scans_avx512.c \
    %D%/schedule.c %D%/schedule.h \
    %D%/tree.c %D%/tree.h
