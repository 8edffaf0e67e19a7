/* Finds which facets share an edge or a vertex. Files give triangles one by one, with rounded
   corners and T-junctions. Only the outlines record what is found: no facet is changed. */
#include "seams.h"

#include <stdlib.h>

/* A crack is closed if it is narrower than both: a share of the mesh's size, which covers single
   precision and six digits, and a share of the facet's. */
static const double MESH_SHARE = 2e-6;
static const double FACET_SHARE = 1e-3;

typedef struct {
    ScreeVec place;
    uint32_t number; /* 3 times the facet, plus the corner */
} Corner;

typedef struct {
    uint64_t edge;
    uint32_t opposite, facet;
} Side;

/* A vertex that lies on a side, which has the number of the corner that it begins at. */
typedef struct {
    uint32_t side, vertex;
    double share;
} Junction;

typedef struct {
    Seams *seams;
    const Tree *tree;
    uint32_t *corners; /* the vertex of each */
    uint32_t *parents; /* of vertices that are all but in one place */
    bool *is_open;     /* a vertex ends an edge that has one facet only */
    bool *is_repeat;   /* a facet has the corners of an earlier one */
    uint32_t vertex_count;
    Junction *junctions;
    size_t junction_count, junction_capacity;
} Job;

static int by_place(const void *first, const void *second) {
    ScreeVec a = ((const Corner *)first)->place;
    ScreeVec b = ((const Corner *)second)->place;
    return a.x != b.x ? ORDER(a.x, b.x) : a.y != b.y ? ORDER(a.y, b.y) : ORDER(a.z, b.z);
}

static uint32_t next_corner(uint32_t corner) { return corner % 3 == 2 ? corner - 2 : corner + 1; }

static bool number_vertices(Job *job, const Triangle *triangles, size_t count) {
    Corner *all = malloc(count * sizeof *all);
    if (all == NULL) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        all[i] = (Corner){triangles[i / 3].corners[i % 3], i};
    }
    qsort(all, count, sizeof *all, by_place);
    uint32_t last = 0;
    for (size_t i = 0; i < count; i++) {
        last += i > 0 && by_place(&all[i - 1], &all[i]) != 0;
        job->corners[all[i].number] = last;
    }
    free(all);
    job->vertex_count = last + 1;
    job->seams->vertices = calloc(job->vertex_count, sizeof(ScreeVec));
    for (size_t i = 0; job->seams->vertices != NULL && i < count; i++) {
        job->seams->vertices[job->corners[i]] = triangles[i / 3].corners[i % 3];
    }
    return job->seams->vertices != NULL;
}

static int by_edge(const void *first, const void *second) {
    const Side *a = first;
    const Side *b = second;
    return a->edge != b->edge           ? ORDER(a->edge, b->edge)
           : a->opposite != b->opposite ? ORDER(a->opposite, b->opposite)
                                        : ORDER(a->facet, b->facet);
}

static bool find_open_edges(const Job *job, size_t count) {
    Side *sides = malloc(count * sizeof *sides);
    if (sides == NULL) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t next = next_corner(i);
        sides[i] = (Side){edge_key(job->corners[i], job->corners[next]),
                          job->corners[next_corner(next)], i / 3};
    }
    qsort(sides, count, sizeof *sides, by_edge);
    for (const Side *first = sides, *side = sides; first < sides + count; first = side) {
        for (side++; side < sides + count && side->edge == first->edge; side++) {
            job->is_repeat[side->facet] |=
                side->opposite == side[-1].opposite && side->facet != side[-1].facet;
        }
        if (side[-1].opposite == first->opposite) {
            job->is_open[first->edge >> 32U] = job->is_open[first->edge & UINT32_MAX] = true;
        }
    }
    free(sides);
    return true;
}

