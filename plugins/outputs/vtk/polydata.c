/* The format keeps each quantity in an array of its own, so the frame streams by once for each. */
#include "polydata.h"
#include "common/types.h"

#include <scree/print.h>
#include <scree/triangles.h>

#include <inttypes.h>

typedef enum { ID, RADIUS, MASS, STUCK, VELOCITY, SPIN, POSITION } Quantity;

static const struct {
    const char *name, *type;
} quantities[] = {{"id", "Int64"},        {"radius", "Float64"},   {"mass", "Float64"},
                  {"stuck", "UInt8"},     {"velocity", "Float64"}, {"spin", "Float64"},
                  {"position", "Float64"}};

static void open_array(FILE *file, const char *type, const char *name, int components) {
    fprintf(file,
            "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"ascii\">\n",
            type, name, components);
}

static void close_array(FILE *file) { fputs("</DataArray>\n", file); }

static void put_vector(FILE *file, ScreeVec v) {
    char text[4 * SCREE_NUMBER_ROOM];
    char *end = scree_print_vec(text, ' ', v);
    *end++ = '\n';
    fwrite(text + 1, 1, (size_t)(end - text - 1), file);
}

/* Leaves FieldData open. */
static void open_file(FILE *file, double time) {
    fprintf(file,
            "<?xml version=\"1.0\"?>\n"
            "<VTKFile type=\"PolyData\" version=\"1.0\" byte_order=\"LittleEndian\">\n"
            "<PolyData>\n<FieldData>\n"
            "<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" format=\"ascii\">"
            "%s</DataArray>\n",
            scree_numeral(time).text);
}

/* Cells that take the points in turn, so many each. */
static void close_with_cells(FILE *file, const char *kind, uint64_t cells, uint64_t corners) {
    fprintf(file, "<%s>\n", kind);
    open_array(file, "Int64", "connectivity", 1);
    for (uint64_t i = 0; i < cells * corners; i++) {
        fprintf(file, "%" PRIu64 "\n", i);
    }
    close_array(file);
    open_array(file, "Int64", "offsets", 1);
    for (uint64_t i = 1; i <= cells; i++) {
        fprintf(file, "%" PRIu64 "\n", i * corners);
    }
    close_array(file);
    fprintf(file, "</%s>\n</Piece>\n</PolyData>\n</VTKFile>\n", kind);
}

static void put_quantity(FILE *file, ScreeFrame *frame, Quantity quantity) {
    open_array(file, quantities[quantity].type, quantities[quantity].name,
               quantity >= VELOCITY ? 3 : 1);
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        if (quantity == ID || quantity == STUCK) {
            fprintf(file, "%" PRId64 "\n", quantity == ID ? p->id : p->stuck != NULL);
        } else if (quantity == RADIUS || quantity == MASS) {
            fprintf(file, "%s\n", scree_numeral(quantity == MASS ? p->mass : p->radius).text);
        } else if (quantity == POSITION) {
            put_vector(file, p->position);
        } else {
            put_vector(file, quantity == SPIN ? p->spin : p->velocity);
        }
    }
    close_array(file);
}

static void open_strings(FILE *file, const char *name, size_t count) {
    fprintf(file, "<Array type=\"String\" Name=\"%s\" NumberOfTuples=\"%zu\" format=\"ascii\">\n",
            name, count);
}

/* The format spells a string as its bytes' numbers, signed, and a zero. */
static void put_string(FILE *file, const char *text) {
    for (; *text; text++) {
        fprintf(file, "%d ", (signed char)*text);
    }
    fputs("0\n", file);
}

static void put_material_names(FILE *file, const ScreeFrame *frame, const Types *types) {
    open_strings(file, "material_names", frame->material_count);
    for (size_t i = 0; i < frame->material_count; i++) {
        put_string(file, frame->materials[i]);
    }
    fprintf(file,
            "</Array>\n<DataArray type=\"Int32\" Name=\"material_numbers\" NumberOfTuples=\"%zu\" "
            "format=\"ascii\">\n",
            frame->material_count);
    for (size_t i = 1; i <= frame->material_count; i++) {
        fprintf(file, "%" PRId64 "\n", types->of[i]);
    }
    close_array(file);
}

static void put_materials(FILE *file, ScreeFrame *frame, const Types *types) {
    open_array(file, "Int32", "material", 1);
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        fprintf(file, "%" PRId64 "\n", type_of(types, frame, p));
    }
    close_array(file);
}

