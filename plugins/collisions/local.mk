collisionsdir = $(pkglibdir)/plugins/collisions
collisions_LTLIBRARIES =
dist_collisions_DATA = $(collisions_LTLIBRARIES:.la=.ini)
