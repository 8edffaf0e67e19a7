/* The signed sum for a soft sphere that overlaps several facets. Taken nearest first:

   - each facet adds the spring force of its nearest point;
   - a shared edge or vertex subtracts its own if it joins separate groups of facets, and adds it if
     it closes a loop;
   - an inner vertex, which fills a loop, subtracts its own.

   The sum is the gradient of a potential. On flat and convex parts all terms but one cancel, so it
   does not depend on how the surface is cut up. */
#include "seams.h"

#include <stdlib.h>

/* Scratch up to these sizes is on the stack. */
enum { FEW_FACETS = 32, FEW_TERMS = 128 };

/* In the sphere's reach: points that are closer together are one. */
static const double SAME_POINT = 1e-7;
static const double WIDEST_CRACK = 1e-3;

/* Among edges' keys, a facet has this one and a vertex that of an edge from itself to itself. */
#define FACET_KEY UINT64_MAX

/* A facet's nearest point, or that of one of its edges or vertices. */
typedef struct {
    ScreeVec point;
    double distance;
    uint64_t key;
    uint32_t facet; /* counted among those that the sphere overlaps */
    int weight;
} Term;

typedef struct {
    const Seams *seams;
    const ScreeProximity *ball;
    Term *terms;
    size_t count;
    uint32_t *parents; /* of the groups of facets */
} Sum;

static Term term_of(const Sum *sum, uint32_t a, uint32_t b) {
    ScreeVec from = sum->seams->vertices[a < b ? a : b];
    ScreeVec to = sum->seams->vertices[a < b ? b : a];
    ScreeVec centre = sum->ball->centre;
    ScreeVec point = a == b ? from : segment_point(from, to, segment_share(from, to, centre));
    /* Round-off must not put a vertex before its edges. */
    double distance = scree_distance(point, centre) * (a == b ? 1 + 1e-12 : 1);
    return (Term){.point = point, .distance = distance, .key = edge_key(a, b)};
}

static void add_term(Sum *sum, Term term, uint32_t facet) {
    term.facet = facet;
    sum->terms[sum->count] = term;
    sum->count += term.distance < sum->ball->reach;
}

/* A vertex is never nearer than its edge. */
static void add_outline(Sum *sum, const uint32_t *outline, size_t length, uint32_t facet) {
    for (size_t i = 0; i < length; i++) {
        uint32_t next = outline[i + 1 < length ? i + 1 : 0];
        size_t before = sum->count;
        add_term(sum, term_of(sum, outline[i], next), facet);
        if (sum->count > before && next != outline[i]) {
            add_term(sum, term_of(sum, next, next), facet);
        }
    }
}

static int by_distance(const void *first, const void *second) {
    const Term *a = first;
    const Term *b = second;
    return a->distance != b->distance ? ORDER(a->distance, b->distance) : ORDER(b->key, a->key);
}

static int by_distance_and_facet(const void *first, const void *second) {
    int order = by_distance(first, second);
    return order ? order : ORDER(((const Term *)first)->facet, ((const Term *)second)->facet);
}

static void subtract_vertex(const Sum *sum, uint32_t vertex) {
    Term wanted = term_of(sum, vertex, vertex);
    Term *found = bsearch(&wanted, sum->terms, sum->count, sizeof wanted, by_distance);
    if (found != NULL) {
        found->weight--;
    }
}

/* Each further facet at an edge or a vertex joins two groups, or closes a loop. Two facets that
   share an edge have met at its ends already, so that is taken off there. */
static void weigh_terms(const Sum *sum) {
    for (Term *term = sum->terms + 1; term < sum->terms + sum->count; term++) {
        if (term->key == FACET_KEY || term->key != term[-1].key || term->facet == term[-1].facet) {
            continue;
        }
        uint32_t group = root_of(sum->parents, term->facet);
        uint32_t other = root_of(sum->parents, term[-1].facet);
        sum->parents[group] = other;
        term->weight += group == other ? 1 : -1;
        if (term->key >> 32U != (term->key & UINT32_MAX)) {
            subtract_vertex(sum, (uint32_t)(term->key >> 32U));
            subtract_vertex(sum, (uint32_t)(term->key & UINT32_MAX));
        }
    }
}

