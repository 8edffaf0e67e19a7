fieldsdir = $(pkglibdir)/plugins/fields
fields_LTLIBRARIES =
dist_fields_DATA = $(fields_LTLIBRARIES:.la=.ini)

fields_LTLIBRARIES += %D%/uniform/uniform.la
%C%_uniform_uniform_la_SOURCES = %D%/uniform/uniform.c
%C%_uniform_uniform_la_LDFLAGS = $(PLUGIN_LDFLAGS)
