/*
 * The steps of a leg in plain doubles. Every lane is at the same point Z, so the tests need no z:
 * |z|^2 - |Z|^2 is the dot product of 2 Z + delta and delta, whose two products a step of degree 2
 * needs anyway.
 */
#pragma once

#include "base/integer.h"
#include "cpu/deep_exits.h"

enum { WALK_VECTORS = 4 }; /* in flight, to hide the latency of a step */

/* A sample takes the step from a point if its |z|^2 - |Z|^2 lies from `low` to below `high`. */
typedef struct Stair {
    Complex twice; /* 2 Z */
    double low, high;
} Stair;

typedef struct Walk {
    Stair stairs[LEG_LONGEST];
    double
        caught[LEG_LONGEST]; /* in the trap, the growth less delta . twice_center is below this */
    Pair twice_center;
    int32_t start, length;
    Wide unit;   /* of dc: 0 where that is too small to matter */
    Wide dpixel; /* dc / dpixel */
    Gather gather;
    Complex c;
} Walk;

/* The lanes of idle samples stay on the orbit itself. */
typedef struct Bundle {
    Pair delta[WALK_VECTORS], dc[WALK_VECTORS], carried[WALK_VECTORS];
    Wide gathered[WALK_VECTORS];
} Bundle;

/* Makes idle those lanes of vector k that have no bit in `live`. */
SIMD_INLINE void bundle_keep(Bundle *bundle, int k, unsigned live)
{
    static const int64_t bits[] = {1, 2, 4, 8, 16, 32, 64, 128};
    Mask lane_bits;
    memcpy(&lane_bits, bits, sizeof lane_bits);
    const Mask kept = (lane_bits & (int64_t)(live >> k * LANES)) == lane_bits;
    bundle->delta[k] =
        (Pair){(Wide)((Mask)bundle->delta[k].re & kept), (Wide)((Mask)bundle->delta[k].im & kept)};
    bundle->dc[k] =
        (Pair){(Wide)((Mask)bundle->dc[k].re & kept), (Wide)((Mask)bundle->dc[k].im & kept)};
}

SIMD_INLINE void walk_prepare(Shape shape, Walk *walk, const Sweep *sweep, const Leg *leg)
{
    const DeepPowerTables *tables = sweep->course.tables;
    const Complex *points = tables->orbit.z + leg->start;
    const double fall = tables->rebase_ratio - 1, near_escape = tables->near_escape;
    const int32_t length = leg[1].start - leg->start, exponent = tables->grid.exponent;
    for (int32_t j = 0; j < length; j++) {
        const double norm = complex_norm(points[j]);
        walk->stairs[j] =
            (Stair){complex_add(points[j], points[j]), fall * norm, near_escape - norm};
        /* On the bailout circle, every step would otherwise stop for a closer look. */
        if (__builtin_expect(norm > near_escape, 0))
            walk->stairs[j].high = scaled_to_complex(orbit_gap(&tables->orbit, leg->start + j)).re;
    }
    const Trap trap = tables->trap;
    for (int32_t j = 0; shape.trapped && j < length; j++)
        walk->caught[j] = trap.norm - complex_norm(complex_sub(points[j], trap.center));
    walk->twice_center = pair_set(complex_add(trap.center, trap.center));
    walk->start = leg->start;
    walk->length = length;
    walk->unit = wide_set(exponent < -900 || sweep->course.julia ? 0 : power_of_two(exponent));
    walk->dpixel = walk->unit * tables->grid.pixel;
    if (shape.gathers) {
        walk->gather = *sweep->course.gather;
        walk->c = tables->c;
    }
}

/* |z - center|^2 - |Z - center|^2 */
SIMD_INLINE Wide trap_growth(const Walk *walk, Pair delta, Wide growth)
{
    return growth - (delta.re * walk->twice_center.re + delta.im * walk->twice_center.im);
}

