/* The contacts of soft spheres, which follow the particles in a checkpoint. They come in pieces,
   each its count of words, the words and their CRC-32, and a count of 0 ends them. A contact is
   the words of its Memo. */
#ifndef KERNEL_CHECKPOINT_CONTACTS_H
#define KERNEL_CHECKPOINT_CONTACTS_H

#include "soft/soft.h"

/* On every rank. Only the first has a file, and that may be NULL too. Errors show in the stream. */
void checkpoint_write_contacts(FILE *file, const Soft *soft);

/* Appends to memos whose `history_size` is set. Returns NULL, or what is wrong. */
const char *checkpoint_read_contacts(FILE *file, Memos *memos);

#endif
