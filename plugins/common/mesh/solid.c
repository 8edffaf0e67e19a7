#include "solid.h"

#include "folds.h"

#include <stdlib.h>

/* Corners are one vertex if they round to the same multiple of about this share of the size. */
static const double WELD = 0x1p-30;

/* Of the size. A thinner fold is let pass: it changes the pull near it by about this share. */
static const double THICKEST_FOLD = 1e-3;

typedef struct {
    int32_t ends[2][3]; /* in a fixed order */
    uint32_t side;      /* 3 times the face, plus the corner that the edge begins at */
    bool is_reversed;
} Edge;

typedef struct {
    uint32_t across[3]; /* the face beyond each edge */
    bool disagrees[3];  /* as the file has them, that one is wound the other way */
    bool is_seen, is_flipped;
} Joint;

typedef struct {
    Solid *solid;
    const ScreeHost *host;
    const char *path;
    Edge *edges;
    Joint *joints;
    Triangle *shells; /* the faces again, shell by shell, each wound one way */
    uint32_t *order, *shell_ends;
} Job;

size_t count_crossings(const Triangle *triangles, size_t count, ScreeVec point) {
    const ScreeVec ray = odd_ray();
    size_t crossings = 0;
    for (const Triangle *face = triangles; face < triangles + count; face++) {
        ScreeVec a = scree_sub(face->corners[0], point);
        ScreeVec b = scree_sub(face->corners[1], point);
        ScreeVec c = scree_sub(face->corners[2], point);
        double side = scree_dot(scree_cross(a, b), c);
        crossings += side * scree_dot(scree_cross(a, b), ray) > 0 &&
                     side * scree_dot(scree_cross(b, c), ray) > 0 &&
                     side * scree_dot(scree_cross(c, a), ray) > 0;
    }
    return crossings;
}

static void measure(Solid *solid) {
    solid->low = solid->high = solid->soup.triangles->corners[0];
    for (size_t i = 0; i < 3 * solid->soup.count; i++) {
        ScreeVec at = solid->soup.triangles[i / 3].corners[i % 3];
        ScreeVec low = solid->low;
        ScreeVec high = solid->high;
        solid->low = scree_vec(fmin(low.x, at.x), fmin(low.y, at.y), fmin(low.z, at.z));
        solid->high = scree_vec(fmax(high.x, at.x), fmax(high.y, at.y), fmax(high.z, at.z));
    }
    solid->centre = scree_scale(scree_add(solid->low, solid->high), 0.5);
}

static int by_ends(const void *a, const void *b) {
    return memcmp(((const Edge *)a)->ends, ((const Edge *)b)->ends, sizeof((Edge *)0)->ends);
}

/* Drops the faces that have one vertex twice. */
static void list_edges(const Job *job) {
    Solid *solid = job->solid;
    double unit = WELD * scree_distance(solid->low, solid->high) + 1e-300;
    size_t kept = 0;
    for (size_t face = 0; face < solid->soup.count; face++) {
        const Triangle triangle = solid->soup.triangles[face];
        int32_t keys[3][3];
        for (int i = 0; i < 9; i++) {
            ScreeVec arm = scree_sub(triangle.corners[i / 3], solid->centre);
            keys[i / 3][i % 3] = (int32_t)lround(scree_component(arm, i % 3) / unit);
        }
        bool is_whole = true;
        for (size_t i = 0; i < 3; i++) {
            int order = memcmp(keys[i], keys[(i + 1) % 3], sizeof *keys);
            Edge *edge = &job->edges[3 * kept + i];
            *edge = (Edge){.side = (uint32_t)(3 * kept + i), .is_reversed = order > 0};
            memcpy(edge->ends[order > 0], keys[i], sizeof *keys);
            memcpy(edge->ends[order <= 0], keys[(i + 1) % 3], sizeof *keys);
            is_whole = is_whole && order != 0;
        }
        solid->soup.triangles[kept] = triangle;
        kept += is_whole;
    }
    solid->soup.count = kept;
    qsort(job->edges, 3 * kept, sizeof *job->edges, by_ends);
}

static bool refuse_edge(const Job *job, uint32_t side, const char *flaw, const char *cause) {
    const Soup *soup = &job->solid->soup;
    ScreeVec a = scree_scale(soup->triangles[side / 3].corners[side % 3], 1 / soup->scale);
    ScreeVec b = scree_scale(soup->triangles[side / 3].corners[(side + 1) % 3], 1 / soup->scale);
    return job->host->fail_at(
        job->host, job->path, 0,
        "the mesh %s: the edge from [%.7g, %.7g, %.7g] to [%.7g, %.7g, %.7g] %s", flaw, a.x, a.y,
        a.z, b.x, b.y, b.z, cause);
}

static bool join_faces(const Job *job) {
    const Edge *end = job->edges + 3 * job->solid->soup.count;
    for (const Edge *edge = job->edges; edge < end; edge += 2) {
        if (edge + 1 == end || by_ends(edge, edge + 1) != 0) {
            return refuse_edge(job, edge->side, "is not closed", "has a face on one side only");
        }
        if (edge + 2 < end && by_ends(edge, edge + 2) == 0) {
            return refuse_edge(job, edge->side, "has no clear inside", "has more than two faces");
        }
        for (int i = 0; i < 2; i++) {
            Joint *joint = &job->joints[edge[i].side / 3];
            joint->across[edge[i].side % 3] = edge[1 - i].side / 3;
            joint->disagrees[edge[i].side % 3] = edge[0].is_reversed == edge[1].is_reversed;
        }
    }
    return true;
}

