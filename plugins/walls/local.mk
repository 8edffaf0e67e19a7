wallsdir = $(pkglibdir)/plugins/walls
walls_LTLIBRARIES =
dist_walls_DATA = $(walls_LTLIBRARIES:.la=.ini)

walls_LTLIBRARIES += %D%/plane/plane.la
%C%_plane_plane_la_SOURCES = %D%/plane/plane.c
%C%_plane_plane_la_LDFLAGS = $(PLUGIN_LDFLAGS)

walls_LTLIBRARIES += %D%/disk/disk.la
%C%_disk_disk_la_SOURCES = %D%/disk/disk.c
%C%_disk_disk_la_LDFLAGS = $(PLUGIN_LDFLAGS)

walls_LTLIBRARIES += %D%/ring/ring.la
%C%_ring_ring_la_SOURCES = %D%/ring/ring.c
%C%_ring_ring_la_LDFLAGS = $(PLUGIN_LDFLAGS)

walls_LTLIBRARIES += %D%/cylinder/cylinder.la
%C%_cylinder_cylinder_la_SOURCES = %D%/cylinder/cylinder.c
%C%_cylinder_cylinder_la_LDFLAGS = $(PLUGIN_LDFLAGS)

walls_LTLIBRARIES += %D%/sphere/sphere.la
%C%_sphere_sphere_la_SOURCES = %D%/sphere/sphere.c
%C%_sphere_sphere_la_LDFLAGS = $(PLUGIN_LDFLAGS)

walls_LTLIBRARIES += %D%/cone/cone.la
%C%_cone_cone_la_SOURCES = %D%/cone/cone.c
%C%_cone_cone_la_LDFLAGS = $(PLUGIN_LDFLAGS)

walls_LTLIBRARIES += %D%/rectangle/rectangle.la
%C%_rectangle_rectangle_la_SOURCES = %D%/rectangle/rectangle.c
%C%_rectangle_rectangle_la_LDFLAGS = $(PLUGIN_LDFLAGS)

walls_LTLIBRARIES += %D%/mesh/mesh.la
%C%_mesh_mesh_la_SOURCES = %D%/mesh/mesh.c %D%/mesh/contacts.c %D%/mesh/seams.c %D%/mesh/seams.h \
    %D%/mesh/sweep.c %D%/mesh/sweep.h
%C%_mesh_mesh_la_LIBADD = $(COMMON_LIBS)
%C%_mesh_mesh_la_LDFLAGS = $(PLUGIN_LDFLAGS)
