/*
 * A tile of Newton's method. Orbits are short and neighbors end together, so a few vectors of
 * adjacent samples take a block of steps in lockstep and are written side by side. Those that are
 * left join a queue, which is packed again after each block.
 */
#pragma once

#include "cpu/newton_step.h"
#include "cpu/queue.h"
#include "cpu/samples.h"

enum {
    BLOCK = NEWTON_FIRST_MARK,
    GROUP = NEWTON_VECTORS * LANES,
    QUEUE_VECTORS = CPU_TILE_SAMPLES / LANES + NEWTON_VECTORS,
};

typedef struct Lanes {
    Orbits orbits;
    Pair mark; /* z at an earlier step, for Brent's test */
    Mask mark_anchor;
    Wide before; /* the squared distance to the nearest root, a step ago */
    Ints place;
} Lanes;

typedef struct Tile {
    Newton newton;
    Field field;
    Mask executed;
    unsigned queued;
    Lanes queue[QUEUE_VECTORS];
} Tile;

typedef enum Form { FORM_CUBIC, FORM_COEFFICIENTS, FORM_FACTORS } Form;

/* Turns the grid's points into orbits. */
typedef void NewtonStart(Newton *newton, Lanes *group, const Control *control);

SIMD_INLINE Mask has_repeated(const Lanes *lanes, Pair z, Form form)
{
    const Mask same = pair_equal(z, lanes->mark);
    return form == FORM_FACTORS ? same & (lanes->orbits.anchor == lanes->mark_anchor) : same;
}

SIMD_INLINE void set_mark(Lanes *lanes, Pair z)
{
    lanes->mark = z;
    lanes->mark_anchor = lanes->orbits.anchor;
}

/* Each step begins with the tests of its point. */
SIMD_INLINE void run_factors(Newton *newton, Lanes *lanes, Mask *live, bool marks)
{
    for (int step = 0; step < BLOCK && mask_any(*live); step++) {
        const Nearest nearest = nearest_root(newton, &lanes->orbits);
        *live &= (nearest.distance > newton->arrival) &
                 ~has_repeated(lanes, lanes->orbits.z, FORM_FACTORS);
        if (!mask_any(*live))
            break;
        if (marks && step == 0)
            set_mark(lanes, lanes->orbits.z);
        lanes->before = wide_select(*live, nearest.distance, lanes->before);
        step_by_factors(newton, &lanes->orbits, &nearest, *live);
    }
}

SIMD_INLINE void run_coefficients(Newton *newton, Lanes *group, Mask *live, bool fresh, bool marks,
                                  Form form)
{
    Pair z[NEWTON_VECTORS];
    EACH_VECTOR
    z[v] = group[v].orbits.z;
    for (int step = 0; step < BLOCK; step++) {
        Wide distance[NEWTON_VECTORS];
        Mask any = {0}, stuck = {0}, near_pole[NEWTON_VECTORS];
        watch_roots(newton, z, distance);
        EACH_VECTOR
        {
            live[v] &= distance[v] > newton->arrival;
            if (!fresh)
                live[v] &= ~has_repeated(&group[v], z[v], form);
            group[v].before = wide_select(live[v], distance[v], group[v].before);
            any |= live[v];
        }
        if (!mask_any(any))
            break;
        if (marks && step == 0)
            EACH_VECTOR
        set_mark(&group[v], z[v]);

        Pair next[NEWTON_VECTORS];
        step_by_coefficients(newton, z, next, near_pole, form == FORM_CUBIC);
        EACH_VECTOR
        {
            const Mask moves = live[v] & ~near_pole[v];
            z[v] = pair_select(moves, next[v], z[v]);
            group[v].orbits.n -= moves;
            stuck |= near_pole[v] &= live[v];
        }
        if (__builtin_expect(mask_any(stuck), 0)) {
            EACH_VECTOR
            {
                group[v].orbits.z = z[v];
                if (mask_any(near_pole[v]))
                    pass_pole(newton, &group[v].orbits, near_pole[v]);
                z[v] = group[v].orbits.z;
            }
        }
    }
    EACH_VECTOR
    group[v].orbits.z = z[v];
}

