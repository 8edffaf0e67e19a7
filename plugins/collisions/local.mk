collisionsdir = $(pkglibdir)/plugins/collisions
collisions_LTLIBRARIES =
dist_collisions_DATA = $(collisions_LTLIBRARIES:.la=.ini)

collisions_LTLIBRARIES += %D%/hard-sphere/hard-sphere.la
%C%_hard_sphere_hard_sphere_la_SOURCES = %D%/hard-sphere/hard-sphere.c
%C%_hard_sphere_hard_sphere_la_LDFLAGS = $(PLUGIN_LDFLAGS)

collisions_LTLIBRARIES += %D%/sticky/sticky.la
%C%_sticky_sticky_la_SOURCES = %D%/sticky/sticky.c
%C%_sticky_sticky_la_LDFLAGS = $(PLUGIN_LDFLAGS)

collisions_LTLIBRARIES += %D%/absorbing/absorbing.la
%C%_absorbing_absorbing_la_SOURCES = %D%/absorbing/absorbing.c
%C%_absorbing_absorbing_la_LDFLAGS = $(PLUGIN_LDFLAGS)

collisions_LTLIBRARIES += %D%/transparent/transparent.la
%C%_transparent_transparent_la_SOURCES = %D%/transparent/transparent.c
%C%_transparent_transparent_la_LDFLAGS = $(PLUGIN_LDFLAGS)

collisions_LTLIBRARIES += %D%/walton/walton.la
%C%_walton_walton_la_SOURCES = %D%/walton/walton.c
%C%_walton_walton_la_LDFLAGS = $(PLUGIN_LDFLAGS)

collisions_LTLIBRARIES += %D%/speed-dependent/speed-dependent.la
%C%_speed_dependent_speed_dependent_la_SOURCES = %D%/speed-dependent/speed-dependent.c
%C%_speed_dependent_speed_dependent_la_LDFLAGS = $(PLUGIN_LDFLAGS)

collisions_LTLIBRARIES += %D%/spring-dashpot/spring-dashpot.la
%C%_spring_dashpot_spring_dashpot_la_SOURCES = %D%/spring-dashpot/spring-dashpot.c
%C%_spring_dashpot_spring_dashpot_la_LDFLAGS = $(PLUGIN_LDFLAGS)
%C%_spring_dashpot_spring_dashpot_la_CFLAGS = $(AM_CFLAGS) -fno-trapping-math

collisions_LTLIBRARIES += %D%/hertz/hertz.la
%C%_hertz_hertz_la_SOURCES = %D%/hertz/hertz.c
%C%_hertz_hertz_la_LDFLAGS = $(PLUGIN_LDFLAGS)
%C%_hertz_hertz_la_CFLAGS = $(AM_CFLAGS) -fno-trapping-math
