fieldsdir = $(pkglibdir)/plugins/fields
fields_LTLIBRARIES =
dist_fields_DATA = $(fields_LTLIBRARIES:.la=.ini)

fields_LTLIBRARIES += %D%/uniform/uniform.la
%C%_uniform_uniform_la_SOURCES = %D%/uniform/uniform.c
%C%_uniform_uniform_la_LDFLAGS = $(PLUGIN_LDFLAGS)

fields_LTLIBRARIES += %D%/point-mass/point-mass.la
%C%_point_mass_point_mass_la_SOURCES = %D%/point-mass/point-mass.c
%C%_point_mass_point_mass_la_LDFLAGS = $(PLUGIN_LDFLAGS)

fields_LTLIBRARIES += %D%/self-gravity/self-gravity.la
%C%_self_gravity_self_gravity_la_SOURCES = %D%/self-gravity/self-gravity.c %D%/self-gravity/single.h
%C%_self_gravity_self_gravity_la_LDFLAGS = $(PLUGIN_LDFLAGS)

fields_LTLIBRARIES += %D%/rotating-frame/rotating-frame.la
%C%_rotating_frame_rotating_frame_la_SOURCES = %D%/rotating-frame/rotating-frame.c
%C%_rotating_frame_rotating_frame_la_LDFLAGS = $(PLUGIN_LDFLAGS)

fields_LTLIBRARIES += %D%/drag/drag.la
%C%_drag_drag_la_SOURCES = %D%/drag/drag.c
%C%_drag_drag_la_LDFLAGS = $(PLUGIN_LDFLAGS)

fields_LTLIBRARIES += %D%/polyhedron/polyhedron.la
%C%_polyhedron_polyhedron_la_SOURCES = %D%/polyhedron/polyhedron.c %D%/polyhedron/patches.c \
    %D%/polyhedron/patches.h
%C%_polyhedron_polyhedron_la_LIBADD = $(COMMON_LIBS)
%C%_polyhedron_polyhedron_la_LDFLAGS = $(PLUGIN_LDFLAGS)
