#include "base/spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 48 };

static bool alike(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b) ||
           (strchr("-_ ", a) && strchr("-_ ", b));
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* Insertions, deletions, changes, and swaps of neighbours. */
static size_t edits(const char *a, const char *b) {
    size_t rows = strnlen(a, LONGEST);
    size_t columns = strnlen(b, LONGEST);
    size_t cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1])) {
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[rows][columns];
}

void spelling_offer(Spelling *spelling, const char *valid) {
    const char *wrong = spelling->wrong;
    size_t distance = edits(wrong, valid);
    if (least(strlen(wrong), strlen(valid)) >= 3 &&
        (strcasestr(valid, wrong) || strcasestr(wrong, valid))) {
        distance = least(distance, 2);
    }
    if (!spelling->nearest[0] || distance < spelling->distance) {
        snprintf(spelling->nearest, sizeof spelling->nearest, "%s", valid);
        spelling->distance = distance;
    }
    size_t used = strlen(spelling->all);
    size_t room = sizeof spelling->all - used;
    if (strlen(valid) + sizeof ", , ..." <= room) {
        snprintf(spelling->all + used, room, "%s%s", used ? ", " : "", valid);
    } else if (!strstr(spelling->all, ", ...")) {
        snprintf(spelling->all + used, room, ", ...");
    }
}

const char *spelling_advice(Spelling *spelling) {
    if (!spelling->nearest[0]) {
        return "; there are none";
    }
    if (2 * spelling->distance <= strlen(spelling->wrong) + 1) {
        snprintf(spelling->advice, sizeof spelling->advice, "; did you mean '%s'? (valid: %s)",
                 spelling->nearest, spelling->all);
    } else {
        snprintf(spelling->advice, sizeof spelling->advice, " (valid: %s)", spelling->all);
    }
    return spelling->advice;
}
