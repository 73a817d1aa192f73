/*
 * KERNEL_FORMULA in a wide type. Steps are dear, so a batch is judged after each, and a fresh
 * sample takes the place of every orbit that ends.
 */
#pragma once

#include "cpu/formula_ends.h"
#include "cpu/gather.h"
#include "cpu/routine_machine.h"

_Static_assert(MOST_TERMS *TERM_BITS >= WIDE_MOST_BITS, "an expansion holds the finest grade");

/* The ports whose values at an earlier step are kept for Brent's test: z, and states. */
static int marked_port(int mark)
{
    return mark < 2 ? PORT_Z + mark : PORT_STATE + mark - 2;
}

#define KNOWN_TO_CYCLE 0x1p40

typedef struct Batch {
    Real n[BATCH], stop[BATCH], marked[BATCH]; /* steps; `marked` may be KNOWN_TO_CYCLE */
    Real before[PORT_C][BATCH];                /* z and w a step earlier */
    Real gathered[BATCH];
    uint32_t place[BATCH];
    int length;

    Finish *finish;
    const Region *region;
    RoutineMachine start, step;
    Numbers carried[2 * ROUTINE_MAX_PORTS]; /* by each orbit: the step's inputs, and then marks */
    int ports, marks;
    int next; /* sample of the tile; the start has made it, unless it begins a batch */
    uint64_t iterations;
} Batch;

SIMD_INLINE Real *lane_of(Numbers numbers, int orbit)
{
    return (Real *)numbers_at(numbers, orbit / LANES) + orbit % LANES;
}

SIMD_INLINE void copy_lane(Numbers to, int orbit, Numbers from, int source, int terms)
{
    for (ptrdiff_t k = 0; k < terms; k++)
        lane_of(to, orbit)[k * LANES] = lane_of(from, source)[k * LANES];
}

/* Starts a batch of samples from `next` on. Those beyond the last are points below the tile. */
static void start_samples(Batch *batch)
{
    const Plan *plan = batch->finish->plan;
    const Region *region = batch->region;
    const Numbers *inputs = batch->start.inputs;
    const uint32_t seed = formula_seed(plan, region);
    for (int k = 0; k < BATCH; k++) {
        const int number = batch->next + k;
        const Region single = region_single(region, number % region->width, number / region->width);
        const int column = single.x, row = single.y;
        *lane_of(inputs[PORT_Z], k) = column + (single.dx + 0.5 - plan->grid.width / 2.0);
        *lane_of(inputs[PORT_Z + 1], k) = row + (single.dy + 0.5 - plan->grid.height / 2.0);
        for (int part = 0; part < 2 && formula_tables(plan)->paired; part++)
            *lane_of(inputs[PORT_W + part], k) =
                formula_jitter(seed, column, row, batch->finish->start, part);
    }
    routine_run(&batch->start, 0, batch->start.count, BATCH_VECTORS);
}

static void end_orbit(Batch *batch, int orbit, Ending ending)
{
    Ends *ends = &batch->finish->ends;
    if (ends->length == CHUNK)
        flush_ends(batch->finish);
    const unsigned at = ends->length++;
    const bool lost =
        ending == ENDING_BEYOND && formula_tables(batch->finish->plan)->orbit == ORBIT_NEWTON;
    const bool cycles = batch->marked[orbit] == KNOWN_TO_CYCLE;
    ends->z.re[at] = *lane_of(batch->carried[PORT_Z], orbit);
    ends->z.im[at] = *lane_of(batch->carried[PORT_Z + 1], orbit);
    ends->w.re[at] = *lane_of(batch->carried[PORT_W], orbit);
    ends->w.im[at] = *lane_of(batch->carried[PORT_W + 1], orbit);
    ends->before.re[at] = batch->before[0][orbit];
    ends->before.im[at] = batch->before[1][orbit];
    ends->lengths.re[at] = batch->before[PORT_W][orbit];
    ends->lengths.im[at] = batch->before[PORT_W + 1][orbit];
    ends->gathered[at] = batch->gathered[orbit];
    ends->c.re[at] = *lane_of(batch->carried[PORT_C], orbit);
    ends->c.im[at] = *lane_of(batch->carried[PORT_C + 1], orbit);
    ends->beyond[at] = ending == ENDING_BEYOND ? -1 : 0;
    ends->count[at] = ending != ENDING_NONE && !lost ? (int32_t)batch->n[orbit]
                      : cycles                       ? COUNT_CYCLE
                                                     : COUNT_UNDECIDED;
    ends->place[at] = batch->place[orbit];
    batch->iterations += (uint64_t)batch->n[orbit];
}

