#include "config/value.h"

#include "base/spelling.h"

#include <scree/number.h>

#include <errno.h>
#include <stdio.h>
#include <string.h>

bool value_refuse(const char *name, const Node *node, const char *wanted, Error *error) {
    Where where = node_where(node);
    if (node->kind == NODE_LIST) {
        return fail_at(error, where, "'%s' must be %s, not a list of %u", name, wanted,
                       node->count);
    }
    if (node->kind == NODE_MAP) {
        return fail_at(error, where, "'%s' must be %s, not a mapping", name, wanted);
    }
    if (!node->text[0]) {
        return fail_at(error, where, "'%s' has no value; it must be %s", name, wanted);
    }
    return fail_at(error, where, "'%s' must be %s, not '%.80s'", name, wanted, node->text);
}

static bool check_range(const ScreeParam *param, const Node *node, double value, Error *error) {
    Interval range;
    interval_parse(param->range, &range);
    if ((range.low_open ? value > range.low : value >= range.low) &&
        (range.high_open ? value < range.high : value <= range.high)) {
        return true;
    }
    if (isnan(value)) {
        return fail_at(error, node_where(node), "'%s' is NaN; it must be a finite number",
                       param->name);
    }
    if (isinf(value)) {
        return value_refuse(param->name, node, "a finite number", error);
    }
    /* Other codes mark such walls by a restitution. */
    bool code = value <= 0 && strcmp(param->name, "normal_restitution") == 0;
    return fail_at(error, node_where(node), "'%s' is %.80s, outside its range %s%s", param->name,
                   node->text, param->range,
                   code ? "; a wall that keeps or swallows particles has collisions of type "
                          "'sticky' or 'absorbing'"
                        : "");
}

bool value_parse_number(const char *text, double *value) {
    static const char *const words[] = {".nan", "nan", ".inf", "inf", "infinity"};
    const char *rest = text + (text[0] == '-' || text[0] == '+');
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(rest, words[i]) == 0) {
            *value = copysign(i < 2 ? NAN : INFINITY, text[0] == '-' ? -1 : 1);
            return true;
        }
    }
    /* The SDK's parser also takes Fortran's exponents and a typeset minus, which YAML does not. */
    rest += strspn(rest, "0123456789.");
    if (*rest == 'e' || *rest == 'E') {
        rest += 1 + strspn(rest + 1, "0123456789+-");
    }
    *value = 0;
    return !*rest && (scree_parse_number(text, '.', value) || isinf(*value));
}

bool value_number(const ScreeParam *param, const Node *node, double *value, Error *error) {
    if (!node_is_scalar(node) || !value_parse_number(node->text, value)) {
        return value_refuse(param->name, node,
                            param->type == SCREE_AUTO ? "a number or auto" : "a number", error);
    }
    return check_range(param, node, *value, error);
}

bool value_integer(const ScreeParam *param, const Node *node, int64_t *value, Error *error) {
    double number = 0;
    if (!node_is_scalar(node) || !value_parse_number(node->text, &number) ||
        number != floor(number)) {
        return value_refuse(param->name, node, "a whole number", error);
    }
    char *end = NULL;
    errno = 0;
    *value = strtoll(node->text, &end, 10);
    if (errno || (*end && fabs(number) > 0x1p53)) {
        return value_refuse(param->name, node, "a whole number that fits in 63 bits", error);
    }
    if (*end) {
        *value = (int64_t)number;
    }
    return check_range(param, node, number, error);
}

bool value_flag(const ScreeParam *param, const Node *node, bool *value, Error *error) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
    for (size_t i = 0; i < COUNT_OF(words) && node_is_scalar(node); i++) {
        if (strcasecmp(node->text, words[i]) == 0) {
            *value = i % 2;
            return true;
        }
    }
    return value_refuse(param->name, node, "true or false", error);
}

