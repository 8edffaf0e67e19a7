sourcesdir = $(pkglibdir)/plugins/sources
sources_LTLIBRARIES =
dist_sources_DATA = $(sources_LTLIBRARIES:.la=.ini)
