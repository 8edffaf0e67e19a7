/* What a file's header must say of a frame before its particles are written. */
#ifndef SCREE_SURVEY_H
#define SCREE_SURVEY_H

#include <scree/frame.h>

#include <stdlib.h>
#include <string.h>

typedef struct ScreeSurvey {
    double low[3], high[3]; /* the frame's box; where it has none, round all the spheres */
    int64_t lowest_id, highest_id;
    char **hosts; /* the walls that particles ride, in order of first use */
    size_t host_count;
} ScreeSurvey;

/* From 1 for the survey's hosts; 0 for NULL or another name. */
static inline size_t scree_survey_host(const ScreeSurvey *survey, const char *name) {
    for (size_t i = name == NULL ? 0 : survey->host_count; i > 0; i--) {
        if (strcmp(survey->hosts[i - 1], name) == 0) {
            return i;
        }
    }
    return 0;
}

static inline bool scree_survey_note_host_(ScreeSurvey *survey, const char *name) {
    if (name == NULL || scree_survey_host(survey, name) > 0) {
        return true;
    }
    char **hosts =
        (char **)realloc((void *)survey->hosts, (survey->host_count + 1) * sizeof *hosts);
    if (hosts == NULL) {
        return false;
    }
    survey->hosts = hosts;
    char *copy = (char *)malloc(strlen(name) + 1);
    if (copy != NULL) {
        hosts[survey->host_count++] = (char *)memcpy(copy, name, strlen(name) + 1);
    }
    return copy != NULL;
}

static inline void scree_survey_free(ScreeSurvey *survey) {
    while (survey->host_count > 0) {
        free(survey->hosts[--survey->host_count]);
    }
    free((void *)survey->hosts);
    survey->hosts = NULL;
}

/* Goes through the frame, and rewinds it. Free the survey if this succeeds. */
static inline bool scree_survey(ScreeSurvey *survey, ScreeFrame *frame, const ScreeHost *host) {
    ScreeSurvey empty = {{0, 0, 0}, {1, 1, 1}, SCREE_NO_ID, SCREE_NO_ID, NULL, 0};
    *survey = empty;
    for (const ScreeParticle *p = frame->next(frame); p != NULL; p = frame->next(frame)) {
        bool first = survey->lowest_id == SCREE_NO_ID;
        survey->lowest_id = first ? p->id : survey->lowest_id;
        survey->highest_id = p->id;
        for (int axis = 0; axis < 3; axis++) {
            double at = scree_component(p->position, axis);
            survey->low[axis] = fmin(first ? at : survey->low[axis], at - p->radius);
            survey->high[axis] = fmax(first ? at : survey->high[axis], at + p->radius);
        }
        if (!scree_survey_note_host_(survey, p->stuck)) {
            scree_survey_free(survey);
            host->fail(host, NULL, "out of memory");
            return false;
        }
    }
    for (int axis = 0; axis < 3; axis++) {
        if (frame->periodic[axis] || frame->high[axis] > frame->low[axis]) {
            survey->low[axis] = frame->low[axis];
            survey->high[axis] = frame->high[axis];
        }
    }
    frame->rewind(frame);
    return true;
}

#endif
