#include "checkpoint/sections.h"

Codec *sections_get(Sections *sections, const char *name) {
    for (size_t i = 0; i < sections->all.count; i++) {
        if (strcmp(sections->all.items[i].name, name) == 0) {
            return &sections->all.items[i].codec;
        }
    }
    Section *section = ARRAY_PUSH(sections->all);
    *section = (Section){copy_text(name), {.is_reading = sections->is_reading}};
    return &section->codec;
}

void sections_code(Codec *codec, Sections *sections) {
    size_t count = sections->all.count;
    codec_count(codec, &count, 2 * sizeof(uint64_t));
    sections->is_reading |= codec->is_reading;
    for (size_t i = 0; i < count; i++) {
        if (codec->is_reading) {
            *ARRAY_PUSH(sections->all) = (Section){.codec.is_reading = true};
        }
        Bytes *bytes = &sections->all.items[i].codec.bytes;
        codec_text(codec, &sections->all.items[i].name);
        codec_count(codec, &bytes->count, 1);
        ARRAY_RESERVE(*bytes, bytes->count);
        codec_raw(codec, bytes->items, bytes->count);
    }
}

bool sections_overran(const Sections *sections) {
    bool overran = false;
    for (size_t i = 0; i < sections->all.count; i++) {
        overran |= sections->all.items[i].codec.overran;
    }
    return overran;
}

void sections_free(Sections *sections) {
    for (size_t i = 0; i < sections->all.count; i++) {
        free(sections->all.items[i].name);
        free(sections->all.items[i].codec.bytes.items);
    }
    free(sections->all.items);
    *sections = (Sections){0};
}
