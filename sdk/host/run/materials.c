/* Particles carry a material only in a run that has any. Sources tell that, on the first rank. */
#include "run/run.h"

#include <strings.h>

static void carry(Run *run, bool has_materials) {
    Properties *properties = &run->setup->scene.properties;
    if (has_materials == run->sim.world.has_materials) {
        return;
    }
    if (has_materials) {
        *ARRAY_PUSH(properties->names) = copy_text("material");
        *ARRAY_PUSH(properties->fallbacks) = 0;
    } else {
        free(properties->names.items[--properties->names.count]);
        properties->fallbacks.count--;
    }
    world_carry_materials(&run->sim.world, has_materials);
}

void materials_open(Run *run) {
    run->setup->materials.is_fixed = false;
    carry(run, true);
}

void materials_save(const Run *run, SavedMaterials *saved) {
    const Materials *names = &run->setup->scene.materials;
    for (size_t i = 0; i < names->count; i++) {
        *ARRAY_PUSH(*saved) =
            (SavedMaterial){copy_text(names->items[i]), run->setup->materials.uses[i + 1]};
    }
}

bool materials_restore(Run *run, const SavedMaterials *saved, size_t stage) {
    Setup *setup = run->setup;
    Where where = {setup->path, 0};
    for (size_t i = 0; i < saved->count; i++) {
        const SavedMaterial *material = &saved->items[i];
        if (material->use > MATERIAL_HAD ||
            materials_add(setup, material->name, (MaterialUse)material->use, where, run->error) !=
                i + 1) {
            fail_at(run->error, where, "the checkpoint's materials are not this config's");
        }
    }
    setup->materials.is_fixed = true;
    carry(run, setup->scene.materials.count > 0);
    materials_check(setup, stage, run->error);
    return all_agree(run);
}

/* As a hand-typed column has them. `pairs` would miss some of the particles. */
static void warn_of_twins(Run *run) {
    const Materials *names = &run->setup->scene.materials;
    for (size_t i = 0; run->sim.cursor.stage == 0 && i < names->count; i++) {
        for (size_t k = 0; k < i; k++) {
            if (strcasecmp(names->items[k], names->items[i]) == 0) {
                summary_warn(
                    run, format_text("'%s' and '%s' are two materials, since case counts in a name",
                                     names->items[k], names->items[i]));
                break;
            }
        }
    }
}

bool materials_close(Run *run) {
    SavedMaterials saved = {0};
    Codec codec = {0};
    if (is_leader(run)) {
        materials_tidy(run->setup);
        warn_of_twins(run);
        materials_save(run, &saved);
        saved_materials_code(&codec, &saved);
    }
    share_codec(run, &codec);
    if (!is_leader(run)) {
        saved_materials_code(&codec, &saved);
    }
    bool good = materials_restore(run, &saved, run->sim.cursor.stage);
    saved_materials_free(&saved);
    free(codec.bytes.items);
    return good;
}
