/* Tables of parameters, for people. */
#ifndef TOOLS_PLUGIN_DESCRIBE_H
#define TOOLS_PLUGIN_DESCRIBE_H

#include "setup/catalog.h"

/* For the terminal. */
void describe_params(const ScreeParam *table);

/* The config reference, in Markdown. It loads every plugin. */
bool describe_reference(Catalog *catalog, Error *error);

#endif
