/*
 * Skips are the nodes of a binary tree over the orbit. Steps are least linear where the orbit dips
 * towards 0, so each range is split at its deepest dip: skips then end just before the dips and
 * begin just after them, and a whole period of a miniature set costs one skip and one step.
 */
#include "deep/skips.h"

#include <stdlib.h>

#include "base/log2.h"

enum {
    UNEVEN_DEPTH = 48, /* below this depth ranges are halved, which bounds the recursion */
    MAX_CHAIN = UNEVEN_DEPTH + 32,
};

/* How many bits deeper a dip at the edge of a range must be than one in its middle, to win. */
#define EDGE_PENALTY 2.0F

/*
 * Some steps as A delta (1 + q delta + r delta^2) + B dc. Relative to the result, the terms left
 * out come to no more than (alpha |delta|)^3 + 2 beta |dc|.
 */
typedef struct Series {
    Scaled a, b, q, r, alpha, beta;
} Series;

typedef struct Chain {
    int count;
    Skip skips[MAX_CHAIN];
} Chain;

typedef struct Builder {
    SkipTable *table;
    const OrbitPoint *points;
    SkipChain *chains;
    const float *heights; /* log2 |Z| */
    const SkipBounds *bounds;
    Scaled escape_cost; /* over a point's gap, the alpha that keeps delta short of the bailout */
    Control *control;
    bool out_of_memory;
} Builder;

/* (Z + delta)^d - Z^d by the binomial theorem, whose terms fall by (d - 1) / 2 |delta / Z| or more.
 */
static Series single_step(const Builder *builder, int32_t at)
{
    const int degree = builder->bounds->degree;
    const OrbitPoint *point = &builder->points[at];
    const Scaled z = orbit_point_z(point);
    Series step = {scaled_scale(scaled_power(z, degree - 1), degree),
                   SCALED_ONE,
                   SCALED_ZERO,
                   SCALED_ZERO,
                   SCALED_HUGE,
                   SCALED_ZERO};
    if (point->gap > 0 && !scaled_is_zero(z)) {
        const double factor = 0.5 * (degree - 1) / complex_norm(point->z);
        step.q = scaled_make((Complex){z.re * factor, -z.im * factor}, -z.exponent);
        step.r = scaled_scale(scaled_mul(step.q, step.q), (degree - 2) / (1.5 * (degree - 1)));
        const Scaled escape = scaled_make((Complex){builder->escape_cost.re / point->gap, 0},
                                          builder->escape_cost.exponent - point->gap_exponent);
        step.alpha = scaled_max(scaled_abs(step.q), escape);
    }
    return step;
}

static Series compose(const Series *first, const Series *then)
{
    const Scaled q = scaled_mul(then->q, first->a);
    const Scaled r = scaled_mul(then->r, scaled_mul(first->a, first->a));
    return (Series){
        scaled_mul(then->a, first->a),
        scaled_add(scaled_mul(then->a, first->b), then->b),
        scaled_add(first->q, q),
        scaled_add(scaled_add(first->r, r), scaled_scale(scaled_mul(first->q, q), 2)),
        scaled_add(first->alpha, scaled_mul(then->alpha, scaled_abs(first->a))),
        scaled_add(scaled_add(first->beta, then->beta),
                   scaled_mul(then->alpha, scaled_abs(first->b))),
    };
}

/* Never too high, and at most 3% low. Unlike cbrt's, its last bit is the same on every machine. */
static double cube_root(double x)
{
    double root = power_of_two(exponent_of(x) / 3 + 1);
    for (int round = 0; round < 6; round++)
        root = (2 * root + x / (root * root)) / 3;
    return x / (root * root);
}

static void add_skip(const Builder *builder, Chain *chain, const Series *map, int32_t length)
{
    const double spare = builder->bounds->tolerance -
                         2 * scaled_to_complex(scaled_mul(map->beta, builder->bounds->dc)).re;
    if (length < SKIP_SHORTEST || !(spare > 0) || map->alpha.exponent > SCALED_MOST / 4)
        return;
    const int32_t reach =
        scaled_norm(scaled_div(scaled_real(cube_root(spare)), map->alpha)).exponent;
    if (chain->count > 0 && chain->skips[chain->count - 1].reach <= reach)
        chain->count--;
    const int32_t half = reach >> 1;
    chain->skips[chain->count++] = (Skip){
        .a = scaled_mantissa(map->a),
        .b = scaled_mantissa(map->b),
        .q = scaled_in_units(map->q, -half),
        .r = scaled_in_units(map->r, -2 * half),
        .a_exponent = map->a.exponent,
        .b_exponent = map->b.exponent,
        .length = length,
        .reach = reach,
    };
}

