integratorsdir = $(pkglibdir)/plugins/integrators
integrators_LTLIBRARIES =
dist_integrators_DATA = $(integrators_LTLIBRARIES:.la=.ini)
