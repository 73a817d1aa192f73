/* Newton's step on vectors, rounded as reference/newton.inc rounds it. */
#pragma once

#include "cpu/pair.h"
#include "plan/newton.h"

enum {
    NEWTON_VECTORS = 4,
    FRACTION_BITS = REAL_BITS == 32 ? 23 : 52,
    EXPONENT_BIAS = REAL_BITS == 32 ? 127 : 1023,
};

#if REAL_BITS == 32
typedef uint32_t RealBits __attribute__((vector_size(SIMD_BYTES)));
#else
typedef uint64_t RealBits __attribute__((vector_size(SIMD_BYTES)));
#endif

/* A complex constant in the type Real. */
typedef struct Constant {
    Real re, im;
} Constant;

/* What every step needs of NewtonTables, in the type Real. */
typedef struct Newton {
    const Plan *plan;
    const NewtonTables *tables;
    Constant top[POLYNOMIAL_MAX_DEGREE], bottom[POLYNOMIAL_MAX_DEGREE];
    Constant roots[POLYNOMIAL_MAX_DEGREE], watched[POLYNOMIAL_MAX_DEGREE], shrink;
    Mask kept_re, kept_im; /* the bits that are left of z when it is folded */
    Real arrival, far, tiny;
    RealBits leapt; /* steps that were counted but not executed */
} Newton;

/* An orbit in each lane. One that is lost has NaN for z.re. */
typedef struct Orbits {
    Pair z; /* from the anchor */
    Mask anchor, n;
} Orbits;

/* The root nearest to each orbit, and of equals the first. */
typedef struct Nearest {
    Mask root;
    Pair offset;
    Wide distance; /* squared */
} Nearest;

static inline Constant constant_of(Complex a)
{
    return (Constant){(Real)a.re, (Real)a.im};
}

SIMD_INLINE Pair pair_spread(Constant a)
{
    return (Pair){wide_set(a.re), wide_set(a.im)};
}

SIMD_INLINE Mask mask_set(RealInt x)
{
    return x + (Mask){0};
}

SIMD_INLINE Mask mask_select(Mask mask, Mask yes, Mask no)
{
    return (Mask)wide_select(mask, (Wide)yes, (Wide)no);
}

static inline void newton_init(Newton *newton, const Plan *plan)
{
    const NewtonTables *tables = newton->tables = newton_tables(plan);
    newton->plan = plan;
    for (int k = 0; k < plan->anchor_count; k++) {
        newton->top[k] = constant_of(tables->top.terms[k]);
        newton->bottom[k] = constant_of(tables->bottom.terms[k]);
        newton->roots[k] =
            constant_of(complex_scale(newton_offsets(plan, plan->anchor_count)[k], -1));
        newton->watched[k] = constant_of(tables->watch.roots[k]);
    }
    newton->shrink = constant_of(tables->shrink);
    newton->kept_re = ~(Mask)wide_set(tables->watch.fold_re ? -(Real)0 : 0);
    newton->kept_im = ~(Mask)wide_set(tables->watch.fold_im ? -(Real)0 : 0);
    newton->arrival = (Real)tables->arrival;
    newton->far = (Real)tables->far;
    newton->tiny = (Real)tables->tiny;
    newton->leapt = (RealBits){0};
}

/* The rows of newton_offsets for a vector's anchors. Neighbors mostly have the same. */
typedef struct Rows {
    bool same;
    const Complex *of[LANES];
} Rows;

SIMD_INLINE Rows rows_of(const Newton *newton, Mask anchor)
{
    Rows rows = {.same = !mask_any(anchor != anchor[0])};
    for (int lane = 0; lane < (rows.same ? 1 : LANES); lane++)
        rows.of[lane] = newton_offsets(newton->plan, (int)anchor[lane]);
    return rows;
}

SIMD_INLINE Pair from_point(const Rows *rows, Pair z, int point)
{
    Pair offset = pair_set(rows->of[0][point]);
    if (!rows->same) {
        UNROLL
        for (int lane = 1; lane < LANES; lane++) {
            offset.re[lane] = (Real)rows->of[lane][point].re;
            offset.im[lane] = (Real)rows->of[lane][point].im;
        }
    }
    return pair_add(z, offset);
}

SIMD_INLINE Nearest nearest_root(const Newton *newton, const Orbits *orbits)
{
    const Rows rows = rows_of(newton, orbits->anchor);
    Nearest nearest = {.offset = from_point(&rows, orbits->z, 0)};
    nearest.distance = pair_norm(nearest.offset);
    for (int k = 1; k < newton->plan->anchor_count; k++) {
        const Pair offset = from_point(&rows, orbits->z, k);
        const Wide distance = pair_norm(offset);
        const Mask nearer = distance < nearest.distance;
        nearest = (Nearest){mask_select(nearer, mask_set(k), nearest.root),
                            pair_select(nearer, offset, nearest.offset),
                            wide_min(distance, nearest.distance)};
    }
    return nearest;
}