static void store_chain(Builder *builder, int32_t at, const Chain *chain)
{
    SkipTable *table = builder->table;
    if (chain->count == 0)
        return;
    if (table->count + chain->count > table->capacity) {
        const int32_t capacity = table->capacity + table->capacity / 2 + MAX_CHAIN;
        Skip *skips = realloc(table->skips, (size_t)capacity * sizeof *skips);
        if (!skips) {
            builder->out_of_memory = true;
            return;
        }
        table->skips = skips;
        table->capacity = capacity;
    }
    builder->chains[at] = (SkipChain){table->count, chain->count};
    memcpy(table->skips + table->count, chain->skips, (size_t)chain->count * sizeof(Skip));
    table->count += chain->count;
}

static int32_t deepest_dip(const Builder *builder, int32_t from, int32_t to)
{
    const int32_t middle = from + (to - from) / 2;
    const float slope = 2 * EDGE_PENALTY / (float)(to - from);
    int32_t best = middle;
    float least = builder->heights[middle];
    for (int32_t at = from; at < to; at++) {
        const float score = builder->heights[at] + slope * (float)abs(at - middle);
        if (score < least) {
            least = score;
            best = at;
        }
    }
    return best;
}

static Series build_range(Builder *builder, int32_t from, int32_t to, int depth, Chain *chain);

/* A range whose first point begins no longer one. */
static Series build_chain(Builder *builder, int32_t from, int32_t to, int depth)
{
    Chain chain;
    chain.count = 0;
    const Series map = build_range(builder, from, to, depth, &chain);
    store_chain(builder, from, &chain);
    return map;
}

/* The steps from point `from` to point `to`. Skips that begin at `from` go to the chain. */
static Series build_range(Builder *builder, int32_t from, int32_t to, int depth, Chain *chain)
{
    Series map = {SCALED_ONE, SCALED_ZERO, SCALED_ZERO, SCALED_ZERO, SCALED_ZERO, SCALED_ZERO};
    if (builder->out_of_memory || control_cancelled(builder->control))
        return map;
    if (to - from <= SKIP_SHORTEST) {
        for (int32_t at = from; at < to; at++) {
            const Series step = single_step(builder, at);
            map = at == from ? step : compose(&map, &step);
        }
    } else {
        const int32_t dip =
            depth < UNEVEN_DEPTH ? deepest_dip(builder, from, to) : from + (to - from) / 2;
        const Series before = build_range(builder, from, dip, depth + 1, chain);
        const Series step = single_step(builder, dip);
        const Series after = build_chain(builder, dip + 1, to, depth + 1);
        map = compose(&before, &step);
        map = compose(&map, &after);
    }
    add_skip(builder, chain, &map, to - from);
    return map;
}

bool skips_build(SkipTable *table, const OrbitPoint *points, SkipChain *chains, int32_t last,
                 const SkipBounds *bounds, Control *control, Error *error)
{
    float *heights = malloc(((size_t)last + 1) * sizeof *heights);
    /* bailout - |Z| is more than gap / (2 bailout), and delta is to stay within half of that. */
    const Scaled escape_cost = scaled_real(4 * bounds->bailout * cube_root(bounds->tolerance));
    Builder builder = {table, points, chains, heights, bounds, escape_cost, control, !heights};
    for (int32_t at = 0; heights && at <= last; at++)
        heights[at] = (float)points[at].z_exponent + log2_double(complex_norm(points[at].z)) / 2;
    build_chain(&builder, 0, last, 0);
    free(heights);
    if (builder.out_of_memory)
        return fail_run(error, "out of memory for the skips of %d reference points", (int)last);
    return control_cancelled(control) ? fail_cancelled(error) : true;
}
