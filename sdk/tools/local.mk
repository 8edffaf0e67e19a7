bin_PROGRAMS += scree
scree_CPPFLAGS = $(HOST_CPPFLAGS) $(HOST_FLAGS) -I$(srcdir)/%D%
scree_LDADD = $(HOST_LIBS)
EXTRA_scree_DEPENDENCIES = libhost.a libkernel.a
scree_SOURCES = \
    sdk/host/cli/main.c \
    %D%/convert.c \
    %D%/conformance/collision.c \
    %D%/conformance/conformance.c %D%/conformance/conformance.h \
    %D%/conformance/exam.c %D%/conformance/exam.h \
    %D%/conformance/field.c \
    %D%/conformance/integrator.c \
    %D%/conformance/law.c \
    %D%/conformance/output.c \
    %D%/conformance/shape.c %D%/conformance/shape.h \
    %D%/conformance/source.c \
    %D%/conformance/wall.c \
    %D%/movie.c \
    %D%/plugin/describe.c %D%/plugin/describe.h \
    %D%/plugin/list.c \
    %D%/plugin/new.c \
    %D%/plugin/test.c \
    %D%/report/command.c \
    %D%/report/films.c \
    %D%/report/parts.h \
    %D%/report/report.c %D%/report/report.h \
    %D%/report/still.c \
    %D%/report/texts.c \
    %D%/sweep/command.c %D%/sweep/grid.c %D%/sweep/jobs.c %D%/sweep/sweep.h %D%/sweep/table.c
nodist_scree_SOURCES = %D%/report/page.c

REPORT_PAGE = $(srcdir)/%D%/report/page
REPORT_JS = %D%/report/page/elements.js %D%/report/page/runs.js %D%/report/page/downloads.js \
    %D%/report/page/chart.js %D%/report/page/map.js %D%/report/page/plots.js \
    %D%/report/page/spheres.js %D%/report/page/player.js %D%/report/page/comparison.js %D%/report/page/main.js
EXTRA_DIST += %D%/report/page/page.html %D%/report/page/style.css $(REPORT_JS)
CLEANFILES += %D%/report/page.c

# The page, with its style and scripts in place, as an array of bytes.
%D%/report/page.c: %D%/report/page/page.html %D%/report/page/style.css $(REPORT_JS)
	$(AM_V_GEN)$(MKDIR_P) %D%/report && (cd $(srcdir) && cat $(REPORT_JS)) > $@.js && { \
	    echo 'const unsigned char report_page[] = {'; \
	    sed -e '/@STYLE@/r $(REPORT_PAGE)/style.css' -e '/@SCRIPTS@/r $@.js' \
	        -e '/@STYLE@/d' -e '/@SCRIPTS@/d' $(REPORT_PAGE)/page.html | \
	        od -An -v -tu1 | sed 's/[0-9][0-9]*/&,/g'; \
	    echo '0};'; } > $@.part && rm $@.js && mv $@.part $@
