integratorsdir = $(pkglibdir)/plugins/integrators
integrators_LTLIBRARIES =
dist_integrators_DATA = $(integrators_LTLIBRARIES:.la=.ini)

integrators_LTLIBRARIES += %D%/leapfrog/leapfrog.la
%C%_leapfrog_leapfrog_la_SOURCES = %D%/leapfrog/leapfrog.c
%C%_leapfrog_leapfrog_la_LDFLAGS = $(PLUGIN_LDFLAGS)

integrators_LTLIBRARIES += %D%/ballistic/ballistic.la
%C%_ballistic_ballistic_la_SOURCES = %D%/ballistic/ballistic.c
%C%_ballistic_ballistic_la_LDFLAGS = $(PLUGIN_LDFLAGS)
