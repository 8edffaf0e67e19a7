/* The parts of a run's JSON in the page. The page's scripts do all the reading and drawing; these
   only gather files, and keep within a budget of bytes. */
#ifndef TOOLS_REPORT_PARTS_H
#define TOOLS_REPORT_PARTS_H

#include "setup/setup.h"

#include <scree/escape.h>

/* The page with its style and scripts, made at build time. The runs go in place of @RUNS@. */
extern const unsigned char report_page[];

static inline void put_text(FILE *page, const char *text) {
    scree_put_json(page, text, strlen(text));
}

/* A file's first `most` bytes as a string, or null if it cannot be read. */
void put_file(FILE *page, const char *folder, const char *name, size_t most);

/* A YAML file as a list: a string for a scalar, 1 opens a mapping, 2 a sequence, and 0 closes. */
void put_yaml_tokens(FILE *page, const char *folder, const char *name, size_t most);

/* The members "tables" and "plots": the logs in the folder, and how outputs want them drawn. */
void put_tables(FILE *page, const char *folder, size_t budget);

/* The member "films": series of pictures, and of particles that some source plugin can read. */
void put_films(FILE *page, Setup *setup, const char *folder, size_t budget);

/* The bytes that a particle takes in the page. */
#define PARTICLE_BYTES 32

/* Six little-endian floats a particle: x, y, z, radius, mass, and speed or -1 if it is stuck. */
typedef struct {
    unsigned char *bytes; /* to be freed */
    size_t size, count;
    unsigned char *materials; /* each one's number in the setup, up to 255; freed with `bytes` */
    uint64_t total;           /* how many particles the file holds */
    double time;              /* NaN if the file has none */
} Still;

/* Keeps at most `most` particles, the same ones in each frame. Positions are counted from `origin`,
   which the first particle sets if it is NaN. */
bool read_still(Setup *setup, const char *path, size_t most, ScreeVec *origin, Still *still,
                Error *error);

#endif
