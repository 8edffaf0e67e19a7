#include "names.h"

enum { NAME_ROOM = 96 };

typedef struct {
    const char *text;
    size_t length;
} Stem;

static bool is_letter(char c) { return scree_lower(c) >= 'a' && scree_lower(c) <= 'z'; }

static bool is_axis(char c) { return c >= 'x' && c <= 'z'; }

static bool is_in(const char *list, Stem stem) {
    return scree_listed(list, stem.text, stem.length);
}

/* Without the words before and after it that change nothing. */
static Stem bare(Stem stem) {
    for (size_t cut = stem.length; cut-- > 1;) {
        if (scree_listed("|particle|particles|sphere|grain|body|state|linear|lin|translational|"
                         "equivalent|equiv|eq|",
                         stem.text, cut)) {
            stem = (Stem){stem.text + cut, stem.length - cut};
            cut = stem.length;
        } else if (scree_listed("|vec|vector|component|", stem.text + cut, stem.length - cut)) {
            stem.length = cut;
        }
    }
    return stem;
}

static int vector_of(Stem stem) {
    stem = bare(stem);
    if (is_in("|point|coordinates|centroid|location|loc|com|", stem)) {
        return SCREE_COLUMN_X;
    }
    if (is_in("|u|speed|dot|", stem)) {
        return SCREE_COLUMN_VX;
    }
    if (is_in("|om|avel|angvelocity|angularvel|angularvelocities|angularspeed|rotvel|rotvelocity|"
              "rotationalvelocity|rotationvelocity|rotationrate|",
              stem)) {
        return SCREE_COLUMN_WX;
    }
    return scree_vector_column(stem.text, stem.length);
}

static Meaning meaning(Certainty certainty, int column, int number) {
    return (Meaning){.certainty = column == SCREE_COLUMN_OTHER ? UNKNOWN : certainty,
                     .column = column,
                     .number = number};
}

static Meaning component(int first, char axis) {
    return meaning(LOOSE, first == SCREE_COLUMN_OTHER ? first : first + (axis - 'x'), 0);
}

static Meaning loose_meaning(Stem stem) {
    char first = stem.text[0];
    char last = stem.text[stem.length - 1];
    Stem head = {stem.text, stem.length - 1};
    Stem tail = {stem.text + 1, stem.length - 1};
    if (stem.length == 1 && first >= 'u' && first <= 'w') {
        return meaning(UVW, SCREE_COLUMN_VX, first - 'u');
    }
    if (scree_is_digit(last) && last <= '4') {
        /* Image analysis numbers a centroid's components from z. */
        int vector = is_in("|centroid|", head) ? SCREE_COLUMN_OTHER : vector_of(head);
        return meaning(NUMBERED, vector, last - '0');
    }
    if (is_in("|radius|radii|", stem) || is_in("|diameter|diam|", stem)) {
        return meaning(LOOSE, first == 'r' ? SCREE_COLUMN_RADIUS : SCREE_COLUMN_DIAMETER, 0);
    }
    if (is_in("|mass|density|", stem)) {
        return meaning(LOOSE, first == 'm' ? SCREE_COLUMN_MASS : SCREE_COLUMN_DENSITY, 0);
    }
    if (is_axis(first) && is_in("||u|c|p|", tail)) {
        return component(SCREE_COLUMN_X, first);
    }
    if (is_axis(last) && vector_of(head) != SCREE_COLUMN_OTHER) {
        return component(vector_of(head), last);
    }
    return component(is_axis(first) ? vector_of(tail) : SCREE_COLUMN_OTHER, first);
}

/* Of a name's first `length` bytes, which hold no unit. */
static Meaning plain_meaning(const char *name, size_t length) {
    char head[NAME_ROOM];
    char key[NAME_ROOM];
    size_t size = 0;
    (void)snprintf(head, sizeof head, "%.*s", (int)length, name);
    /* EDEM numbers its queries, as in Q01 : Particle Diameter. */
    const char *at = head[0] == 'Q' && scree_is_digit(head[1]) ? head + strcspn(head, ":") : head;
    for (; *at != '\0'; at++) {
        if (is_letter(*at) || scree_is_digit(*at) || (unsigned char)*at >= 0x80) {
            key[size++] = scree_lower(*at);
        }
    }
    Meaning loose = size > 0 ? loose_meaning(bare((Stem){key, size})) : meaning(UNKNOWN, 0, 0);
    int column = scree_column(head);
    if (column == SCREE_COLUMN_OTHER || loose.certainty == NUMBERED) {
        return loose;
    }
    return meaning(column >= SCREE_COLUMN_RADIUS && scree_key(head).length == 1 ? LETTER : FIRM,
                   column, 0);
}

