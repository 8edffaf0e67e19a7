/* Averages in bins. Particles and soft contacts are sampled at the observations; bounces count as
   they come. */
#include "results.h"

#include <scree/state.h>
#include <scree/tally.h>

#include <stdlib.h>

/* As in a ScreeTally, spells double in length, since the later half is known only at the end. */
enum { SPELLS = 8 };

/* Only doubles. Then come the spell since the last sample, and the others in order. */
typedef struct {
    double samples, doublings, time;
    Placing placing;
    double spells[];
} State;

typedef struct {
    Bins bins;
    double settle;
    const ScreeHost *host;
    State *state; /* NULL until the first sample */
} Profile;

_Static_assert(offsetof(Profile, bins.layout.first) == 0,
               "rows of a Ruler or a Layout serve the instance");

static const ScreeParam second_params[] = {
    SCREE_PARAM(Ruler, along, SCREE_DIRECTION, NULL, "none",
                "at right angles to the first, or the rings' axis"),
    SCREE_PARAM(Ruler, range, SCREE_NUMBERS, NULL, "none", "[low, high], as for the first"),
    SCREE_PARAM(Ruler, bins, SCREE_INTEGER, "[1, 100000]", "20", "how many"),
    SCREE_PARAMS_END,
};

static const ScreeParam params[] = {
    SCREE_PARAM(Ruler, along, SCREE_DIRECTION, NULL, "none",
                "slabs that follow each other this way; by default against gravity, or z"),
    SCREE_PARAM(Layout, around, SCREE_DIRECTION, NULL, "none",
                "rings about an axis in this direction"),
    SCREE_PARAM(Layout, center, SCREE_VECTOR, NULL, "none",
                "a point on that axis, by default [0, 0, 0]; alone, the centre of shells"),
    SCREE_PARAM(
        Ruler, range, SCREE_NUMBERS, NULL, "none",
        "[low, high]; by default the period, or what the particles fill at the first sample"),
    SCREE_PARAM(Ruler, bins, SCREE_INTEGER, "[1, 100000]", "20", "how many"),
    SCREE_PARAM_GROUP(Layout, second, second_params, "{}", "cuts the bins again, into a grid"),
    SCREE_PARAM(Layout, area, SCREE_AUTO, "(0, inf)", "auto",
                "of a slab; auto is the periodic box's, or that of the particles' outline"),
    SCREE_PARAM(Layout, depth, SCREE_AUTO, "(0, inf)", "auto",
                "of a ring or a grid's cell, in the direction that is not cut; auto likewise"),
    SCREE_PARAM_SETTLE(Profile),
    SCREE_PARAMS_END,
};

static size_t spell_bytes(const Profile *self) {
    return sizeof(Spell) + self->bins.total * sizeof(double[SUMS]);
}

static size_t state_bytes(const Profile *self) {
    return sizeof(State) + (1 + SPELLS) * spell_bytes(self);
}

static Spell *pending(const Profile *self) { return (Spell *)self->state->spells; }

static Spell *spell_at(const Profile *self, size_t index) {
    return (Spell *)&self->state->spells[(1 + index) * spell_bytes(self) / sizeof(double)];
}

static bool begin(Profile *self) {
    self->state = calloc(1, state_bytes(self));
    if (!self->state) {
        self->host->fail(self->host, NULL, "out of memory");
        return false;
    }
    self->bins.placing = &self->state->placing;
    return true;
}

static void join(const Profile *self, Spell *early, const Spell *late) {
    early->from = early->samples > 0 ? early->from : late->from;
    early->duration += late->duration;
    early->samples += late->samples;
    early->outside += late->outside;
    early->links += late->links;
    for (size_t bin = 0; bin < self->bins.total; bin++) {
        for (int i = 0; i < SUMS; i++) {
            early->sums[bin][i] += late->sums[bin][i];
        }
    }
}

static void move(const Profile *self, Spell *to, Spell *from) {
    join(self, to, from);
    memset(from, 0, spell_bytes(self));
}

static size_t spell_of(const State *state, double sample) {
    return (size_t)ldexp(sample, -(int)state->doublings);
}

static void keep_pending(const Profile *self) {
    State *state = self->state;
    if (spell_of(state, state->samples) == SPELLS) {
        for (size_t i = 1; i < SPELLS; i++) {
            move(self, spell_at(self, i / 2), spell_at(self, i));
        }
        state->doublings++;
    }
    move(self, spell_at(self, spell_of(state, state->samples++)), pending(self));
}

