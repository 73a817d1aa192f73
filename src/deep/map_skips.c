/*
 * Differences grow alike along a route, so the steps that a sample cannot skip are those where that
 * growth, over the step's radius, passes some level. The tree splits at the worst such step, and so
 * a period between two close approaches to a critical point is one skip.
 */
#include "deep/map_skips.h"

#include <stdlib.h>

#include "base/memory.h"

enum {
    LONGEST_LEAF = 32,
    LEAF_BITS = 12, /* by which the steps of a leaf may differ */
    SPIKE_BITS = 8, /* by which a step must stand out to unbalance the tree */
    MOST_SPIKES = 40,
    PLAIN_EXPONENT = -650, /* doubles hold a difference above this, and all that matters to it */
};

#define UNSKIPPABLE 1e18

typedef struct Builder {
    DeepMap *map;
    const MapStep *steps;
    int32_t origin; /* the point of steps[0] */
    SkipSetting setting;
    double *risks; /* log2 of each step's growth over its radius */
    int32_t capacity;
} Builder;

/* Steps in a row. Their relative error is at most the tolerance times alpha |dz| + beta. */
typedef struct Span {
    Linear by_z, by_c;
    Scaled alpha, beta;
    bool usable;
} Span;

static double scaled_log2(Scaled a)
{
    return a.exponent + log2(a.re);
}

static Span single(const Builder *builder, int32_t k)
{
    const MapStep *step = &builder->steps[k];
    const Scaled alpha = scaled_div(SCALED_ONE, step->radius);
    return (Span){step->by_z, step->by_c, alpha, scaled_mul(alpha, builder->setting.dc),
                  builder->risks[k] < UNSKIPPABLE};
}

static Span join(const Builder *builder, Span a, Span b)
{
    if (!a.usable || !b.usable)
        return (Span){.usable = false};
    const Scaled drift = scaled_mul(linear_most(a.by_c), builder->setting.dc);
    const Scaled beta = scaled_add(scaled_add(a.beta, b.beta), scaled_mul(drift, b.alpha));
    return (Span){linear_after(b.by_z, a.by_z), linear_add(linear_after(b.by_z, a.by_c), b.by_c),
                  scaled_add(a.alpha, scaled_mul(linear_most(a.by_z), b.alpha)), beta,
                  scaled_less(beta, SCALED_ONE)};
}

static int32_t worst(const Builder *builder, int32_t first, int32_t end)
{
    int32_t found = first;
    for (int32_t k = first; k < end; k++)
        found = builder->risks[k] >= builder->risks[found] ? k : found;
    return found;
}

/* Where to split; `end` for a leaf. */
static int32_t split(const Builder *builder, int32_t first, int32_t end, int *spikes)
{
    const double *risks = builder->risks;
    const int32_t length = end - first, top = worst(builder, first, end);
    bool even = length <= LONGEST_LEAF;
    for (int32_t k = first; even && k < end; k++)
        even = risks[k] >= risks[top] - LEAF_BITS;
    if (even)
        return end;
    const int32_t middle = worst(builder, first + length / 4, end - length / 4);
    const bool spike = *spikes < MOST_SPIKES && risks[top] > risks[middle] + SPIKE_BITS &&
                       risks[top] > risks[top + 1] + SPIKE_BITS;
    *spikes += spike;
    const int32_t at = spike ? top : middle;
    return at > first ? at : first + 1;
}

static int32_t plain_limit(const Builder *builder, int32_t first, int32_t end)
{
    double limit = PLAIN_EXPONENT;
    for (int32_t k = first; k < end; k++) {
        if (!builder->steps[k].tame)
            return SCALED_MOST;
        limit -= fmin(0, linear_most(builder->steps[k].by_z).exponent);
    }
    if (builder->setting.dc.exponent > PLAIN_EXPONENT)
        return SCALED_LEAST;
    return (int32_t)fmin(limit, end - first == 1 ? (double)PLAIN_EXPONENT / builder->setting.order
                                                 : SCALED_MOST);
}

static Span add_tree(Builder *builder, int32_t first, int32_t end, int spikes)
{
    DeepMap *map = builder->map;
    if (map->skip_count == builder->capacity) {
        builder->capacity += builder->capacity / 2 + 64;
        map->skips = reallocate(map->skips, (size_t)builder->capacity, sizeof *map->skips);
    }
    const int32_t index = map->skip_count++, at = split(builder, first, end, &spikes);
    Span span = single(builder, first);
    if (at < end) {
        span = add_tree(builder, first, at, spikes);
        span = join(builder, span, add_tree(builder, at, end, spikes));
    }
    for (int32_t k = first + 1; at == end && k < end; k++)
        span = join(builder, span, single(builder, k));

    MapSkip *skip = &map->skips[index];
    *skip = (MapSkip){.reach = SCALED_LEAST,
                      .first = builder->origin + first,
                      .end = builder->origin + end,
                      .after = map->skip_count,
                      .plain = at == end ? plain_limit(builder, first, end) : SCALED_MOST};
    if (span.usable) {
        skip->by_z = span.by_z;
        skip->by_c = span.by_c;
        skip->reach = map_limit(scaled_div(scaled_sub(SCALED_ONE, span.beta), span.alpha));
        skip->spent = (float)scaled_to_complex(span.beta).re;
    }
    return span;
}

void map_add_skips(DeepMap *map, const MapStep *steps, int32_t count, SkipSetting setting)
{
    Builder builder = {map,
                       steps,
                       map->point_count - count,
                       setting,
                       allocate((size_t)count + 1, sizeof(double)),
                       map->skip_count};
    double growth = 0;
    for (int32_t k = 0; k < count; k++) {
        const bool usable = scaled_less(setting.dc, steps[k].radius);
        const Scaled stretch = linear_most(steps[k].by_z);
        builder.risks[k] = usable ? growth - scaled_log2(steps[k].radius) : UNSKIPPABLE;
        growth += scaled_is_zero(stretch) ? 0 : scaled_log2(stretch);
    }
    builder.risks[count] = -UNSKIPPABLE;
    add_tree(&builder, 0, count, 0);
    free(builder.risks);
}