/* Gives a place in the batch to the next sample that takes a step. False if there is none. */
static bool take_sample(Batch *batch, int orbit)
{
    const Field *field = &batch->finish->field;
    const FormulaTables *tables = formula_tables(batch->finish->plan);
    const Numbers *made = batch->start.outputs;
    while (batch->next < field->width * field->height) {
        const int sample = batch->next, source = sample % BATCH;
        if (source == 0)
            start_samples(batch);
        batch->next++;
        for (int k = 0; k < batch->ports + batch->marks; k++)
            copy_lane(batch->carried[k], orbit,
                      made[k < batch->ports ? k : marked_port(k - batch->ports)], source,
                      batch->step.terms);
        batch->n[orbit] = batch->marked[orbit] = 0;
        batch->before[0][orbit] = batch->before[1][orbit] = 0;
        batch->stop[orbit] = tables->steps;
        batch->gathered[orbit] = batch->finish->plan->gather.first;
        batch->place[orbit] =
            tables->paired ? (uint32_t)sample
                           : field_place(field, sample % field->width, sample / field->width);
        if (*lane_of(made[PORT_ENDING], source) == ENDING_NONE)
            return true;
        end_orbit(batch, orbit, ENDING_BEYOND);
    }
    return false;
}

static void take_last(Batch *batch, int orbit)
{
    const int last = --batch->length;
    for (int k = 0; k < batch->ports + batch->marks; k++)
        copy_lane(batch->carried[k], orbit, batch->carried[k], last, batch->step.terms);
    batch->n[orbit] = batch->n[last];
    batch->stop[orbit] = batch->stop[last];
    batch->marked[orbit] = batch->marked[last];
    batch->place[orbit] = batch->place[last];
    batch->gathered[orbit] = batch->gathered[last];
}

/* Where a step's results are, and where they go: copied, since stores might alias the batch's. */
typedef struct Handover {
    Numbers from[PORT_C], to[PORT_C], marks[2], ending;
    int ports; /* how many change */
} Handover;

/* The same as keep_vector does for z. Returns the lanes whose watched states are at their marks. */
static Mask keep_states(const Batch *batch, int vector)
{
    Mask repeats = ~(Mask){0};
    for (int port = PORT_STATE, mark = 2; port < batch->ports; port++, mark++)
        for (int k = 0; k < batch->step.terms; k++) {
            const Wide term = numbers_at(batch->step.outputs[port], vector)[k];
            numbers_at(batch->carried[port], vector)[k] = term;
            if (mark < batch->marks)
                repeats &= term == numbers_at(batch->carried[batch->ports + mark], vector)[k];
        }
    return repeats;
}

/* Keeps a step's results for one vector. Returns the lanes that have ended or now repeat. */
SIMD_INLINE unsigned keep_vector(Batch *batch, const Handover *over, int vector, int terms)
{
    const int at = vector * LANES;
    const Wide n = wide_load(batch->n + at) + 1, marked = wide_load(batch->marked + at);
    /* Newton's method rests at a root for a few steps before it is known to have arrived. */
    Mask repeats = n - marked > NEWTON_LAG;
    UNROLL
    for (int part = 0; part < 2; part++) {
        wide_store(batch->before[part] + at, *numbers_at(over->to[part], vector));
        _Pragma("GCC unroll 2") for (int k = 0; k < terms; k++)
        {
            const Wide z = numbers_at(over->from[part], vector)[k];
            numbers_at(over->to[part], vector)[k] = z;
            repeats &= z == numbers_at(over->marks[part], vector)[k];
        }
    }
    for (int port = PORT_W; port < over->ports; port++) {
        wide_store(batch->before[port] + at, *numbers_at(over->to[port], vector));
        for (int k = 0; k < terms; k++)
            numbers_at(over->to[port], vector)[k] = numbers_at(over->from[port], vector)[k];
    }
    if (batch->ports > PORT_STATE)
        repeats &= keep_states(batch, vector);
    const Mask moves = (n >= marked + marked) & ~repeats;
    if (mask_any(moves)) {
        for (int j = 0; j < batch->marks; j++) {
            Wide *mark = numbers_at(batch->carried[batch->ports + j], vector);
            const Wide *now = numbers_at(batch->carried[marked_port(j)], vector);
            for (int k = 0; k < terms; k++)
                mark[k] = wide_select(moves, now[k], mark[k]);
        }
        wide_store(batch->marked + at, wide_select(moves, n, marked));
    }
    wide_store(batch->n + at, n);
    return mask_bits(repeats | (*numbers_at(over->ending, vector) != ENDING_NONE) |
                     (n >= wide_load(batch->stop + at)));
}

