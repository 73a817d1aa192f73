/*
 * The moves of a group of samples that hold at any size of delta: a skip, one step, and the arrival
 * at the orbit's last point. The group is the slots from `first` to `end`.
 */
#pragma once

#include "cpu/deep_exits.h"

/* a + b dc, where dc is in DeepGrid's units and b has this exponent. */
SIMD_INLINE ScaledPair plus_drive(const Sweep *sweep, ScaledPair a, Pair b_dc, int32_t exponent)
{
    if (sweep->course.julia)
        return a;
    return scaled_pair_add(
        a, (ScaledPair){b_dc, wide_set(exponent + sweep->course.tables->grid.exponent)});
}

/* A skip at each lane's dc: delta <- (a + (q + r t) t) delta + b dc. */
typedef struct Cubic {
    Pair a, q, r, b;
    Pair a_rate, q_rate, b_rate; /* the derivatives of a, q and b dc by dc */
} Cubic;

SIMD_INLINE Cubic cubic_of(const Skip *skip)
{
    return (Cubic){pair_set(skip->a), pair_set(complex_mul(skip->a, skip->q)),
                   pair_set(complex_mul(skip->a, skip->r)), pair_set(skip->b),
                   .b_rate = pair_set(skip->b)};
}

/* A Drift's terms times the skip's A or B. */
static inline Drift drift_scaled(const Skip *skip, const Drift *drift)
{
    return (Drift){complex_mul(skip->a, drift->a1), complex_mul(skip->a, drift->a2),
                   complex_mul(skip->a, drift->q1), complex_mul(skip->b, drift->b1),
                   complex_mul(skip->b, drift->b2)};
}

SIMD_INLINE Cubic cubic_drifted(Cubic cubic, const Drift *drift, Pair dc)
{
    const Pair a2 = pair_mul(pair_set(drift->a2), dc), a1 = pair_add(pair_set(drift->a1), a2);
    const Pair b2 = pair_mul(pair_set(drift->b2), dc), b1 = pair_add(pair_set(drift->b1), b2);
    return (Cubic){
        .a = pair_mul_add(a1, dc, cubic.a),
        .q = pair_mul_add(pair_set(drift->q1), dc, cubic.q),
        .r = cubic.r,
        .b = pair_mul_add(b1, dc, cubic.b),
        .a_rate = pair_add(a1, a2),
        .q_rate = pair_set(drift->q1),
        .b_rate = pair_mul_add(pair_add(pair_add(b1, b1), b2), dc, cubic.b),
    };
}

/*
 * Within 1/8 in t of its middle, a disc is in the skip's range, and the derivative differs from
 * the middle's by less than |A| (2^-5 |t - middle| + 2^-18): q is at most the cube root of the
 * tolerance, which is 2^-8, and r its square.
 */
SIMD_INLINE Wide skip_disc_gain(const Skip *skip, Pair rate, ScaledPair radius)
{
    const Wide width =
        radius.mantissa.re * wide_power_of_two(radius.exponent - (double)(skip->reach >> 1));
    const Wide gain =
        wide_sqrt(pair_norm(rate)) + (0x1p-5 * width + 0x1p-18) * sqrt(complex_norm(skip->a));
    return wide_select(width < 0.125, gain, wide_set(INFINITY));
}

