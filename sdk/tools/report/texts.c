/* A run's text files on their way into the page. */
#include "base/memory.h"
#include "report/parts.h"

#include <dirent.h>
#include <sys/stat.h>
#include <yaml.h>

#define MOST_DESCRIPTION_BYTES 65536
#define DEEPEST_YAML 100

typedef ARRAY(char) Text;

/* NULL unless it is a plain file that can be read. */
static FILE *open_in(const char *folder, const char *name, size_t *size) {
    char *path = format_text("%s/%s", folder, name);
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "r") : NULL;
    *size = file ? (size_t)status.st_size : 0;
    free(path);
    return file;
}

void put_file(FILE *page, const char *folder, const char *name, size_t most) {
    size_t size;
    FILE *file = open_in(folder, name, &size);
    if (!file) {
        fputs("null", page);
        return;
    }
    static const char cut[] = "\n... (the file goes on)";
    size_t wanted = size < most ? size : most;
    char *text = allocate(wanted + sizeof cut, 1);
    size_t length = fread(text, 1, wanted, file);
    if (size > most) {
        memcpy(text + length, cut, sizeof cut);
        length += strlen(cut);
    }
    scree_put_json(page, text, length);
    free(text);
    fclose(file);
}

/* Returns the change in depth. */
static int put_token(FILE *page, const yaml_event_t *event) {
    if (event->type == YAML_SCALAR_EVENT) {
        fputc(',', page);
        scree_put_json(page, (const char *)event->data.scalar.value, event->data.scalar.length);
    } else if (event->type == YAML_ALIAS_EVENT) {
        fputs(",\"\"", page);
    } else if (event->type == YAML_MAPPING_START_EVENT ||
               event->type == YAML_SEQUENCE_START_EVENT) {
        fputs(event->type == YAML_MAPPING_START_EVENT ? ",1" : ",2", page);
        return 1;
    } else if (event->type == YAML_MAPPING_END_EVENT || event->type == YAML_SEQUENCE_END_EVENT) {
        fputs(",0", page);
        return -1;
    }
    return 0;
}

void put_yaml_tokens(FILE *page, const char *folder, const char *name, size_t most) {
    size_t size;
    FILE *file = open_in(folder, name, &size);
    yaml_parser_t parser;
    fputs("[2", page); /* the file is a sequence of documents */
    if (file && yaml_parser_initialize(&parser)) {
        yaml_parser_set_input_file(&parser, file);
        yaml_event_t event;
        int depth = 0;
        for (bool more = true; more && yaml_parser_parse(&parser, &event);) {
            more = event.type != YAML_STREAM_END_EVENT && event.end_mark.index <= most &&
                   depth < DEEPEST_YAML;
            if (more) {
                depth += put_token(page, &event);
            }
            yaml_event_delete(&event);
        }
        yaml_parser_delete(&parser);
    }
    fputc(']', page);
    if (file) {
        fclose(file);
    }
}

static void append(Text *text, const char *bytes, size_t count, size_t most) {
    if (count > 0 && text->count + count <= most) {
        ARRAY_RESERVE(*text, text->count + count);
        memcpy(text->items + text->count, bytes, count);
        text->count += count;
    }
}

/* Rows that begin with the same cell, their time, stay together. Of these groups the table keeps
   the header, every stride-th and the last. A line that a killed run left unfinished is dropped. */
static void put_thinned(FILE *page, FILE *file, size_t stride, size_t most) {
    Text kept = {0};
    Text group = {0};
    size_t groups = 0;
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t length;
         (length = getline(&line, &capacity, file)) > 0 && line[length - 1] == '\n';) {
        size_t key = strcspn(line, ",\n") + 1;
        if (group.count > 0 && (key > group.count || memcmp(group.items, line, key) != 0)) {
            if (groups == 0 || (groups - 1) % stride == 0) {
                append(&kept, group.items, group.count, most);
            }
            groups++;
            group.count = 0;
        }
        append(&group, line, (size_t)length, most / 2);
    }
    append(&kept, group.items, group.count, 2 * most);
    scree_put_json(page, kept.items, kept.count);
    free(line);
    free(group.items);
    free(kept.items);
}

static bool ends_with(const char *name, const char *ending) {
    size_t length = strlen(name);
    return length > strlen(ending) && strcmp(name + length - strlen(ending), ending) == 0;
}

/* Files that begin with a frame's number are frames. */
static int is_table(const struct dirent *entry) {
    const char *name = entry->d_name;
    return ends_with(name, ".csv") && strcmp(name, "final.csv") != 0 &&
           strspn(name, "0123456789") < 6;
}

static int is_description(const struct dirent *entry) {
    return ends_with(entry->d_name, ".plots.json");
}

static void put_table(FILE *page, const char *folder, const char *name, size_t budget) {
    size_t size;
    FILE *file = open_in(folder, name, &size);
    size_t stride = 1 + size / (budget + 1);
    fputs("{\"name\": ", page);
    put_text(page, name);
    fprintf(page, ", \"stride\": %zu, \"text\": ", stride);
    if (file) {
        put_thinned(page, file, stride, 2 * budget);
        fclose(file);
    } else {
        fputs("\"\"", page);
    }
    fputc('}', page);
}

void put_tables(FILE *page, const char *folder, size_t budget) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_table, alphasort);
    fputs("\"tables\": [", page);
    for (int i = 0; i < count; i++) {
        fputs(i > 0 ? ",\n" : "", page);
        put_table(page, folder, entries[i]->d_name, budget / (size_t)(count > 4 ? count : 4));
        free(entries[i]);
    }
    free(entries);

    entries = NULL;
    count = scandir(folder, &entries, is_description, alphasort);
    fputs("],\n\"plots\": [", page);
    for (int i = 0; i < count; i++) {
        fputs(i > 0 ? ",\n" : "", page);
        put_file(page, folder, entries[i]->d_name, MOST_DESCRIPTION_BYTES);
        free(entries[i]);
    }
    free(entries);
    fputc(']', page);
}
