#include "deep/legs.h"

#include <stdlib.h>

#include "base/integer.h"
#include "base/log2.h"
#include "deep/spread.h"

enum {
    UNEVEN_DEPTH = LEGS_DEEPEST - 32, /* below this depth ranges are halved */
    BLOCK = 32,                       /* points that a long search knows only the lowest of */
    LEAF_SHORT = 2 * SKIP_SHORTEST,   /* no range this short is split */
    LEAF_GROWTH = 1024,
    CROWDED_BITS = 24, /* by which the view's image may be smaller than a dip, and crowd it */
    CROWDED_POINTS = 1 << 23, /* beyond these, short legs would take too much memory */
};

/* How many bits deeper a dip at the edge of a range must be than one in its middle, to win. */
#define EDGE_PENALTY 2.0F

typedef struct Dip {
    int32_t at;
    float height; /* log2 |Z| */
} Dip;

typedef struct Cutter {
    const OrbitPoints *orbit;
    const Route *route;
    Dip *lowest;   /* of each whole block from the route's first point */
    bool *crowded; /* likewise: whether the view's image at that dip is anywhere near its size */
    Leaf *leaves;
    int32_t count, capacity;
} Cutter;

static Dip dip_at(const OrbitPoints *orbit, int32_t at)
{
    const double norm = complex_norm(orbit->z[at]);
    if (norm > 0x1p-1000)
        return (Dip){at, log2_double(norm) / 2};
    const Scaled z = orbit_z(orbit, at);
    return (Dip){at, (float)z.exponent + log2_double(complex_norm(scaled_mantissa(z))) / 2};
}

static Dip lowest_of_block(const OrbitPoints *orbit, int32_t from)
{
    int32_t best = from;
    double lowest = INFINITY;
    for (int32_t at = from; at < from + BLOCK; at++) {
        const double norm = complex_norm(orbit->z[at]);
        best = norm < lowest ? at : best;
        lowest = norm < lowest ? norm : lowest;
    }
    return dip_at(orbit, best);
}

static int32_t deepest_dip(const Cutter *cutter, int32_t from, int32_t to)
{
    const int32_t middle = from + (to - from) / 2, first = cutter->route->first;
    const float slope = 2 * EDGE_PENALTY / (float)(to - from);
    Dip best = {middle, INFINITY};
    for (int32_t at = from; at < to;) {
        const bool whole = to - from > 4 * BLOCK && (at - first) % BLOCK == 0 && to - at >= BLOCK;
        Dip dip = whole ? cutter->lowest[(at - first) / BLOCK] : dip_at(cutter->orbit, at);
        dip.height += slope * (float)abs(dip.at - middle);
        best = dip.height < best.height ? dip : best;
        at += whole ? BLOCK : 1;
    }
    return best.at;
}

static void find_crowded(Cutter *cutter, const SkipBounds *bounds, int32_t blocks)
{
    Spread spread = spread_new(SCALED_ZERO, bounds->dc);
    int32_t at = cutter->route->first;
    for (int32_t k = 0; k < least(blocks, CROWDED_POINTS / BLOCK); k++) {
        for (; at < cutter->lowest[k].at; at++)
            spread_step(&spread, cutter->orbit, at, bounds->degree);
        cutter->crowded[k] =
            (float)(spread_exponent(&spread) + CROWDED_BITS) > cutter->lowest[k].height;
    }
}

static bool has_crowded_dip(const Cutter *cutter, int32_t from, int32_t to)
{
    const int32_t first = cutter->route->first;
    for (int32_t k = (from - first) / BLOCK; k <= (to - first) / BLOCK; k++)
        if (cutter->crowded[k] && from <= cutter->lowest[k].at && cutter->lowest[k].at < to)
            return true;
    return false;
}

static bool add_leaf(Cutter *cutter, Leaf leaf)
{
    if (cutter->count == cutter->capacity) {
        cutter->capacity += cutter->capacity / 2 + 64;
        Leaf *leaves = realloc(cutter->leaves, (size_t)cutter->capacity * sizeof *leaves);
        if (!leaves)
            return false;
        cutter->leaves = leaves;
    }
    cutter->leaves[cutter->count++] = leaf;
    return true;
}

/*
 * Samples that stray from the orbit soon rebase onto its beginning, and far along it they mostly
 * take long skips. So legs grow with their place, which keeps the table of a long orbit small.
 * But where the view itself lingers among dips, as it does near a cusp, legs still end at each.
 */
static bool cut(Cutter *cutter, int32_t from, int32_t to, int depth)
{
    const Route *route = cutter->route;
    const int32_t longest = least((from - route->first) / LEAF_GROWTH, LEG_LONGEST - 1);
    int32_t dip;
    if (from == 0 && to > 0)
        dip = 0;
    else if (from < route->again && route->again <= to)
        dip = route->again - 1;
    else if (to - from <= LEAF_SHORT ||
             (to - from <= longest && !has_crowded_dip(cutter, from, to)))
        return add_leaf(cutter, (Leaf){from, depth});
    else
        dip = depth < UNEVEN_DEPTH ? deepest_dip(cutter, from, to) : from + (to - from) / 2;
    return cut(cutter, from, dip, depth + 1) && cut(cutter, dip + 1, to, depth + 1);
}

Leaf *legs_cut(const OrbitPoints *orbit, const Route *route, const SkipBounds *bounds,
               int32_t *count)
{
    const int32_t blocks = (route->last - route->first) / BLOCK;
    Cutter cutter = {orbit, route, .lowest = calloc((size_t)blocks + 1, sizeof(Dip)),
                     .crowded = calloc((size_t)blocks + 1, sizeof(bool))};
    bool ok = cutter.lowest && cutter.crowded;
    for (int32_t k = 0; ok && k < blocks; k++)
        cutter.lowest[k] = lowest_of_block(orbit, route->first + k * BLOCK);
    if (ok && blocks * BLOCK > LEAF_SHORT * LEAF_GROWTH && !scaled_is_zero(bounds->dc))
        find_crowded(&cutter, bounds, blocks);
    ok = ok && cut(&cutter, route->first, route->last, 0);
    free(cutter.lowest);
    free(cutter.crowded);
    *count = cutter.count;
    if (ok)
        return cutter.leaves;
    free(cutter.leaves);
    return NULL;
}
