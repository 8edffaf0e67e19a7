#include "base/spelling.h"
#include "setup/store.h"

#include <scree/text.h>

enum { LONGEST_NAME = 80 };

size_t materials_find(const Setup *setup, const char *name) {
    size_t number = setup->scene.materials.count;
    while (number > 0 && strcmp(setup->scene.materials.items[number - 1], name) != 0) {
        number--;
    }
    return number;
}

static bool may_add(const Setup *setup, const char *name, Where where, Error *error) {
    if (!is_printable_name(name) || strlen(name) > LONGEST_NAME || !scree_is_utf8(name)) {
        return fail_at(error, where,
                       "a material's name must be one line of UTF-8, of at most %d bytes, with no "
                       "space at its ends",
                       LONGEST_NAME);
    }
    if (setup->materials.is_fixed) {
        return fail_at(error, where,
                       "the material '%s' is new, but a stage is under way; give it as a source's "
                       "`material`",
                       name);
    }
    return setup->scene.materials.count < MAX_MATERIALS ||
           fail_at(error, where,
                   "'%s' is one more than the limit of %d materials; a file's `material` replaces "
                   "its types, and `columns` can pass over a column",
                   name, MAX_MATERIALS);
}

size_t materials_add(Setup *setup, const char *name, MaterialUse use, Where where, Error *error) {
    uint8_t *uses = setup->materials.uses;
    size_t number = materials_find(setup, name);
    if (number > 0) {
        uses[number] = uses[number] > use ? uses[number] : (uint8_t)use;
    } else if (may_add(setup, name, where, error)) {
        ARRAY_RESERVE(setup->scene.materials, MAX_MATERIALS); /* frames point at the list */
        *ARRAY_PUSH(setup->scene.materials) = arena_text(&setup->store->arena, name);
        number = setup->scene.materials.count;
        uses[number] = (uint8_t)use;
    }
    return number;
}

void materials_tidy(Setup *setup) {
    const MaterialNotes *notes = &setup->materials;
    if (setup->scene.materials.count == 1 && notes->uses[1] == MATERIAL_STAND_IN &&
        notes->mentions.count == 0) {
        setup->scene.materials.count = 0;
    }
}

static bool refuse_unknown(const Setup *setup, const Mention *mention, Error *error) {
    Spelling spelling = {.wrong = mention->name};
    bool has_any = false;
    for (size_t number = 1; number <= setup->scene.materials.count; number++) {
        if (setup->materials.uses[number] != MATERIAL_ASKED) {
            spelling_offer(&spelling, setup->scene.materials.items[number - 1]);
            has_any = true;
        }
    }
    for (size_t id = 0; mention->in_pairs && id < setup->scene.wall_count; id++) {
        spelling_offer(&spelling, setup->wall_names[id]);
    }
    return fail_at(error, mention->where, "no material %sis named '%.80s'%s",
                   mention->in_pairs ? "or wall " : "", mention->name,
                   has_any ? spelling_advice(&spelling) : "; no source gives a `material`");
}

bool materials_check(const Setup *setup, size_t stage, Error *error) {
    const MaterialNotes *notes = &setup->materials;
    for (size_t i = 0; i < notes->mentions.count; i++) {
        const Mention *mention = &notes->mentions.items[i];
        size_t number = materials_find(setup, mention->name);
        bool is_material = number > 0 && notes->uses[number] != MATERIAL_ASKED;
        bool is_wall = mention->in_pairs && wall_id(setup, mention->name) >= 0;
        if (is_material && is_wall) {
            return fail_at(error, mention->where,
                           "'%s' is both a material and a wall; give the wall another name",
                           mention->name);
        }
        if (!is_material && !is_wall && stage >= notes->known_at) {
            return refuse_unknown(setup, mention, error);
        }
    }
    return true;
}
