# `make fuzz` runs each parser under libFuzzer, ASan and UBSan, in the folder fuzzing/.
FUZZ_TARGETS = csv xyz lammps-dump lammps-data ss mesh config checkpoint
FUZZ_SECONDS = 60
FUZZ_CC = clang

fuzz: all
	for target in $(FUZZ_TARGETS); do \
	    CC='$(FUZZ_CC)' KERNEL='$(HOST_LIBS)' $(SHELL) $(srcdir)/%D%/run.sh $$target \
	        $(FUZZ_SECONDS) '$(srcdir)' $(libhost_a_CPPFLAGS) -I$(srcdir)/plugins || exit 1; \
	done

.PHONY: fuzz
EXTRA_DIST += %D%/checkpoint.c %D%/config.c %D%/input.h %D%/mesh.c %D%/reader.c %D%/run.sh %D%/seeds