/* Joins a vertex to a corner of the facet, or else to its nearest side, if either is near. */
static bool close_crack(Job *job, uint32_t vertex, uint32_t facet) {
    Seams *seams = job->seams;
    ScreeVec place = seams->vertices[vertex];
    double least = fmin(MESH_SHARE / job->tree->zoom, FACET_SHARE * job->tree->facets[facet].base);
    for (uint32_t corner = 3 * facet; corner < 3 * facet + 3; corner++) {
        double gap = scree_distance(place, seams->vertices[job->corners[corner]]);
        if (gap <= least) {
            job->parents[root_of(job->parents, vertex)] =
                root_of(job->parents, job->corners[corner]);
            seams->crack = fmax(seams->crack, gap);
            return true;
        }
    }
    Junction nearest = {.side = UINT32_MAX};
    for (uint32_t side = 3 * facet; side < 3 * facet + 3; side++) {
        ScreeVec from = seams->vertices[job->corners[side]];
        ScreeVec to = seams->vertices[job->corners[next_corner(side)]];
        double share = segment_share(from, to, place);
        double gap = scree_distance(place, segment_point(from, to, share));
        if (gap <= least) {
            least = gap;
            nearest = (Junction){side, vertex, share};
        }
    }
    if (nearest.side == UINT32_MAX) {
        return true;
    }
    Junction *junctions =
        with_room(job->junctions, job->junction_count, &job->junction_capacity, sizeof nearest);
    if (junctions != NULL) {
        job->junctions = junctions;
        junctions[job->junction_count++] = nearest;
        seams->crack = fmax(seams->crack, least);
    }
    return junctions != NULL;
}

static bool close_cracks(Job *job) {
    enum { MOST_AT_A_VERTEX = 1024 };
    for (uint32_t vertex = 0; vertex < job->vertex_count; vertex++) {
        job->parents[vertex] = vertex;
    }
    bool has_memory = true;
    for (uint32_t vertex = 0; has_memory && vertex < job->vertex_count; vertex++) {
        uint32_t facets[MOST_AT_A_VERTEX];
        size_t count = job->is_open[vertex]
                           ? tree_list(job->tree, job->seams->vertices[vertex],
                                       MESH_SHARE / job->tree->zoom, facets, MOST_AT_A_VERTEX)
                           : 0;
        for (size_t i = 0; has_memory && i < count && i < MOST_AT_A_VERTEX; i++) {
            has_memory = close_crack(job, vertex, facets[i]);
        }
    }
    return has_memory;
}

static int along_sides(const void *first, const void *second) {
    const Junction *a = first;
    const Junction *b = second;
    return a->side != b->side     ? ORDER(a->side, b->side)
           : a->share != b->share ? ORDER(a->share, b->share)
                                  : ORDER(a->vertex, b->vertex);
}

static bool trace_outlines(const Job *job, size_t count) {
    Seams *seams = job->seams;
    seams->outlines = calloc(count + job->junction_count, sizeof *seams->outlines);
    if (seams->outlines == NULL) {
        return false;
    }
    if (job->junction_count > 0) {
        qsort(job->junctions, job->junction_count, sizeof(Junction), along_sides);
    }
    size_t end = 0;
    size_t next = 0;
    for (uint32_t corner = 0; corner < count; corner++) {
        seams->outlines[end++] = root_of(job->parents, job->corners[corner]);
        for (; next < job->junction_count && job->junctions[next].side == corner; next++) {
            seams->outlines[end++] = root_of(job->parents, job->junctions[next].vertex);
        }
        end = job->is_repeat[corner / 3] ? seams->starts[corner / 3] : end;
        seams->starts[corner / 3 + 1] = end;
    }
    return true;
}

bool seams_build(Seams *seams, const Tree *tree, const Triangle *triangles) {
    size_t count = 3 * tree->facet_count;
    Job job = {.seams = seams,
               .tree = tree,
               .corners = calloc(count, sizeof(uint32_t)),
               .parents = calloc(count, sizeof(uint32_t)),
               .is_open = calloc(count, sizeof(bool)),
               .is_repeat = calloc(tree->facet_count, sizeof(bool))};
    seams->starts = calloc(tree->facet_count + 1, sizeof *seams->starts);
    bool is_built = job.corners && job.parents && job.is_open && job.is_repeat && seams->starts &&
                    number_vertices(&job, triangles, count) && find_open_edges(&job, count) &&
                    close_cracks(&job) && trace_outlines(&job, count);
    free(job.corners);
    free(job.parents);
    free(job.is_open);
    free(job.is_repeat);
    free(job.junctions);
    return is_built;
}

void seams_free(Seams *seams) {
    free(seams->vertices);
    free(seams->outlines);
    free(seams->starts);
}
