#include "checkpoint/file.h"

#include "base/threshold.h"
#include "checkpoint/contacts.h"

#include <zlib.h>

enum { VERSION_WRITTEN = 2, WORD = 8, PIECE = THRESHOLD(1 << 16, 100) };

/* "SCREECKP" */
static const uint64_t MAGIC = 0x504b434545524353U;

static const char CUT_SHORT[] = "it is cut short";
static const char MISFIT[] = "its parts do not add up";
static const char BAD_CHECKSUM[] = "its checksum does not match";

const char CHECKPOINT_IS_LATER[] = "a later version of Scree wrote it";
const char CHECKPOINT_HAS_PROPERTY[] =
    "its particles have a property that no plugin of this run registers";

static const char *const COLUMNS[] = {
    "id", "host", "x",  "y",      "z",    "vx",    "vy",           "vz",
    "wx", "wy",   "wz", "radius", "mass", "stamp", "last contact", "guard memory"};
enum { OWN_COLUMNS = COUNT_OF(COLUMNS), FORMAT_1_COLUMNS = 15 };

/* In the order of COLUMNS, and then the properties. Returns the host, which may not fit the body.
 */
static int64_t code_row(Codec *codec, Grain *grain, size_t property_count) {
    Body *body = &grain->body;
    int64_t host = body->host;
    uint32_t calm = 0;
    memcpy(&calm, &body->calm, sizeof calm);
    uint64_t memory = calm | (uint64_t)body->streak << 32U | (uint64_t)body->last_surface << 54U;
    codec_i64(codec, &body->id);
    codec_i64(codec, &host);
    codec_vec(codec, &grain->track.position);
    codec_vec(codec, &grain->track.velocity);
    codec_vec(codec, &body->spin);
    codec_double(codec, &grain->track.radius);
    codec_double(codec, &body->mass);
    codec_double(codec, &grain->track.stamp);
    codec_double(codec, &body->last_contact);
    codec_u64(codec, &memory);
    for (size_t i = 0; i < property_count; i++) {
        codec_double(codec, (double *)(void *)(grain + 1) + i);
    }
    calm = (uint32_t)memory;
    memcpy(&body->calm, &calm, sizeof calm);
    body->streak = memory >> 32U & 0x3fffffU;
    body->last_surface = (unsigned)(memory >> 54U) & 0x3ffU;
    return host;
}

static char *column_name(const Properties *properties, size_t column) {
    return column < OWN_COLUMNS
               ? copy_text(COLUMNS[column])
               : format_text("property %s", properties->names.items[column - OWN_COLUMNS]);
}

static uint64_t add_to_checksum(uint64_t checksum, const Bytes *bytes) {
    return bytes->count ? crc32_z(checksum, bytes->items, bytes->count) : checksum;
}

static void put(FILE *file, Codec *codec, uint64_t *checksum) {
    *checksum = add_to_checksum(*checksum, &codec->bytes);
    if (codec->bytes.count) {
        fwrite(codec->bytes.items, 1, codec->bytes.count, file);
    }
    codec->bytes.count = 0;
}

static void put_checksum(FILE *file, Codec *codec, uint64_t *checksum) {
    put(file, codec, checksum);
    codec_u64(codec, checksum);
    put(file, codec, checksum);
    *checksum = 0;
}

void checkpoint_write(FILE *file, Sections *sections, const Properties *properties, uint64_t count,
                      GrainSource next, void *context) {
    size_t extra = properties->names.count;
    size_t columns = OWN_COLUMNS + extra;
    Codec *about = sections_get(sections, "particles");
    codec_u64(about, &count);
    codec_count(about, &columns, WORD);
    for (size_t column = 0; column < columns; column++) {
        char *name = column_name(properties, column);
        codec_text(about, &name);
        free(name);
    }

    Codec head = {0};
    Codec body = {0};
    uint64_t checksum = 0;
    sections_code(&body, sections);
    uint64_t opening[] = {MAGIC, VERSION_WRITTEN, body.bytes.count};
    for (size_t i = 0; i < COUNT_OF(opening); i++) {
        codec_u64(&head, &opening[i]);
    }
    put(file, &head, &checksum);
    put_checksum(file, &body, &checksum);
    size_t packed = sizeof(Grain) + extra * sizeof(double);
    Grain *copy = allocate(1, packed);
    for (const Grain *grain = next(context); grain && !ferror(file); grain = next(context)) {
        code_row(&body, memcpy(copy, grain, packed), extra);
        if (body.bytes.count >= PIECE) {
            put(file, &body, &checksum);
        }
    }
    put_checksum(file, &body, &checksum);
    free(copy);
    free(head.bytes.items);
    free(body.bytes.items);
}

typedef struct {
    FILE *file;
    Codec codec;
    uint64_t checksum;
} Reader;

/* The buffer grows only as bytes arrive, whatever size the file claims. */
static bool get(Reader *reader, uint64_t size) {
    Bytes *bytes = &reader->codec.bytes;
    bytes->count = reader->codec.at = 0;
    while (bytes->count < size) {
        size_t piece = size - bytes->count < PIECE ? (size_t)(size - bytes->count) : PIECE;
        if (fread(bytes_extend(bytes, piece), 1, piece, reader->file) != piece) {
            return false;
        }
    }
    reader->checksum = add_to_checksum(reader->checksum, bytes);
    return true;
}

