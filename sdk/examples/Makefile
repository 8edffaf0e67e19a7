# Builds the examples against an installed Scree. Copy this folder anywhere, and run make.
CFLAGS ?= -O2 -Wall -Wextra

all: screened/screened.so jkr/jkr.so torus/torus.so two-stage/two-stage.so wet/wet.so

%.so: %.c
	$(CC) -std=c11 -fPIC -shared $$(pkg-config --cflags scree) $(CFLAGS) -o $@ $< \
	    $$(pkg-config --libs scree)

clean:
	rm -f */*.so

.PHONY: all clean
