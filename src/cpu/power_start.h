/* The first steps of z^d + c, in the order of the picture. Orbits that go on join the queue. */
#pragma once

#include "base/integer.h"
#include "cpu/compress.h"
#include "cpu/power_tile.h"

/* Most samples far from the set have escaped by then, and need no test for the trap. */
enum { STEPS_BEFORE_TRAP = 5 };

static inline bool has_cardioid(const Plan *plan)
{
    return plan->degree == 2 && !plan->julia && plan->start.re == 0 && plan->start.im == 0 &&
           plan->bailout >= 2;
}

/* Whether a box about both may meet the region. */
static bool near_cardioid_or_bulb(const Plan *plan, const Region *region)
{
    int beyond[4] = {0};
    for (int k = 0; k < 4; k++) {
        const Complex c =
            plan_point(plan, region, k % 2 * (region->width - 1), k / 2 * (region->height - 1));
        beyond[0] += c.re < -1.25;
        beyond[1] += c.re > 0.375;
        beyond[2] += c.im < -0.65;
        beyond[3] += c.im > 0.65;
    }
    return beyond[0] < 4 && beyond[1] < 4 && beyond[2] < 4 && beyond[3] < 4;
}

/*
 * Whether z^2 + c has an attracting point or 2-cycle whose multiplier is below r. Rounding moves c
 * a little at each step; the margin 1 - r keeps c at least (1 - r)^2 / 4 from the boundary, which
 * is 200 roundings in float.
 *
 * The point's multiplier is 1 - sqrt(w) with w = 1 - 4c. With e = 1 - r^2, its modulus is below r
 * where 2 r^2 |w| > |w|^2 + e^2 - 2 Re w. The cycle's multiplier is 4 (c + 1).
 */
SIMD_INLINE Mask in_cardioid_or_bulb(Pair c)
{
    const double r = REAL_BITS == 32 ? 0.99 : 0.9999, e = 1 - r * r;
    const Pair w = {1 - 4 * c.re, 4 * c.im};
    const Wide norm = pair_norm(w), bound = norm + ((Real)(e * e) - (w.re + w.re));
    const Wide shifted = w.re - 5;
    return ((Real)(4 * r * r * r * r) * norm > bound * wide_abs(bound)) |
           (shifted * shifted + w.im * w.im < (Real)(r * r));
}

/* Up to a chunk of a tile's columns, and what all of their rows share. */
typedef struct Band {
    Sampler sampler;
    int first, width;
    unsigned filled; /* the width in whole groups of vectors */
    int32_t steps;
    bool cardioid;
    Pairs across;        /* the columns' part of sampler_offset */
    Real surplus[CHUNK]; /* all bits are set beyond the width */
} Band;

static void band_move(Band *band, int first, int width)
{
    const Sampler *sampler = &band->sampler;
    band->first = first;
    band->width = width;
    band->filled = (unsigned)divide_up(width, WATCHED_LANES) * WATCHED_LANES;
    for (unsigned at = 0; at < band->filled; at += LANES) {
        const Ints lanes = (int)at + lane_numbers();
        const Wide u = to_wide(sampler->x + (first + lanes) * sampler->step) + sampler->u;
        pairs_store(&band->across, at, pair_scale(sampler->right, u));
        wide_store(band->surplus + at, (Wide)to_mask(lanes >= width));
    }
}

static __attribute__((noinline)) void sample_spots(const Band *band, int j, Pairs *points)
{
    for (unsigned at = 0; at < band->filled; at += LANES) {
        const Ints columns = band->first + (int)at + lane_numbers();
        pairs_store(points, at, sampler_point(&band->sampler, columns, ints_set(j)));
    }
}

/* The points of row j, and in the endings' norms which of them are not to be followed. */
SIMD_INLINE void sample_row(const Band *band, int j, Pairs *points, Endings *ended)
{
    const Sampler *sampler = &band->sampler;
    const Pair center = sampler->center, rest = sampler->rest;
    const Pair down =
        pair_scale(sampler->down, wide_set((Real)(sampler->y + j * sampler->step) + sampler->v));
    for (unsigned at = 0; at < band->filled; at += LANES) {
        const Pair offset = pair_add(pairs_load(&band->across, at), down);
        pairs_store(points, at, pair_add(center, pair_add(rest, offset)));
        wide_store(ended->norm + at, wide_load(band->surplus + at));
    }
    if (sampler->spots)
        sample_spots(band, j, points);
    for (unsigned at = 0; band->cardioid && at < band->filled; at += LANES)
        wide_store(ended->norm + at, (Wide)((Mask)wide_load(band->surplus + at) |
                                            in_cardioid_or_bulb(pairs_load(points, at))));
}

