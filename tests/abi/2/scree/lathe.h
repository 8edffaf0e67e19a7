/* The names that release 1 gave to a surface of revolution. New code uses revolution.h. */
#ifndef SCREE_LATHE_H
#define SCREE_LATHE_H

#include <scree/revolution.h>

/* Macros, since a typedef would not serve for `struct ScreeLathe`. */
#define ScreeLathe ScreeRevolution
#define SCREE_LATHE_SIDES SCREE_REVOLUTION_SIDES
#define scree_lathe scree_revolution
#define scree_lathe_nearest scree_revolution_nearest
#define scree_lathe_describe scree_revolution_describe
#define scree_lathe_resolve scree_revolution_resolve
#define scree_lathe_tessellate scree_revolution_tessellate

#endif
