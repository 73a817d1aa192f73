/* z^d + c on groups of vectors, rounded as reference/power.inc rounds it. */
#pragma once

#include "cpu/flags.h"
#include "cpu/queue.h"
#include "cpu/samples.h"
#include "plan/trap.h"

/* Vectors in flight: enough to hide the latency of a step, few enough to stay in registers. */
#ifdef SIMD_AVX512
enum { BLIND_VECTORS = 8, WATCHED_VECTORS = 4 };
#else
enum { BLIND_VECTORS = 4, WATCHED_VECTORS = 2 };
#endif

enum { WATCHED_LANES = WATCHED_VECTORS * LANES };

/* Most cores that stop at AVX2 add and multiply in separate units; fusing half loads them evenly.
 */
#ifdef SIMD_AVX2
enum { FUSED_EVERY = 2 };
#else
enum { FUSED_EVERY = 1 };
#endif

/* What a loop is specialized for: members that are constants cost nothing once it is inlined. */
typedef struct Shape {
    bool square;   /* the degree is 2 */
    bool julia;    /* c is plan->c, and orbits do not carry it */
    bool distance; /* orbits carry their slope */
} Shape;

SIMD_INLINE Shape shape_of(const Plan *plan)
{
    return (Shape){plan->degree == 2, plan->julia, plan->detail == DETAIL_DISTANCE};
}

/* function(shape, ...), inlined once for each shape that is worth its own code. */
#define SPECIALIZED(function, plan, ...)                                                           \
    (!shape_of(plan).square                                                                        \
         ? function((Shape){false, (plan)->julia, shape_of(plan).distance}, __VA_ARGS__)           \
     : shape_of(plan).distance ? function((Shape){true, (plan)->julia, true}, __VA_ARGS__)         \
                               : function((Shape){true, (plan)->julia, false}, __VA_ARGS__))

typedef struct Orbit {
    Pair z, c;
    Pair slope; /* dz / dpixel */
} Orbit;

typedef struct Power {
    int degree;
    Real escape;
    Real slope_gain; /* dc / dpixel */
    Real trap_norm;
    Pair trap_center;
} Power;

static inline Power power_of(const Plan *plan)
{
    const Trap *trap = power_trap(plan);
    return (Power){plan->degree, (Real)plan->escape, plan->julia ? 0 : (Real)plan->grid.pixel,
                   (Real)trap->norm, pair_set(trap->center)};
}

/* Its square distance from the center of the trap. */
SIMD_INLINE Wide trap_gap(const Power *power, Pair z)
{
    return pair_norm(pair_sub(z, power->trap_center));
}

/* pair_power, with the loop over the bits outermost, so that the vectors overlap. */
SIMD_INLINE void raise_orbits(const Orbit *orbits, int vectors, int exponent, Pair *powers)
{
    UNROLL
    for (int k = 0; k < vectors; k++)
        powers[k] = orbits[k].z;
    for (int bit = (1 << (31 - __builtin_clz((unsigned)exponent))) / 2; bit > 0; bit /= 2) {
        UNROLL
        for (int k = 0; k < vectors; k++)
            powers[k] = pair_square(powers[k]);
        if (exponent & bit) {
            UNROLL
            for (int k = 0; k < vectors; k++)
                powers[k] = pair_mul(powers[k], orbits[k].z);
        }
    }
}

SIMD_INLINE Pair next_slope(const Power *power, Pair slope, Pair lower_power, int degree)
{
    Pair next = pair_scale(pair_mul(lower_power, slope), wide_set((Real)degree));
    next.re += power->slope_gain;
    return next;
}

SIMD_INLINE void step_orbits(const Power *power, Shape shape, Orbit *orbits, int vectors)
{
    if (shape.square) {
        UNROLL
        for (int k = 0; k < vectors; k++) {
            const Pair z = orbits[k].z, c = orbits[k].c;
            if (shape.distance)
                orbits[k].slope = next_slope(power, orbits[k].slope, z, 2);
            /* In this order no value is needed after its register is overwritten. */
            const Wide im_squared = z.im * z.im, product = z.re * z.im;
            orbits[k].z.im =
                k % FUSED_EVERY == 0 ? wide_twice_plus(product, c.im) : (product + product) + c.im;
            orbits[k].z.re = (z.re * z.re - im_squared) + c.re;
        }
        return;
    }
    Pair powers[BLIND_VECTORS];
    if (shape.distance) {
        raise_orbits(orbits, vectors, power->degree - 1, powers);
        UNROLL
        for (int k = 0; k < vectors; k++)
            orbits[k].slope = next_slope(power, orbits[k].slope, powers[k], power->degree);
    }
    raise_orbits(orbits, vectors, power->degree, powers);
    UNROLL
    for (int k = 0; k < vectors; k++)
        orbits[k].z = pair_add(powers[k], orbits[k].c);
}

/* Longer steps hide their own latency, and need the registers. */
SIMD_INLINE int blind_vectors(Shape shape)
{
    return shape.square && !shape.distance ? BLIND_VECTORS : BLIND_VECTORS / 2;
}

