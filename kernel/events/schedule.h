/* Finding a particle's next event. */
#ifndef KERNEL_EVENTS_SCHEDULE_H
#define KERNEL_EVENTS_SCHEDULE_H

#include "events/engine.h"

/* Predicts the event from `now` on, and queues it. */
void schedule(Engine *engine, uint32_t index);

/* The same for two that have just collided. */
void schedule_both(Engine *engine, uint32_t first, uint32_t second);

void schedule_all(Engine *engine);

/* For a new drift of the same epoch: tests each particle's skin and `others`, and no plain pair. */
void schedule_again(Engine *engine);

/* The same for a particle whose stay has ended, or whose partner has changed course. */
void schedule_onward(Engine *engine, uint32_t index);

static inline void note_prediction(Engine *engine, uint32_t index) {
    if (engine->journal) {
        *ARRAY_PUSH(engine->journal->predictions) = (Prediction){engine->near->now, index};
    }
}

/* `schedule`, noted in the journal, for a particle whose state has not changed. */
static inline void reschedule(Engine *engine, uint32_t index) {
    note_prediction(engine, index);
    schedule(engine, index);
}

/* For a stuck particle with a new skin, since its neighbours hold its contacts. */
void reschedule_around(Engine *engine, uint32_t index);

#endif
