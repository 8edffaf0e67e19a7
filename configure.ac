AC_INIT([Scree], [1.0.0], [], [scree])
AC_CONFIG_SRCDIR([kernel/base/error.c])
AC_CONFIG_AUX_DIR([.aux])
AC_CONFIG_MACRO_DIRS([.aux/m4])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
: ${AR_FLAGS=cr} ${ARFLAGS=cr}
AC_SUBST([ARFLAGS])
AM_PROG_AR
LT_INIT([disable-static dlopen])

AC_SEARCH_LIBS([dlopen], [dl])
AC_SEARCH_LIBS([sqrt], [m])
# By name, since another MPI may have taken over mpicc.
PKG_CHECK_MODULES([MPICH], [mpich])
PKG_CHECK_MODULES([YAML], [yaml-0.1])
PKG_CHECK_MODULES([INIH], [inih])
AC_CHECK_DECLS([ini_max_line], [], [], [#include <ini.h>])
PKG_CHECK_MODULES([ZLIB], [zlib])
PKG_CHECK_MODULES([PNG], [libpng freetype2])
AC_ARG_WITH([font], [AS_HELP_STRING([--with-font=FILE], [for captions; by default DejaVu Sans])], [],
    [with_font=$(find /usr/share/fonts -name DejaVuSans.ttf 2>/dev/null | sort | sed 1q)])
PNG_CFLAGS="$PNG_CFLAGS -DDEFAULT_FONT='\"${with_font:-/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf}\"'"
PKG_CHECK_MODULES([CUNIT], [cunit], [], [AC_MSG_WARN([without CUnit, make check will not build])])

# The package goes where python3 looks under the prefix. Nothing else needs Python.
AC_ARG_VAR([pythondir], [where the Python package is installed])
AS_IF([test -z "$pythondir"], [pythondir=$(python3 -c '
import site, sys
prefix = sys.argv.pop().replace("NONE", "/usr/local").rstrip("/")
found = (path.removeprefix(prefix) for path in site.getsitepackages() if path.startswith(prefix + "/lib/"))
print("${prefix}" + next(found, "/lib/python%d.%d/site-packages" % (sys.version_info.major, sys.version_info.minor)))
' "$prefix" 2>/dev/null) || pythondir='${prefix}/lib/python3/site-packages'])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
