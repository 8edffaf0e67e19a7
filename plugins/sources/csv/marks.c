#include "marks.h"

static bool may_group_thousands(const char *word, const char *mark) {
    word += *word == '-' || *word == '+';
    return *word != '0' && mark > word && mark - word <= 3 && strlen(mark) == 4 &&
           strspn(mark + 1, "0123456789") == 3;
}

bool marks_normalise(Marks *marks, ScreeText *text, char *word) {
    char *mark = strpbrk(word, ".,");
    if (mark == NULL) {
        return true;
    }
    if (strpbrk(mark + 1, ".,") != NULL) {
        return scree_text_fail(text, "'%.40s' is not a number; write none with grouped thousands",
                               word);
    }
    if (marks->mark == 0) {
        marks->mark = *mark;
        marks->line = text->number;
        (void)snprintf(marks->example, sizeof marks->example, "%s", word);
    }
    if (*mark != marks->mark && marks->given) {
        return scree_text_fail(text, "'%.40s' has not the decimal mark that `decimal` sets", word);
    }
    if (*mark != marks->mark) {
        return scree_text_fail(text,
                               "'%.40s' and '%s' on line %ld have different decimal marks; use "
                               "one, and do not group thousands",
                               word, marks->example, marks->line);
    }
    marks->certain = marks->certain || !may_group_thousands(word, mark);
    *mark = '.';
    return true;
}

bool marks_check(const Marks *marks, ScreeText *text, char separator) {
    char usual = separator == ';' ? ',' : '.';
    if (marks->mark == 0 || marks->mark == usual || marks->certain || marks->given) {
        return true;
    }
    text->number = marks->line;
    return scree_text_fail(text,
                           "'%s' is ambiguous: if that is a decimal mark, set the option `decimal` "
                           "to `%s`; if it groups thousands, remove it",
                           marks->example, marks->mark == ',' ? "comma" : "point");
}
