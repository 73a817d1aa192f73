/* Skips are the nodes of the tree of deep/legs.h. Threads expand its leaves, and one joins them. */
#include "deep/skips.h"

#include <stdlib.h>

#include "base/integer.h"
#include "deep/legs.h"
#include "deep/skip_series.h"

enum {
    LEAVES_A_TASK = 32,
    LEAVES_AT_ONCE = 32 * LEAVES_A_TASK,
    /* The exponents of numbers whose norms doubles hold, with room to spare. */
    PLAIN_LEAST = -400,
    PLAIN_MOST = 500,
};

/* The skips of one leg, while longer ones may still be added. */
typedef struct Chain {
    int count, linear;
    Skip skips[LEGS_DEEPEST + 1];
    Drift drifts[LEGS_DEEPEST + 1];
} Chain;

typedef struct Builder {
    SkipTable *table;
    const Route *route;
    const SkipBounds *bounds;
    SeriesMap map;
    const Leaf *leaves;
    int32_t leaf_count, next; /* the first leaf that is not yet joined */
    SkipSeries *expanded;     /* LEAVES_AT_ONCE of them, among which is `next` */
    Chain *chains;            /* one for each depth */
    Pool *pool;
    Control *control;
    bool out_of_memory;
} Builder;

/* Never too high, and at most 3% low. Unlike cbrt's, its last bit is the same on every machine. */
static double cube_root(double x)
{
    double root = power_of_two(exponent_of(x) / 3 + 1);
    for (int round = 0; round < 6; round++)
        root = (2 * root + x / (root * root)) / 3;
    return x / (root * root);
}

static void *with_room(Builder *builder, void *array, int32_t *capacity, int32_t count, size_t size)
{
    if (count <= *capacity)
        return array;
    const int32_t wanted = count + count / 2;
    void *larger = realloc(array, (size_t)wanted * size);
    builder->out_of_memory |= !larger;
    *capacity = larger ? wanted : *capacity;
    return larger ? larger : array;
}

/* Where a leaf's steps end, short of its dip. */
static int32_t leaf_end(const Builder *builder, int32_t leaf)
{
    return leaf + 1 < builder->leaf_count ? builder->leaves[leaf + 1].start - 1
                                          : builder->route->last;
}

static void expand_leaf(const Builder *builder, int32_t leaf)
{
    const int32_t start = builder->leaves[leaf].start, end = leaf_end(builder, leaf);
    SkipSeries *series = &builder->expanded[leaf % LEAVES_AT_ONCE];
    int32_t lowest;
    *series = series_of_range(&builder->map, start, end, &lowest);

    /* The step from the dip makes delta about d Z^(d-1) delta, or delta^d if that is larger. */
    const int degree = builder->bounds->degree;
    const double dip = fmin(orbit_z(builder->map.orbit, end).exponent, 0) * (degree - 1);
    const int32_t at_dip = end == builder->route->last
                               ? PLAIN_LEAST
                               : (int32_t)fmin(PLAIN_LEAST - dip, (double)PLAIN_LEAST / degree);
    const bool overflows = degree * (exponent_of(builder->bounds->bailout) + 1) > PLAIN_MOST ||
                           builder->bounds->unit > -PLAIN_LEAST;
    const double plain =
        overflows ? SCALED_MOST : fmax(PLAIN_LEAST - lowest, at_dip - series->terms[1][0].exponent);
    builder->table->legs[builder->route->first_leg + leaf] =
        (Leg){.start = start, .plain = (int32_t)plain};
}

static void expand_leaves(void *context, int64_t task, int worker)
{
    (void)worker;
    const Builder *builder = context;
    const int32_t first = builder->next + (int32_t)task * LEAVES_A_TASK;
    for (int32_t leaf = first; leaf < least(first + LEAVES_A_TASK, builder->leaf_count); leaf++)
        expand_leaf(builder, leaf);
}

