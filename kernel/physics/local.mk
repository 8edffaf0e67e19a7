libkernel_a_SOURCES += \
    %D%/contact.c %D%/contact.h \
    %D%/grain.h \
    %D%/pair.h \
    %D%/predict.c %D%/predict.h \
    %D%/space.h \
    %D%/tally.c %D%/tally.h \
    %D%/wall.c %D%/wall.h \
    %D%/world.c %D%/world.h