bool value_vector(const ScreeParam *param, const Node *node, ScreeVec *value, Error *error) {
    if (node->kind != NODE_LIST || node->count != 3) {
        return value_refuse(param->name, node, "three numbers, as [x, y, z]", error);
    }
    return value_number(param, &node->items[0], &value->x, error) &&
           value_number(param, &node->items[1], &value->y, error) &&
           value_number(param, &node->items[2], &value->z, error);
}

bool value_direction(const ScreeParam *param, const Node *node, ScreeVec *value, Error *error) {
    if (!value_vector(param, node, value, error)) {
        return false;
    }
    if (scree_is_zero(*value)) {
        return fail_at(error, node_where(node), "'%s' is zero, so it has no direction",
                       param->name);
    }
    /* Scaling by a power of two is exact, and keeps the squares in range. */
    int shift = -ilogb(fmax(fabs(value->x), fmax(fabs(value->y), fabs(value->z))));
    *value = scree_vec(ldexp(value->x, shift), ldexp(value->y, shift), ldexp(value->z, shift));
    *value = scree_unit_or(*value, *value);
    return true;
}

static const struct {
    const char *name;
    unsigned long rgb;
} colors[] = {
    {"black", 0x000000},   {"white", 0xffffff},  {"grey", 0x808080},   {"gray", 0x808080},
    {"silver", 0xc0c0c0},  {"red", 0xff0000},    {"green", 0x008000},  {"blue", 0x0000ff},
    {"yellow", 0xffff00},  {"orange", 0xffa500}, {"purple", 0x800080}, {"cyan", 0x00ffff},
    {"magenta", 0xff00ff}, {"brown", 0xa52a2a},  {"pink", 0xffc0cb},   {"gold", 0xffd700},
    {"tan", 0xd2b48c},     {"navy", 0x000080},   {"teal", 0x008080},   {"olive", 0x808000},
};

static bool set_color(unsigned long rgb, ScreeVec *value) {
    *value = scree_vec((double)(rgb >> 16U) / 255, (double)((rgb >> 8U) & 255U) / 255,
                       (double)(rgb & 255U) / 255);
    return true;
}

bool value_color(const ScreeParam *param, const Node *node, ScreeVec *value, Error *error) {
    if (node->kind == NODE_LIST && node->count == 3) {
        ScreeParam channels = {.name = param->name, .range = "[0, 1]"};
        return value_vector(&channels, node, value, error);
    }
    const char *text = node_is_scalar(node) ? node->text : "";
    if (text[0] == '#' && strlen(text) == 7 && strspn(text + 1, "0123456789abcdefABCDEF") == 6) {
        return set_color(strtoul(text + 1, NULL, 16), value);
    }
    if (!text[0] || text[0] == '#') {
        return value_refuse(param->name, node, "a name, [r, g, b], or \"#rrggbb\" in quotes",
                            error);
    }
    Spelling spelling = {.wrong = text};
    for (size_t i = 0; i < COUNT_OF(colors); i++) {
        if (strcasecmp(text, colors[i].name) == 0) {
            return set_color(colors[i].rgb, value);
        }
        spelling_offer(&spelling, colors[i].name);
    }
    return fail_at(error, node_where(node), "unknown colour '%.80s'%s", text,
                   spelling_advice(&spelling));
}

bool value_choice(const ScreeParam *param, const Node *node, int *value, Error *error) {
    if (!node_is_scalar(node) || !node->text[0]) {
        return value_refuse(param->name, node, param->range, error);
    }
    Spelling spelling = {.wrong = node->text};
    *value = 0;
    for (const char *rest = param->range; *rest; ++*value) {
        size_t length = strcspn(rest, "|");
        char word[64];
        snprintf(word, sizeof word, "%.*s", (int)length, rest);
        if (strcmp(word, node->text) == 0) {
            return true;
        }
        spelling_offer(&spelling, word);
        rest += length + (rest[length] == '|');
    }
    return fail_at(error, node_where(node), "'%s' cannot be '%.80s'%s", param->name, node->text,
                   spelling_advice(&spelling));
}
