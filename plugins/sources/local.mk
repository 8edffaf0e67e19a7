sourcesdir = $(pkglibdir)/plugins/sources
sources_LTLIBRARIES =
dist_sources_DATA = $(sources_LTLIBRARIES:.la=.ini)

sources_LTLIBRARIES += %D%/list/list.la
%C%_list_list_la_SOURCES = %D%/list/list.c
%C%_list_list_la_LDFLAGS = $(PLUGIN_LDFLAGS)

sources_LTLIBRARIES += %D%/file/file.la
%C%_file_file_la_SOURCES = %D%/file/file.c
%C%_file_file_la_LDFLAGS = $(PLUGIN_LDFLAGS)

sources_LTLIBRARIES += %D%/lattice/lattice.la
%C%_lattice_lattice_la_SOURCES = %D%/lattice/lattice.c
%C%_lattice_lattice_la_LDFLAGS = $(PLUGIN_LDFLAGS)

sources_LTLIBRARIES += %D%/ball/ball.la
%C%_ball_ball_la_SOURCES = %D%/ball/ball.c
%C%_ball_ball_la_LDFLAGS = $(PLUGIN_LDFLAGS)

sources_LTLIBRARIES += %D%/fill/fill.la
%C%_fill_fill_la_SOURCES = %D%/fill/fill.c \
    %D%/fill/grow.c \
    %D%/fill/grow.h \
    %D%/fill/swarm.c \
    %D%/fill/swarm.h
%C%_fill_fill_la_LDFLAGS = $(PLUGIN_LDFLAGS)
%C%_fill_fill_la_LIBADD = $(COMMON_LIBS)

sources_LTLIBRARIES += %D%/inflow/inflow.la
%C%_inflow_inflow_la_SOURCES = %D%/inflow/inflow.c
%C%_inflow_inflow_la_LDFLAGS = $(PLUGIN_LDFLAGS)
%C%_inflow_inflow_la_LIBADD = $(COMMON_LIBS)

sources_LTLIBRARIES += %D%/csv/csv.la
%C%_csv_csv_la_SOURCES = %D%/csv/csv.c \
    %D%/csv/cells.c \
    %D%/csv/cells.h \
    %D%/csv/header.c \
    %D%/csv/header.h \
    %D%/csv/yade.c \
    %D%/csv/yade.h \
    %D%/csv/marks.c \
    %D%/csv/marks.h
%C%_csv_csv_la_LDFLAGS = $(PLUGIN_LDFLAGS)
%C%_csv_csv_la_LIBADD = $(COMMON_LIBS)

sources_LTLIBRARIES += %D%/xyz/xyz.la
%C%_xyz_xyz_la_SOURCES = %D%/xyz/xyz.c \
    %D%/xyz/comment.c \
    %D%/xyz/comment.h
%C%_xyz_xyz_la_LDFLAGS = $(PLUGIN_LDFLAGS)
%C%_xyz_xyz_la_LIBADD = $(COMMON_LIBS)

sources_LTLIBRARIES += %D%/lammps-dump/lammps-dump.la
%C%_lammps_dump_lammps_dump_la_SOURCES = %D%/lammps-dump/lammps-dump.c \
    %D%/lammps-dump/atoms.c \
    %D%/lammps-dump/atoms.h
%C%_lammps_dump_lammps_dump_la_LDFLAGS = $(PLUGIN_LDFLAGS)
%C%_lammps_dump_lammps_dump_la_LIBADD = $(COMMON_LIBS)

sources_LTLIBRARIES += %D%/lammps-data/lammps-data.la
%C%_lammps_data_lammps_data_la_SOURCES = %D%/lammps-data/lammps-data.c \
    %D%/lammps-data/header.c \
    %D%/lammps-data/header.h \
    %D%/lammps-data/mercury.c \
    %D%/lammps-data/mercury.h
%C%_lammps_data_lammps_data_la_LDFLAGS = $(PLUGIN_LDFLAGS)
%C%_lammps_data_lammps_data_la_LIBADD = $(COMMON_LIBS)

sources_LTLIBRARIES += %D%/ss/ss.la
%C%_ss_ss_la_SOURCES = %D%/ss/ss.c
%C%_ss_ss_la_LDFLAGS = $(PLUGIN_LDFLAGS)
%C%_ss_ss_la_LIBADD = $(COMMON_LIBS)
