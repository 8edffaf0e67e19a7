#include "setup/keys.h"

/* For a key that is not named as its field is. */
#define KEY(Type, field, name, type, range, fallback, help)                                        \
    { name, type, offsetof(Type, field), range, fallback, help, NULL, 0 }

/* A group whose members are fields of the struct around it. */
#define FLAT_GROUP(name, members, fallback, help)                                                  \
    { name, SCREE_GROUP, 0, NULL, fallback, help, members, 0 }

static const ScreeParam periodic[] = {
    KEY(TopKeys, periodic[0], "x", SCREE_NUMBERS, NULL, "none", "[low, high]; absent means open"),
    KEY(TopKeys, periodic[1], "y", SCREE_NUMBERS, NULL, "none", "[low, high]; absent means open"),
    KEY(TopKeys, periodic[2], "z", SCREE_NUMBERS, NULL, "none", "[low, high]; absent means open"),
    SCREE_PARAMS_END,
};

static const ScreeParam checkpoint[] = {
    KEY(TopKeys, checkpoint_every, "every", SCREE_NUMBER, "(0, inf)", "none",
        "simulated time between checkpoints"),
    KEY(TopKeys, checkpoint_seconds, "seconds", SCREE_NUMBER, "(0, inf)", "300",
        "real time between checkpoints"),
    SCREE_PARAMS_END,
};

static const ScreeParam engine[] = {
    SCREE_PARAM(Tuning, vector, SCREE_CHOICE, "auto|portable|avx2|avx512", "auto",
                "the instructions that predict collisions"),
    SCREE_PARAM(Tuning, search, SCREE_CHOICE, "auto|lists|cells", "auto",
                "how neighbours are found; auto takes cells where the free path is long"),
    SCREE_PARAM(Tuning, skin, SCREE_AUTO, "(0, inf)", "auto",
                "how far a particle may stray before its neighbours are listed anew, in its radii"),
    SCREE_PARAM(Tuning, halo, SCREE_AUTO, "(0, inf)", "auto",
                "how deep a rank copies its neighbours' particles, in mean diameters"),
    SCREE_PARAM(Tuning, window, SCREE_AUTO, "(0, inf)", "auto",
                "events per particle between two comparisons of ranks"),
    SCREE_PARAMS_END,
};

static const ScreeParam top[] = {
    SCREE_PARAM(TopKeys, seed, SCREE_INTEGER, "[0, inf)", "1", "of every random draw"),
    SCREE_PARAM(TopKeys, plugin_path, PARAM_ENTRIES, NULL, "[]",
                "folders to search for plugins first"),
    KEY(TopKeys, parts.particles, "particles", PARAM_ENTRIES, NULL, "[]",
        "sources; ids count from 0 in order, unless a file gives them"),
    KEY(TopKeys, parts.fields, "fields", PARAM_ENTRIES, NULL, "[]", "fields, which add up"),
    FLAT_GROUP("periodic", periodic, "{}", "the directions in which space repeats"),
    KEY(TopKeys, parts.collisions, "collisions", PARAM_ENTRY, NULL, "{type: " DEFAULT_COLLISION "}",
        "the model between particles, and for walls that give none"),
    KEY(TopKeys, parts.pairs, "pairs", PARAM_ENTRIES, NULL, "[]",
        "models by material, which come before any `collisions`"),
    KEY(TopKeys, parts.walls, "walls", PARAM_ENTRIES, NULL, "[]", "the apparatus"),
    KEY(TopKeys, parts.integrator, "integrator", PARAM_ENTRY, NULL,
        "{type: " DEFAULT_INTEGRATOR "}", "how the run advances"),
    SCREE_PARAM(TopKeys, stuck_prediction, SCREE_CHOICE, "chord|quartic", "chord",
                "the path, within a step, of a particle stuck to a turning wall"),
    SCREE_PARAM(TopKeys, duration, SCREE_NUMBER, "[0, inf)", "none",
                "the run ends exactly here; required unless stages give it"),
    SCREE_PARAM(TopKeys, stages, PARAM_ENTRIES, NULL, "[]", "phases that run in turn"),
    FLAT_GROUP("checkpoint", checkpoint, "{}", "when to save the state for --resume"),
    SCREE_PARAM_GROUP(TopKeys, engine, engine, "{}", "changes a run's speed, never its result"),
    SCREE_PARAM(TopKeys, outputs, PARAM_ENTRIES, NULL, "[]", "frames, pictures and measurements"),
    SCREE_PARAMS_END,
};

