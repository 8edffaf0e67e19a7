/* The checkpoint file. All numbers are 8 bytes, little-endian:

     "SCREECKP", version, size of the sections, the sections, CRC-32 of all so far,
     a row for each particle in order of id, CRC-32 of the rows,
     and in a stage of soft spheres their contacts, as in contacts.h.

   The section "particles" counts the rows and names their columns. Format 1 had unnamed sections,
   and the first fifteen columns. Any other column that a file lacks takes its default. */
#ifndef KERNEL_CHECKPOINT_FILE_H
#define KERNEL_CHECKPOINT_FILE_H

#include "checkpoint/snapshot.h"

/* Particles are packed. The source ends them with NULL; the sink may refuse one as impossible. */
typedef const Grain *(*GrainSource)(void *context);
typedef bool (*GrainSink)(void *context, const Grain *grain);

/* Errors show in the stream. */
void checkpoint_write(FILE *file, Sections *sections, const Properties *properties, uint64_t count,
                      GrainSource next, void *context);

/* What may be wrong with a file that is not damaged. */
extern const char CHECKPOINT_IS_LATER[], CHECKPOINT_HAS_PROPERTY[];

/* These two read a file in turn, and return NULL or what is wrong. Free the sections either way. */
const char *checkpoint_read_sections(FILE *file, Sections *sections);

/* Particles go to the sink before their checksum is known, so make a dry run first. */
const char *checkpoint_read_particles(FILE *file, Sections *sections, const Properties *properties,
                                      Snapshot *snapshot, GrainSink sink, void *context);

#endif
