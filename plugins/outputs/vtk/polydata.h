/* VTK's XML PolyData, as text. */
#ifndef VTK_POLYDATA_H
#define VTK_POLYDATA_H

#include <scree/bounds.h>

#include <stdio.h>

/* A vertex for each particle. */
void write_particles(FILE *file, ScreeFrame *frame);

/* The walls' triangles. Infinite walls end at the region. */
void write_walls(FILE *file, const ScreeFrame *frame, const ScreeBounds *region);

/* A line for each contact of soft spheres, between the centres or from a wall. */
void write_contacts(FILE *file, ScreeFrame *frame);

#endif
