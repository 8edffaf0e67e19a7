# A plugin is KIND/NAME/NAME.la with NAME.ini beside it. Each kind lists its own.
PLUGIN_LDFLAGS = -module -avoid-version -shared
PLUGINS = $(walls_LTLIBRARIES) $(collisions_LTLIBRARIES) $(integrators_LTLIBRARIES) \
    $(fields_LTLIBRARIES) $(sources_LTLIBRARIES) $(outputs_LTLIBRARIES)

include plugins/walls/local.mk
include plugins/collisions/local.mk
include plugins/integrators/local.mk
include plugins/fields/local.mk
include plugins/sources/local.mk
include plugins/outputs/local.mk

# The program in the build folder finds its plugins in builtin/, laid out as they are installed.
all-local: builtin/.stamp
builtin/.stamp: $(PLUGINS) $(PLUGINS:.la=.ini)
	$(AM_V_GEN)rm -rf builtin && mkdir builtin && for plugin in $(PLUGINS:.la=); do \
	    folder=$${plugin%/*}; name=$${plugin##*/}; kind=$${folder%/*}; kind=$${kind##*/}; \
	    mkdir -p builtin/$$kind && \
	    cp $$folder/.libs/$$name.so $(srcdir)/$$plugin.ini builtin/$$kind/ || exit 1; \
	done && touch $@

clean-local:
	rm -rf builtin
