/* The YAML tree, overrides, values and their way back to text. */
#include "config/bind.h"
#include "config/emit.h"
#include "config/override.h"
#include "config/parse.h"
#include "config/value.h"
#include "support/suite.h"

#include <scree/random.h>

#include <string.h>

static bool parse(Arena *arena, const char *text, Node *root, Error *error) {
    return config_parse(arena, text, strlen(text), (Where){"test", 1}, root, error);
}

static void expect_tree(const char *text, const char *setting, const char *expected) {
    Arena arena = {0};
    Error error = {0};
    Node root = {0};
    CU_ASSERT_FATAL(parse(&arena, text, &root, &error));
    CU_ASSERT(!setting || config_override(&arena, &root, setting, "set", &error));
    TextStream stream;
    emit_flow(text_open(&stream), &root);
    char *flow = text_close(&stream);
    CU_ASSERT_STRING_EQUAL(flow, expected);
    free(flow);
    arena_free(&arena);
}

/* `piece` is repeated, with its count and the count before in place of # and $. */
static void expect_refusal(const char *head, const char *piece, int times, const char *words) {
    TextStream stream;
    FILE *file = text_open(&stream);
    fputs(head, file);
    for (int i = 1; i <= times; i++) {
        for (const char *c = piece; *c; c++) {
            if (*c == '#' || *c == '$') {
                fprintf(file, "%d", i - (*c == '$'));
            } else {
                fputc(*c, file);
            }
        }
    }
    char *text = text_close(&stream);
    Arena arena = {0};
    Error error = {0};
    Node root = {0};
    CU_ASSERT_FALSE(parse(&arena, text, &root, &error));
    CU_ASSERT_PTR_NOT_NULL(strstr(error.message, words));
    arena_free(&arena);
    free(text);
}

static void own_keys_win_over_merged_ones(void) {
    expect_tree("[&a {p: a, q: a}, &b {q: b, r: b}, {<<: [*a, *b], p: own}]", NULL,
                "[{p: a, q: a}, {q: b, r: b}, {p: own, q: a, r: b}]");
    expect_tree("[&a old, *a, &a new, *a]", NULL, "[old, old, new, new]");
}

static void a_setting_changes_one_place(void) {
    const char *shared = "{a: &x {p: {q: old}}, b: *x}";
    expect_tree(shared, "b.p.q=new", "{a: {p: {q: old}}, b: {p: {q: new}}}");
    expect_tree(shared, "a.p.q=new", "{a: {p: {q: new}}, b: {p: {q: old}}}");
    expect_tree("{}", "a.b.0.c=[d]", "{a: {b: [{c: [d]}]}}");
    expect_tree("[{name: a}, {name: a.b}]", "a.b.c=d", "[{name: a}, {name: a.b, c: d}]");
    expect_tree("[{type: t, name: n}, {type: t}]", "t.c=d",
                "[{type: t, name: n}, {type: t, c: d}]");
    expect_tree("[a]", "1=b=c", "[a, \"b=c\"]");
}

static bool reads_as_in_c(const char *text) {
    char *end = NULL;
    double expected = strtod(text, &end);
    double value = 0;
    if (!value_parse_number(text, &value)) {
        return end == text || *end;
    }
    return end != text && !*end && value == expected && !signbit(value) == !signbit(expected);
}

static void numbers_are_the_decimals_of_c(void) {
    static const char letters[] = "00112579..+-eEdq,";
    ScreeRandom random = scree_random(1, 0);
    int bad = 0;
    for (int i = 0; i < 200000; i++) {
        char text[12] = {0};
        for (int k = 0; k < i % 12; k++) {
            text[k] = letters[scree_random_bits(&random) % strlen(letters)];
        }
        bad += !reads_as_in_c(text);
    }
    CU_ASSERT_EQUAL(bad, 0);
    CU_ASSERT(reads_as_in_c("-Infinity") && reads_as_in_c("inf") && reads_as_in_c("\u22127"));
    double value = 0;
    CU_ASSERT(value_parse_number("-.inf", &value) && value == -INFINITY);
    CU_ASSERT(value_parse_number(".NaN", &value) && isnan(value));
    CU_ASSERT_FALSE(value_parse_number("0x10", &value) || value_parse_number(" 1", &value));
}

static void limits_hold_through_aliases(void) {
    expect_refusal("", "[", 100000, "nested deeper");
    expect_refusal("- &a0 x\n", "- &a# [*a$]\n", 40, "nested deeper");
    expect_refusal("- &a0 x\n", "- &a# [*a$, *a$, *a$, *a$]\n", 20, "aliases written out");
    expect_refusal("", "k#: v\n", CONFIG_MAX_KEYS + 1, "keys in one mapping");
    expect_refusal("&a [*a]", "", 0, "no complete anchor");
    expect_refusal("\"a\\0b\"", "", 0, "zero character");
    expect_refusal("{[a]: b}", "", 0, "a key must be a word");
    expect_refusal("{<<: a}", "", 0, "takes a mapping");
}

