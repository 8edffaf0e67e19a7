# A plugin is KIND/NAME/NAME.la with NAME.ini beside it. Each kind lists its own.
PLUGIN_LDFLAGS = -module -avoid-version -shared
PLUGINS = $(walls_LTLIBRARIES) $(collisions_LTLIBRARIES) $(integrators_LTLIBRARIES) \
    $(fields_LTLIBRARIES) $(sources_LTLIBRARIES) $(outputs_LTLIBRARIES)

include plugins/common/local.mk
include plugins/walls/local.mk
include plugins/collisions/local.mk
include plugins/integrators/local.mk
include plugins/fields/local.mk
include plugins/sources/local.mk
include plugins/outputs/local.mk

# Files that the [test] sections of manifests name.
WALL_SAMPLES = %D%/walls/mesh/mesh-sample.obj
FIELD_SAMPLES = %D%/fields/polyhedron/polyhedron-sample.obj
SOURCE_SAMPLES = \
    %D%/sources/csv/csv-sample.csv \
    %D%/sources/lammps-data/lammps-data-sample.data \
    %D%/sources/lammps-dump/lammps-dump-sample.dump \
    %D%/sources/ss/ss-sample.ss \
    %D%/sources/xyz/xyz-sample.xyz
dist_walls_DATA += $(WALL_SAMPLES)
dist_fields_DATA += $(FIELD_SAMPLES)
dist_sources_DATA += $(SOURCE_SAMPLES)

# The program in the build folder finds its plugins in builtin/, laid out as they are installed.
all-local: builtin/.stamp
builtin/.stamp: $(PLUGINS) $(PLUGINS:.la=.ini) $(WALL_SAMPLES) $(FIELD_SAMPLES) $(SOURCE_SAMPLES)
	$(AM_V_GEN)rm -rf builtin && mkdir builtin && for plugin in $(PLUGINS:.la=); do \
	    folder=$${plugin%/*}; name=$${plugin##*/}; kind=$${folder%/*}; kind=$${kind##*/}; \
	    mkdir -p builtin/$$kind && \
	    cp $$folder/.libs/$$name.so $(srcdir)/$$plugin.ini builtin/$$kind/ || exit 1; \
	done && cp $(WALL_SAMPLES:%=$(srcdir)/%) builtin/walls/ && \
	cp $(FIELD_SAMPLES:%=$(srcdir)/%) builtin/fields/ && \
	cp $(SOURCE_SAMPLES:%=$(srcdir)/%) builtin/sources/ && touch $@

clean-local:
	rm -rf builtin .mypy_cache
