/* Where the command looks for plugins. */
#ifndef HOST_SETUP_SEARCH_PATH_H
#define HOST_SETUP_SEARCH_PATH_H

#include "setup/catalog.h"

/* Adds SCREE_PLUGIN_PATH, the path in the user's scree.ini, and the built-in folder. */
bool catalog_add_standard(Catalog *catalog, Error *error);

#endif
