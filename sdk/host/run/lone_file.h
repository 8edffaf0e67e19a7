/* A file that a command writes where the user says, with no ledger to prove whose it is. */
#ifndef HOST_RUN_LONE_FILE_H
#define HOST_RUN_LONE_FILE_H

#include "base/error.h"

#include <stdio.h>

/* Whether replacing `path` would replace one of `others`, which end with NULL. */
bool is_among(const char *path, const char *const *others);

/* Refuses an input, and unless `is_free` any other file that is there and not empty. */
bool lone_file_check(const char *path, const char *const *inputs, bool is_free, Error *error);

/* Attaches the file's checksum to it, outside its bytes, so that it works for any format. */
void lone_file_stamp(const char *path);
bool lone_file_is_stamped(const char *path);

/* A report holds its checksum in its last line, so that the proof is copied with its folder. */
void report_put_stamp(FILE *page, const char *path);
bool report_is_stamped(const char *path);

#endif
