#include "recipe.h"

bool recipe_check(Recipe *recipe, const ScreeHost *host) {
    recipe->host = host;
    recipe->region.across = scree_vec(recipe->plane == 1, recipe->plane == 2, recipe->plane == 3);
    if (recipe->shares.count > 0 && recipe->shares.count != recipe->radius.count) {
        return host->fail(host, "shares", "`shares` needs one number for each `radius`");
    }
    if (scree_dot(recipe->velocity, recipe->region.across) != 0) {
        return host->fail(host, "velocity", "`velocity` must lie in the `plane`");
    }
    return region_prepare(&recipe->region, host) && sizes_check(&recipe->sizes, host) &&
           scree_one_of(host, "radius", recipe->radius.count > 0, "sizes",
                        recipe->sizes.type != SIZES_LISTED) &&
           scree_one_of(host, "mass", !isnan(recipe->mass), "density", !isnan(recipe->density));
}

void recipe_destroy(void *self) { region_free(&((Recipe *)self)->region); }

static double item(ScreeList list, size_t index) { return ((const double *)list.items)[index]; }

static double share_of(const Recipe *recipe, size_t kind) {
    return recipe->shares.count > 0 ? item(recipe->shares, kind) : 1;
}

double recipe_radius(const Recipe *recipe, double place, ScreeRandom random) {
    if (recipe->radius.count == 0) {
        return sizes_draw(&recipe->sizes, &random);
    }
    double total = 0;
    for (size_t kind = 0; kind < recipe->radius.count; kind++) {
        total += share_of(recipe, kind);
    }
    size_t kind = 0;
    double covered = share_of(recipe, 0);
    while (kind + 1 < recipe->radius.count && place > covered / total) {
        covered += share_of(recipe, ++kind);
    }
    return item(recipe->radius, kind);
}

static double extreme(ScreeList list, double (*pick)(double, double)) {
    double found = item(list, 0);
    for (size_t i = 1; i < list.count; i++) {
        found = pick(found, item(list, i));
    }
    return found;
}

double recipe_smallest(const Recipe *recipe) {
    return recipe->radius.count > 0 ? extreme(recipe->radius, fmin) : sizes_least(&recipe->sizes);
}

double recipe_largest(const Recipe *recipe) {
    return recipe->radius.count > 0 ? extreme(recipe->radius, fmax)
                                    : sizes_greatest(&recipe->sizes);
}

void recipe_forecast(const Recipe *recipe, const ScreeFrame *frame, ScreeSupply *supply) {
    enum { SAMPLES = 64 };
    Region region = recipe->region;
    if (!region_settle(&region, frame, recipe->host)) {
        return;
    }
    supply->smallest_radius = recipe_smallest(recipe);
    supply->largest_radius = recipe_largest(recipe);
    supply->largest_mass = recipe_mass(recipe, supply->largest_radius);
    for (uint64_t i = 0; i < SAMPLES; i++) {
        double radius = recipe_radius(recipe, ((double)i + 0.5) / SAMPLES, scree_random(0, i));
        supply->mean_mass += recipe_mass(recipe, radius) / SAMPLES;
    }
    supply->centre = scree_scale(scree_add(region.low, region.high), 0.5);
    supply->extent = scree_distance(region.low, region.high) / 2;
    supply->velocity = recipe->velocity;
    supply->speed_spread = scree_top_thermal_speed(recipe->temperature, supply->largest_mass);
}
