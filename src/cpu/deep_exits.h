/* The state of a sweep along the reference orbit, and the ways in which a sample leaves it. */
#pragma once

#include "cpu/deep_crowd.h"
#include "cpu/gather.h"
#include "deep/power.h"

/* What a loop is specialized for: members that are constants cost nothing once it is inlined. */
typedef struct Shape {
    bool square; /* the degree is 2 */
    Carry carry;
    bool trapped; /* plain steps watch for the tables' Trap */
    bool gathers;
    GatherLoop loop;
} Shape;

/* How samples ended, by id. All but the count is for those that escaped. */
typedef struct Outcomes {
    double norm[CROWD_SAMPLES];
    int32_t count[CROWD_SAMPLES];
    float a[CROWD_SAMPLES], b[CROWD_SAMPLES]; /* z / slope */
    float fraction[CROWD_SAMPLES];
    /* Where the plan gathers: the sums so far, those after a step under way, and the last points.
     */
    double gathered[CROWD_SAMPLES], pending[CROWD_SAMPLES];
    Complex end[CROWD_SAMPLES];
} Outcomes;

/* What is the same for all samples: the plan's map, or that of deep/renormal.h. */
typedef struct Course {
    const DeepPowerTables *tables;
    bool julia, monotone;
    int degree;
    Carry carry;
    int64_t limit;
    double escape;
    const Gather *gather; /* or NULL */
    Outcomes *outcomes;
    Crowd *departed; /* if not NULL, samples that escape have no outcome yet, and go here */
    const Control *control;
} Course;

static inline Shape shape_of(const Course *course)
{
    return (Shape){course->degree == 2, course->carry, .trapped = course->tables->trap.norm > 0};
}

typedef struct Sweep {
    Crowd crowd;   /* those on their way, in groups that lie ever less far along the route */
    Crowd rebased; /* those that wait for the next round; not normalized */
    Holes holes;
    int64_t base[CROWD_SAMPLES]; /* by id: a sample at point `at` has taken base + at steps */
    Course course;
    const Route *route;
    int loopers;   /* as a round begins, the first so many are at the route's `again` */
    int64_t check; /* up to this point no sample is past the limit */
    uint64_t moves;
} Sweep;

/* The gathered sums of a vector of the crowd, and beyond slot `end` that of sample 0. */
SIMD_INLINE Wide sums_load(const Sweep *sweep, int slot, int end)
{
    const double *gathered = sweep->course.outcomes->gathered;
    const Ints ids = ints_load(sweep->crowd.id + slot) & (slot + lane_numbers() < end);
    Wide sums = {0};
    UNROLL
    for (int lane = 0; lane < LANES; lane++)
        sums[lane] = gathered[ids[lane]];
    return sums;
}

/* Puts a sample that is at point `at` into another crowd, at point 0 with delta = z. */
SIMD_INLINE void sweep_transfer(Sweep *sweep, Crowd *other, int slot, int32_t at, Entry z,
                                Entry carried)
{
    const Crowd *crowd = &sweep->crowd;
    const int to = other->count++;
    column_put(&other->delta, to, z);
    if (sweep->course.carry != CARRY_NOTHING)
        column_put(&other->carried, to, carried);
    other->dc_re[to] = crowd->dc_re[slot];
    other->dc_im[to] = crowd->dc_im[slot];
    other->id[to] = crowd->id[slot];
    sweep->base[crowd->id[slot]] += at;
}

/* Samples may run on past the limit for a while, which changes nothing but this. */
SIMD_INLINE void sweep_escape(Sweep *sweep, int slot, int32_t at, Entry z, double norm, Entry slope)
{
    const Course *course = &sweep->course;
    Outcomes *outcomes = course->outcomes;
    const int32_t id = sweep->crowd.id[slot];
    const int64_t count = sweep->base[id] + at;
    if (course->carry == CARRY_DISC)
        return;
    if (count > course->limit) {
        outcomes->count[id] = COUNT_UNDECIDED;
    } else if (course->departed) {
        sweep_transfer(sweep, course->departed, slot, at, z, slope);
    } else {
        outcomes->count[id] = (int32_t)count;
        outcomes->norm[id] = norm;
        if (course->gather)
            outcomes->end[id] = scaled_to_complex(entry_scaled(z));
        if (course->carry == CARRY_SLOPE) {
            const Scaled ratio = scaled_div(entry_scaled(z), entry_scaled(slope));
            outcomes->a[id] = (float)scaled_to_complex(ratio).re;
            outcomes->b[id] = (float)scaled_to_complex(ratio).im;
        }
    }
}

static inline void sweep_catch(const Sweep *sweep, int slot, int32_t at)
{
    const Course *course = &sweep->course;
    const int32_t id = sweep->crowd.id[slot];
    if (course->carry != CARRY_DISC)
        course->outcomes->count[id] =
            sweep->base[id] + at > course->limit ? COUNT_UNDECIDED : course->tables->trap.count;
}

/* For a sample whose |z|^2 is `norm`, to within rounding. */
SIMD_INLINE bool has_escaped(const Sweep *sweep, int32_t at, Entry entry, double norm)
{
    const DeepPowerTables *tables = sweep->course.tables;
    const double escape = sweep->course.escape;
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

/* Closes the holes of the group that ends at `end`, and returns its new end. */
SIMD_INLINE int sweep_close(Sweep *sweep, int end)
{
    return sweep->holes.count ? crowd_close(sweep->course.carry, &sweep->crowd, &sweep->holes, end)
                              : end;
}

/*
 * (z^d - Z^d) / unit, where z = Z + delta and delta = unit part. A `unit` that is not 1 keeps the
 * digits of a delta that is too small to show in z.
 */
SIMD_INLINE Pair pair_difference(Pair base, Pair part, Wide unit, Pair z, int degree)
{
    if (degree == 3)
        return pair_mul(pair_mul_add(pair_add(base, z), z, pair_square(base)), part);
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
