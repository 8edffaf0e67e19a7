/* The parameters that `fill` and `inflow` share: what particles to make, and where. */
#ifndef COMMON_RECIPE_H
#define COMMON_RECIPE_H

#include "region.h"
#include "sizes.h"

typedef struct {
    Region region;
    int plane;
    const char *inside, *outside;
    ScreeList radius, shares;
    Sizes sizes;
    double mass, density, temperature;
    ScreeVec velocity;
    const ScreeHost *host;
} Recipe;

/* For an instance that begins with a Recipe. `heat` is the help for `temperature`. */
#define RECIPE_PARAMS(heat)                                                                        \
    SCREE_PARAM_GROUP(Recipe, region, region_params, "{}", "particles lie wholly inside it"),      \
        SCREE_PARAM(Recipe, plane, SCREE_CHOICE, "no|yz|xz|xy", "no",                              \
                    "keeps centres and velocities in this plane, through the region's middle"),    \
        SCREE_PARAM(Recipe, inside, SCREE_TEXT, NULL, "none",                                      \
                    "a closed wall to stay inside; or several, with commas between"),              \
        SCREE_PARAM(Recipe, outside, SCREE_TEXT, NULL, "none",                                     \
                    "a closed wall to stay outside; or several, with commas between"),             \
        SCREE_PARAM(Recipe, radius, SCREE_NUMBERS, "(0, inf)", "none",                             \
                    "one, or a list; or give `sizes`"),                                            \
        SCREE_PARAM(Recipe, shares, SCREE_NUMBERS, "(0, inf)", "none",                             \
                    "how many of each listed radius, in proportion; by default equal"),            \
        SCREE_PARAM_GROUP(Recipe, sizes, sizes_params, "{}", "a distribution of radii"),           \
        SCREE_PARAM(Recipe, mass, SCREE_NUMBER, "(0, inf)", "none", "of each; or give `density`"), \
        SCREE_PARAM(Recipe, density, SCREE_NUMBER, "(0, inf)", "none", "of each; or give `mass`"), \
        SCREE_PARAM(Recipe, temperature, SCREE_NUMBER, "[0, inf)", "0", heat),                     \
        SCREE_PARAM(Recipe, velocity, SCREE_VECTOR, NULL, "[0, 0, 0]",                             \
                    "added to every particle's")

/* For `init` and `destroy`. */
bool recipe_check(Recipe *recipe, const ScreeHost *host);
void recipe_destroy(void *self);

/* `place`, from 0 to 1, picks among listed radii by their shares. Others are drawn. */
double recipe_radius(const Recipe *recipe, double place, ScreeRandom random);

double recipe_smallest(const Recipe *recipe);
double recipe_largest(const Recipe *recipe);

/* For a source's `forecast`: all but the count. */
void recipe_forecast(const Recipe *recipe, const ScreeFrame *frame, ScreeSupply *supply);

static inline double recipe_mass(const Recipe *recipe, double radius) {
    return scree_mass(recipe->mass, recipe->density, radius);
}

#endif
