noinst_LIBRARIES = libkernel.a
libkernel_a_CPPFLAGS = $(KERNEL_CPPFLAGS)
libkernel_a_SOURCES =

include kernel/base/local.mk
include kernel/cli/local.mk
include kernel/config/local.mk
include kernel/conformance/local.mk
include kernel/loader/local.mk
include kernel/setup/local.mk
include kernel/parallel/local.mk
include kernel/report/local.mk
include kernel/physics/local.mk
include kernel/engine/local.mk
include kernel/checkpoint/local.mk
include kernel/run/local.mk
