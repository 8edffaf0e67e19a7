/* The checkpoint file. All numbers are 8 bytes, little-endian:

     "SCREECKP", version, size of the state, the state (state.c), CRC-32 of all so far,
     15 numbers for each particle in order of id (file.c), CRC-32 of the particles. */
#ifndef KERNEL_CHECKPOINT_FILE_H
#define KERNEL_CHECKPOINT_FILE_H

#include "checkpoint/state.h"
#include "physics/grain.h"

#include <stdio.h>

enum { CHECKPOINT_VERSION = 1 };

typedef const Grain *(*GrainSource)(void *context);
typedef void (*GrainSink)(void *context, const Grain *grain);

/* Errors show in the stream. */
void checkpoint_write(FILE *file, SavedState *state, GrainSource next, void *context);

/* Reads all of a file. Particles go to `sink`, unless that is NULL, before the last checksum is
   known, so check first. Returns NULL, or what is wrong. Free `state` either way. */
const char *checkpoint_read(FILE *file, SavedState *state, GrainSink sink, void *context);

#endif
