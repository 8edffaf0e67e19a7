# What is installed beside the program, its plugins and the headers.
EXTRA_DIST += %D%/bootstrap %D%/scree.pc.in

dist_man_MANS = docs/scree.1

completionsdir = $(datadir)/bash-completion/completions
dist_completions_DATA = %D%/completion/scree

packagedir = $(pythondir)/scree
dist_package_DATA = %D%/python/scree/__init__.py %D%/python/scree/commands.py %D%/python/scree/config.py \
    %D%/python/scree/program.py %D%/python/scree/py.typed %D%/python/scree/results.py %D%/python/scree/table.py
EXTRA_DIST += %D%/python/pyproject.toml

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = scree.pc
CLEANFILES += scree.pc

# The folders are those of `make install`, which may differ from configure's.
scree.pc: FORCE
	@sed -e 's|[@]prefix@|$(prefix)|; s|[@]libdir@|$(libdir)|; s|[@]includedir@|$(includedir)|' \
	    -e 's|[@]version@|$(PACKAGE_VERSION)|' $(srcdir)/%D%/scree.pc.in >$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv -f $@.new $@; fi
FORCE:

# These folders go whole, into the tarball and under the prefix.
COPIED_FOLDERS = configs docs %D%/examples %D%/templates
EXTRA_DIST += $(COPIED_FOLDERS)

dist-hook:
	cd $(distdir) && chmod -R u+w $(COPIED_FOLDERS) && \
	    find $(COPIED_FOLDERS) \( -name '*.so' -o -name out \) -prune -exec rm -rf {} +

install-data-local:
	@for folder in $(COPIED_FOLDERS); do \
	    case $$folder in docs) to='$(DESTDIR)$(docdir)' ;; \
	        *) to='$(DESTDIR)$(pkgdatadir)'/$${folder##*/} ;; esac; \
	    echo " install $$folder into $$to"; \
	    (cd $(srcdir)/$$folder && find . -name out -prune -o -type f ! -name '*.so' ! -name '*.1' -print) | \
	    while read -r file; do \
	        $(MKDIR_P) "$$to/$${file%/*}" && \
	        $(INSTALL_DATA) "$(srcdir)/$$folder/$$file" "$$to/$$file" || exit 1; \
	    done || exit 1; \
	done

uninstall-local:
	@for folder in $(COPIED_FOLDERS); do \
	    case $$folder in docs) to='$(DESTDIR)$(docdir)' ;; \
	        *) to='$(DESTDIR)$(pkgdatadir)'/$${folder##*/} ;; esac; \
	    (cd $(srcdir)/$$folder && find . -type f) | while read -r file; do rm -f "$$to/$$file"; done; \
	done

installcheck-local:
	$(AM_TESTS_ENVIRONMENT) SCREE_BINDIR='$(bindir)' SCREE_DATADIR='$(datadir)' SCREE_PYTHONDIR='$(pythondir)' \
	    PKG_CONFIG_PATH='$(pkgconfigdir)' python3 $(srcdir)/tests/e2e/installed.py

reference: all
	SCREE_PLUGIN_PATH= XDG_CONFIG_HOME='$(abs_builddir)/builtin' ./scree plugins --reference \
	    >reference.new && mv reference.new $(srcdir)/docs/reference.md

.PHONY: FORCE reference
