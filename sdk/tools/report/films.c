/* A film is the numbered files of one folder and extension. */
#include "base/memory.h"
#include "report/parts.h"

#include <fts.h>
#include <inttypes.h>
#include <sys/stat.h>

#define MOST_FRAMES 120
#define FRAMES_BEFORE_PARTICLES 12 /* a large run's film keeps so many, and thins its particles */
#define MOST_PARTICLES 40000
#define DEEPEST_FOLDER 4

typedef struct {
    char *folder, *extension; /* the folder ends in a slash */
    ARRAY(char *) paths;
    size_t largest_file;
} Film;

typedef ARRAY(Film) Films;

typedef struct {
    FILE *page;
    Setup *setup;
    size_t prefix; /* the length of the run's folder in a path, with its slash */
    size_t written;
    ScreeVec origin;
    Error error; /* outlives the sources that point at it */
} Projector;

static void put_base64(FILE *page, const unsigned char *bytes, size_t size) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t i = 0; i < size; i += 3) {
        uint32_t group = 0;
        for (size_t k = 0; k < 3; k++) {
            group = group << 8U | (i + k < size ? bytes[i + k] : 0U);
        }
        for (size_t k = 0; k < 4; k++) {
            fputc(i + k <= size ? digits[(group >> (18 - 6 * k)) & 63U] : '=', page);
        }
    }
}

/* What a browser shows by itself. NULL for any other extension. */
static const char *image_type(const char *extension) {
    static const char *const types[][2] = {{"png", "png"}, {"jpg", "jpeg"},  {"jpeg", "jpeg"},
                                           {"gif", "gif"}, {"webp", "webp"}, {"svg", "svg+xml"}};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (strcmp(extension, types[i][0]) == 0) {
            return types[i][1];
        }
    }
    return NULL;
}

static void add_frame(Films *films, const FTSENT *file, const char *extension) {
    char *folder = format_text("%.*s", file->fts_pathlen - file->fts_namelen, file->fts_path);
    Film *film = NULL;
    for (size_t i = 0; i < films->count && !film; i++) {
        if (strcmp(films->items[i].folder, folder) == 0 &&
            strcmp(films->items[i].extension, extension) == 0) {
            film = &films->items[i];
        }
    }
    if (!film) {
        film = ARRAY_PUSH(*films);
        *film = (Film){.folder = copy_text(folder), .extension = copy_text(extension)};
    }
    free(folder);
    *ARRAY_PUSH(film->paths) = copy_text(file->fts_path);
    size_t size = (size_t)file->fts_statp->st_size;
    film->largest_file = size > film->largest_file ? size : film->largest_file;
}

/* Longer numbers come later. */
static int by_number(const FTSENT **a, const FTSENT **b) {
    int longer = (*a)->fts_namelen - (*b)->fts_namelen;
    return longer != 0 ? longer : strcmp((*a)->fts_name, (*b)->fts_name);
}

static Films find_films(char *root) {
    Films films = {0};
    FTS *walk = fts_open((char *[]){root, NULL}, FTS_LOGICAL | FTS_NOCHDIR, by_number);
    for (FTSENT *file; walk && (file = fts_read(walk));) {
        size_t digits = strspn(file->fts_name, "0123456789");
        if (file->fts_info == FTS_D && file->fts_level > DEEPEST_FOLDER) {
            fts_set(walk, file, FTS_SKIP);
        } else if (file->fts_info == FTS_F && digits >= 6 && file->fts_name[digits] == '.') {
            add_frame(&films, file, file->fts_name + digits + 1);
        }
    }
    if (walk) {
        fts_close(walk);
    }
    return films;
}

static void put_image(const Projector *projector, const Film *film, const char *path) {
    FILE *file = fopen(path, "rb");
    unsigned char *bytes = allocate(film->largest_file + 1, 1);
    fprintf(projector->page, "\"image\": \"data:image/%s;base64,", image_type(film->extension));
    if (file) {
        put_base64(projector->page, bytes, fread(bytes, 1, film->largest_file, file));
        fclose(file);
    }
    fputc('"', projector->page);
    free(bytes);
}

static void put_particles(Projector *projector, const char *path, size_t most) {
    Still still;
    projector->error = (Error){0};
    if (read_still(projector->setup, path, most, &projector->origin, &still, &projector->error)) {
        if (isfinite(still.time)) {
            fprintf(projector->page, "\"time\": %.17g, ", still.time);
        }
        fprintf(projector->page, "\"total\": %" PRIu64 ", \"particles\": \"", still.total);
        put_base64(projector->page, still.bytes, still.size);
        if (projector->setup->scene.materials.count > 1) {
            fputs("\", \"materials\": \"", projector->page);
            put_base64(projector->page, still.materials, still.count);
        }
        fputc('"', projector->page);
    } else {
        fputs("\"error\": ", projector->page);
        put_text(projector->page, projector->error.message);
    }
    free(still.bytes);
}

