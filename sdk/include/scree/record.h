/* What readers of particle files share: the names that other programs give to columns, and the
   particle that a row of them makes. It includes text.h, and so needs zlib. */
#ifndef SCREE_RECORD_H
#define SCREE_RECORD_H

#include <scree/grains.h>
#include <scree/text.h>

typedef enum ScreeColumn {
    SCREE_COLUMN_OTHER,
    SCREE_COLUMN_X,                        /* each vector takes three */
    SCREE_COLUMN_VX = SCREE_COLUMN_X + 3,  /* velocity */
    SCREE_COLUMN_WX = SCREE_COLUMN_VX + 3, /* spin */
    SCREE_COLUMN_RADIUS = SCREE_COLUMN_WX + 3,
    SCREE_COLUMN_DIAMETER,
    SCREE_COLUMN_MASS,
    SCREE_COLUMN_DENSITY,
    SCREE_COLUMN_ID,
    SCREE_COLUMN_STUCK,
    SCREE_COLUMN_MATERIAL,
    SCREE_COLUMN_COUNT
} ScreeColumn;

#define SCREE_COLUMN_LIMIT 4096

static inline const char *scree_column_name(int column) {
    static const char *const names[] = {"a value", "x",       "y",  "z",     "vx",      "vy",
                                        "vz",      "wx",      "wy", "wz",    "radius",  "diameter",
                                        "mass",    "density", "id", "stuck", "material"};
    return names[column];
}

/* Whether the first `length` bytes of `word` stand in a list such as "|a|b|". */
static inline bool scree_listed(const char *list, const char *word, size_t length) {
    for (const char *bar = list; bar[1] != '\0'; bar = strchr(bar + 1, '|')) {
        if (strcspn(bar + 1, "|") == length && strncmp(bar + 1, word, length) == 0) {
            return true;
        }
    }
    return false;
}

/* A name's ASCII letters and digits, in lower case, up to a unit in brackets. */
typedef struct ScreeKey {
    char text[32];
    size_t length;
} ScreeKey;

static inline ScreeKey scree_key(const char *name) {
    ScreeKey key = {{0}, 0};
    for (; *name != '\0' && key.length + 1 < sizeof key.text; name++) {
        char c = scree_lower(*name);
        if ((c == '(' || c == '[') && key.length > 0) {
            break;
        }
        if (scree_is_digit(c) || (c >= 'a' && c <= 'z') || (unsigned char)c >= 0x80) {
            key.text[key.length++] = c;
        }
    }
    return key;
}

/* The column of a vector's x, if this is the vector's name. */
static inline int scree_vector_column(const char *key, size_t length) {
    if (scree_listed("|pos|position|positions|coord|coords|coordinate|center|centre|points|", key,
                     length)) {
        return SCREE_COLUMN_X;
    }
    if (scree_listed("|v|vel|velo|velocity|velocities|", key, length)) {
        return SCREE_COLUMN_VX;
    }
    return scree_listed("|w|omega|spin|spins|angvel|angularvelocity|\xcf\x89|", key, length)
               ? SCREE_COLUMN_WX
               : SCREE_COLUMN_OTHER;
}

/* What a column's name means: `vx`, `Velocity.X` and `x_vel (m/s)` are one. */
static inline int scree_column(const char *name) {
    static const char *const scalars[] = {"|radius|radii|rad|r|particleradius|",
                                          "|diameter|diameters|diam|dia|d|particlediameter|",
                                          "|mass|masses|m|particlemass|",
                                          "|density|densities|dens|rho|particledensity|",
                                          "|id|ids|particleid|particleidentifier|",
                                          "|stuck|",
                                          "|material|materials|particlematerial|"};
    ScreeKey key = scree_key(name);
    for (int column = SCREE_COLUMN_RADIUS; column < SCREE_COLUMN_COUNT; column++) {
        if (scree_listed(scalars[column - SCREE_COLUMN_RADIUS], key.text, key.length)) {
            return column;
        }
    }
    if (key.length == 0) {
        return SCREE_COLUMN_OTHER;
    }
    char last = key.text[key.length - 1];
    if (last >= 'x' && last <= 'z') {
        int first =
            key.length == 1 ? SCREE_COLUMN_X : scree_vector_column(key.text, key.length - 1);
        if (first != SCREE_COLUMN_OTHER) {
            return first + (last - 'x');
        }
    }
    int first = scree_vector_column(key.text + 1, key.length - 1);
    if (key.text[0] >= 'x' && key.text[0] <= 'z' && first != SCREE_COLUMN_OTHER) {
        return first + (key.text[0] - 'x');
    }
    /* ParaView counts components from 0, after a colon. */
    first = scree_vector_column(key.text, key.length - 1);
    return last >= '0' && last <= '2' && first != SCREE_COLUMN_OTHER && strchr(name, ':') != NULL
               ? first + (last - '0')
               : SCREE_COLUMN_OTHER;
}