/* The rest of a step, where sum = 2 Z + delta. */
SIMD_INLINE void walk_step(Shape shape, int degree, const Walk *walk, Pair twice, Pair sum, Pair dc,
                           Pair *delta, Pair *carried)
{
    const Pair base = pair_scale(twice, wide_set(0.5)), z = pair_add(base, *delta);
    if (shape.carry == CARRY_DISC) {
        carried->re *= disc_gain(pair_norm(z), carried->re, degree);
    } else if (shape.carry == CARRY_SLOPE) {
        *carried = pair_mul(shape.square ? pair_add(sum, *delta)
                                         : pair_scale(pair_power(z, degree - 1), wide_set(degree)),
                            *carried);
        carried->re += walk->dpixel;
    }
    *delta = pair_add(shape.square ? pair_mul(sum, *delta)
                                   : pair_difference(base, *delta, wide_set(1), z, degree),
                      dc);
}

SIMD_INLINE Wide walk_gather(Shape shape, const Walk *walk, Wide sum, const Stair *stair,
                             Pair delta, Pair dc)
{
    const Pair z = pair_add(pair_set(complex_scale(stair->twice, 0.5)), delta);
    return gather_step(shape.loop, &walk->gather, sum, z, z, pair_add(pair_set(walk->c), dc));
}

SIMD_INLINE void bundle_save(Shape shape, int vectors, Bundle *bundle, const Pair *delta,
                             const Pair *carried, const Wide *gathered)
{
    UNROLL
    for (int k = 0; k < vectors; k++) {
        bundle->delta[k] = delta[k];
        if (shape.carry != CARRY_NOTHING)
            bundle->carried[k] = carried[k];
        if (shape.gathers)
            bundle->gathered[k] = gathered[k];
    }
}

/*
 * Steps from stair j until some lane fails the test, and returns that stair or the length. Lanes
 * are not tested at the stair `cleared`.
 */
SIMD_INLINE int32_t walk_stairs(Shape shape, int vectors, int degree, const Walk *walk,
                                Bundle *bundle, int32_t j, int32_t cleared)
{
    Pair delta[WALK_VECTORS], carried[WALK_VECTORS];
    Wide gathered[WALK_VECTORS];
    UNROLL
    for (int k = 0; k < vectors; k++) {
        delta[k] = bundle->delta[k];
        carried[k] = bundle->carried[k];
        gathered[k] = bundle->gathered[k];
    }
    for (const int32_t length = walk->length; j < length; j++) {
        const Stair *stair = &walk->stairs[j];
        const Pair twice = pair_set(stair->twice);
        Wide lowest = {0}, highest = {0};
        Mask fails = {0};
        bundle_save(shape, vectors, bundle, delta, carried, gathered);
        UNROLL
        for (int k = 0; k < vectors; k++) {
            const Pair sum = pair_add(twice, delta[k]);
            const Wide growth = sum.re * delta[k].re + sum.im * delta[k].im;
            lowest = k ? wide_min(lowest, growth) : growth;
            highest = k ? wide_max(highest, growth) : growth;
            if (shape.trapped)
                fails |= trap_growth(walk, delta[k], growth) < walk->caught[j];
            if (shape.gathers)
                gathered[k] = walk_gather(shape, walk, gathered[k], stair, delta[k], bundle->dc[k]);
            walk_step(shape, degree, walk, twice, sum, bundle->dc[k], &delta[k], &carried[k]);
        }
        fails |= (lowest < stair->low) | (highest >= stair->high);
        if (__builtin_expect(mask_any(fails), 0) && j != cleared)
            return j;
    }
    bundle_save(shape, vectors, bundle, delta, carried, gathered);
    return j;
}

/* Lets those of the `live` lanes leave that escape, are caught or rebase at stair j. Returns the
 * others. */