/* The bytes that a frame of the film needs, or 0 if no plugin reads it. */
static size_t frame_cost(Projector *projector, const Film *film) {
    if (image_type(film->extension)) {
        return film->largest_file * 4 / 3 + 1;
    }
    size_t cost = 0;
    size_t ends[] = {0, film->paths.count - 1};
    for (size_t i = 0; i < 2 && i < film->paths.count; i++) {
        Still still;
        projector->error = (Error){0};
        if (read_still(projector->setup, film->paths.items[ends[i]], 1, &projector->origin, &still,
                       &projector->error) &&
            still.total * PARTICLE_BYTES >= cost) {
            cost = still.total * PARTICLE_BYTES + 1;
        }
        free(still.bytes);
    }
    return cost;
}

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

/* Frames are evenly spaced, and the last is always among them. */
static void put_film(Projector *projector, const Film *film, size_t cost, size_t budget) {
    bool images = image_type(film->extension) != NULL;
    size_t count = film->paths.count;
    size_t shown = smaller(budget / (cost + 1), MOST_FRAMES);
    shown =
        smaller(images || shown > FRAMES_BEFORE_PARTICLES ? shown : FRAMES_BEFORE_PARTICLES, count);
    FILE *page = projector->page;
    fputs(projector->written++ > 0 ? ",\n{\"name\": " : "{\"name\": ", page);
    char *name = format_text("%s*.%s", film->folder + projector->prefix, film->extension);
    put_text(page, count == 1 ? film->paths.items[0] + projector->prefix : name);
    free(name);
    fprintf(page, ", \"count\": %zu, \"frames\": [", count);
    for (size_t i = 0; i < shown; i++) {
        const char *path = film->paths.items[shown > 1 ? i * (count - 1) / (shown - 1) : count - 1];
        fputs(i > 0 ? ",\n{\"file\": " : "{\"file\": ", page);
        put_text(page, path + projector->prefix);
        fputs(", ", page);
        if (images) {
            put_image(projector, film, path);
        } else {
            put_particles(projector, path,
                          smaller(budget / shown / PARTICLE_BYTES + 1, MOST_PARTICLES));
        }
        fputc('}', page);
    }
    const Materials *materials = &projector->setup->scene.materials;
    fputs("], \"materials\": [", page);
    for (size_t i = 0; i < materials->count; i++) {
        fputs(i > 0 ? ", " : "", page);
        put_text(page, materials->items[i]);
    }
    fputs("]}", page);
}

static void free_films(Films *films) {
    for (size_t i = 0; i < films->count; i++) {
        Film *film = &films->items[i];
        for (size_t k = 0; k < film->paths.count; k++) {
            free(film->paths.items[k]);
        }
        free(film->paths.items);
        free(film->folder);
        free(film->extension);
    }
    free(films->items);
}

/* Every series of pictures, the longest series of particles, and the final state. */
void put_films(FILE *page, Setup *setup, const char *folder, size_t budget) {
    char *root = format_text("%s/.", folder);
    Projector projector = {page, setup, strlen(root) + 1, .origin = {NAN, NAN, NAN}};
    Films films = find_films(root);
    const Film *particles = NULL;
    size_t particle_cost = 0;
    size_t picture_films = 0;
    for (size_t i = 0; i < films.count; i++) {
        const Film *film = &films.items[i];
        if (image_type(film->extension)) {
            picture_films++;
        } else if (!particles || film->paths.count > particles->paths.count) {
            size_t cost = frame_cost(&projector, film);
            particles = cost > 0 ? film : particles;
            particle_cost = cost > 0 ? cost : particle_cost;
        }
    }
    size_t final_budget = budget / 10;
    size_t shares = picture_films + (particles != NULL);
    size_t share = (budget - final_budget) / (shares > 0 ? shares : 1);

    fputs("\"films\": [", page);
    for (size_t i = 0; i < films.count; i++) {
        if (image_type(films.items[i].extension)) {
            put_film(&projector, &films.items[i], frame_cost(&projector, &films.items[i]), share);
        }
    }
    if (particles) {
        put_film(&projector, particles, particle_cost, share);
    }
    char *path = format_text("%s/final.csv", root);
    struct stat status;
    if (stat(path, &status) == 0) {
        Film final = {.folder = path, .extension = "csv", .paths = {&path, 1, 1}};
        put_film(&projector, &final, 1, final_budget);
    }
    fputc(']', page);
    free(path);
    free_films(&films);
    free(root);
}