/* CpuKernel.ceiling, on orbits that settle at fixed points far from overflow and underflow. */
SIMD_INLINE uint64_t bare_steps(Shape shape, Power power, int32_t steps)
{
    const int vectors = blind_vectors(shape);
    const Wide spread = to_wide(lane_numbers()) * (Real)0.001;
    Orbit orbits[BLIND_VECTORS];
    power.slope_gain += 1;
    UNROLL
    for (int k = 0; k < vectors; k++)
        orbits[k] = (Orbit){.z = {spread + (Real)k / 64, spread},
                            .c = {spread - (Real)0.25, spread + (Real)0.25}};
    for (int32_t n = 0; n < steps; n++)
        step_orbits(&power, shape, orbits, vectors);
    UNROLL
    for (int k = 0; k < vectors; k++)
        pair_keep(pair_add(orbits[k].z, orbits[k].slope));
    return (uint64_t)steps * (uint64_t)vectors * LANES;
}

/*
 * How watched orbits ended. A lane is live while its norm is within the bailout. One that is known
 * to be inside has all bits of its norm set, which is a NaN that no arithmetic here gives.
 */
typedef struct Ending {
    Mask steps; /* taken while live */
    Wide norm;  /* at the last step that was live or the first that was not, as are the next two */
    Pair z, slope;
} Ending;

SIMD_INLINE Mask is_live(const Power *power, const Ending *end)
{
    return end->norm <= power->escape;
}

SIMD_INLINE Mask is_inside(const Ending *end)
{
    return (Mask)end->norm == -1;
}

/* Takes up to `steps` steps and tests before and after each. Returns whether any lane is live. */
SIMD_INLINE bool watch_orbits(const Power *power, Shape shape, Orbit *orbits, Ending *endings,
                              int32_t steps, bool trapping)
{
    Flags live[WATCHED_VECTORS];
    UNROLL
    for (int k = 0; k < WATCHED_VECTORS; k++)
        live[k] = flags_at_most(endings[k].norm, power->escape);
    for (;; steps--) {
        Flags any = {0};
        UNROLL
        for (int k = 0; k < WATCHED_VECTORS; k++) {
            Ending *end = &endings[k];
            Wide norm = pair_norm(orbits[k].z);
            if (trapping)
                norm = (Wide)((Mask)norm | (trap_gap(power, orbits[k].z) < power->trap_norm));
            end->norm = flags_select(live[k], norm, end->norm);
            if (shape.distance) {
                flags_keep(live[k], &end->z, orbits[k].z);
                flags_keep(live[k], &end->slope, orbits[k].slope);
            }
            live[k] = flags_at_most(end->norm, power->escape);
            any |= live[k];
        }
        if (!flags_any(any))
            return false;
        if (steps == 0)
            return true;
        UNROLL
        for (int k = 0; k < WATCHED_VECTORS; k++)
            endings[k].steps = flags_count(live[k], endings[k].steps);
        step_orbits(power, shape, orbits, WATCHED_VECTORS);
    }
}

/* The endings of up to a chunk of orbits. */
typedef struct Endings {
    Pairs z, slope;
    Real norm[CHUNK];
} Endings;

SIMD_INLINE void endings_store(Endings *endings, Shape shape, unsigned at, const Ending *end)
{
    wide_store(endings->norm + at, end->norm);
    if (shape.distance) {
        pairs_store(&endings->z, at, end->z);
        pairs_store(&endings->slope, at, end->slope);
    }
}

/* A run as a row of a field. */
SIMD_INLINE Field run_row(SampleRun *run)
{
    return (Field){CHUNK, 1, CHUNK, run->count, run->fraction, run->a, run->b};
}

/*
 * Completes a row of samples that has its counts, in whole vectors. In loops of their own, the long
 * chains of the logarithms overlap.
 */
static void endings_finish(const Endings *restrict endings, const Plan *restrict plan,
                           const Field *row, unsigned length)
{
    const int32_t *count = row->count;
    float *fraction = row->fraction;
    _Alignas(64) float log_norm[CHUNK];
    for (unsigned at = 0; at < length; at += LANES)
        floats_store(log_norm + at, wide_log2(wide_load(endings->norm + at)));
    for (unsigned at = 0; plan->detail == DETAIL_DISTANCE && at < length; at += LANES) {
        const Pair ratio = pair_div(pairs_load(&endings->z, at), pairs_load(&endings->slope, at));
        const Floats log_modulus = floats_load(log_norm + at) * 0.34657359F; /* ln 2 / 2 */
        const Floats a = to_floats(ratio.re) * log_modulus, b = to_floats(ratio.im) * log_modulus;
        const Floats size = (Floats)((Ints)a & INT32_MAX) + (Floats)((Ints)b & INT32_MAX);
        const Ints kept = (ints_load(count + at) >= 0) & (size < 1e18F);
        floats_store(row->a + at, floats_select(kept, a, floats_set(0)));
        floats_store(row->b + at, floats_select(kept, b, floats_set(0)));
    }
    for (unsigned at = 0; at < length; at += LANES)
        floats_store(fraction + at,
                     floats_select(ints_load(count + at) >= 0,
                                   escape_fractions(plan, floats_load(log_norm + at)),
                                   floats_set(0)));
}