/* One row. Sizes and masses that it lacks are NaN. */
typedef struct ScreeRecord {
    double values[SCREE_COLUMN_ID];
    int64_t id;
    const char *stuck;
    size_t property_count;
    const double *properties;
    const char *material;
    ScreeNaming naming;
} ScreeRecord;

static inline ScreeRecord scree_record(void) {
    ScreeRecord record = {{0}, SCREE_NO_ID, NULL, 0, NULL, NULL, SCREE_CHOSEN};
    for (int column = SCREE_COLUMN_RADIUS; column < SCREE_COLUMN_ID; column++) {
        record.values[column] = NAN;
    }
    return record;
}

/* Sets a column from a word, which must outlive the record. A fault goes to the text. */
static inline bool scree_record_set(ScreeRecord *record, ScreeText *text, int column,
                                    const char *word) {
    if (column == SCREE_COLUMN_ID) {
        return scree_text_count(text, word, "id", &record->id);
    }
    if (column == SCREE_COLUMN_STUCK) {
        record->stuck = word;
        return true;
    }
    if (column == SCREE_COLUMN_MATERIAL) {
        record->material = word;
        return true;
    }
    return column == SCREE_COLUMN_OTHER ||
           scree_text_number(text, word, scree_column_name(column), &record->values[column]);
}

/* Takes a type or species as the material. 0, 1 and X are what programs write where there is none.
 */
static inline void scree_record_type(ScreeRecord *record, const char *word) {
    record->material = word;
    record->naming =
        word != NULL && scree_listed("|0|1|X|", word, strlen(word)) ? SCREE_UNTYPED : SCREE_TYPED;
}

static inline ScreeReading scree_reading(const ScreeSink *sink) {
    ScreeReading reading = {sizeof reading, NULL, 0, -1, NAN, 1, 1, NULL};
    if (sink->reading != NULL) {
        bool whole = sink->reading->size >= sizeof reading;
        memcpy(&reading, sink->reading,
               whole ? sizeof reading : offsetof(ScreeReading, mass_scale));
    }
    return reading;
}

static inline bool scree_record_check_(const ScreeRecord *record, ScreeText *text, double radius) {
    const double *values = record->values;
    if (record->stuck != NULL && !scree_is_utf8(record->stuck)) {
        return scree_text_fail(text, "the wall's name is not in UTF-8: save the file as UTF-8");
    }
    for (int column = SCREE_COLUMN_RADIUS; column < SCREE_COLUMN_ID; column++) {
        if (values[column] <= 0) {
            return scree_text_fail(text, "%s must be positive, not %g", scree_column_name(column),
                                   values[column]);
        }
    }
    /* Loose enough for numbers that were rounded to three digits. */
    if (fabs(values[SCREE_COLUMN_DIAMETER] / (2 * radius) - 1) > 0.02) {
        return scree_text_fail(text, "radius %g and diameter %g disagree: drop one column", radius,
                               values[SCREE_COLUMN_DIAMETER]);
    }
    double mass = values[SCREE_COLUMN_DENSITY] * scree_sphere_volume(radius);
    return !(fabs(values[SCREE_COLUMN_MASS] / mass - 1) > 0.05) ||
           scree_text_fail(text, "mass %g and density %g disagree: drop one column",
                           values[SCREE_COLUMN_MASS], values[SCREE_COLUMN_DENSITY]);
}

