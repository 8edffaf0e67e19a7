ACLOCAL_AMFLAGS = -I .aux/m4

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
    -Wmissing-prototypes -Wformat=2 -Wundef -Wvla $(WERROR)

# Without contraction every processor rounds alike.
AM_CFLAGS = -std=c11 -ffp-contract=off -fno-math-errno -fvisibility=hidden $(WARNINGS)

# Each part sees only the headers that it may include: tools to host to kernel to ABI, and plugins
# to ABI.
ABI_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/sdk/include
AM_CPPFLAGS = $(ABI_CPPFLAGS) -I$(srcdir)/plugins
KERNEL_CPPFLAGS = $(ABI_CPPFLAGS) -I$(srcdir)/kernel $(MPICH_CFLAGS) $(INIH_CFLAGS) $(ZLIB_CFLAGS)
HOST_CPPFLAGS = $(KERNEL_CPPFLAGS) -I$(srcdir)/sdk/host $(YAML_CFLAGS)

# MPI comes last: a symbol binds to the first library that has it, and UCX exports a copy of inih.
KERNEL_LIBS = libkernel.a $(INIH_LIBS) $(ZLIB_LIBS) $(MPICH_LIBS)
HOST_LIBS = libhost.a $(YAML_LIBS) $(KERNEL_LIBS)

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