static const ScreeParam stage[] = {
    SCREE_PARAM(StageKeys, name, SCREE_TEXT, NULL, "none", "unique; if absent, `stage-INDEX`"),
    SCREE_PARAM(StageKeys, duration, SCREE_NUMBER, "(0, inf)", "none",
                "its length; the last stage may leave it to the top-level duration"),
    KEY(StageKeys, parts.particles, "particles", PARAM_ENTRIES, NULL, "none",
        "sources that add particles as it begins"),
    KEY(StageKeys, parts.fields, "fields", PARAM_ENTRIES, NULL, "none", "replaces all fields"),
    KEY(StageKeys, parts.collisions, "collisions", PARAM_ENTRY, NULL, "none",
        "replaces the model between particles, and for walls that give none"),
    KEY(StageKeys, parts.pairs, "pairs", PARAM_ENTRIES, NULL, "none", "replaces all pairs"),
    KEY(StageKeys, parts.walls, "walls", PARAM_ENTRIES, NULL, "none",
        "adds walls, or by name changes the given keys of those that stand"),
    KEY(StageKeys, parts.integrator, "integrator", PARAM_ENTRY, NULL, "none",
        "replaces the integrator"),
    SCREE_PARAM(StageKeys, shrink, SCREE_FLAG, NULL, "false",
                "as it begins, all radii lose just the share that ends every overlap"),
    SCREE_PARAMS_END,
};

static const ScreeParam oscillation[] = {
    SCREE_PARAM(ScreeMotion, amplitude, SCREE_NUMBER, NULL, NULL, "A"),
    SCREE_PARAM(ScreeMotion, angular_frequency, SCREE_NUMBER, "[0, inf)", NULL,
                "w, in radians per unit time"),
    SCREE_PARAM(ScreeMotion, phase, SCREE_NUMBER, NULL, "0", "in radians"),
    SCREE_PARAM(MotionKeys, direction, SCREE_DIRECTION, NULL, "none",
                "if absent, the normal or axis"),
    SCREE_PARAMS_END,
};

static const ScreeParam motion_table[] = {
    KEY(MotionKeys, table_path, "path", SCREE_PATH, NULL, NULL,
        "a file with the columns time, and any of x, y, z and angle"),
    KEY(MotionKeys, table_scale, "scale", SCREE_NUMBER, NULL, "1", "multiplies x, y and z"),
    SCREE_PARAMS_END,
};

static const ScreeParam free_motion[] = {
    SCREE_PARAM(MotionKeys, mass, SCREE_NUMBER, "(0, inf)", NULL,
                "its own, without stuck particles"),
    SCREE_PARAM(MotionKeys, force, SCREE_NUMBER, NULL, "0",
                "a load along the normal or axis, besides its weight"),
    SCREE_PARAMS_END,
};

static const ScreeParam motion[] = {
    SCREE_PARAM(ScreeMotion, velocity, SCREE_VECTOR, NULL, "[0, 0, 0]", "of the origin"),
    FLAT_GROUP("oscillation", oscillation, "none", "a displacement of A sin(w t + phase)"),
    SCREE_PARAM(ScreeMotion, spin, SCREE_NUMBER, NULL, "0", "radians per unit time, right-handed"),
    SCREE_PARAM(MotionKeys, axis, SCREE_DIRECTION, NULL, "none",
                "of the spin; if absent, the shape's normal or axis"),
    SCREE_PARAM(MotionKeys, center, SCREE_VECTOR, NULL, "none",
                "a point on that axis; if absent, the origin"),
    FLAT_GROUP("table", motion_table, "none",
               "a displacement and an angle, straight from row to row"),
    FLAT_GROUP("free", free_motion, "none", "it moves along its normal or axis as forces push it"),
    SCREE_PARAM(MotionKeys, surface_velocity, SCREE_VECTOR, NULL, "none",
                "a belt: contacts feel its tangential part, and the wall stays put"),
    SCREE_PARAM(ScreeMotion, ramp, SCREE_NUMBER, "[0, inf)", "0",
                "the time in which speed, spin and amplitude grow linearly from zero"),
    SCREE_PARAMS_END,
};

