# The headers are where they were when this folder was made, or where pkg-config finds them.
SCREE ?= @SCREE@
SCREE_INCLUDE ?= @INCLUDE@
CFLAGS ?= -O2 -g -Wall -Wextra

# Without contraction every processor rounds alike. The next two let loops become vector code.
PLUGIN_FLAGS = -std=c11 -ffp-contract=off -fno-math-errno -fno-trapping-math \
    -fPIC -shared -fvisibility=hidden \
    -I"$(SCREE_INCLUDE)" $(shell pkg-config --cflags scree 2>/dev/null)

@NAME@.so: $(wildcard *.c *.h)
	$(CC) $(PLUGIN_FLAGS) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.c,$^) $(LDLIBS) -lm

test: @NAME@.so
	"$(SCREE)" plugin test .

run: @NAME@.so
	"$(SCREE)" run sample.yaml --force

clean:
	rm -f @NAME@.so

.PHONY: test run clean
