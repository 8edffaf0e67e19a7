#include "engine/overlap.h"
#include "run/lone_file.h"
#include "run/view.h"

#include <inttypes.h>

static bool open_simulation(Simulation *sim, Setup *setup, const RunOptions *options,
                            const Ranks *ranks, Error *error) {
    *sim = (Simulation){
        .setup = setup,
        .options = options,
        .ranks = ranks,
        .error = error,
        .folder = {options->folder, {.folder = options->folder}, setup_inputs(setup)},
        .progress.started = real_time(),
    };
    world_init(&sim->world, setup);
    tally_init(&sim->tally, setup->wall_name_count);
    outputs_start(sim);
    return domain_init(&sim->domain, ranks, setup, &sim->world, &sim->tally, error) &&
           outputs_check_names(sim) && stages_rehearse(sim);
}

static bool close_simulation(Simulation *sim) {
    for (size_t i = 0; i < sim->measurements.count; i++) {
        free(sim->measurements.items[i].name);
    }
    free(sim->measurements.items);
    for (size_t i = 0; i < sim->warnings.count; i++) {
        free(sim->warnings.items[i]);
    }
    free((void *)sim->warnings.items);
    free(sim->clocks);
    free(sim->fingerprint);
    ledger_close(&sim->folder.ledger);
    free((void *)sim->folder.inputs);
    domain_free(&sim->domain);
    tally_free(&sim->tally);
    world_free(&sim->world);
    return sim->error->status == STATUS_DONE;
}

static bool lock_folder(Simulation *sim) {
    if (is_leader(sim)) {
        takeover_lock(sim);
    }
    return all_agree(sim);
}

static bool start_afresh(Simulation *sim) {
    View view;
    if (!outputs_check_counts(sim) || !stages_try_files(sim) || !stage_begin(sim, 0)) {
        return false;
    }
    engine_list(&sim->domain.engine);
    if (view_open(&view, sim, 0)) {
        sim->initial_energy = frame_energy(&view.frame);
        view_close(&view);
    }
    if (is_leader(sim)) {
        takeover(sim, NULL);
    }
    return all_agree(sim);
}

/* NULL if the folder's config is being run, and says it all. */
static const char *config_name(const Simulation *sim) {
    char *path = folder_path(&sim->folder, CONFIG_FILE);
    const char *name = CONFIG_FILE;
    if (is_among(path, sim->folder.inputs)) {
        bool is_same = digests_match(digest_of(path, WHOLE_FILE), digest_of_text(sim->setup->yaml));
        name = is_same ? NULL : SPARE_CONFIG_FILE;
        if (name && !sim->options->quiet) {
            fprintf(stderr, "scree: %s is an input, so the config as run goes to %s\n", path, name);
        }
    }
    free(path);
    return name;
}

static bool write_config(Simulation *sim) {
    const char *name = is_leader(sim) ? config_name(sim) : NULL;
    Draft draft;
    if (name && folder_draft(&sim->folder, name, DRAFT_WHOLE, &draft, sim->error)) {
        fputs(sim->setup->yaml, draft.file);
        draft_close(&draft, sim->error);
    }
    return all_agree(sim);
}

static bool run_stages(Simulation *sim) {
    while (steps_run(sim)) {
        if (sim->cursor.stage + 1 == sim->setup->stage_count) {
            return sim->setup->duration > 0 || checkpoint_save(sim);
        }
        if (!stage_begin(sim, sim->cursor.stage + 1)) {
            break;
        }
        engine_list(&sim->domain.engine);
    }
    return false;
}

static void run_to_end(Simulation *sim, const Instance *table) {
    progress_start(sim);
    bool is_complete = run_stages(sim);
    progress_clear(sim);
    if (is_complete) {
        stand_still(sim);
        sim->domain.engine.now = sim->cursor.now;
        double overlap = overlap_find(&sim->domain.engine, false).depth;
        sim->tally.max_overlap = greater(sim->tally.max_overlap, overlap);
        engine_unload(&sim->domain.engine);
        if (output_alone(sim, table, &sim->folder, FINAL_FILE)) {
            outputs_finish(sim);
        }
    }
    /* Whatever its cause, a failure from here on is one of a run that had started. */
    if (sim->error->status == STATUS_BAD_INPUT) {
        sim->error->status = STATUS_FAILED;
    }
    summary_write(sim);
}

bool run_simulation(Setup *setup, const RunOptions *options, const Ranks *ranks, Error *error) {
    Simulation sim;
    bool resumed = false;
    progress_catch_signals();
    const Instance *table = setup_instance(setup, SCREE_OUTPUT, NULL, FINAL_FILE, NULL, error);
    bool opened = open_simulation(&sim, setup, options, ranks, error);
    sim.fingerprint = opened && is_leader(&sim) ? setup_fingerprint(setup) : NULL;
    if (opened && lock_folder(&sim) && (!options->resume || checkpoint_resume(&sim, &resumed)) &&
        (resumed || start_afresh(&sim)) && write_config(&sim)) {
        run_to_end(&sim, table);
    }
    return close_simulation(&sim);
}

static bool may_draw(const Simulation *sim, const char *picture) {
    if (is_leader(sim)) {
        lone_file_check(picture, sim->folder.inputs,
                        sim->options->force || lone_file_is_stamped(picture), sim->error);
    }
    return all_agree(sim);
}

bool run_check(Setup *setup, const char *picture, bool force, const Ranks *ranks, Error *error) {
    Simulation sim;
    View view;
    const Instance *painter =
        picture ? setup_instance(setup, SCREE_OUTPUT, NULL, picture, NULL, error) : NULL;
    RunOptions options = {.folder = "", .force = force};
    if (open_simulation(&sim, setup, &options, ranks, error) && outputs_check_counts(&sim) &&
        (!painter || may_draw(&sim, picture)) && stages_try_files(&sim) && stage_begin(&sim, 0) &&
        (!painter || output_alone(&sim, painter, NULL, picture)) && view_open(&view, &sim, 0)) {
        printf("%s is good: %" PRIu64 " particles and %zu walls at the start, to time %g\n",
               setup->path, view.frame.particles, view.frame.wall_count, setup->duration);
        view_close(&view);
    }
    return close_simulation(&sim);
}
