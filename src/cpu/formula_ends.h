/* From how orbits of KERNEL_FORMULA ended to their samples, as in reference/formula.inc. */
#pragma once

#include "cpu/queue.h"
#include "cpu/samples.h"
#include "plan/formula.h"

/* Orbits that have ended and wait to fill vectors. */
typedef struct Ends {
    Pairs z, w;
    Pairs before, lengths; /* z a step earlier, and w too where orbits arrive */
    int32_t beyond[CHUNK]; /* all ones where a wide type says that z has passed the bailout */
    int32_t count[CHUNK];  /* the step at which it ended early, or a negative count */
    uint32_t place[CHUNK];
    Real gathered[CHUNK]; /* with c, only where the plan gathers */
    Pairs c;
    unsigned length;
} Ends;

/* Of the method sensitivity: where the first orbit of each sample ended. */
typedef struct FirstEnd {
    Real re, im;
    bool escaped;
} FirstEnd;

/* Where the orbits of a tile go. */
typedef struct Finish {
    const Plan *plan;
    Field field;
    int start; /* which orbit of a pair is being followed */
    Ends ends;
    FirstEnd firsts[CPU_TILE_SAMPLES];
} Finish;

/* formula_fraction. */
SIMD_INLINE Floats formula_fractions(const Plan *plan, Floats log_before, Floats log_after)
{
    const Floats low = floats_set(formula_tables(plan)->low_level);
    const Floats high = floats_set(formula_tables(plan)->high_level);
    Floats before = floats_log2((Floats)((log_before > 0) & (Ints)log_before));
    Floats after = floats_log2((Floats)((log_after > 0) & (Ints)log_after));
    before = floats_select(before > low, before, low);
    after = floats_select(after < high, after, high);
    return clamp_fractions((plan->smooth_base - before) / (after - before));
}

SIMD_INLINE Floats floats_abs(Floats x)
{
    return (Floats)((Ints)x & INT32_MAX);
}

SIMD_INLINE Floats floats_where(Ints mask, Floats x)
{
    return (Floats)(mask & (Ints)x);
}

SIMD_INLINE void add_distance(Samples *samples, Pair z, Pair slope)
{
    const Pair ratio = pair_div(z, slope);
    const Floats log_modulus = wide_log2(pair_norm(z)) * 0.34657359F; /* ln 2 / 2 */
    const Floats a = to_floats(ratio.re) * log_modulus, b = to_floats(ratio.im) * log_modulus;
    const Ints kept = (samples->count >= 0) & (floats_abs(a) + floats_abs(b) < 1e18F);
    samples->a = floats_where(kept, a);
    samples->b = floats_where(kept, b);
}

SIMD_INLINE void add_point(Samples *samples, Pair z, Ints infinite)
{
    const Floats a = to_floats(z.re), b = to_floats(z.im);
    const Ints held =
        (floats_abs(a) < POINT_INFINITY) & (floats_abs(b) < POINT_INFINITY) & ~infinite;
    samples->a = floats_select(held, a, floats_set(POINT_INFINITY));
    samples->b = floats_where(held, b);
}

SIMD_INLINE void add_values(Samples *samples, Pair w)
{
    samples->a = to_floats(w.re);
    samples->b = to_floats(w.im);
}

SIMD_INLINE Ints ends_beyond(const Plan *plan, const Ends *ends, unsigned at)
{
    return plan_is_wide(plan) ? ints_load(ends->beyond + at)
                              : ~to_ints(pair_norm(pairs_load(&ends->z, at)) <= (Real)plan->escape);
}

/* The counts that users see. */
SIMD_INLINE Ints end_counts(const Plan *plan, const Ends *ends, unsigned at)
{
    const FormulaTables *tables = formula_tables(plan);
    const Pair z = pairs_load(&ends->z, at);
    const Ints count = ints_load(ends->count + at);
    if (tables->orbit == ORBIT_SPHERE)
        return ints_select(to_ints(z.re < (Real)tables->far), count, ints_set(plan->iterations));
    if (tables->orbit == ORBIT_ESCAPE)
        return count;
    const Ints beyond = ends_beyond(plan, ends, at);
    const Ints lost = tables->orbit == ORBIT_NEWTON ? beyond : count > plan->iterations;
    /* COUNT_UNDECIDED is all ones. */
    return ints_select(beyond, lost | count, count - ((count >= 0) & NEWTON_LAG));
}

