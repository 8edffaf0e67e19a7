/* File names. Results are for the caller to free. */
#ifndef HOST_SYSTEM_PATH_H
#define HOST_SYSTEM_PATH_H

#include <stdbool.h>

/* `path` as seen from `folder`, or with NULL from the working directory. A leading "~/" is the
   home folder. Links in the folders are resolved where those exist; the file keeps its name. */
char *path_absolute(const char *folder, const char *path);

/* The absolute folder that holds `path`. */
char *path_folder(const char *path);

/* Without folder and extension. */
char *path_stem(const char *path);

/* Points into `path`. */
const char *path_base(const char *path);

bool path_is_folder(const char *path);

#endif