static __attribute__((noinline)) unsigned walk_leave(Sweep *sweep, const Walk *walk, Bundle *bundle,
                                                     int slot, int32_t j, unsigned live)
{
    const Stair *stair = &walk->stairs[j];
    const int32_t at = walk->start + j;
    const Complex base = sweep->course.tables->orbit.z[at];
    const Trap *trap = &sweep->course.tables->trap;
    unsigned close = 0, ending = 0;
    UNROLL
    for (int k = 0; k < WALK_VECTORS; k++) {
        const Pair delta = bundle->delta[k], sum = pair_add(pair_set(stair->twice), delta);
        const Wide growth = sum.re * delta.re + sum.im * delta.im;
        close |= mask_bits(growth < stair->low) << k * LANES;
        ending |= mask_bits(growth >= stair->high) << k * LANES;
        if (trap->norm > 0)
            ending |= mask_bits(trap_growth(walk, delta, growth) < walk->caught[j]) << k * LANES;
    }
    for (unsigned lanes = (close | ending) & live; lanes; lanes &= lanes - 1) {
        const int own = __builtin_ctz(lanes), k = own / LANES, lane = own % LANES;
        const Entry part = {bundle->delta[k].re[lane], bundle->delta[k].im[lane], 0};
        const Entry z = {base.re + part.re, base.im + part.im, 0};
        const Entry carried = {bundle->carried[k].re[lane], bundle->carried[k].im[lane], 0};
        const double norm = z.re * z.re + z.im * z.im;
        if (has_escaped(sweep, at, part, norm))
            sweep_escape(sweep, slot + own, at, z, norm, carried);
        else if (trap_holds(trap, (Complex){z.re, z.im}))
            sweep_catch(sweep, slot + own, at);
        else if (close >> own & 1)
            sweep_transfer(sweep, &sweep->rebased, slot + own, at, z, carried);
        else
            continue;
        if (sweep->course.gather)
            sweep->course.outcomes->gathered[sweep->crowd.id[slot + own]] =
                bundle->gathered[k][lane];
        live &= ~(1U << own);
        sweep->moves -= (uint64_t)(walk->length - j);
    }
    UNROLL
    for (int k = 0; k < WALK_VECTORS; k++)
        bundle_keep(bundle, k, live);
    return live;
}

SIMD_INLINE void bundle_load(Shape shape, int vectors, const Crowd *crowd, const Walk *walk,
                             Bundle *bundle, int slot)
{
    UNROLL
    for (int k = 0; k < vectors; k++) {
        const int at = slot + k * LANES;
        const ScaledPair delta = column_load(&crowd->delta, at);
        const Wide unit = wide_power_of_two(delta.exponent);
        bundle->delta[k] = pair_scale(delta.mantissa, unit);
        bundle->dc[k] = pair_scale(crowd_dc(crowd, at), walk->unit);
        if (shape.carry != CARRY_NOTHING)
            bundle->carried[k] = scaled_pair_value(column_load(&crowd->carried, at));
        /* A radius may be overstated, but must not underflow. */
        if (shape.carry == CARRY_DISC)
            bundle->carried[k].re = wide_max(0x1p-60 * unit, bundle->carried[k].re);
        if (crowd->count - slot < vectors * LANES)
            bundle_keep(bundle, k, first_lanes(crowd->count - slot));
    }
}

SIMD_INLINE void walk_vectors(Shape shape, int vectors, Sweep *sweep, const Walk *walk,
                              Bundle *bundle, int slot)
{
    Crowd *crowd = &sweep->crowd;
    const int degree = shape.square ? 2 : sweep->course.degree;
    const unsigned all = first_lanes(least(crowd->count - slot, vectors * LANES));
    unsigned live = all;
    bundle_load(shape, vectors, crowd, walk, bundle, slot);
    UNROLL
    for (int k = 0; k < vectors; k++)
        if (shape.gathers)
            bundle->gathered[k] = sums_load(sweep, slot + k * LANES, crowd->count);
    for (int32_t j = 0, cleared = -1; live; cleared = j) {
        j = walk_stairs(shape, vectors, degree, walk, bundle, j, cleared);
        if (j == walk->length)
            break;
        live = walk_leave(sweep, walk, bundle, slot, j, live);
    }
    for (unsigned lanes = shape.gathers ? live : 0; lanes; lanes &= lanes - 1) {
        const int own = __builtin_ctz(lanes);
        sweep->course.outcomes->gathered[crowd->id[slot + own]] =
            bundle->gathered[own / LANES][own % LANES];
    }
    holes_add(&sweep->holes, slot, all & ~live);
    UNROLL
    for (int k = 0; k < vectors; k++) {
        const int at = slot + k * LANES;
        column_store(&crowd->delta, at, at + LANES, (ScaledPair){bundle->delta[k], wide_set(0)});
        if (shape.carry != CARRY_NOTHING)
            column_store(&crowd->carried, at, at + LANES,
                         (ScaledPair){bundle->carried[k], wide_set(0)});
    }
}

