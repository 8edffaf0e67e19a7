/* Mesh files. The content tells the format, whatever the name. Failures go to the host. */
#ifndef MESH_READ_H
#define MESH_READ_H

#include "soup.h"

#include <scree/text.h>

#define STL_HEAD_SIZE 84

/* Adds at least one triangle, or fails. */
bool read_mesh(Soup *soup, const ScreeHost *host, const char *path);

/* The formats. A text reader begins at the present line. */
void read_ascii_stl(Soup *soup, ScreeText *text);
void read_obj(Soup *soup, ScreeText *text);
void read_plates(Soup *soup, ScreeText *text);
bool read_binary_stl(Soup *soup, const ScreeHost *host, const char *path);

/* The next three words of a line. */
bool read_vertex(ScreeText *text, char **cursor, ScreeVec *vertex);

#endif
