libkernel_a_SOURCES += \
    %D%/films.c \
    %D%/parts.h \
    %D%/report.c %D%/report.h \
    %D%/snapshot.c \
    %D%/texts.c
nodist_libkernel_a_SOURCES = %D%/page.c

REPORT_PAGE = $(srcdir)/%D%/page
REPORT_JS = %D%/page/elements.js %D%/page/runs.js %D%/page/chart.js %D%/page/plots.js \
    %D%/page/spheres.js %D%/page/player.js %D%/page/comparison.js %D%/page/main.js
EXTRA_DIST += %D%/page/page.html %D%/page/style.css $(REPORT_JS)
CLEANFILES += %D%/page.c

# The page, with its style and scripts in place, as an array of bytes.
%D%/page.c: %D%/page/page.html %D%/page/style.css $(REPORT_JS)
	$(AM_V_GEN)$(MKDIR_P) %D% && (cd $(srcdir) && cat $(REPORT_JS)) > $@.js && { \
	    echo 'const unsigned char report_page[] = {'; \
	    sed -e '/@STYLE@/r $(REPORT_PAGE)/style.css' -e '/@SCRIPTS@/r $@.js' \
	        -e '/@STYLE@/d' -e '/@SCRIPTS@/d' $(REPORT_PAGE)/page.html | \
	        od -An -v -tu1 | sed 's/[0-9][0-9]*/&,/g'; \
	    echo '0};'; } > $@.part && rm $@.js && mv $@.part $@
