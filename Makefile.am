ACLOCAL_AMFLAGS = -I .aux/m4

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
    -Wmissing-prototypes -Wformat=2 -Wundef -Wvla $(WERROR)

# Without contraction every processor rounds alike. Plugins see the SDK and common/, never the kernel.
AM_CFLAGS = -std=c11 -ffp-contract=off -fno-math-errno -fvisibility=hidden $(WARNINGS)
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/sdk/include -I$(srcdir)/plugins
KERNEL_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/kernel $(MPICH_CFLAGS) $(YAML_CFLAGS) \
    $(INIH_CFLAGS) $(ZLIB_CFLAGS)
# MPI comes last: a symbol binds to the first library that has it, and UCX exports a copy of inih.
KERNEL_LIBS = libkernel.a $(YAML_LIBS) $(INIH_LIBS) $(ZLIB_LIBS) $(MPICH_LIBS)

bin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
TESTS =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = README.md

include kernel/local.mk
include plugins/local.mk
include sdk/local.mk
include tests/local.mk
