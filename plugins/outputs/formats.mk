# The particle formats, which `scree convert` writes too.

outputs_LTLIBRARIES += %D%/csv/csv.la
%C%_csv_csv_la_SOURCES = %D%/csv/csv.c
%C%_csv_csv_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/tsv/tsv.la
%C%_tsv_tsv_la_SOURCES = %D%/tsv/tsv.c
%C%_tsv_tsv_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/xyz/xyz.la
%C%_xyz_xyz_la_SOURCES = %D%/xyz/xyz.c
%C%_xyz_xyz_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/lammps-dump/lammps-dump.la
%C%_lammps_dump_lammps_dump_la_SOURCES = %D%/lammps-dump/lammps-dump.c
%C%_lammps_dump_lammps_dump_la_LIBADD = $(COMMON_LIBS)
%C%_lammps_dump_lammps_dump_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/lammps-data/lammps-data.la
%C%_lammps_data_lammps_data_la_SOURCES = %D%/lammps-data/lammps-data.c
%C%_lammps_data_lammps_data_la_LIBADD = $(COMMON_LIBS)
%C%_lammps_data_lammps_data_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/ss/ss.la
%C%_ss_ss_la_SOURCES = %D%/ss/ss.c
%C%_ss_ss_la_LIBADD = $(COMMON_LIBS)
%C%_ss_ss_la_LDFLAGS = $(PLUGIN_LDFLAGS)