/* The same where the anchor is the centroid, without the offset. */
SIMD_INLINE Nearest nearest_from_centroid(const Newton *newton, Pair z)
{
    Nearest nearest = {.distance = pair_norm(pair_sub(z, pair_spread(newton->roots[0])))};
    for (int k = 1; k < newton->plan->anchor_count; k++) {
        const Wide distance = pair_norm(pair_sub(z, pair_spread(newton->roots[k])));
        nearest.root = mask_select(distance < nearest.distance, mask_set(k), nearest.root);
        nearest.distance = wide_min(distance, nearest.distance);
    }
    return nearest;
}

/* 2^exponent, and 0 below the normal numbers. */
SIMD_INLINE Wide wide_power_of_two(Mask exponent)
{
    return (Wide)((RealBits)((exponent + EXPONENT_BIAS) & (exponent > -EXPONENT_BIAS))
                  << FRACTION_BITS);
}

/* Brings the larger part into [1, 2), and adds what that takes out to the exponent. */
SIMD_INLINE Pair normalized(Pair a, Mask *exponent)
{
    const RealBits biased = (RealBits)pair_extent(a) >> FRACTION_BITS;
    *exponent += (Mask)biased - EXPONENT_BIAS;
    return pair_scale(a, (Wide)((2 * EXPONENT_BIAS - biased) << FRACTION_BITS));
}

SIMD_INLINE Pair pair_inverse(Pair a, Wide norm)
{
    const Wide factor = 1 / norm;
    return (Pair){a.re * factor, -(a.im * factor)};
}

SIMD_INLINE Pair times_scaled(Pair a, Scaled factor, Mask *exponent)
{
    *exponent += factor.exponent;
    return normalized(pair_mul(a, pair_set(scaled_mantissa(factor))), exponent);
}

/* In `lanes`, takes z 2^exponent, from the centroid, through the steps that only multiply it. */
static __attribute__((noinline, unused)) void leap(Newton *newton, Orbits *orbits, Mask lanes,
                                                   Pair z, Mask exponent)
{
    const NewtonTables *tables = newton->tables;
    const int32_t limit = newton->plan->iterations;
    const Mask far = lanes & (exponent >= tables->far_exponent);
    RealInt highest = 0;
    for (int lane = 0; lane < LANES; lane++)
        highest = (exponent & far)[lane] > highest ? exponent[lane] : highest;
    int count = 0;
    while (count < tables->leap_count &&
           highest + tables->leaps[count].exponent + 3 >= tables->far_exponent)
        count++;

    Mask n = orbits->n;
    for (int j = count - 1; j >= 0; j--) {
        Mask after = exponent;
        const Pair next = times_scaled(z, tables->leaps[j], &after);
        const Mask taken = far & (after >= tables->far_exponent) & (1 << j < limit - n);
        z = pair_select(taken, next, z);
        exponent = mask_select(taken, after, exponent);
        n += taken & 1 << j;
    }
    Mask after = exponent;
    z = pair_select(far, times_scaled(z, tables->leaps[0], &after), z);
    exponent = mask_select(far, after, exponent);
    n -= far;
    newton->leapt += (RealBits)(n - orbits->n);

    const Mask lost = exponent > tables->far_exponent + NEWTON_TOO_FAR;
    z = pair_scale(z, wide_power_of_two(exponent & ~lost));
    z.re = (Wide)((Mask)z.re | lost);
    *orbits = (Orbits){pair_select(lanes, z, orbits->z),
                       mask_select(lanes, mask_set(newton->plan->anchor_count), orbits->anchor), n};
}

/* In `lanes`, adds move 2^exponent to z, where `move` is near 1. */
SIMD_INLINE void land(Newton *newton, Orbits *orbits, Mask lanes, Pair move, Mask exponent)
{
    const Mask far = lanes & (exponent > newton->tables->far_exponent + NEWTON_LONG_STEP);
    const Mask near = lanes & ~far;
    const Pair moved = pair_add(orbits->z, pair_scale(move, wide_power_of_two(exponent & near)));
    orbits->z = pair_select(near, moved, orbits->z);
    if (!mask_any(far))
        return;
    const Rows rows = rows_of(newton, orbits->anchor);
    const Pair centered = from_point(&rows, orbits->z, 2 * newton->plan->anchor_count - 1);
    exponent &= far;
    const Pair z =
        normalized(pair_add(move, pair_scale(centered, wide_power_of_two(-exponent))), &exponent);
    leap(newton, orbits, far, z, exponent);
}

static __attribute__((noinline, unused)) void step_by_factors(Newton *newton, Orbits *orbits,
                                                              const Nearest *nearest, Mask lanes)
{
    const int roots = newton->plan->anchor_count;
    const Rows rows = rows_of(newton, orbits->anchor);
    const Pair z = orbits->z;
    Mask above = {0}, below = {0};
    Pair top = pair_set(scaled_mantissa(newton->tables->pull)), bottom = pair_set((Complex){1, 0});
    for (int k = 0; k < roots - 1; k++) {
        top = normalized(pair_mul(top, from_point(&rows, z, k)), &above);
        bottom = normalized(pair_mul(bottom, from_point(&rows, z, roots + k)), &below);
    }
    top = normalized(pair_mul(top, from_point(&rows, z, roots - 1)), &above);
    const Wide norm = pair_norm(bottom);
    const Mask lost = lanes & ~(norm >= 1);
    *orbits = (Orbits){pair_select(lanes, nearest->offset, z),
                       mask_select(lanes, nearest->root, orbits->anchor), orbits->n - lanes};
    orbits->z.re = (Wide)((Mask)orbits->z.re | lost);
    land(newton, orbits, lanes & ~lost, pair_mul(top, pair_inverse(bottom, norm)),
         above - below + newton->tables->pull.exponent);
}

