wallsdir = $(pkglibdir)/plugins/walls
walls_LTLIBRARIES =
dist_walls_DATA = $(walls_LTLIBRARIES:.la=.ini)