/* Adds the particle of the text's present line. */
static inline bool scree_record_add(const ScreeRecord *record, ScreeText *text, ScreeSink *sink) {
    const double *v = record->values;
    double radius =
        isnan(v[SCREE_COLUMN_RADIUS]) ? v[SCREE_COLUMN_DIAMETER] / 2 : v[SCREE_COLUMN_RADIUS];
    if (!scree_record_check_(record, text, radius)) {
        return false;
    }
    double mass = scree_mass(v[SCREE_COLUMN_MASS], v[SCREE_COLUMN_DENSITY],
                             isnan(radius) ? scree_reading(sink).radius : radius);
    if (sink->reading == NULL && (isnan(radius) || isnan(mass))) {
        return scree_text_fail(text, "no %s: add one, or use the `file` source, which has defaults",
                               isnan(radius) ? "radius or diameter" : "mass or density");
    }
    const double *x = v + SCREE_COLUMN_X;
    const double *u = v + SCREE_COLUMN_VX;
    const double *w = v + SCREE_COLUMN_WX;
    ScreeParticle particle = scree_particle(scree_vec(x[0], x[1], x[2]), radius, mass);
    particle.id = record->id;
    particle.velocity = scree_vec(u[0], u[1], u[2]);
    particle.spin = scree_vec(w[0], w[1], w[2]);
    particle.stuck = record->stuck;
    particle.material = record->material;
    particle.naming = record->naming;
    particle.property_count = record->property_count;
    particle.properties = record->properties;
    text->bytes.failed = !sink->add(sink, &particle, text->bytes.path, text->number);
    return !text->bytes.failed;
}

/* An instance for a reader, whose one parameter is its file. */
typedef struct ScreeReader {
    const char *path;
    const ScreeHost *host;
} ScreeReader;

#define SCREE_READER_PARAMS                                                                        \
    {                                                                                              \
        SCREE_PARAM(ScreeReader, path, SCREE_PATH, NULL, NULL,                                     \
                    "the file; the `file` source reads it too, with more options"),                \
            SCREE_PARAMS_END                                                                       \
    }

static inline bool scree_reader_init(void *self, const ScreeHost *host) {
    ((ScreeReader *)self)->host = host;
    return true;
}

/* Reads the next frame into the sink, or with a NULL sink passes over it. False at the end of the
   file, and after a failure. */
typedef bool (*ScreeFrameReader)(ScreeText *text, ScreeSink *sink);

/* Reads the frame that the user chose. One counted from the end takes a pass to count them. */
static inline bool scree_read_frame(const ScreeReader *reader, ScreeSink *sink,
                                    ScreeFrameReader next) {
    int64_t chosen = scree_reading(sink).frame;
    int64_t wanted = chosen;
    for (;;) {
        ScreeText text;
        scree_text_open(&text, reader->host, reader->path);
        int64_t frames = 0;
        while ((wanted < 0 || frames <= wanted) && next(&text, frames == wanted ? sink : NULL)) {
            frames++;
        }
        if (!scree_text_close(&text)) {
            return false;
        }
        if (wanted >= 0 && frames > wanted) {
            return true;
        }
        if (frames == 0) {
            return reader->host->fail_at(reader->host, reader->path, 0, "the file is empty");
        }
        if (wanted >= 0 || frames + wanted < 0) {
            return reader->host->fail_at(reader->host, reader->path, 0,
                                         "there is no frame %lld: the file has %lld",
                                         (long long)chosen, (long long)frames);
        }
        wanted += frames;
    }
}

/* Moves to the next line that is not blank. */
static inline bool scree_text_next_filled(ScreeText *text) {
    while (scree_text_next(text)) {
        if (*scree_skip_blanks(text->line) != '\0') {
            return true;
        }
    }
    return false;
}

/* Moves to row `index` of `count`, which a header has promised. */
static inline bool scree_text_next_row(ScreeText *text, int64_t index, int64_t count) {
    return scree_text_next_filled(text) ||
           scree_text_fail(text, "the file is cut short: it ends after %lld of %lld particles",
                           (long long)index, (long long)count);
}

/* Cuts a row into exactly `count` words. */
static inline bool scree_text_words(ScreeText *text, char **words, size_t count) {
    char *cursor = text->line;
    size_t found = 0;
    for (char *word = scree_word(&cursor); word != NULL; word = scree_word(&cursor)) {
        if (found < count) {
            words[found] = word;
        }
        found++;
    }
    if (found != count) {
        scree_text_fail(text, "the row has %zu values for %zu columns%s", found, count,
                        text->ended || found > count ? "" : "; the file seems cut short");
    }
    return found == count;
}

#endif
