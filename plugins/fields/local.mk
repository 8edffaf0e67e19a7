fieldsdir = $(pkglibdir)/plugins/fields
fields_LTLIBRARIES =
dist_fields_DATA = $(fields_LTLIBRARIES:.la=.ini)

fields_LTLIBRARIES += %D%/uniform/uniform.la
%C%_uniform_uniform_la_SOURCES = %D%/uniform/uniform.c
%C%_uniform_uniform_la_LDFLAGS = $(PLUGIN_LDFLAGS)

fields_LTLIBRARIES += %D%/point-mass/point-mass.la
%C%_point_mass_point_mass_la_SOURCES = %D%/point-mass/point-mass.c
%C%_point_mass_point_mass_la_LDFLAGS = $(PLUGIN_LDFLAGS)
