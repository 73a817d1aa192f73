/* The state of a sweep along the reference orbit, and the ways in which a sample leaves it. */
#pragma once

#include "cpu/deep_crowd.h"
#include "deep/power.h"
#include "plan/smooth.h"

/* What a loop is specialized for: members that are constants cost nothing once it is inlined. */
typedef struct Shape {
    bool square; /* the degree is 2 */
    Carry carry;
} Shape;

typedef struct Sweep {
    Crowd crowd;   /* those on their way, in groups that lie ever less far along the route */
    Crowd rebased; /* those that wait for the next round; not normalized */
    Holes holes;
    int64_t base[CROWD_SAMPLES]; /* by id: a sample at point `at` has taken base + at steps */
    size_t spot[CROWD_SAMPLES];  /* by id: where in the field's planes it goes */

    const Plan *plan;
    const DeepPowerTables *tables;
    const Field *field;
    const Control *control;
    Carry carry;
    const Route *route;
    int loopers;   /* as a round begins, the first so many are at the route's `again` */
    int64_t check; /* the point from which some sample may be past the limit */
    uint64_t moves;
} Sweep;

static inline void sweep_settle(const Sweep *sweep, int32_t id, Sample sample)
{
    const Field *field = sweep->field;
    const size_t spot = sweep->spot[id];
    field->count[spot] = sample.count;
    field->fraction[spot] = sample.fraction;
    if (field->a) {
        field->a[spot] = sample.a;
        field->b[spot] = sample.b;
    }
}

/* Samples may run on past the limit for a while, which changes nothing but this. */
SIMD_INLINE void sweep_escape(const Sweep *sweep, int slot, int32_t at, Entry z, double norm,
                              Entry slope)
{
    const int32_t id = sweep->crowd.id[slot];
    const int64_t count = sweep->base[id] + at;
    if (sweep->carry == CARRY_DISC)
        return;
    if (count > sweep->plan->iterations) {
        sweep_settle(sweep, id, (Sample){.count = COUNT_UNDECIDED});
        return;
    }
    const float log_norm = log2_double(norm);
    Sample sample = {.count = (int32_t)count, .fraction = escape_fraction(sweep->plan, log_norm)};
    if (sweep->carry == CARRY_SLOPE) {
        const Complex ratio = scaled_to_complex(scaled_div(entry_scaled(z), entry_scaled(slope)));
        const float log_modulus = log_norm * 0.34657359F; /* ln 2 / 2 */
        const float a = (float)ratio.re * log_modulus, b = (float)ratio.im * log_modulus;
        if (fabsf(a) + fabsf(b) < 1e18F) {
            sample.a = a;
            sample.b = b;
        }
    }
    sweep_settle(sweep, id, sample);
}

/* For a sample whose |z|^2 is `norm`, to within rounding. */
SIMD_INLINE bool has_escaped(const Sweep *sweep, int32_t at, Entry entry, double norm)
{
    const DeepPowerTables *tables = sweep->tables;
    const double escape = sweep->plan->escape;
    if (!(fabs(norm - escape) < escape - tables->near_escape))
        return !(norm <= escape);
    const Scaled delta = entry_scaled(entry), base = orbit_z(&tables->orbit, at);
    if (delta.exponent >= tables->fine)
        return norm > escape;
    const double dot = 2 * (base.re * delta.re + base.im * delta.im);
    const Scaled growth = scaled_add(scaled_make((Complex){dot, 0}, base.exponent + delta.exponent),
                                     scaled_norm(delta));
    return scaled_sub(growth, orbit_gap(&tables->orbit, at)).re > 0;
}

SIMD_INLINE void sweep_rebase(Sweep *sweep, int slot, int32_t at, Entry z, Entry carried)
{
    const Crowd *crowd = &sweep->crowd;
    Crowd *rebased = &sweep->rebased;
    const int to = rebased->count++;
    column_put(&rebased->delta, to, z);
    if (sweep->carry != CARRY_NOTHING)
        column_put(&rebased->carried, to, carried);
    rebased->dc_re[to] = crowd->dc_re[slot];
    rebased->dc_im[to] = crowd->dc_im[slot];
    rebased->id[to] = crowd->id[slot];
    sweep->base[crowd->id[slot]] += at;
}

/* Closes the holes of the group that ends at `end`, and returns its new end. */
SIMD_INLINE int sweep_close(Sweep *sweep, int end)
{
    return sweep->holes.count ? crowd_close(sweep->carry, &sweep->crowd, &sweep->holes, end) : end;
}

/*
 * (z^d - Z^d) / unit, where z = Z + delta and delta = unit part. A `unit` that is not 1 keeps the
 * digits of a delta that is too small to show in z.
 */
SIMD_INLINE Pair pair_difference(Pair base, Pair part, Wide unit, Pair z, int degree)
{
    Pair difference = part, power = base;
    for (int bit = (1 << (31 - __builtin_clz((unsigned)degree))) / 2; bit > 0; bit /= 2) {
        difference =
            pair_mul(pair_add(pair_add(power, power), pair_scale(difference, unit)), difference);
        power = pair_square(power);
        if (degree & bit) {
            difference = pair_add(pair_mul(difference, z), pair_mul(power, part));
            power = pair_mul(power, base);
        }
    }
    return difference;
}

/* No less than ((|z| + r)^d - |z|^d) / r, by which a step enlarges a disc of radius r about z. */
SIMD_INLINE Wide disc_gain(Wide norm, Wide radius, int degree)
{
    const Wide modulus = wide_sqrt(norm);
    if (degree == 2)
        return modulus + modulus + radius;
    return pair_power((Pair){modulus + radius, wide_set(0)}, degree - 1).re * (double)degree;
}