static void any_text_reads_back(void) {
    static const char *const pieces[] = {"a",
                                         "null",
                                         "~",
                                         " ",
                                         "\"",
                                         "\\",
                                         "\n",
                                         "\t",
                                         ": ",
                                         "#",
                                         "-",
                                         "1e3",
                                         "*",
                                         "'",
                                         ",",
                                         "]",
                                         "\x7f",
                                         "\xc2\x85",
                                         "\xc3\xa9",
                                         "\xe2\x80\xa8",
                                         "\xef\xbf\xbe",
                                         "\xef\xbb\xbf"};
    ScreeRandom random = scree_random(1, 0);
    for (int trial = 0; trial < 2000; trial++) {
        Arena arena = {0};
        const char *text = "";
        for (uint64_t left = scree_random_bits(&random) % 5; left > 0; left--) {
            text = ARENA_FORMAT(&arena, "%s%s", text,
                                pieces[scree_random_bits(&random) % COUNT_OF(pieces)]);
        }
        TextStream stream;
        emit_text(text_open(&stream), text);
        Error error = {0};
        Node node = {0};
        CU_ASSERT(parse(&arena, arena_adopt(&arena, text_close(&stream)), &node, &error) &&
                  node_is_scalar(&node) && !node_is_null(&node) && strcmp(node.text, text) == 0);
        arena_free(&arena);
    }
}

typedef struct {
    double x;
} Row;

typedef struct {
    double automatic, absent;
    int64_t integer;
    bool flag;
    ScreeVec tiny, color;
    const char *path, *text;
    int choice;
    ScreeList numbers, rows;
    Row group;
} Sample;

static const ScreeParam row[] = {SCREE_PARAM(Row, x, SCREE_NUMBER, NULL, "7", ""),
                                 SCREE_PARAMS_END};

static const ScreeParam table[] = {
    SCREE_PARAM(Sample, automatic, SCREE_AUTO, NULL, "auto", ""),
    SCREE_PARAM(Sample, absent, SCREE_NUMBER, NULL, "none", ""),
    SCREE_PARAM(Sample, integer, SCREE_INTEGER, NULL, NULL, ""),
    SCREE_PARAM(Sample, flag, SCREE_FLAG, NULL, NULL, ""),
    SCREE_PARAM(Sample, tiny, SCREE_DIRECTION, NULL, NULL, ""),
    SCREE_PARAM(Sample, color, SCREE_COLOR, NULL, "#ff0033", ""),
    SCREE_PARAM(Sample, path, SCREE_PATH, NULL, NULL, ""),
    SCREE_PARAM(Sample, text, SCREE_TEXT, NULL, "none", ""),
    SCREE_PARAM(Sample, choice, SCREE_CHOICE, "a|ab|b", NULL, ""),
    SCREE_PARAM(Sample, numbers, SCREE_NUMBERS, NULL, NULL, ""),
    SCREE_PARAM_ROWS(Sample, rows, Row, row, NULL, ""),
    SCREE_PARAM_GROUP(Sample, group, row, "{}", ""),
    SCREE_PARAMS_END,
};

static void check_sample(const Sample *sample) {
    const Row *rows = sample->rows.items;
    CU_ASSERT(isnan(sample->automatic) && isnan(sample->absent));
    CU_ASSERT(sample->integer == 9007199254740993 && sample->flag && sample->choice == 1);
    CU_ASSERT(scree_distance(sample->tiny, scree_vec(0.6, 0, -0.8)) < 1e-15);
    CU_ASSERT(scree_distance(sample->color, scree_vec(1, 0, 0.2)) == 0);
    CU_ASSERT_STRING_EQUAL(sample->path, "/no/such/a b.csv");
    CU_ASSERT_STRING_EQUAL(sample->text, "none");
    CU_ASSERT(sample->numbers.count == 1 && *(const double *)sample->numbers.items == 1e-3);
    CU_ASSERT(rows && sample->rows.count == 2 && rows[0].x == 1 && rows[1].x == 7 &&
              sample->group.x == 7);
}

static void every_type_binds_and_so_does_its_written_form(void) {
    const char *text = "integer: 9007199254740993\nflag: Yes\ntiny: [3e-200, 0, -4e-200]\n"
                       "path: a b.csv\ntext: 'none'\nchoice: ab\nnumbers: 1e-3\n"
                       "rows:\n- {x: 1}\n- {}\n";
    Arena arena = {0};
    for (int round = 0; round < 2; round++) {
        Error error = {0};
        Binder binder = {.keep = &arena, .folder = round ? "/" : "/no/such", .error = &error};
        Node root = {0};
        Node resolved = {.kind = NODE_MAP};
        Sample sample = {.path = "", .text = ""};
        CU_ASSERT_FATAL(parse(&arena, text, &root, &error) &&
                        bind_members(&binder, &root, table, "it", &sample, &resolved));
        check_sample(&sample);
        CU_ASSERT(round > 0 || (sample.rows.lines && sample.rows.lines[1] == 10));
        TextStream stream;
        emit_document(text_open(&stream), &resolved);
        text = arena_adopt(&arena, text_close(&stream));
        binder_free(&binder);
    }
    arena_free(&arena);
}

int main(void) {
    static const CU_TestInfo tests[] = {
        TEST(own_keys_win_over_merged_ones), TEST(a_setting_changes_one_place),
        TEST(numbers_are_the_decimals_of_c), TEST(limits_hold_through_aliases),
        TEST(any_text_reads_back),           TEST(every_type_binds_and_so_does_its_written_form),
    };
    return RUN_SUITE("config", tests);
}