/* Terms in one place add up, mostly to nothing. */
static void give_terms(const Sum *sum) {
    const ScreeProximity *ball = sum->ball;
    double slack = SAME_POINT * ball->reach + 16 * DBL_EPSILON * scree_norm(ball->centre) +
                   fmin(4 * sum->seams->crack, WIDEST_CRACK * ball->reach);
    const Term *end = sum->terms + sum->count;
    for (Term *term = sum->terms; term < end; term++) {
        if (term->weight == 0) {
            continue;
        }
        uint32_t group = root_of(sum->parents, term->facet);
        for (Term *other = term + 1; other < end && other->distance <= term->distance + slack;
             other++) {
            if (other->weight != 0 && scree_distance(other->point, term->point) <= slack &&
                root_of(sum->parents, other->facet) == group) {
                term->weight += other->weight;
                other->weight = 0;
            }
        }
        if (term->weight != 0) {
            ball->touch(ball->context, term->point, term->weight, group);
        }
    }
}

/* The caller reports NaN as the plugin's failure. */
static void give_up(const ScreeProximity *ball) {
    ball->touch(ball->context, scree_vec(NAN, NAN, NAN), 1, 0);
}

/* `sum` has room for every facet's group, and for a term of each facet, edge and vertex. */
static void add_up(Sum *sum, const Tree *tree, const uint32_t *facets, size_t count) {
    const Seams *seams = sum->seams;
    uint32_t overlapped = 0;
    for (size_t i = 0; i < count; i++) {
        ScreeVec point = facet_nearest(&tree->facets[facets[i]], sum->ball->centre);
        double distance = scree_distance(point, sum->ball->centre);
        if (distance < sum->ball->reach &&
            seams->starts[facets[i] + 1] > seams->starts[facets[i]]) {
            sum->parents[overlapped] = facets[i];
            add_term(sum, (Term){point, distance, FACET_KEY, .weight = 1}, overlapped++);
        }
    }
    if (overlapped == 1) {
        sum->ball->touch(sum->ball->context, sum->terms->point, 1, 0);
    } else if (overlapped > 1) {
        for (uint32_t i = 0; i < overlapped; i++) {
            const size_t *start = seams->starts + sum->parents[i];
            add_outline(sum, seams->outlines + start[0], start[1] - start[0], i);
            sum->parents[i] = i;
        }
        qsort(sum->terms, sum->count, sizeof(Term), by_distance_and_facet);
        weigh_terms(sum);
        give_terms(sum);
    }
}

static void touch_facets(const Seams *seams, const Tree *tree, const ScreeProximity *ball,
                         const uint32_t *facets, size_t count) {
    size_t most = 0;
    for (size_t i = 0; i < count; i++) {
        most += 1 + 2 * (seams->starts[facets[i] + 1] - seams->starts[facets[i]]);
    }
    Term few_terms[FEW_TERMS];
    uint32_t few_parents[FEW_TERMS];
    bool are_few = most <= FEW_TERMS;
    Sum sum = {seams, ball, are_few ? few_terms : malloc(most * sizeof(Term)), 0,
               are_few ? few_parents : malloc(most * sizeof(uint32_t))};
    if (sum.terms != NULL && sum.parents != NULL) {
        add_up(&sum, tree, facets, count);
    } else {
        give_up(ball);
    }
    if (!are_few) {
        free(sum.terms);
        free(sum.parents);
    }
}

void seams_contacts(const Seams *seams, const Tree *tree, const ScreeProximity *ball) {
    if (ball->part_count > 0) {
        touch_facets(seams, tree, ball, ball->parts, ball->part_count);
        return;
    }
    uint32_t few[FEW_FACETS];
    uint32_t *many = NULL;
    size_t room = FEW_FACETS;
    size_t count = tree_list(tree, ball->centre, ball->reach * (1 + 1e-9), few, room);
    while (count > room) {
        free(many);
        many = malloc((room *= 8) * sizeof *many);
        if (many == NULL) {
            give_up(ball);
            return;
        }
        count = tree_list(tree, ball->centre, ball->reach * (1 + 1e-9), many, room);
    }
    touch_facets(seams, tree, ball, many ? many : few, count);
    free(many);
}