SIMD_INLINE Pair leading_parts(const Numbers *numbers, int vector)
{
    return (Pair){*numbers_at(numbers[0], vector), *numbers_at(numbers[1], vector)};
}

/* After a step, and before its results are kept. */
static void gather_batch(Batch *batch, int vectors)
{
    const Plan *plan = batch->finish->plan;
    for (int k = 0; k < vectors; k++) {
        Real *sums = batch->gathered + (ptrdiff_t)k * LANES;
        const Pair c = plan->julia ? pair_set(plan->c) : leading_parts(batch->carried + PORT_C, k);
        wide_store(sums, gather_step(gather_loop(&plan->gather), &plan->gather, wide_load(sums),
                                     leading_parts(batch->carried + PORT_Z, k),
                                     leading_parts(batch->step.outputs + PORT_Z, k), c));
    }
}

/* Bit k of the result is orbit k. */
static uint64_t keep_step(Batch *batch, int vectors)
{
    const FormulaTables *tables = formula_tables(batch->finish->plan);
    const Numbers *from = batch->step.outputs, *to = batch->carried;
    const Handover over = {{from[0], from[1], from[2], from[3]},
                           {to[0], to[1], to[2], to[3]},
                           {to[batch->ports], to[batch->ports + 1]},
                           from[PORT_ENDING],
                           program_uses_w(&tables->program) ? PORT_C : PORT_W};
    const int terms = batch->step.terms;
    uint64_t due = 0;
    for (int k = 0; k < vectors; k++)
        due |= (uint64_t)(terms == 2 ? keep_vector(batch, &over, k, 2)
                                     : keep_vector(batch, &over, k, terms))
               << k * LANES;
    return due & UINT64_MAX >> (64 - batch->length);
}

/* An orbit that has not ended repeats, and skips its whole periods. */
static void settle_orbit(Batch *batch, int orbit)
{
    const FormulaTables *tables = formula_tables(batch->finish->plan);
    const Ending ending = (Ending)*lane_of(batch->step.outputs[PORT_ENDING], orbit);
    const Real n = batch->n[orbit];
    if (ending == ENDING_NONE && n < batch->stop[orbit]) {
        batch->stop[orbit] =
            n + (tables->keeps_end ? fmod(tables->steps - n, n - batch->marked[orbit]) : 0);
        batch->marked[orbit] = KNOWN_TO_CYCLE;
        if (n < batch->stop[orbit])
            return;
    }
    end_orbit(batch, orbit, ending);
    if (!take_sample(batch, orbit))
        take_last(batch, orbit);
}

static void follow_batch(Batch *batch, const Control *control)
{
    batch->next = batch->length = 0;
    while (batch->length < BATCH && take_sample(batch, batch->length))
        batch->length++;
    for (bool changed = true; batch->length > 0 && !control_cancelled(control);) {
        const int vectors = (batch->length + LANES - 1) / LANES;
        routine_run(&batch->step, changed ? 0 : batch->step.fixed, batch->step.count, vectors);
        if (batch->finish->plan->gather.kind != GATHER_NOTHING)
            gather_batch(batch, vectors);
        uint64_t due = keep_step(batch, vectors);
        changed = due != 0;
        /* From the last, so that an orbit that moves has been seen to. */
        while (due) {
            const int orbit = 63 - __builtin_clzll(due);
            due ^= (uint64_t)1 << orbit;
            settle_orbit(batch, orbit);
        }
    }
    flush_ends(batch->finish);
}

/* Returns the iterations executed. */
static uint64_t iterate_wide(Finish *finish, const Region *region, const Control *control)
{
    const FormulaTables *tables = formula_tables(finish->plan);
    Batch batch = {.finish = finish,
                   .region = region,
                   .start = routine_machine_new(&tables->start),
                   .step = routine_machine_new(&tables->step),
                   .ports = tables->step.ports,
                   .marks = 2 + 2 * tables->watched};
    const size_t each = (size_t)BATCH_VECTORS * (size_t)batch.step.terms;
    const size_t size = (size_t)batch.marks * each * sizeof(Wide);
    Wide *marks = memset(allocate_aligned(size), 0, size);
    memcpy(batch.carried, batch.step.inputs, sizeof batch.step.inputs);
    for (int k = 0; k < batch.marks; k++)
        batch.carried[batch.ports + k] = (Numbers){marks + (size_t)k * each, batch.step.terms};
    for (; finish->start <= tables->paired; finish->start++)
        follow_batch(&batch, control);
    routine_machine_free(&batch.start);
    routine_machine_free(&batch.step);
    free(marks);
    return batch.iterations;
}