void write_particles(FILE *file, ScreeFrame *frame) {
    Types types;
    types_assign(&types, frame, 0, 1);
    open_file(file, frame->time);
    if (frame->material_count > 0) {
        put_material_names(file, frame, &types);
    }
    fprintf(file,
            "</FieldData>\n<Piece NumberOfPoints=\"%" PRIu64 "\" NumberOfVerts=\"%" PRIu64 "\">\n"
            "<PointData Scalars=\"radius\" Vectors=\"velocity\">\n",
            frame->particles, frame->particles);
    for (Quantity quantity = ID; quantity < POSITION; quantity++) {
        put_quantity(file, frame, quantity);
    }
    if (frame->material_count > 0) {
        put_materials(file, frame, &types);
    }
    fputs("</PointData>\n<Points>\n", file);
    put_quantity(file, frame, POSITION);
    fputs("</Points>\n", file);
    close_with_cells(file, "Verts", frame->particles, 1);
}

typedef struct {
    FILE *file;
    size_t wall;
    uint64_t triangles;
} Pass;

static void count_triangle(void *context, ScreeVec a, ScreeVec b, ScreeVec c) {
    (void)a;
    (void)b;
    (void)c;
    ((Pass *)context)->triangles++;
}

static void put_owner(void *context, ScreeVec a, ScreeVec b, ScreeVec c) {
    const Pass *pass = context;
    fprintf(pass->file, "%zu\n", pass->wall);
    count_triangle(context, a, b, c);
}

static void put_corners(void *context, ScreeVec a, ScreeVec b, ScreeVec c) {
    const Pass *pass = context;
    put_vector(pass->file, a);
    put_vector(pass->file, b);
    put_vector(pass->file, c);
}

static uint64_t pass_over_walls(FILE *file, const ScreeFrame *frame, const ScreeBounds *region,
                                ScreeTriangleSink sink) {
    Pass pass = {.file = file};
    for (; pass.wall < frame->wall_count; pass.wall++) {
        scree_wall_triangles(frame->walls[pass.wall], region, sink, &pass);
    }
    return pass.triangles;
}

static void put_wall_names(FILE *file, const ScreeFrame *frame) {
    open_strings(file, "names", frame->wall_count);
    for (size_t i = 0; i < frame->wall_count; i++) {
        put_string(file, frame->walls[i]->name);
    }
    fputs("</Array>\n", file);
}

void write_walls(FILE *file, const ScreeFrame *frame, const ScreeBounds *region) {
    uint64_t triangles = pass_over_walls(file, frame, region, count_triangle);
    open_file(file, frame->time);
    put_wall_names(file, frame);
    fprintf(file,
            "</FieldData>\n<Piece NumberOfPoints=\"%" PRIu64 "\" NumberOfPolys=\"%" PRIu64 "\">\n"
            "<CellData Scalars=\"wall\">\n",
            3 * triangles, triangles);
    open_array(file, "Int32", "wall", 1);
    pass_over_walls(file, frame, region, put_owner);
    close_array(file);
    fputs("</CellData>\n<Points>\n", file);
    open_array(file, "Float64", "position", 3);
    pass_over_walls(file, frame, region, put_corners);
    close_array(file);
    fputs("</Points>\n", file);
    close_with_cells(file, "Polys", triangles, 3);
}

void write_contacts(FILE *file, ScreeFrame *frame) {
    static const char *const names[] = {"normal_force", "tangential_force", "depth"};
    open_file(file, frame->time);
    fprintf(file,
            "</FieldData>\n<Piece NumberOfPoints=\"%zu\" NumberOfLines=\"%zu\">\n"
            "<CellData Scalars=\"normal_force\">\n",
            2 * frame->link_count, frame->link_count);
    for (size_t quantity = 0; quantity < 3; quantity++) {
        open_array(file, "Float64", names[quantity], 1);
        for (size_t i = 0; i < frame->link_count; i++) {
            const ScreeLink *link = frame->link(frame, i);
            const double values[] = {scree_dot(link->force, link->normal),
                                     scree_norm(scree_across(link->force, link->normal)),
                                     link->depth};
            fprintf(file, "%s\n", scree_numeral(values[quantity]).text);
        }
        close_array(file);
    }
    fputs("</CellData>\n<Points>\n", file);
    open_array(file, "Float64", "position", 3);
    for (size_t i = 0; i < frame->link_count; i++) {
        const ScreeLink *link = frame->link(frame, i);
        put_vector(file, scree_add_scaled(link->point, link->normal, -link->a_arm));
        put_vector(file, scree_add_scaled(link->point, link->normal, link->b_arm));
    }
    close_array(file);
    fputs("</Points>\n", file);
    close_with_cells(file, "Lines", frame->link_count, 2);
}
