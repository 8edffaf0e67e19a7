/* What to say about a wrong name: the nearest valid one, and all of them. */
#ifndef KERNEL_BASE_SPELLING_H
#define KERNEL_BASE_SPELLING_H

#include <stddef.h>

/* Begin with {.wrong = name}, and offer each valid name. */
typedef struct {
    const char *wrong;
    char nearest[128], all[640], advice[832];
    size_t distance;
} Spelling;

void spelling_offer(Spelling *spelling, const char *valid);

/* The end of a message, such as "; did you mean 'b'? (valid: a, b)". */
const char *spelling_advice(Spelling *spelling);

#endif