static SkipSeries take_leaf(Builder *builder)
{
    if (builder->next % LEAVES_AT_ONCE == 0) {
        const int32_t count = least(LEAVES_AT_ONCE, builder->leaf_count - builder->next);
        const int32_t tasks = (count + LEAVES_A_TASK - 1) / LEAVES_A_TASK;
        if (builder->pool && tasks > 4)
            pool_run(builder->pool, tasks, expand_leaves, builder);
        else
            for (int32_t task = 0; task < tasks; task++)
                expand_leaves(builder, task, 0);
    }
    return builder->expanded[builder->next++ % LEAVES_AT_ONCE];
}

static Complex ratio(Scaled term, Scaled linear, int32_t exponent)
{
    return scaled_in_units(scaled_div(term, linear), -exponent);
}

/* A skip does without a Drift where the terms that this drops, 2 beta |dc|, leave it any reach. */
static void add_skip(const Builder *builder, Chain *chain, const SkipSeries *series, int32_t length)
{
    const SkipBounds *bounds = builder->bounds;
    const Scaled a = series->terms[1][0], b = series->terms[0][1];
    if (length < SKIP_SHORTEST || series->alpha.exponent > SCALED_MOST / 4)
        return;
    const double spread = 2 * scaled_to_complex(scaled_mul(series->beta, bounds->dc)).re;
    const bool linear = spread < 0.875 * bounds->tolerance && chain->linear == chain->count;
    const double spare =
        linear ? cube_root(bounds->tolerance - spread) : cube_root(bounds->tolerance) - spread;
    if (!(spare > 0) || (!linear && scaled_is_zero(b)))
        return;

    const int32_t reach = scaled_norm(scaled_div(scaled_real(spare), series->alpha)).exponent;
    const int32_t half = reach >> 1, unit = bounds->unit;
    if (chain->count > (linear ? 0 : chain->linear) &&
        chain->skips[chain->count - 1].reach <= reach)
        chain->count--;
    if (!linear)
        chain->drifts[chain->count] = (Drift){
            .a1 = ratio(series->terms[1][1], a, unit),
            .a2 = ratio(series->terms[1][2], a, 2 * unit),
            .q1 = ratio(series->terms[2][1], a, half + unit),
            .b1 = ratio(series->terms[0][2], b, unit),
            .b2 = ratio(series->terms[0][3], b, 2 * unit),
        };
    chain->skips[chain->count++] = (Skip){
        .a = scaled_mantissa(a),
        .b = scaled_mantissa(b),
        .q = ratio(series->terms[2][0], a, half),
        .r = ratio(series->terms[3][0], a, 2 * half),
        .a_exponent = a.exponent,
        .b_exponent = b.exponent,
        .length = length,
        .reach = reach,
        .leg = builder->route->first_leg + builder->next,
        .drift = -1,
    };
    chain->linear = linear ? chain->count : chain->linear;
}

static void store_chain(Builder *builder, Leg *leg, const Chain *chain)
{
    SkipTable *table = builder->table;
    table->skips = with_room(builder, table->skips, &table->capacity, table->count + chain->count,
                             sizeof(Skip));
    table->drifts = with_room(builder, table->drifts, &table->drift_capacity,
                              table->drift_count + chain->count - chain->linear, sizeof(Drift));
    if (builder->out_of_memory)
        return;
    leg->first = table->count;
    leg->count = (int16_t)chain->count;
    leg->linear = (int16_t)chain->linear;
    for (int k = 0; k < chain->count; k++) {
        Skip *skip = &table->skips[table->count++];
        *skip = chain->skips[k];
        if (k >= chain->linear) {
            skip->drift = table->drift_count++;
            table->drifts[skip->drift] = chain->drifts[k];
        }
    }
}

static bool has_stopped(const Builder *builder)
{
    return builder->out_of_memory || control_cancelled(builder->control);
}

static void join(Builder *builder, int depth, Chain *chain, SkipSeries *series);

