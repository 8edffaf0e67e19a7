# The outputs that measure and draw.

outputs_LTLIBRARIES += %D%/log/log.la
%C%_log_log_la_SOURCES = %D%/log/log.c
%C%_log_log_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/absorbed/absorbed.la
%C%_absorbed_absorbed_la_SOURCES = %D%/absorbed/absorbed.c
%C%_absorbed_absorbed_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/heights/heights.la
%C%_heights_heights_la_SOURCES = %D%/heights/heights.c %D%/heights/kolmogorov.h
%C%_heights_heights_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/forces/forces.la
%C%_forces_forces_la_SOURCES = %D%/forces/forces.c
%C%_forces_forces_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/walls/walls.la
%C%_walls_walls_la_SOURCES = %D%/walls/walls.c
%C%_walls_walls_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/clumps/clumps.la
%C%_clumps_clumps_la_SOURCES = %D%/clumps/clumps.c
%C%_clumps_clumps_la_LIBADD = $(COMMON_LIBS)
%C%_clumps_clumps_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/slope/slope.la
%C%_slope_slope_la_SOURCES = %D%/slope/slope.c %D%/slope/surface.c %D%/slope/surface.h
%C%_slope_slope_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/profile/profile.la
%C%_profile_profile_la_SOURCES = %D%/profile/profile.c %D%/profile/bins.c %D%/profile/bins.h \
    %D%/profile/results.c %D%/profile/results.h
%C%_profile_profile_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/track/track.la
%C%_track_track_la_SOURCES = %D%/track/track.c
%C%_track_track_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/mixing/mixing.la
%C%_mixing_mixing_la_SOURCES = %D%/mixing/mixing.c
%C%_mixing_mixing_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/png/png.la
%C%_png_png_la_SOURCES = %D%/png/png.c %D%/png/canvas.h %D%/png/caption.c %D%/png/caption.h \
    %D%/png/develop.c %D%/png/draw.c
%C%_png_png_la_CPPFLAGS = $(AM_CPPFLAGS) $(PNG_CFLAGS) $(ZLIB_CFLAGS)
%C%_png_png_la_LDFLAGS = $(PLUGIN_LDFLAGS)
%C%_png_png_la_LIBADD = $(PNG_LIBS)

outputs_LTLIBRARIES += %D%/povray/povray.la
%C%_povray_povray_la_SOURCES = %D%/povray/povray.c
%C%_povray_povray_la_LDFLAGS = $(PLUGIN_LDFLAGS)

outputs_LTLIBRARIES += %D%/vtk/vtk.la
%C%_vtk_vtk_la_SOURCES = %D%/vtk/vtk.c %D%/vtk/polydata.c %D%/vtk/polydata.h
%C%_vtk_vtk_la_LIBADD = $(COMMON_LIBS)
%C%_vtk_vtk_la_LDFLAGS = $(PLUGIN_LDFLAGS)

include plugins/outputs/png/images.mk

outputs_LTLIBRARIES += %D%/contacts/contacts.la
%C%_contacts_contacts_la_SOURCES = %D%/contacts/contacts.c
%C%_contacts_contacts_la_LDFLAGS = $(PLUGIN_LDFLAGS)
