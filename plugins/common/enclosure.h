/* Whether a wall encloses a point, from nothing but its nearest points. A ray from inside a closed
   surface crosses it an odd number of times, and rays are followed by sphere tracing (Hart, The
   Visual Computer, 1996). */
#ifndef COMMON_ENCLOSURE_H
#define COMMON_ENCLOSURE_H

#include <scree/frame.h>

#include <string.h>

typedef enum {
    SIDE_OUT,
    SIDE_IN,    /* most ways out are barred, as in a tube or a cup */
    SIDE_SEALED /* all are */
} Side;

typedef struct SideMemo SideMemo;

typedef struct {
    const ScreeWallView *wall;
    double thickness; /* what comes this near the wall either crosses or grazes it */
    double cell;      /* the edge of those that each remember one point's side */
    double span;      /* of all points that are asked about */
    size_t memo_count;
    SideMemo *memos; /* NULL at first */
} Enclosure;

void enclosure_free(Enclosure *enclosure);

Side enclosure_side(Enclosure *enclosure, ScreeVec point);

static inline bool is_plane(const ScreeWallView *wall) { return strcmp(wall->type, "plane") == 0; }

#endif
