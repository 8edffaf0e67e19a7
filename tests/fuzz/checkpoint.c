/* Fuzzes the checkpoint reader: as the input stands, and with its checksums made good. */
#include "input.h"

#include "run/state.h"

#include <endian.h>
#include <string.h>
#include <zlib.h>

enum { WORD = 8, OPENING = 3 * WORD };

static bool take(void *context, const Grain *grain) {
    const SavedState *state = context;
    require(grain->track.radius > 0 &&
            grain->body.host < (int64_t)state->snapshot.totals.wall_count);
    return true;
}

static void read_bytes(uint8_t *bytes, size_t size) {
    FILE *file = fmemopen(bytes, size, "r");
    require(file != NULL);
    SavedState state = {0};
    if (state_read(file, &state, &(Properties){0}, take, &state) == NULL) {
        Sections again = {0}; /* as when it is sent to the other ranks */
        state_code(&again, &state);
        sections_free(&again);
    }
    state_free(&state);
    fclose(file);
}

static void seal(uint8_t *part, size_t size) {
    uint64_t checksum = htole64(crc32_z(0, part, size));
    memcpy(part + size, &checksum, WORD);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    uint8_t *bytes = calloc(size + OPENING, 1);
    require(bytes != NULL);
    memcpy(bytes, data, size);
    read_bytes(bytes, size);
    uint64_t state_size = 0;
    memcpy(&state_size, bytes + OPENING - WORD, WORD);
    state_size = le64toh(state_size);
    if (state_size < size && OPENING + state_size + WORD + WORD <= size) {
        size_t grains = OPENING + state_size + WORD;
        seal(bytes, grains - WORD);
        seal(bytes + grains, size - grains - WORD);
        read_bytes(bytes, size);
    }
    free(bytes);
    return 0;
}