SIMD_INLINE void column_compress(Column *column, unsigned at, Pair value, unsigned lanes)
{
    compress_store(column->re + at, (Mask)value.re, lanes);
    compress_store(column->im + at, (Mask)value.im, lanes);
}

/* Appends the chosen lanes of a vector whose first sample is at `place`. */
SIMD_INLINE void enqueue(Tile *tile, Shape shape, const Orbit *orbit, unsigned lanes,
                         uint32_t place)
{
    Orbits *orbits = &tile->orbits;
    const unsigned at = QUEUE + tile->queued;
    tile->queued += (unsigned)__builtin_popcount(lanes);
    column_compress(&orbits->z, at, orbit->z, lanes);
    if (shape.distance)
        column_compress(&orbits->slope, at, orbit->slope, lanes);
    if (!shape.julia)
        column_compress(&orbits->c, at, orbit->c, lanes);
    compress_store(orbits->place + at, to_mask(lane_numbers()) + (RealInt)place, lanes);
}

/* Takes the first steps of a group of vectors. Returns whether any lane goes on. */
SIMD_INLINE bool watch_first(const Power *power, Shape shape, Orbit *orbits, Ending *endings,
                             int32_t steps)
{
    const bool trapping = shape.julia && power->trap_norm > 0 && steps > STEPS_BEFORE_TRAP;
    const int32_t untrapped = trapping ? STEPS_BEFORE_TRAP : steps;
    return watch_orbits(power, shape, orbits, endings, untrapped, false) &&
           (!trapping || watch_orbits(power, shape, orbits, endings, steps - untrapped, true));
}

/* Starts row j of a band, and gives `counts` their first values. */
SIMD_INLINE void start(Shape shape, Tile *tile, const Band *band, int j, int32_t *counts,
                       Endings *ended)
{
    const Plan *plan = tile->plan;
    const Power power = tile->power;
    const Pair fixed = pair_set(shape.julia ? plan->c : plan->start);
    const Pair slope = pair_set((Complex){shape.julia ? plan->grid.pixel : 0, 0});
    const Ints inside = ints_set(power_trap(plan)->count);
    const uint32_t place = field_place(&tile->field, band->first, j);
    Pairs points;
    Mask taken = {0};

    sample_row(band, j, &points, ended);
    for (unsigned first = 0; first < band->filled; first += WATCHED_LANES) {
        Orbit orbits[WATCHED_VECTORS];
        Ending endings[WATCHED_VECTORS];
        UNROLL
        for (int k = 0; k < WATCHED_VECTORS; k++) {
            const unsigned at = first + k * LANES;
            const Pair point = pairs_load(&points, at);
            orbits[k] = shape.julia ? (Orbit){point, fixed, slope} : (Orbit){fixed, point, slope};
            endings[k] = (Ending){.norm = wide_load(ended->norm + at)};
        }
        const bool goes_on = watch_first(&power, shape, orbits, endings, band->steps);
        UNROLL
        for (int k = 0; k < WATCHED_VECTORS; k++) {
            const Ending *end = &endings[k];
            const unsigned at = first + k * LANES;
            /* A live lane is all ones, which is COUNT_UNDECIDED. */
            const Mask live = is_live(&power, end);
            ints_store(counts + at,
                       ints_select(to_ints(is_inside(end)), inside, to_ints(end->steps | live)));
            endings_store(ended, shape, at, end);
            taken += end->steps;
            if (goes_on)
                enqueue(tile, shape, &orbits[k], mask_bits(live), place + at);
        }
    }
    tile->iterations += ints_sum(to_ints(taken));
}

/* Rows go straight to the field, unless their last vectors would reach beyond them. */
static __attribute__((noinline)) void start_row(Tile *tile, const Band *band, int j)
{
    const Field row = field_part(&tile->field, band->first, j, band->width, 1);
    const bool direct = band->filled == (unsigned)band->width;
    SampleRun run;
    Field to = direct ? row : run_row(&run);
    Endings ended;
    SPECIALIZED(start, tile->plan, tile, band, j, to.count, &ended);
    endings_finish(&ended, tile->plan, &to, band->filled);
    to.width = band->width;
    if (!direct)
        field_copy(&row, &to);
}

static void start_tile(Tile *tile, const Region *region, int32_t steps)
{
    const Plan *plan = tile->plan;
    Band band;
    band.sampler = sampler_new(plan, region);
    band.steps = steps;
    band.cardioid = has_cardioid(plan) && (region->spots || near_cardioid_or_bulb(plan, region));
    for (int i = 0; i < region->width; i += CHUNK) {
        band_move(&band, i, least(region->width - i, CHUNK));
        for (int j = 0; j < region->height; j++)
            start_row(tile, &band, j);
    }
    pad_orbits(tile, shape_of(plan), QUEUE + tile->queued, BLIND_LANES);
}
