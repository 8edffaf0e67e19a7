noinst_LIBRARIES = libkernel.a
libkernel_a_CPPFLAGS = $(KERNEL_CPPFLAGS)
libkernel_a_SOURCES =

include kernel/base/local.mk
include kernel/parallel/local.mk
