/* Named records. A reader passes over those that it does not know, and finds a missing one empty.
 */
#ifndef KERNEL_CHECKPOINT_SECTIONS_H
#define KERNEL_CHECKPOINT_SECTIONS_H

#include "checkpoint/codec.h"

typedef struct {
    char *name;
    Codec codec;
} Section;

/* All zeros is empty, and for writing. */
typedef struct {
    ARRAY(Section) all;
    bool is_reading;
} Sections;

/* Valid until the next call. */
Codec *sections_get(Sections *sections, const char *name);

/* All of them: their count, and each one's name, size and bytes. What is read is then for reading.
 */
void sections_code(Codec *codec, Sections *sections);

/* Cuts the one record of format 1 into the sections that took its place. */
void sections_from_format_1(Codec *codec, Sections *sections);

bool sections_overran(const Sections *sections);
void sections_free(Sections *sections);

#endif