SIMD_INLINE Samples end_samples(const Plan *plan, const Ends *ends, unsigned at)
{
    const OrbitKind orbit = formula_tables(plan)->orbit;
    const Pair z = pairs_load(&ends->z, at), before = pairs_load(&ends->before, at);
    Samples samples = {.count = end_counts(plan, ends, at)};
    if (orbit_escapes(orbit))
        samples.fraction =
            formula_fractions(plan, wide_log2(pair_norm(before)), wide_log2(pair_norm(z)));
    Ints escaped = {0};
    if (orbit_arrives(orbit)) {
        const Pair lengths = pairs_load(&ends->lengths, at);
        const Floats longer = wide_log2(lengths.im), shorter = wide_log2(lengths.re);
        const Floats level = floats_set(formula_tables(plan)->arrival_level);
        escaped = ends_beyond(plan, ends, at) & (samples.count >= 0);
        samples.fraction = floats_select(escaped, samples.fraction,
                                         clamp_fractions((longer - level) / (longer - shorter)));
    }
    samples.fraction = floats_where(samples.count >= 0, samples.fraction);
    if (plan->detail == DETAIL_DISTANCE)
        add_distance(&samples, z, pairs_load(&ends->w, at));
    else if (plan->detail == DETAIL_POINT)
        add_point(&samples, z, escaped);
    else if (plan->detail == DETAIL_VALUES)
        add_values(&samples, pairs_load(&ends->w, at));
    return samples;
}

/* In a pair, a place is the sample's number in the tile. */
static void compare_ends(Finish *finish)
{
    const Ends *ends = &finish->ends;
    const Field *field = &finish->field;
    int32_t counts[CHUNK];
    for (unsigned at = 0; at < ends->length; at += LANES)
        ints_store(counts + at, end_counts(finish->plan, ends, at));
    for (unsigned at = 0; at < ends->length; at++) {
        const int place = (int)ends->place[at];
        const FirstEnd end = {ends->z.re[at], ends->z.im[at], counts[at] >= 0};
        FirstEnd *first = &finish->firsts[place];
        if (finish->start == 0) {
            *first = end;
            continue;
        }
        const Real x = first->re - end.re, y = first->im - end.im;
        const bool together = first->escaped || end.escaped ? first->escaped && end.escaped
                                                            : x * x + y * y < (Real)TOGETHER_NORM;
        field_set(field, place % field->width, place / field->width,
                  (Sample){.count = together ? 0 : COUNT_UNDECIDED});
    }
}

static void add_looks(const Plan *plan, const Ends *ends, SampleRun *run)
{
    for (unsigned k = 0; k < ends->length; k++)
        if (run->count[k] >= 0)
            run->fraction[k] =
                gather_finish(&plan->gather, (Sample){run->count[k], .fraction = run->fraction[k]},
                              ends->gathered[k], (Complex){ends->z.re[k], ends->z.im[k]},
                              plan->julia ? plan->c : (Complex){ends->c.re[k], ends->c.im[k]});
}

static void flush_ends(Finish *finish)
{
    Ends *ends = &finish->ends;
    if (formula_tables(finish->plan)->paired) {
        compare_ends(finish);
    } else {
        /* With no stores to the field between them, the logarithms of several vectors overlap. */
        SampleRun run;
        for (unsigned at = 0; at < ends->length; at += LANES) {
            const Samples samples = end_samples(finish->plan, ends, at);
            memcpy(run.count + at, &samples.count, sizeof samples.count);
            memcpy(run.fraction + at, &samples.fraction, sizeof samples.fraction);
            memcpy(run.a + at, &samples.a, sizeof samples.a);
            memcpy(run.b + at, &samples.b, sizeof samples.b);
        }
        if (finish->plan->gather.kind != GATHER_NOTHING)
            add_looks(finish->plan, ends, &run);
        run_scatter(&run, ends->length, finish->field, ends->place);
    }
    ends->length = 0;
}