/* Takes a block of steps, after `taken` of them, and clears the lanes that end. */
SIMD_INLINE void run_block(Tile *tile, Lanes *group, Mask *live, int64_t taken, Form form)
{
    const bool marks = taken > 0 && (taken & (taken - 1)) == 0;
    Mask first[NEWTON_VECTORS];
    EACH_VECTOR
    first[v] = group[v].orbits.n;
    tile->newton.leapt = (RealBits){0};
    if (form == FORM_FACTORS)
        for (int v = 0; v < NEWTON_VECTORS; v++)
            run_factors(&tile->newton, &group[v], &live[v], marks);
    else
        run_coefficients(&tile->newton, group, live, taken == 0, marks, form);
    RealBits executed = -tile->newton.leapt;
    EACH_VECTOR
    {
        executed += (RealBits)(group[v].orbits.n - first[v]);
        live[v] &= group[v].orbits.n <= tile->newton.plan->iterations;
    }
    tile->executed += (Mask)executed;
}

/* The samples of the orbits that have ended. */
SIMD_INLINE Samples settle(const Newton *newton, const Lanes *lanes, Form form)
{
    const Plan *plan = newton->plan;
    const Nearest nearest = form == FORM_FACTORS ? nearest_root(newton, &lanes->orbits)
                                                 : nearest_from_centroid(newton, lanes->orbits.z);
    const Mask in_time = lanes->orbits.n <= plan->iterations;
    const Ints arrived = to_ints(in_time & (nearest.distance <= newton->arrival));
    const Ints repeated = to_ints(in_time & (nearest.distance > newton->arrival));
    const float log_square = newton->tables->log_square;
    const Floats fraction = arrival_fractions(plan, wide_log2(lanes->before) + log_square,
                                              wide_log2(nearest.distance) + log_square);
    return (Samples){
        ints_select(arrived, to_ints(lanes->orbits.n),
                    ints_select(repeated, ints_set(COUNT_CYCLE), ints_set(COUNT_UNDECIDED))),
        (Floats)((Ints)fraction & arrived), to_floats(to_ints(nearest.root) & arrived),
        floats_set(0)};
}

/* Vector by vector: the whole would be copied by a string instruction, which is slow to start. */
SIMD_INLINE void copy_lanes(Lanes *to, const Lanes *from)
{
    to->orbits.z.re = from->orbits.z.re;
    to->orbits.z.im = from->orbits.z.im;
    to->orbits.anchor = from->orbits.anchor;
    to->orbits.n = from->orbits.n;
    to->mark.re = from->mark.re;
    to->mark.im = from->mark.im;
    to->mark_anchor = from->mark_anchor;
    to->before = from->before;
    to->place = from->place;
}

/* `lanes` must be outside the queue. */
SIMD_INLINE void enqueue(Tile *tile, const Lanes *lanes, unsigned chosen, Form form)
{
    unsigned queued = tile->queued;
    if (chosen == (1U << LANES) - 1 && queued % LANES == 0) {
        copy_lanes(&tile->queue[queued / LANES], lanes);
        tile->queued += LANES;
        return;
    }
    for (; chosen; chosen &= chosen - 1, queued++) {
        const unsigned from = (unsigned)__builtin_ctz(chosen), to = queued % LANES;
        Lanes *target = &tile->queue[queued / LANES];
        if (to == 0)
            copy_lanes(target, lanes); /* so that every lane holds some orbit */
        target->orbits.z.re[to] = lanes->orbits.z.re[from];
        target->orbits.z.im[to] = lanes->orbits.z.im[from];
        target->orbits.n[to] = lanes->orbits.n[from];
        target->mark.re[to] = lanes->mark.re[from];
        target->mark.im[to] = lanes->mark.im[from];
        target->before[to] = lanes->before[from];
        target->place[to] = lanes->place[from];
        if (form == FORM_FACTORS) {
            target->orbits.anchor[to] = lanes->orbits.anchor[from];
            target->mark_anchor[to] = lanes->mark_anchor[from];
        }
    }
    tile->queued = queued;
}

SIMD_INLINE void write_lanes(const Field *field, const Samples *samples, Ints place,
                             unsigned chosen)
{
    for (; chosen; chosen &= chosen - 1) {
        const int lane = __builtin_ctz(chosen);
        const uint32_t at = (uint32_t)place[lane];
        field->count[at] = samples->count[lane];
        field->fraction[at] = samples->fraction[lane];
        if (field->a) {
            field->a[at] = samples->a[lane];
            field->b[at] = 0;
        }
    }
}

SIMD_INLINE void write_adjacent(const Field *field, const Samples *samples, uint32_t at)
{
    ints_store(field->count + at, samples->count);
    floats_store(field->fraction + at, samples->fraction);
    if (field->a) {
        floats_store(field->a + at, samples->a);
        floats_store(field->b + at, samples->b);
    }
}