static const ScreeParam wall[] = {
    SCREE_PARAM(WallKeys, name, SCREE_TEXT, NULL, "none",
                "unique; if absent its type, or `TYPE-INDEX` where that is taken"),
    SCREE_PARAM(WallKeys, type, SCREE_TEXT, NULL, NULL, "the plugin that gives its shape"),
    SCREE_PARAM(WallKeys, origin, SCREE_VECTOR, NULL, "[0, 0, 0]", "where the shape stands"),
    SCREE_PARAM_GROUP(WallKeys, motion, motion, "{}", "all of its parts may act together"),
    SCREE_PARAM(WallKeys, collisions, PARAM_ENTRY, NULL, "none",
                "its own model, in place of the one between particles"),
    SCREE_PARAM(WallKeys, color, SCREE_COLOR, NULL, "\"#9fb4c7\"", "in pictures"),
    SCREE_PARAM(WallKeys, opacity, SCREE_NUMBER, "[0, 1]", "0.3", "in pictures"),
    SCREE_PARAM(WallKeys, remove, SCREE_FLAG, NULL, "none",
                "in a stage: takes the wall away, and what was stuck to it falls free"),
    SCREE_PARAMS_END,
};

static const ScreeParam output[] = {
    SCREE_PARAM(OutputKeys, name, SCREE_TEXT, NULL, "none",
                "unique; if absent its type, or `TYPE-INDEX` where that is taken"),
    SCREE_PARAM(OutputKeys, type, SCREE_TEXT, NULL, NULL, "the plugin"),
    SCREE_PARAM(OutputKeys, every, SCREE_AUTO, "(0, inf)", "auto",
                "the time between observations; auto is a hundredth of the run"),
    SCREE_PARAM(OutputKeys, from, SCREE_NUMBER, "[0, inf)", "0",
                "the time of the first, from the start of the run or of its `stage`"),
    SCREE_PARAM(OutputKeys, stage, SCREE_TEXT, NULL, "none", "observe only during this stage"),
    SCREE_PARAM(OutputKeys, folder, SCREE_TEXT, NULL, "frames",
                "where its frames go, inside the run's folder"),
    SCREE_PARAM(OutputKeys, gzip, SCREE_FLAG, NULL, "false", "compress its frames"),
    SCREE_PARAM(OutputKeys, material, PARAM_NAMES, NULL, "none",
                "it sees only particles of these materials"),
    SCREE_PARAMS_END,
};

static const ScreeParam listed[] = {
    SCREE_PARAM(EntryKeys, name, SCREE_TEXT, NULL, "none", "for --set to find it by"),
    SCREE_PARAM(EntryKeys, type, SCREE_TEXT, NULL, NULL, "the plugin"),
    SCREE_PARAMS_END,
};

static const ScreeParam source[] = {
    SCREE_PARAM(EntryKeys, name, SCREE_TEXT, NULL, "none", "for --set to find it by"),
    SCREE_PARAM(EntryKeys, type, SCREE_TEXT, NULL, NULL, "the plugin"),
    SCREE_PARAM(EntryKeys, material, SCREE_TEXT, NULL, "none",
                "of its particles, unless a row or a `material` column gives another"),
    SCREE_PARAMS_END,
};

static const ScreeParam pair[] = {
    SCREE_PARAM(EntryKeys, name, SCREE_TEXT, NULL, "none", "for --set to find it by"),
    SCREE_PARAM(EntryKeys, between, PARAM_NAMES, NULL, NULL,
                "two materials, or a material and a wall, in any order"),
    SCREE_PARAM(EntryKeys, type, SCREE_TEXT, NULL, DEFAULT_COLLISION, "the collision plugin"),
    SCREE_PARAMS_END,
};

static const ScreeParam collision[] = {
    SCREE_PARAM(EntryKeys, type, SCREE_TEXT, NULL, DEFAULT_COLLISION, "the plugin"),
    SCREE_PARAMS_END,
};

static const ScreeParam integrator[] = {
    SCREE_PARAM(EntryKeys, type, SCREE_TEXT, NULL, DEFAULT_INTEGRATOR, "the plugin"),
    SCREE_PARAMS_END,
};

const ScreeParam *top_keys(void) { return top; }

const ScreeParam *stage_keys(void) { return stage; }

const ScreeParam *pair_keys(void) { return pair; }

const ScreeParam *entry_keys(ScreeKind kind) {
    static const ScreeParam *const tables[] = {
        [SCREE_WALL] = wall,    [SCREE_COLLISION] = collision, [SCREE_INTEGRATOR] = integrator,
        [SCREE_FIELD] = listed, [SCREE_SOURCE] = source,       [SCREE_OUTPUT] = output,
    };
    return tables[kind];
}