SIMD_INLINE void walk_as(Shape shape, Sweep *sweep, const Leg *leg, int first)
{
    Walk walk;
    Bundle bundle;
    walk_prepare(shape, &walk, sweep, leg);
    UNROLL
    for (int k = 0; k < WALK_VECTORS; k++) {
        bundle.delta[k] = bundle.dc[k] = bundle.carried[k] = (Pair){wide_set(0), wide_set(0)};
        bundle.gathered[k] = wide_set(0);
    }
    const int end = sweep->crowd.count;
    sweep->moves += (uint64_t)(end - first) * (uint64_t)walk.length;
    int slot = first;
    /* Longer steps hide their own latency, and need the registers. */
    if (shape.square && shape.carry == CARRY_NOTHING)
        for (; end - slot > 2 * LANES; slot += WALK_VECTORS * LANES)
            walk_vectors(shape, WALK_VECTORS, sweep, &walk, &bundle, slot);
    for (; slot < end; slot += 2 * LANES)
        walk_vectors(shape, 2, sweep, &walk, &bundle, slot);
    sweep_close(sweep, end);
}

static __attribute__((noinline)) void walk_gathering(Sweep *sweep, const Leg *leg, int first)
{
    Shape shape = shape_of(&sweep->course);
    shape.gathers = true;
    shape.loop = gather_loop(sweep->course.gather);
    const bool usual = shape.square && shape.carry == CARRY_NOTHING && !shape.trapped;
    if (usual && shape.loop == LOOP_FOUR_STRIPES)
        walk_as((Shape){true, CARRY_NOTHING, false, true, LOOP_FOUR_STRIPES}, sweep, leg, first);
    else if (usual && shape.loop == LOOP_CROSS)
        walk_as((Shape){true, CARRY_NOTHING, false, true, LOOP_CROSS}, sweep, leg, first);
    else
        walk_as(shape, sweep, leg, first);
}

/* Takes the samples from `first` on, the last in the crowd, through a leg. */
static __attribute__((noinline)) void move_walk(Sweep *sweep, const Leg *leg, int first)
{
    const Shape shape = shape_of(&sweep->course);
    if (sweep->course.gather)
        walk_gathering(sweep, leg, first);
    else if (shape.square && shape.carry == CARRY_NOTHING && shape.trapped)
        walk_as((Shape){true, CARRY_NOTHING, .trapped = true}, sweep, leg, first);
    else if (shape.square && shape.carry == CARRY_NOTHING)
        walk_as((Shape){true, CARRY_NOTHING, .trapped = false}, sweep, leg, first);
    else if (shape.square && shape.carry == CARRY_SLOPE)
        walk_as((Shape){true, CARRY_SLOPE, .trapped = shape.trapped}, sweep, leg, first);
    else if (shape.square)
        walk_as((Shape){true, CARRY_DISC, .trapped = shape.trapped}, sweep, leg, first);
    else if (shape.carry == CARRY_NOTHING)
        walk_as((Shape){false, CARRY_NOTHING, .trapped = shape.trapped}, sweep, leg, first);
    else
        walk_as((Shape){false, shape.carry, .trapped = shape.trapped}, sweep, leg, first);
}