SIMD_INLINE void skip_vectors(Carry carry, bool drifts, Sweep *sweep, const Skip *skip, int first,
                              int end)
{
    Crowd *crowd = &sweep->crowd;
    const Cubic middle = cubic_of(skip);
    const Drift drift =
        drifts ? drift_scaled(skip, &sweep->course.tables->skips.drifts[skip->drift]) : (Drift){0};
    const Wide half = wide_set(skip->reach >> 1), gain = wide_set(skip->a_exponent);
    const Wide pixel = wide_set(sweep->course.tables->grid.pixel);
    for (int at = first; at < end; at += LANES) {
        const ScaledPair delta = column_load(&crowd->delta, at);
        const Pair dc = crowd_dc(crowd, at);
        const Cubic cubic = drifts ? cubic_drifted(middle, &drift, dc) : middle;
        /* The lanes beyond the group may be out of reach. */
        const Wide weight = wide_weight(wide_min(delta.exponent - half, wide_set(0)));
        const Pair t = pair_scale(delta.mantissa, weight);
        const Pair rt = pair_mul(cubic.r, t), bend = pair_add(cubic.q, rt);
        const ScaledPair own = {pair_mul(pair_mul_add(bend, t, cubic.a), delta.mantissa),
                                delta.exponent + gain};
        column_store(&crowd->delta, at, end,
                     plus_drive(sweep, own, pair_mul(cubic.b, dc), skip->b_exponent));
        if (carry == CARRY_NOTHING)
            continue;

        const Pair rate = pair_mul_add(pair_add(pair_add(bend, bend), rt), t, cubic.a);
        ScaledPair carried = column_load(&crowd->carried, at);
        if (carry == CARRY_DISC)
            carried.mantissa.re *= skip_disc_gain(skip, rate, carried);
        else
            carried.mantissa = pair_mul(rate, carried.mantissa);
        carried.exponent += gain;
        if (carry == CARRY_SLOPE && drifts) {
            const Pair cross =
                pair_mul(pair_mul_add(cubic.q_rate, t, cubic.a_rate), delta.mantissa);
            carried =
                scaled_pair_add(carried, (ScaledPair){pair_scale(cross, pixel), own.exponent});
        }
        if (carry == CARRY_SLOPE)
            carried = plus_drive(sweep, carried, pair_scale(cubic.b_rate, pixel), skip->b_exponent);
        column_store(&crowd->carried, at, end, carried);
    }
}

static __attribute__((noinline)) void move_skip(Sweep *sweep, const Skip *skip, int first, int end)
{
    sweep->moves += (uint64_t)(end - first);
    if (sweep->course.carry != CARRY_NOTHING)
        skip_vectors(sweep->course.carry, skip->drift >= 0, sweep, skip, first, end);
    else if (skip->drift >= 0)
        skip_vectors(CARRY_NOTHING, true, sweep, skip, first, end);
    else
        skip_vectors(CARRY_NOTHING, false, sweep, skip, first, end);
}

/* A vector of samples at a point of the orbit, in units of 2^z.exponent. */
typedef struct Meeting {
    ScaledPair z;
    Pair base;
    Wide unit; /* delta is its mantissa times this */
    Wide norm;
} Meeting;

/* Of the lanes from `slot` on, `near` may have escaped and `close` rebase. */
static __attribute__((noinline)) void
leave_point(Sweep *sweep, int slot, int32_t at, const ScaledPair *z, unsigned near, unsigned close)
{
    const Crowd *crowd = &sweep->crowd;
    unsigned gone = close;
    for (unsigned lanes = near | close; lanes; lanes &= lanes - 1) {
        const int k = __builtin_ctz(lanes);
        const Entry entry = {z->mantissa.re[k], z->mantissa.im[k], z->exponent[k]};
        const Entry carried =
            sweep->course.carry == CARRY_NOTHING ? entry : column_get(&crowd->carried, slot + k);
        const double norm =
            near >> k & 1 ? complex_norm(scaled_to_complex(entry_scaled(entry))) : 0;
        if (has_escaped(sweep, at, column_get(&crowd->delta, slot + k), norm)) {
            sweep_escape(sweep, slot + k, at, entry, norm, carried);
            gone |= 1U << k;
        } else if (close >> k & 1) {
            sweep_transfer(sweep, &sweep->rebased, slot + k, at, entry, carried);
        }
    }
    holes_add(&sweep->holes, slot, gone);
}

/* Finds z, and lets those leave that have escaped or, if they may, rebase. */
SIMD_INLINE Meeting meet(Shape shape, Sweep *sweep, int slot, int end, int32_t at, ScaledPair base,
                         ScaledPair delta, bool may_rebase)
{
    const Wide top = wide_max(base.exponent, delta.exponent);
    Meeting meeting = {.z.exponent = top,
                       .base = pair_scale(base.mantissa, wide_weight(base.exponent - top)),
                       .unit = wide_weight(delta.exponent - top)};
    const Pair part = pair_scale(delta.mantissa, meeting.unit);
    meeting.z.mantissa = pair_add(meeting.base, part);
    meeting.norm = pair_norm(meeting.z.mantissa);

    Wide least = pair_norm(part);
    if (!shape.square)
        least = wide_max(least, pair_norm(meeting.base) * sweep->course.tables->rebase_ratio);
    const Wide size = meeting.norm * wide_power_of_two(wide_max(top + top, wide_set(-200)));
    const unsigned within = first_lanes(end - slot);
    const unsigned near = mask_bits(~(size < sweep->course.tables->near_escape)) & within;
    const unsigned close = may_rebase ? mask_bits(meeting.norm < least) & within : 0;
    if (__builtin_expect(near | close, 0)) {
        const ScaledPair z = meeting.z;
        leave_point(sweep, slot, at, &z, near, close);
    }
    return meeting;
}