static Triangle wound(Triangle face, bool is_flipped) {
    return is_flipped ? (Triangle){{face.corners[0], face.corners[2], face.corners[1]}} : face;
}

/* Spreads one face's winding over its shell, which goes to `shells` from `*end` on. */
static bool trace_shell(const Job *job, uint32_t seed, uint32_t *end) {
    job->joints[seed].is_seen = true;
    job->order[*end] = seed;
    for (uint32_t next = (*end)++; next < *end; next++) {
        uint32_t face = job->order[next];
        const Joint *joint = &job->joints[face];
        job->shells[next] = wound(job->solid->soup.triangles[face], joint->is_flipped);
        for (uint32_t i = 0; i < 3; i++) {
            Joint *other = &job->joints[joint->across[i]];
            bool is_flipped = joint->is_flipped != joint->disagrees[i];
            if (!other->is_seen) {
                other->is_seen = true;
                other->is_flipped = is_flipped;
                job->order[(*end)++] = joint->across[i];
            } else if (other->is_flipped != is_flipped) {
                return refuse_edge(job, 3 * face + i, "has only one side",
                                   "joins faces that cannot be wound alike");
            }
        }
    }
    return true;
}

/* Puts a shell back into the soup, wound outwards. It is a cavity if an odd number of the others
   hold it, and they must hold all of it or none. */
static bool settle_shell(const Job *job, uint32_t first, uint32_t end) {
    enum { PROBES = 64 };
    Solid *solid = job->solid;
    double volume = 0;
    for (const Triangle *face = job->shells + first; face < job->shells + end; face++) {
        volume +=
            scree_dot(scree_sub(face->corners[0], solid->centre), triangle_twice_area(face)) / 6;
    }
    bool is_cavity = false;
    for (uint32_t i = first; i < end; i += (end - first) / PROBES + 1) {
        ScreeVec probe = job->shells[i].corners[i % 3];
        size_t crossings = count_crossings(job->shells, first, probe) +
                           count_crossings(job->shells + end, solid->soup.count - end, probe);
        if (i > first && is_cavity != (crossings % 2 == 1)) {
            probe = scree_scale(probe, 1 / solid->soup.scale);
            return job->host->fail_at(job->host, job->path, 0,
                                      "the mesh has no clear inside: its part with the vertex "
                                      "[%.7g, %.7g, %.7g] cuts or touches another; merge them",
                                      probe.x, probe.y, probe.z);
        }
        is_cavity = crossings % 2 == 1;
    }
    for (uint32_t i = first; i < end; i++) {
        solid->soup.triangles[i] = wound(job->shells[i], (volume < 0) != is_cavity);
    }
    solid->volume += is_cavity ? -fabs(volume) : fabs(volume);
    return true;
}

static bool wind_faces(const Job *job) {
    size_t shells = 0;
    for (uint32_t face = 0, end = 0; face < job->solid->soup.count; face++) {
        if (!job->joints[face].is_seen) {
            if (!trace_shell(job, face, &end)) {
                return false;
            }
            job->shell_ends[++shells] = end;
        }
    }
    for (size_t i = 0; i < shells; i++) {
        if (!settle_shell(job, job->shell_ends[i], job->shell_ends[i + 1])) {
            return false;
        }
    }
    return job->solid->volume > 1e-12 * pow(scree_distance(job->solid->low, job->solid->high), 3) ||
           job->host->fail_at(job->host, job->path, 0, "the mesh encloses no volume");
}

static bool check_folds(const Solid *solid, const ScreeHost *host, const char *path) {
    Fold fold;
    if (!find_fold(solid, &fold)) {
        return host->fail_at(host, path, 0, "out of memory for %zu triangles", solid->soup.count);
    }
    ScreeVec at = scree_scale(fold.middle, 1 / solid->soup.scale);
    return fold.thickness < THICKEST_FOLD * scree_distance(solid->low, solid->high) ||
           host->fail_at(host, path, 0,
                         "the mesh has no clear inside: it passes through itself around "
                         "[%.4g, %.4g, %.4g], by %.2g; merge or remesh it there",
                         at.x, at.y, at.z, fold.thickness / solid->soup.scale);
}

bool solid_read(Solid *solid, const ScreeHost *host, const char *path) {
    return read_mesh(&solid->soup, host, path) && solid_close(solid, host, path) &&
           check_folds(solid, host, path);
}

bool solid_close(Solid *solid, const ScreeHost *host, const char *path) {
    size_t count = solid->soup.count;
    Job job = {.solid = solid,
               .host = host,
               .path = path,
               .edges = calloc(3 * count, sizeof(Edge)),
               .joints = calloc(count, sizeof(Joint)),
               .shells = calloc(count, sizeof(Triangle)),
               .order = calloc(count, sizeof(uint32_t)),
               .shell_ends = calloc(count + 1, sizeof(uint32_t))};
    bool done = job.edges && job.joints && job.shells && job.order && job.shell_ends;
    if (done) {
        measure(solid);
        list_edges(&job);
        done = join_faces(&job) && wind_faces(&job);
    } else {
        host->fail_at(host, path, 0, "out of memory for %zu triangles", count);
    }
    free(job.edges);
    free(job.joints);
    free(job.shells);
    free(job.order);
    free(job.shell_ends);
    return done;
}