/* A node whose first leg begins no longer one. */
static void join_chain(Builder *builder, int depth, SkipSeries *series)
{
    Leg *leg = &builder->table->legs[builder->route->first_leg + builder->next];
    Chain *chain = &builder->chains[depth];
    chain->count = chain->linear = 0;
    join(builder, depth, chain, series);
    store_chain(builder, leg, chain);
}

/* The node at this depth that begins with the next leaf. Its skip, and its first child's, go to the
 * chain. */
static void join(Builder *builder, int depth, Chain *chain, SkipSeries *series)
{
    const Leaf first = builder->leaves[builder->next];
    if (depth == first.depth) {
        *series = take_leaf(builder);
    } else {
        join(builder, depth + 1, chain, series);
        if (has_stopped(builder))
            return;
        SkipSeries then = series_of_step(&builder->map, leaf_end(builder, builder->next - 1));
        *series = series_compose(series, &then);
        join_chain(builder, depth + 1, &then);
        *series = series_compose(series, &then);
    }
    /* Samples that loop wait at `again`, and none may pass them by. */
    const int32_t end = leaf_end(builder, builder->next - 1), again = builder->route->again;
    if (again <= first.start || again > end)
        add_skip(builder, chain, series, end - first.start);
}

static void join_route(Builder *builder, Route *route)
{
    SkipTable *table = builder->table;
    route->first_leg = table->leg_count;
    route->last_leg = route->first_leg + builder->leaf_count;
    route->again_leg = -1;
    for (int32_t leaf = builder->leaf_count - 1; route->again >= 0 && leaf >= 0; leaf--)
        if (builder->leaves[leaf].start == route->again)
            route->again_leg = route->first_leg + leaf;
    table->legs =
        with_room(builder, table->legs, &table->leg_capacity, route->last_leg + 1, sizeof(Leg));
    builder->chains = malloc((LEGS_DEEPEST + 1) * sizeof(Chain));
    builder->expanded = malloc(LEAVES_AT_ONCE * sizeof(SkipSeries));
    builder->out_of_memory |= !builder->chains || !builder->expanded;
    if (!builder->out_of_memory) {
        SkipSeries whole;
        join_chain(builder, 0, &whole);
        table->legs[route->last_leg] = (Leg){.start = route->last};
        table->leg_count = route->last_leg + 1;
    }
    free(builder->chains);
    free(builder->expanded);
}

bool skips_build(SkipTable *table, const OrbitPoints *orbit, Route *route, const SkipBounds *bounds,
                 Pool *pool, Control *control, Error *error)
{
    /* bailout - |Z| is more than gap / (2 bailout), and delta is to stay within half of that. */
    const SeriesMap map = {orbit, bounds->degree,
                           4 * bounds->bailout * cube_root(bounds->tolerance)};
    Builder builder = {table, route, bounds, map, .pool = pool, .control = control};
    Leaf *leaves = legs_cut(orbit, route, bounds, &builder.leaf_count);
    builder.leaves = leaves;
    builder.out_of_memory = !leaves;
    if (leaves)
        join_route(&builder, route);
    free(leaves);
    if (builder.out_of_memory)
        return fail_run(error, "out of memory for the skips of %d reference points",
                        (int)(route->last - route->first));
    return control_cancelled(control) ? fail_cancelled(error) : true;
}

void skips_free(SkipTable *table)
{
    free(table->legs);
    free(table->skips);
    free(table->drifts);
    *table = (SkipTable){0};
}

SkipChain skips_chain_at(const SkipTable *table, int32_t at)
{
    int32_t low = 0, high = table->leg_count - 1;
    while (low < high) {
        const int32_t middle = low + (high - low) / 2;
        if (table->legs[middle].start < at)
            low = middle + 1;
        else
            high = middle;
    }
    const Leg *leg = &table->legs[low];
    return leg->start == at ? (SkipChain){leg->first, leg->linear} : (SkipChain){0, 0};
}
