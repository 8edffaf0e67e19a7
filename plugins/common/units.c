#include "units.h"
#include "note.h"

/* A pixel and a frame have no size in SI. Any that no other unit has keeps them apart. */
#define PIXEL 1.2345e-7
#define FRAME 1.2345e-2

typedef struct {
    const char *names;
    double size;
} Measure;

static const Measure lengths[] = {
    {"|m|meter|meters|metre|metres|", 1},
    {"|km|kilometer|kilometers|kilometre|kilometres|", 1e3},
    {"|dm|", 0.1},
    {"|cm|centimeter|centimeters|centimetre|centimetres|", 1e-2},
    {"|mm|millimeter|millimeters|millimetre|millimetres|", 1e-3},
    {"|um|micron|microns|micrometer|micrometers|micrometre|micrometres|", 1e-6},
    {"|nm|nanometer|nanometers|nanometre|nanometres|", 1e-9},
    {"|angstrom|angstroms|", 1e-10},
    {"|in|inch|inches|", 0.0254},
    {"|ft|foot|feet|", 0.3048},
    {"|mi|mile|miles|", 1609.344},
    {"|au|", 1.495978707e11},
    {"|px|pix|pixel|pixels|vox|voxel|voxels|", PIXEL},
    {NULL, 0},
};
static const Measure masses[] = {
    {"|kg|kilogram|kilograms|", 1}, {"|g|gram|grams|", 1e-3}, {"|mg|", 1e-6}, {"|ug|", 1e-9},
    {"|tonne|tonnes|", 1e3},        {"|lb|lbs|", 0.45359237}, {NULL, 0},
};
static const Measure times[] = {
    {"|s|sec|second|seconds|", 1},
    {"|ms|msec|millisecond|", 1e-3},
    {"|us|microsecond|", 1e-6},
    {"|ns|", 1e-9},
    {"|min|minute|", 60},
    {"|h|hr|hour|", 3600},
    {"|d|day|", 86400},
    {"|yr|year|", 31557600},
    {"|frame|frames|", FRAME},
    {NULL, 0},
};
static const Measure angles[] = {
    {"||rad|radian|radians|", 1},
    {"|deg|degree|degrees|", SCREE_PI / 180},
    {"|r|rev|revs|revolutions|turns|", 2 * SCREE_PI},
    {NULL, 0},
};

Quantity quantity_of(int column) {
    if (column == SCREE_COLUMN_OTHER || column >= SCREE_COLUMN_ID) {
        return NO_QUANTITY;
    }
    if (column < SCREE_COLUMN_RADIUS) {
        return (Quantity)(POSITION + (column - SCREE_COLUMN_X) / 3);
    }
    return column < SCREE_COLUMN_MASS ? SIZE : MASS;
}

/* Only the letters count, with `p` for a slash: the column tells the powers. */
static void spell(char *key, size_t room, const char *text) {
    static const char *const signs[][2] = {
        {"\xc2\xb5", "u"}, {"\xce\xbc", "u"},        {"\xc2\xb0", "deg"}, {"\xe2\x81\xbb", ""},
        {"\xb5", "u"},     {"\xc3\x85", "angstrom"}, {"\xb0", "deg"},     {"/", "p"},
    };
    static const char *const short_forms[][2] = {
        {"rpm", "revpmin"}, {"hz", "revps"},  {"mph", "miph"},   {"kph", "kmph"}, {"gpcc", "gpcm"},
        {"gcc", "gpcm"},    {"gpml", "gpcm"}, {"kgpl", "kgpdm"}, {"gpl", "gpdm"},
    };
    size_t length = 0;
    for (const char *at = text; *at != '\0' && length + 16 < room; at++) {
        char letter = scree_lower(*at);
        if (letter >= 'a' && letter <= 'z') {
            key[length++] = letter;
        }
        for (size_t i = 0; i < sizeof signs / sizeof signs[0]; i++) {
            if (strncmp(at, signs[i][0], strlen(signs[i][0])) == 0) {
                length = (size_t)(stpcpy(key + length, signs[i][1]) - key);
                at += strlen(signs[i][0]) - 1;
                break;
            }
        }
    }
    key[length] = '\0';
    for (size_t i = 0; i < sizeof short_forms / sizeof short_forms[0]; i++) {
        if (strcmp(key, short_forms[i][0]) == 0 && strcmp(text, "m/h") != 0) {
            stpcpy(key, short_forms[i][1]);
        }
    }
}

static double size_of(const Measure *measures, const char *key, size_t length) {
    while (measures->names != NULL && !scree_listed(measures->names, key, length)) {
        measures++;
    }
    return measures->size;
}

/* The longest numerator wins, so `mms` is mm/s. */
static bool read_ratio(const char *key, const Measure *tops, double *top, const Measure *bottoms,
                       double *bottom) {
    static const char *const links[] = {"", "p", "per"};
    for (size_t cut = strlen(key); cut-- > 0;) {
        for (size_t i = 0; i < 3 && size_of(tops, key, cut) > 0; i++) {
            if (strncmp(key + cut, links[i], strlen(links[i])) == 0) {
                const char *rest = key + cut + strlen(links[i]);
                *bottom = size_of(bottoms, rest, strlen(rest));
                *top = size_of(tops, key, cut);
            }
            if (*bottom > 0) {
                return true;
            }
        }
    }
    *top = 0;
    return false;
}

