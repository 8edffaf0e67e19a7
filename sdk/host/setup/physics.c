/* Setup.physics. Two ways to write the same number give the same text. */
#include "config/emit.h"
#include "config/value.h"
#include "setup/digest.h"
#include "setup/store.h"
#include "system/path.h"

#include <scree/print.h>

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

static bool is_one_of(const char *key, const char *const *keys, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (strcmp(key, keys[i]) == 0) {
            return true;
        }
    }
    return false;
}

/* False for the words that may stand for a number. */
static bool as_number(const Node *node, double *value) {
    return value_parse_number(node->text, value) && !strcasestr(node->text, ".inf") &&
           !(node->type == SCREE_INTEGER && fabs(*value) >= 0x1p53);
}

/* The SDK's digits, but laid out by %g: a resume compares this text with a checkpoint's. */
static void write_number(FILE *file, double value) {
    uint64_t digits = 0;
    int exponent = 0;
    if (isfinite(value) && value != 0) {
        scree_shortest_by_trial_(fabs(value), &digits, &exponent);
    }
    fprintf(file, "%.*g", 15 + (digits >= 1000000000000000) + (digits >= 10000000000000000), value);
}

static uLong checksum(uLong sum, const Node *node, bool numbers) {
    numbers = holds_numbers(node, numbers);
    double value = 0;
    if (node->key) {
        sum = crc32_z(sum, (const Bytef *)node->key, strlen(node->key));
    }
    if (!node_is_scalar(node)) {
        for (size_t i = 0; i < node->count; i++) {
            sum = checksum(sum, &node->items[i], numbers);
        }
        return sum;
    }
    if (!numbers || !as_number(node, &value)) {
        return crc32_z(sum, (const Bytef *)node->text, strlen(node->text) + 1);
    }
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    bits = htole64(bits);
    return crc32_z(sum, (const Bytef *)&bits, sizeof bits);
}

static void write_value(FILE *file, const Node *node, bool numbers) {
    numbers = holds_numbers(node, numbers);
    double value = 0;
    struct stat status;
    if (node->type == SCREE_ROWS) {
        fprintf(file, "%u rows with checksum %08lx", node->count, checksum(0, node, false));
    } else if (node->type == SCREE_PATH) {
        /* Not its folder, so that a run can be moved and resumed. */
        emit_text(file, path_base(node->text));
        if (stat(node->text, &status) == 0) {
            fprintf(file, " of %jd bytes", (intmax_t)status.st_size);
        }
    } else if (node->kind == NODE_LIST) {
        for (size_t i = 0; i < node->count; i++) {
            fputs(i ? ", " : "[", file);
            write_value(file, &node->items[i], numbers);
        }
        fputs(node->count ? "]" : "[]", file);
    } else if (numbers && as_number(node, &value)) {
        write_number(file, value);
    } else {
        emit_flow(file, node);
    }
}

typedef struct {
    FILE *settings, *defaults;
} Texts;

static void write_map(Texts *texts, const char *path, const Node *map, const char *const *left_out,
                      size_t left_out_count);

static void write_entries(Texts *texts, const char *path, const Node *list) {
    static const char *const looks[] = {"name", "color", "opacity"};
    static const char *const open_end[] = {"name", "duration"};
    bool walls = strcmp(list->key, "walls") == 0;
    bool stages = strcmp(list->key, "stages") == 0;
    for (size_t i = 0; i < list->count; i++) {
        const Node *entry = &list->items[i];
        const char *name = entry_name(entry);
        char *inner = name ? format_text("%s.%s.", path, name) : format_text("%s.%zu.", path, i);
        if (stages && i + 1 == list->count) {
            write_map(texts, inner, entry, open_end, COUNT_OF(open_end));
        } else {
            write_map(texts, inner, entry, looks, walls ? COUNT_OF(looks) : 1);
        }
        if (name) {
            fprintf(texts->settings, "%sindex=%zu\n", inner, i);
        }
        free(inner);
    }
}

static void write_map(Texts *texts, const char *path, const Node *map, const char *const *left_out,
                      size_t left_out_count) {
    for (size_t i = 0; i < map->count; i++) {
        const Node *item = &map->items[i];
        if (is_one_of(item->key, left_out, left_out_count)) {
            continue;
        }
        char *inner = format_text("%s%s%s", path, item->key, item->kind == NODE_MAP ? "." : "");
        if (item->is_default && strcmp(item->key, "type") != 0) {
            fprintf(texts->defaults, "%s%s\n", inner, item->kind == NODE_MAP ? "" : "=");
        }
        if (item->kind == NODE_MAP) {
            write_map(texts, inner, item, NULL, 0);
        } else if (item->kind == NODE_LIST && !item->type && (item->count || !path[0])) {
            write_entries(texts, inner, item);
        } else {
            fprintf(texts->settings, "%s=", inner);
            write_value(texts->settings, item, false);
            fputc('\n', texts->settings);
        }
        free(inner);
    }
}

const char *physics_text(Arena *arena, const Node *resolved, const char **defaults) {
    static const char *const left_out[] = {"outputs", "checkpoint", "engine", "plugin_path",
                                           "duration"};
    TextStream streams[2];
    Texts texts = {text_open(&streams[0]), text_open(&streams[1])};
    write_map(&texts, "", resolved, left_out, COUNT_OF(left_out));
    *defaults = arena_adopt(arena, text_close(&streams[1]));
    return arena_adopt(arena, text_close(&streams[0]));
}

static void note_inputs(SetupStore *store, const Node *node, bool is_physics) {
    if (node->type == SCREE_PATH && node_is_scalar(node)) {
        const char *path = arena_text(&store->arena, node->text);
        *(is_physics ? ARRAY_PUSH(store->inputs) : ARRAY_PUSH(store->output_inputs)) = path;
    }
    for (size_t i = 0; !node_is_scalar(node) && i < node->count; i++) {
        const Node *item = &node->items[i];
        note_inputs(store, item, is_physics && (!item->key || strcmp(item->key, "outputs") != 0));
    }
}

void physics_note_inputs(SetupStore *store, const Node *resolved) {
    note_inputs(store, resolved, true);
}

const char **setup_inputs(const Setup *setup) {
    const SetupStore *store = setup->store;
    ARRAY(const char *) paths = {0};
    *ARRAY_PUSH(paths) = setup->path;
    for (size_t i = 0; i < store->inputs.count; i++) {
        *ARRAY_PUSH(paths) = store->inputs.items[i];
    }
    for (size_t i = 0; i < store->output_inputs.count; i++) {
        *ARRAY_PUSH(paths) = store->output_inputs.items[i];
    }
    for (size_t i = 0; i < store->catalog.manifests.count; i++) {
        const Manifest *manifest = store->catalog.manifests.items[i];
        if (manifest->loaded) {
            *ARRAY_PUSH(paths) = manifest->path;
            *ARRAY_PUSH(paths) = manifest->library;
        }
    }
    *ARRAY_PUSH(paths) = NULL;
    return paths.items;
}

char *setup_fingerprint(const Setup *setup) {
    TextStream stream;
    FILE *file = text_open(&stream);
    fputs(setup->physics, file);
    for (size_t i = 0; i < setup->store->inputs.count; i++) {
        const char *path = setup->store->inputs.items[i];
        fprintf(file, "the checksum of input %zu, ", i + 1);
        emit_text(file, path_base(path));
        fprintf(file, ",=%08" PRIx32 "\n", digest_of(path, WHOLE_FILE).crc);
    }
    return text_close(&stream);
}