SIMD_INLINE ScaledPair point_at(const Sweep *sweep, int32_t at)
{
    const Scaled point = orbit_z(&sweep->course.tables->orbit, at);
    return scaled_pair_set(scaled_mantissa(point), point.exponent);
}

SIMD_INLINE int step_as(Shape shape, Sweep *sweep, int32_t at, int first, int end)
{
    Crowd *crowd = &sweep->crowd;
    const int degree = shape.square ? 2 : sweep->course.degree;
    const ScaledPair base = point_at(sweep, at);
    const Pair pixel = {wide_set(sweep->course.tables->grid.pixel), wide_set(0)};
    for (int slot = first; slot < end; slot += LANES) {
        const ScaledPair delta = column_load(&crowd->delta, slot);
        const Meeting met = meet(shape, sweep, slot, end, at, base, delta, true);
        const Pair z = met.z.mantissa;
        const Wide gain = met.z.exponent * (double)(degree - 1);
        const Pair own = shape.square
                             ? pair_mul(pair_add(met.base, z), delta.mantissa)
                             : pair_difference(met.base, delta.mantissa, met.unit, z, degree);
        column_store(
            &crowd->delta, slot, end,
            plus_drive(sweep, (ScaledPair){own, delta.exponent + gain}, crowd_dc(crowd, slot), 0));
        if (shape.carry == CARRY_NOTHING)
            continue;

        ScaledPair carried = column_load(&crowd->carried, slot);
        if (shape.carry == CARRY_DISC) {
            const Wide unit = wide_power_of_two(carried.exponent - met.z.exponent);
            carried.mantissa.re *= disc_gain(met.norm, carried.mantissa.re * unit, degree);
            carried.exponent += gain;
        } else {
            const Pair rate = pair_scale(pair_power(z, degree - 1), wide_set(degree));
            carried = (ScaledPair){pair_mul(rate, carried.mantissa), carried.exponent + gain};
            carried = plus_drive(sweep, carried, pixel, 0);
        }
        column_store(&crowd->carried, slot, end, carried);
    }
    end = sweep_close(sweep, end);
    sweep->moves += (uint64_t)(end - first);
    return end;
}

/* The step from point `at`. Returns the group's new end. */
static __attribute__((noinline)) int move_step(Sweep *sweep, int32_t at, int first, int end)
{
    const Shape shape = shape_of(&sweep->course);
    return shape.square && shape.carry == CARRY_NOTHING
               ? step_as((Shape){true, .carry = CARRY_NOTHING}, sweep, at, first, end)
               : step_as(shape, sweep, at, first, end);
}

/* The whole crowd, at the route's last point, goes back to its `again` or else rebases. */
static __attribute__((noinline)) void move_arrive(Sweep *sweep)
{
    const Shape shape = shape_of(&sweep->course);
    Crowd *crowd = &sweep->crowd;
    const Route *route = sweep->route;
    const bool loops = route->again >= 0;
    const ScaledPair base = point_at(sweep, route->last);
    const int end = crowd->count;
    for (int slot = 0; slot < end; slot += LANES) {
        const ScaledPair delta = column_load(&crowd->delta, slot);
        const Meeting met = meet(shape, sweep, slot, end, route->last, base, delta, loops);
        if (!loops)
            column_store(&crowd->delta, slot, end, met.z);
    }
    sweep_close(sweep, end);
    for (int slot = 0; slot < crowd->count; slot++)
        sweep->base[crowd->id[slot]] += route->last - (loops ? route->again : 0);
}