static int by_id(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* Each end of a link counts if its particle is among these, the free ones that the output sees. */
static void sample_links(const Profile *self, ScreeFrame *frame, const int64_t *ids, size_t count) {
    for (size_t i = 0; i < frame->link_count; i++) {
        const ScreeLink *link = frame->link(frame, i);
        for (int side = -1; side <= 1; side += 2) {
            if (bsearch(side < 0 ? &link->a_id : &link->b_id, ids, count, sizeof *ids, by_id)) {
                ScreeVec arm = scree_scale(link->normal, side < 0 ? link->a_arm : -link->b_arm);
                bins_add_contact(&self->bins, scree_sub(link->point, arm), arm,
                                 scree_scale(link->force, side), pending(self)->sums, FLUX);
            }
        }
    }
}

static bool sample(const Profile *self, ScreeFrame *frame) {
    int64_t *ids = frame->link_count > 0 ? malloc((frame->particles + 1) * sizeof *ids) : NULL;
    if (frame->link_count > 0 && !ids) {
        return self->host->fail(self->host, NULL, "out of memory");
    }
    Spell *spell = pending(self);
    spell->from = frame->time;
    spell->duration = self->state->samples > 0 ? frame->time - self->state->time : 0;
    spell->samples = 1;
    spell->links = (double)frame->link_count;
    size_t count = 0;
    frame->rewind(frame);
    for (const ScreeParticle *p = frame->next(frame); p; p = frame->next(frame)) {
        if (p->stuck) {
            continue;
        }
        spell->outside += !bins_add_particle(&self->bins, p, spell->sums);
        bins_add_volume(&self->bins, p, (uint64_t)self->state->samples, spell->sums);
        if (ids) {
            ids[count++] = p->id;
        }
    }
    if (ids) {
        sample_links(self, frame, ids, count);
    }
    free(ids);
    self->state->time = frame->time;
    keep_pending(self);
    return true;
}

static bool observe(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    Profile *self = instance;
    if (!describe_plots(&self->bins, writer) ||
        (writer->index == 0 && !bins_fit_box(&self->bins, frame, self->host))) {
        return false;
    }
    if (frame->time < self->settle * (1 - 1e-12) ||
        (!self->state && frame->particles == frame->stuck)) {
        return true;
    }
    if (!self->state) {
        if (!begin(self)) {
            return false;
        }
        bins_place(&self->bins, frame);
    }
    return sample(self, frame);
}

static void impact(void *instance, const ScreeImpact *impact) {
    const Profile *self = instance;
    if (self->state) {
        bins_add_contact(&self->bins, impact->position, impact->arm, impact->impulse,
                         pending(self)->sums, CONTACT);
    }
}

static bool needs_links(const void *instance) {
    (void)instance;
    return true;
}

static void say_what_counted(const Profile *self, const Spell *whole, ScreeWriter *writer) {
    double all = whole->outside;
    for (size_t bin = 0; bin < self->bins.total; bin++) {
        all += whole->sums[bin][COUNT];
    }
    writer->say(writer, "%s: %.0f samples from t = %g; %.4g%% of the particles were in its range",
                writer->name, whole->samples, whole->from, 100 * (1 - whole->outside / all));
}

static bool finish(void *instance, ScreeFrame *frame, ScreeWriter *writer) {
    (void)frame;
    const Profile *self = instance;
    if (!self->state) {
        writer->say(writer, "%s: no free particle was observed after the settling time",
                    writer->name);
        return true;
    }
    Spell *whole = calloc(1, spell_bytes(self));
    if (!whole) {
        return self->host->fail(self->host, NULL, "out of memory");
    }
    const Spell *spells[SPELLS];
    size_t count = 0;
    size_t first = isnan(self->settle) ? spell_of(self->state, self->state->samples / 2) : 0;
    for (size_t i = first; i < SPELLS && spell_at(self, i)->samples > 0; i++) {
        spells[count++] = spell_at(self, i);
        join(self, whole, spell_at(self, i));
    }
    measure_means(&self->bins, whole, spells, count, writer);
    say_what_counted(self, whole, writer);
    bool written = write_table(&self->bins, whole, writer);
    free(whole);
    return written;
}

static bool init(void *instance, const ScreeHost *host) {
    Profile *self = instance;
    self->host = host;
    return bins_init(&self->bins, host);
}

static void destroy(void *instance) { free(((Profile *)instance)->state); }

static size_t save(void *instance, const double **values) {
    const Profile *self = instance;
    *values = (const double *)self->state;
    return self->state ? state_bytes(self) / sizeof(double) : 0;
}

static bool restore(void *instance, const double *values, size_t count) {
    Profile *self = instance;
    if (count == 0) {
        return true;
    }
    if (!begin(self) ||
        !scree_restore_fixed(self->host, self->state, state_bytes(self), values, count)) {
        return false;
    }
    const State *state = self->state;
    return (state->doublings >= 0 && state->doublings < 64 && state->samples >= 0 &&
            state->samples <= ldexp(SPELLS, (int)state->doublings)) ||
           scree_refuse_state(self->host);
}

static const ScreeOutput output = {.size = sizeof output,
                                   .observe = observe,
                                   .finish = finish,
                                   .impact = impact,
                                   .needs_links = needs_links};

const ScreePlugin scree_plugin = {
    SCREE_PLUGIN_HEAD,
    .kind = SCREE_OUTPUT,
    .name = "profile",
    .table = &output,
    .instance_size = sizeof(Profile),
    .params = params,
    .init = init,
    .destroy = destroy,
    .save = save,
    .restore = restore,
};