/* For orbits that have come too near a pole for coefficients. */
static __attribute__((noinline, unused)) void pass_pole(Newton *newton, Orbits *orbits, Mask lanes)
{
    if (!newton->tables->careful) {
        orbits->z.re = (Wide)((Mask)orbits->z.re | lanes);
        return;
    }
    const int roots = newton->plan->anchor_count;
    const Nearest nearest = nearest_root(newton, orbits);
    step_by_factors(newton, orbits, &nearest, lanes);
    const Rows rows = rows_of(newton, orbits->anchor);
    orbits->z = from_point(&rows, orbits->z, 2 * roots - 1);
    orbits->anchor = mask_set(roots);
}

#define EACH_VECTOR UNROLL for (int v = 0; v < NEWTON_VECTORS; v++)

/* The squared distances to the nearest roots, from the centroid. */
SIMD_INLINE void watch_roots(const Newton *newton, const Pair *z, Wide *least)
{
    Pair folded[NEWTON_VECTORS];
    EACH_VECTOR
    {
        folded[v] = (Pair){(Wide)((Mask)z[v].re & newton->kept_re),
                           (Wide)((Mask)z[v].im & newton->kept_im)};
        least[v] = pair_norm(pair_sub(folded[v], pair_spread(newton->watched[0])));
    }
    for (int k = 1; k < newton->tables->watch.count; k++)
        EACH_VECTOR
    least[v] = wide_min(pair_norm(pair_sub(folded[v], pair_spread(newton->watched[k]))), least[v]);
}

SIMD_INLINE void raise_all(const Pair *z, int exponent, Pair *power)
{
    EACH_VECTOR
    power[v] = z[v];
    for (int bit = (1 << (31 - __builtin_clz((unsigned)exponent))) / 2; bit > 0; bit /= 2) {
        EACH_VECTOR
        power[v] = pair_square(power[v]);
        if (exponent & bit)
            EACH_VECTOR
        power[v] = pair_mul(power[v], z[v]);
    }
}

/* Goes on with a sum whose first product is in `value`. */
SIMD_INLINE void finish_sum(const NewtonSum *sum, const Constant *terms, const Pair *z, Pair *value)
{
    for (int k = 1; k < sum->count; k++) {
        EACH_VECTOR
        value[v] = pair_add(value[v], pair_spread(terms[k]));
        if (sum->powers[k] == 0)
            break;
        Pair power[NEWTON_VECTORS];
        raise_all(z, sum->powers[k], power);
        EACH_VECTOR
        value[v] = pair_mul(value[v], power[v]);
    }
}

SIMD_INLINE Pair times_constant(Pair a, Constant factor, bool real)
{
    return real ? pair_scale(a, wide_set(factor.re)) : pair_mul(a, pair_spread(factor));
}

/*
 * The next points by coefficients, and the lanes that are too near a pole for that. `plain` says
 * that the constants are real and the bottom is z^2, as for z^3 - 1.
 */
SIMD_INLINE void step_by_coefficients(const Newton *newton, const Pair *z, Pair *next,
                                      Mask *near_pole, bool plain)
{
    const NewtonTables *tables = newton->tables;
    const bool real = plain || tables->real;
    const Wide far = wide_set(newton->far);
    Pair near[NEWTON_VECTORS], value[NEWTON_VECTORS];
    EACH_VECTOR
    near[v] =
        (Pair){wide_min(wide_max(z[v].re, -far), far), wide_min(wide_max(z[v].im, -far), far)};
    if (plain || tables->bottom.powers[0] > 0)
        raise_all(near, plain ? 2 : tables->bottom.powers[0], value);
    else
        EACH_VECTOR
    value[v] = pair_set((Complex){1, 0});
    if (!plain)
        finish_sum(&tables->bottom, newton->bottom, near, value);
    EACH_VECTOR
    {
        const Wide norm = pair_norm(value[v]);
        near_pole[v] = ~(norm >= newton->tiny);
        next[v] = pair_inverse(value[v], norm);
    }

    if (plain || tables->top.powers[0] == 0) {
        EACH_VECTOR
        next[v] = times_constant(next[v], newton->top[0], real);
    } else {
        raise_all(near, tables->top.powers[0], value);
        EACH_VECTOR
        value[v] = times_constant(value[v], newton->top[0], real);
        finish_sum(&tables->top, newton->top, near, value);
        EACH_VECTOR
        next[v] = pair_mul(value[v], next[v]);
    }
    EACH_VECTOR
    next[v] = pair_add(times_constant(z[v], newton->shrink, real), next[v]);
}
