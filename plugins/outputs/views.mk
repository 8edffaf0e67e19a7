# The outputs that measure and draw.

outputs_LTLIBRARIES += %D%/log/log.la
%C%_log_log_la_SOURCES = %D%/log/log.c
%C%_log_log_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/heights/heights.la
%C%_heights_heights_la_SOURCES = %D%/heights/heights.c %D%/heights/kolmogorov.h
%C%_heights_heights_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/forces/forces.la
%C%_forces_forces_la_SOURCES = %D%/forces/forces.c
%C%_forces_forces_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/slope/slope.la
%C%_slope_slope_la_SOURCES = %D%/slope/slope.c %D%/slope/surface.c %D%/slope/surface.h
%C%_slope_slope_la_LDFLAGS = $(PLUGIN_LDFLAGS)
