outputsdir = $(pkglibdir)/plugins/outputs
outputs_LTLIBRARIES =
dist_outputs_DATA = $(outputs_LTLIBRARIES:.la=.ini)

include plugins/outputs/views.mk
include plugins/outputs/formats.mk