Unit unit_read(const char *text, int column) {
    Unit unit = {.known = false};
    text += strspn(text, " ([");
    text += strncmp(text, "in ", 3) == 0 || strncmp(text, "in_", 3) == 0 ? 3 : 0;
    (void)snprintf(unit.text, sizeof unit.text, "%.*s", (int)strcspn(text, ")]"), text);
    char key[64];
    spell(key, sizeof key, unit.text);
    Quantity quantity = quantity_of(column);
    double angle = 0;
    if (quantity == VELOCITY) {
        read_ratio(key, lengths, &unit.length, times, &unit.time);
    } else if (quantity == SPIN && read_ratio(key, angles, &angle, times, &unit.time)) {
        unit.time /= angle;
    } else if (column == SCREE_COLUMN_DENSITY) {
        read_ratio(key, masses, &unit.mass, lengths, &unit.length);
    }
    if (quantity == MASS && unit.mass == 0) {
        unit.mass = size_of(masses, key, strlen(key));
    }
    /* A velocity's name often gives only the length. */
    if (unit.length == 0 && (quantity == POSITION || quantity == SIZE || quantity == VELOCITY)) {
        unit.length = size_of(lengths, key, strlen(key));
    }
    unit.known = unit.length > 0 || unit.mass > 0 || unit.time > 0;
    if (key[0] == '\0') {
        unit.text[0] = '\0';
    }
    return unit;
}

static bool same(double a, double b) { return fabs(a / b - 1) < 1e-4; }

/* The file's one unit of length, of mass or of time, and the column that first implied it. */
typedef struct {
    double size;
    int column;
} Base;

static bool agree(Base *base, double size, int column, const Unit *units, ScreeText *text) {
    if (base->column == 0) {
        *base = (Base){size, column};
    }
    return same(base->size, size) ||
           scree_text_fail(text,
                           "%s is in %s and %s in %s, which no one scale converts; bring them to "
                           "the same units",
                           scree_column_name(base->column), units[base->column].text,
                           scree_column_name(column), units[column].text);
}

/* That of positions and sizes; without those, of velocities or densities. */
static bool find_length(Base *length, const Unit *units, ScreeText *text) {
    for (int column = SCREE_COLUMN_X; column < SCREE_COLUMN_MASS; column++) {
        Quantity quantity = quantity_of(column);
        if (units[column].length == 0 || quantity == VELOCITY) {
            continue;
        }
        if (length->column == 0) {
            *length = (Base){units[column].length, column};
        } else if (!same(length->size, units[column].length)) {
            return scree_text_fail(text, "lengths are in both %s and %s; bring them to one unit",
                                   units[length->column].text, units[column].text);
        }
    }
    for (int column = SCREE_COLUMN_VX; column < SCREE_COLUMN_ID && length->column == 0; column++) {
        *length = (Base){units[column].length, units[column].length > 0 ? column : 0};
    }
    return true;
}

/* Lengths in mm with velocities in m/s count time in ms, and spins in rpm count it in 9.55 s.
   Nobody expects such a unit, so it passes only where the scale states it. */
static bool refuse_unstated(const Unit *units, int column, const Base *length, double implied,
                            ScreeText *text) {
    char against[64] = "";
    char cure[96] = "";
    if (units[column].length > 0) {
        (void)snprintf(against, sizeof against, ", but %s in %s", scree_column_name(length->column),
                       units[length->column].text);
    }
    if (length->size != PIXEL && units[column].length != PIXEL && units[column].time != FRAME) {
        (void)snprintf(cure, sizeof cure, ", or set the scale of %s to %.7g",
                       column == SCREE_COLUMN_DENSITY ? "mass (for kg)" : "time (for seconds)",
                       implied);
    }
    return scree_text_fail(text, "%s is in %s%s; convert that column to %s%s",
                           scree_column_name(column), units[column].text, against,
                           against[0] ? "the same unit of length" : "radians", cure);
}

static bool is_plain_time(double size) {
    const Measure *measure = times;
    while (measure->names != NULL && !same(measure->size, size)) {
        measure++;
    }
    return measure->names != NULL;
}

bool units_check(const Unit *units, ScreeText *text, const ScreeReading *reading) {
    Base length = {0, 0};
    Base bases[2] = {{0, 0}, {0, 0}}; /* of time, and of mass */
    int odd[2] = {0, 0};              /* a column for which the scale must state the base */
    if (!find_length(&length, units, text)) {
        return false;
    }
    for (int column = SCREE_COLUMN_X; column < SCREE_COLUMN_ID; column++) {
        const Unit *unit = &units[column];
        if (!unit->known && unit->text[0] != '\0') {
            note(&text->bytes, text->number,
                 "the unit '%s' of %s is unknown, and taken to fit the other columns", unit->text,
                 scree_column_name(column));
        }
        Quantity quantity = quantity_of(column);
        if (!unit->known || quantity == POSITION || quantity == SIZE) {
            continue;
        }
        bool weighs = quantity == MASS;
        double ratio = unit->length > 0 ? length.size / unit->length : 1;
        double implied =
            weighs ? unit->mass * ratio * ratio * ratio : (unit->time > 0 ? unit->time : 1) * ratio;
        if (!same(ratio, 1) || (quantity == SPIN && !is_plain_time(unit->time))) {
            odd[weighs] = odd[weighs] == 0 ? column : odd[weighs];
        } else if (!weighs && unit->time == 0) {
            continue;
        }
        if (!agree(&bases[weighs], implied, column, units, text)) {
            return false;
        }
    }
    if (odd[0] != 0 && !same(reading->time_scale, bases[0].size)) {
        return refuse_unstated(units, odd[0], &length, bases[0].size, text);
    }
    /* The scale may lead to kilograms, or to the mass that the density names. */
    return odd[1] == 0 || same(reading->mass_scale, bases[1].size) ||
           same(reading->mass_scale, bases[1].size / units[odd[1]].mass) ||
           refuse_unstated(units, odd[1], &length, bases[1].size, text);
}