/* The first bracket that holds more than a component, as [0] and (X) do. */
static size_t before_brackets(const char *name) {
    size_t at = strcspn(name, "([");
    while (name[at] != '\0' &&
           (at == 0 || (name[at + 1] != '\0' && strchr("01234xyzXYZ", name[at + 1]) != NULL &&
                        strspn(name + at + 2, ")]") > 0))) {
        at += 1 + strcspn(name + at + 1, "([");
    }
    return at;
}

static Meaning with_unit(Meaning found, const char *unit) {
    found.unit = unit_read(unit, found.column);
    return found;
}

static Meaning meaning_before_unit(const char *name) {
    size_t length = before_brackets(name);
    if (length >= NAME_ROOM) {
        return meaning(UNKNOWN, 0, 0);
    }
    Meaning found = plain_meaning(name, length);
    if (found.certainty != UNKNOWN) {
        return with_unit(found, name + length);
    }
    /* Without brackets only a unit that is known tells where the name ends. */
    for (size_t cut = 1; cut < length; cut++) {
        const char *unit = name + cut + 1;
        found = strchr("_ /.,:-", name[cut]) ? plain_meaning(name, cut) : meaning(UNKNOWN, 0, 0);
        if (found.certainty == UNKNOWN) {
            continue;
        }
        found = with_unit(found, unit);
        if (found.unit.known || name[cut] == '/') {
            bool pixels = found.unit.length == unit_read("px", SCREE_COLUMN_X).length;
            found.certainty = pixels && found.certainty > LOOSE ? LOOSE : found.certainty;
            return found;
        }
    }
    return meaning(UNKNOWN, 0, 0);
}

Meaning name_meaning(const char *name) {
    Meaning found = meaning_before_unit(name);
    size_t length = strlen(name);
    if ((found.certainty != UNKNOWN && found.certainty != UVW) || length < 4 ||
        length >= NAME_ROOM || strchr("01234xyzXYZ", name[length - 1]) == NULL ||
        strchr(":_. ", name[length - 2]) == NULL) {
        return found;
    }
    /* The component may follow the unit, as in `Velocity (m/s):0`. */
    found = meaning(UNKNOWN, 0, 0);
    for (size_t cut = 1; cut + 2 < length && found.certainty == UNKNOWN; cut++) {
        if (strchr("_ /([", name[cut]) != NULL) {
            char moved[NAME_ROOM];
            (void)snprintf(moved, sizeof moved, "%.*s%s%.*s", (int)cut, name, name + length - 2,
                           (int)(length - 2 - cut), name + cut);
            found = meaning_before_unit(moved);
        }
    }
    return found;
}

Quantity name_suggests(const char *name) {
    static const struct {
        Quantity quantity;
        const char *parts[6], *words;
    } hints[] = {
        {SPIN, {"omega", "spin", "angular", "angvel", "angmom", "rotat"}, "|wx|wy|wz|rpm|"},
        {VELOCITY, {"veloc", "linvel", "speed", "moment"}, "|v|u|w|vx|vy|vz|ux|uy|uz|vel|velo|"},
        {SIZE, {"radi", "diam", "size", "volume"}, "|r|d|rad|dia|vol|"},
    };
    char lower[NAME_ROOM] = "";
    for (size_t i = 0; name[i] != '\0' && i + 1 < sizeof lower; i++) {
        lower[i] = (char)(is_letter(name[i]) ? scree_lower(name[i]) : ' ');
    }
    for (size_t i = 0; i < sizeof hints / sizeof hints[0]; i++) {
        bool found = false;
        for (size_t k = 0; k < 6 && hints[i].parts[k] != NULL; k++) {
            found = found || strstr(lower, hints[i].parts[k]) != NULL;
        }
        for (const char *at = lower; *at != '\0'; at += strspn(at, " ")) {
            found = found || scree_listed(hints[i].words, at, strcspn(at, " "));
            at += strcspn(at, " ");
        }
        if (found) {
            return hints[i].quantity;
        }
    }
    return NO_QUANTITY;
}
