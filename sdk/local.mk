screeincludedir = $(includedir)/scree
screeinclude_HEADERS = \
    %D%/include/scree/bounds.h \
    %D%/include/scree/bytes.h \
    %D%/include/scree/camera.h \
    %D%/include/scree/collision.h \
    %D%/include/scree/contact_time.h \
    %D%/include/scree/escape.h \
    %D%/include/scree/field.h \
    %D%/include/scree/frame.h \
    %D%/include/scree/friction.h \
    %D%/include/scree/grains.h \
    %D%/include/scree/guard.h \
    %D%/include/scree/integrator.h \
    %D%/include/scree/lathe.h \
    %D%/include/scree/law.h \
    %D%/include/scree/march.h \
    %D%/include/scree/motion.h \
    %D%/include/scree/number.h \
    %D%/include/scree/output.h \
    %D%/include/scree/param.h \
    %D%/include/scree/picture.h \
    %D%/include/scree/plot.h \
    %D%/include/scree/plugin.h \
    %D%/include/scree/print.h \
    %D%/include/scree/radial.h \
    %D%/include/scree/random.h \
    %D%/include/scree/record.h \
    %D%/include/scree/revolution.h \
    %D%/include/scree/scree.h \
    %D%/include/scree/source.h \
    %D%/include/scree/state.h \
    %D%/include/scree/survey.h \
    %D%/include/scree/table.h \
    %D%/include/scree/tally.h \
    %D%/include/scree/text.h \
    %D%/include/scree/triangles.h \
    %D%/include/scree/vec.h \
    %D%/include/scree/wall.h

include sdk/host/local.mk
include sdk/tools/local.mk
include sdk/install.mk