static const char *get_checksum(Reader *reader) {
    uint64_t expected = reader->checksum;
    uint64_t stored = 0;
    if (!get(reader, WORD)) {
        return CUT_SHORT;
    }
    codec_u64(&reader->codec, &stored);
    reader->checksum = 0;
    return stored == expected ? NULL : BAD_CHECKSUM;
}

static const char *get_sections(Reader *reader, Sections *sections) {
    uint64_t opening[3] = {0};
    if (!get(reader, sizeof opening)) {
        return CUT_SHORT;
    }
    for (size_t i = 0; i < COUNT_OF(opening); i++) {
        codec_u64(&reader->codec, &opening[i]);
    }
    if (opening[0] != MAGIC) {
        return "it is not a checkpoint";
    }
    if (!get(reader, opening[2])) {
        return CUT_SHORT;
    }
    bool is_known = opening[1] >= 1 && opening[1] <= VERSION_WRITTEN;
    if (is_known) {
        (opening[1] == 1 ? sections_from_format_1 : sections_code)(&reader->codec, sections);
    }
    bool fits = !reader->codec.overran && reader->codec.at == opening[2];
    const char *flaw = get_checksum(reader);
    return flaw ? flaw : !is_known ? CHECKPOINT_IS_LATER : fits ? NULL : MISFIT;
}

const char *checkpoint_read_sections(FILE *file, Sections *sections) {
    Reader reader = {.file = file, .codec.is_reading = true};
    const char *flaw = get_sections(&reader, sections);
    free(reader.codec.bytes.items);
    return flaw;
}

/* For each column of the file, its place in a row of today's. */
static const char *find_places(Codec *about, const Properties *properties, Indices *places) {
    size_t count = 0;
    codec_count(about, &count, WORD);
    for (uint32_t column = 0; count == 0 && column < FORMAT_1_COLUMNS; column++) {
        *ARRAY_PUSH(*places) = column;
    }
    for (size_t i = 0; i < count; i++) {
        char *name = NULL;
        codec_text(about, &name);
        for (uint32_t column = 0;
             places->count == i && column < OWN_COLUMNS + properties->names.count; column++) {
            char *known = column_name(properties, column);
            if (strcmp(known, name) == 0) {
                *ARRAY_PUSH(*places) = column;
            }
            free(known);
        }
        free(name);
        if (places->count == i) {
            return about->overran ? MISFIT : CHECKPOINT_HAS_PROPERTY;
        }
    }
    uint32_t lacking = (1U << FORMAT_1_COLUMNS) - 1;
    for (size_t i = 0; i < places->count; i++) {
        lacking &= places->items[i] < FORMAT_1_COLUMNS ? ~(1U << places->items[i]) : ~0U;
    }
    return about->overran || lacking ? MISFIT : NULL;
}

static bool is_possible(const Grain *grain, int64_t host, const Snapshot *snapshot) {
    const Track *track = &grain->track;
    return host >= HOST_NONE && host < (int64_t)snapshot->totals.wall_count &&
           scree_is_finite(track->position) && scree_is_finite(track->velocity) &&
           scree_is_finite(grain->body.spin) && track->radius > 0 && isfinite(track->radius) &&
           grain->body.mass > 0 && isfinite(grain->body.mass) && track->stamp >= 0 &&
           track->stamp <= snapshot->cursor.now && !isnan(grain->body.last_contact) &&
           !isnan(grain->body.calm);
}

const char *checkpoint_read_particles(FILE *file, Sections *sections, const Properties *properties,
                                      Snapshot *snapshot, GrainSink sink, void *context) {
    Reader reader = {.file = file, .codec.is_reading = true};
    Codec *about = sections_get(sections, "particles");
    Indices places = {0};
    uint64_t left = 0;
    codec_u64(about, &left);
    const char *flaw = find_places(about, properties, &places);

    size_t extra = properties->names.count;
    Grain *grain = allocate(1, sizeof(Grain) + extra * sizeof(double));
    for (size_t i = 0; i < extra; i++) {
        ((double *)(void *)(grain + 1))[i] = properties->fallbacks.items[i];
    }
    Codec row = {0};
    code_row(&row, grain, extra);
    row.is_reading = true;
    bool all_possible = true;
    for (int64_t last_id = -1; !flaw && left > 0; left--, last_id = grain->body.id) {
        flaw = get(&reader, places.count * WORD) ? NULL : CUT_SHORT;
        for (size_t i = 0; !flaw && i < places.count; i++) {
            codec_raw(&reader.codec, row.bytes.items + (size_t)places.items[i] * WORD, WORD);
        }
        row.at = 0;
        int64_t host = code_row(&row, grain, extra);
        grain->body.host = (int32_t)host;
        all_possible = all_possible && !flaw && grain->body.id > last_id &&
                       is_possible(grain, host, snapshot) && sink(context, grain);
    }
    flaw = flaw ? flaw : get_checksum(&reader);
    if (!flaw && snapshot->contacts.history_size) {
        flaw = checkpoint_read_contacts(file, &snapshot->contacts);
    }
    free(grain);
    free(row.bytes.items);
    free(places.items);
    free(reader.codec.bytes.items);
    return flaw                 ? flaw
           : !all_possible      ? "it holds an impossible particle"
           : fgetc(file) != EOF ? "it goes on after its end"
                                : NULL;
}