SIMD_INLINE void run_first_block(Tile *tile, const Region *region, NewtonStart *start,
                                 const Control *control, Form form)
{
    const NewtonTables *tables = tile->newton.tables;
    const Sampler sampler = sampler_of_grid(&tables->grid, region);
    for (int i = 0, j = 0; j < region->height;) {
        Lanes group[NEWTON_VECTORS];
        Mask live[NEWTON_VECTORS];
        unsigned present[NEWTON_VECTORS];
        EACH_VECTOR
        {
            const Ints columns = i + lane_numbers();
            group[v].orbits = (Orbits){sampler_point(&sampler, columns, ints_set(j)),
                                       mask_set(tables->anchor), mask_set(0)};
            set_mark(&group[v], pair_set((Complex){NAN, NAN}));
            group[v].before = wide_set((Real)tables->before);
            places_store((uint32_t *)&group[v].place, &tile->field, columns, ints_set(j));
            live[v] = to_mask(columns < (j < region->height ? region->width : 0));
            present[v] = mask_bits(live[v]);
            i += LANES;
            j += i >= region->width;
            i = i >= region->width ? 0 : i;
        }
        if (start)
            start(&tile->newton, group, control);
        run_block(tile, group, live, 0, form);
        for (int v = 0; v < NEWTON_VECTORS; v++) {
            const unsigned left = mask_bits(live[v]);
            if (left != present[v]) {
                const Samples samples = settle(&tile->newton, &group[v], form);
                if (present[v] == (1U << LANES) - 1)
                    write_adjacent(&tile->field, &samples, (uint32_t)group[v].place[0]);
                else
                    write_lanes(&tile->field, &samples, group[v].place, present[v]);
            }
            enqueue(tile, &group[v], left, form);
        }
    }
}

SIMD_INLINE void run_queue(Tile *tile, int64_t taken, Form form)
{
    const unsigned queued = tile->queued;
    tile->queued = 0;
    for (unsigned first = 0; first < queued; first += GROUP) {
        Lanes group[NEWTON_VECTORS];
        Mask live[NEWTON_VECTORS];
        unsigned present[NEWTON_VECTORS];
        EACH_VECTOR
        {
            const unsigned at = first + (unsigned)v * LANES;
            copy_lanes(&group[v], &tile->queue[(at < queued ? at : first) / LANES]);
            live[v] = to_mask(lane_numbers() + (int32_t)at < (int32_t)queued);
            present[v] = mask_bits(live[v]);
        }
        run_block(tile, group, live, taken, form);
        for (int v = 0; v < NEWTON_VECTORS; v++) {
            const unsigned left = mask_bits(live[v]);
            if (left != present[v]) {
                const Samples samples = settle(&tile->newton, &group[v], form);
                write_lanes(&tile->field, &samples, group[v].place, present[v] & ~left);
            }
            enqueue(tile, &group[v], left, form);
        }
    }
}

SIMD_INLINE uint64_t run_blocks(Tile *tile, const Region *region, NewtonStart *start,
                                const Control *control, Form form)
{
    uint64_t executed = 0;
    for (int64_t taken = 0; taken == 0 || (tile->queued > 0 && !control_cancelled(control));
         taken += BLOCK) {
        tile->executed = mask_set(0);
        if (taken == 0)
            run_first_block(tile, region, start, control, form);
        else
            run_queue(tile, taken, form);
        for (int lane = 0; lane < LANES; lane++)
            executed += (uint64_t)tile->executed[lane];
    }
    return executed;
}

static inline Form form_of(const NewtonTables *tables)
{
    const bool cubic = tables->real && tables->bottom.count == 1 && tables->bottom.powers[0] == 2 &&
                       tables->top.powers[0] == 0;
    return tables->factored ? FORM_FACTORS : cubic ? FORM_CUBIC : FORM_COEFFICIENTS;
}

/* CpuKernel.tile. Without `start`, orbits begin at the grid's points. */
SIMD_INLINE uint64_t newton_tile(const Plan *plan, const Region *region, const Field *field,
                                 NewtonStart *start, const Control *control)
{
    assert(field_fits_queue(field));
    Tile tile; /* too large to clear */
    newton_init(&tile.newton, plan);
    tile.field = *field;
    tile.queued = 0;
    switch (form_of(tile.newton.tables)) {
    case FORM_CUBIC:
        return run_blocks(&tile, region, start, control, FORM_CUBIC);
    case FORM_COEFFICIENTS:
        return run_blocks(&tile, region, start, control, FORM_COEFFICIENTS);
    default:
        return run_blocks(&tile, region, start, control, FORM_FACTORS);
    }
}
