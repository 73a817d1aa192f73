/*
 * Any function, by interpreting its program. Each chunk of the queue takes a block of steps and
 * keeps them all, so that the step at which an orbit ended is found afterwards, without a branch.
 */
#include "cpu/denormals.h"
#include "cpu/formula_ends.h"
#include "cpu/gather.h"
#include "cpu/interpreter.h"
#if REAL_BITS == 64
#include "cpu/formula_wide.h"
#endif

/* Steps in a block. A cycle shows once a whole number of blocks is a multiple of its period. */
enum { BLOCK = 12, NO_STOP = INT32_MAX };

typedef struct Chunk {
    Pairs z, w, c;
    Pairs mark;    /* z at an earlier step, for Brent's test */
    Pairs *states; /* the program's, and then marks of those that are watched */
    /* Of an orbit known to cycle: a step at which it is where it will be after the last. */
    int32_t stop[CHUNK];
    Real gathered[CHUNK];
    uint32_t place[CHUNK];
} Chunk;

typedef struct Tile {
    const Plan *plan;
    const FormulaTables *tables;
    Finish *finish;
    Machine machine, begin;
    bool uses_w, gathers;
    int states, watched;
    Pairs *fresh[2]; /* the states after the even and the odd steps of a block */
    uint64_t iterations;

    int32_t n, marked; /* the step that the queue is at, and that of its marks */
    unsigned queued;
    Pairs z[BLOCK + 2], w[BLOCK + 2]; /* step n + k of a chunk is at k + 1 */
    Chunk queue[QUEUE_CHUNKS];
} Tile;

/* How each orbit of a chunk stands after a block. */
typedef struct Outcome {
    Chosen done;
    int32_t taken[CHUNK]; /* steps of the block up to its end */
    int32_t count[CHUNK]; /* as in Ends */
} Outcome;

/* formula_jitter times the spread. */
SIMD_INLINE Pair pair_jitter(const Tile *tile, const Region *region, uint32_t seed, Ints i, Ints j)
{
    Pair jitter = {0};
    for (int k = 0; k < LANES; k++) {
        const int column = region->x + i[k] * region->step, row = region->y + j[k] * region->step;
        jitter.re[k] = formula_jitter(seed, column, row, tile->finish->start, 0);
        jitter.im[k] = formula_jitter(seed, column, row, tile->finish->start, 1);
    }
    return pair_scale(jitter, wide_set((Real)tile->tables->spread));
}

static void set_marks(const Tile *tile, Chunk *chunk)
{
    chunk->mark = chunk->z;
    for (int k = 0; k < tile->watched; k++)
        chunk->states[tile->states + k] = chunk->states[k];
}

/* Takes a chunk through FormulaTables.begin. */
static void begin_orbits(Tile *tile, Chunk *chunk)
{
    if (!tile->plan->julia)
        machine_set_c(&tile->begin, &chunk->c, CHUNK);
    tile->z[0] = chunk->z;
    if (tile->uses_w)
        tile->w[0] = chunk->w;
    machine_set_states(&tile->begin, tile->fresh[0], chunk->states, tile->states);
    machine_step(&tile->begin, tile->z, tile->w, CHUNK);
    chunk->z = tile->z[1];
    if (program_uses_w(&tile->tables->begin))
        chunk->w = tile->w[1];
    set_marks(tile, chunk);
}

/* Fills whole chunks: the lanes beyond the last sample hold points below the tile. */
static void start_orbits(Tile *tile, const Region *region)
{
    const Plan *plan = tile->plan;
    const Sampler sampler = sampler_new(plan, region);
    const Pair fixed = pair_set(plan->julia ? plan->c : plan->start);
    const uint32_t seed = formula_seed(plan, region);
    Field places = tile->finish->field;
    places.stride = tile->tables->paired ? (size_t)places.width : places.stride;
    tile->queued = (unsigned)(places.width * places.height);
    tile->n = tile->marked = 0;
    memset(tile->fresh[0], 0, (size_t)tile->states * sizeof(Pairs));

    for (unsigned first = 0; first < tile->queued; first += CHUNK) {
        Chunk *chunk = &tile->queue[first / CHUNK];
        for (unsigned at = 0; at < CHUNK; at += LANES) {
            const Ints number = (int32_t)(first + at) + lane_numbers();
            const Ints j = to_ints((to_floats(number) + 0.5F) / (float)places.width);
            const Ints i = number - j * places.width;
            const Pair point = sampler_point(&sampler, i, j);
            Pair z = plan->julia ? point : fixed;
            if (tile->tables->paired)
                z = pair_add(z, pair_jitter(tile, region, seed, i, j));
            pairs_store(&chunk->z, at, z);
            pairs_store(&chunk->mark, at, z);
            if (!plan->julia)
                pairs_store(&chunk->c, at, point);
            if (tile->uses_w)
                pairs_store(&chunk->w, at, pair_set(tile->tables->first_w));
            if (tile->gathers)
                wide_store(chunk->gathered + at, wide_set((Real)plan->gather.first));
            ints_store(chunk->stop + at, ints_set(NO_STOP));
            places_store(chunk->place + at, &places, i, j);
        }
        for (int k = 0; k < tile->states + tile->watched; k++)
            memset(&chunk->states[k], 0, sizeof(Pairs));
        if (tile->tables->begin.code)
            begin_orbits(tile, chunk);
    }
}

/* The lanes in which a part of z was 2 or more within a whole block: its exponent's top bit was
 * set. */
SIMD_INLINE Mask grew(const Tile *tile, unsigned at)
{
    WideBits re = {0}, im = {0};
    UNROLL
    for (int k = 2; k <= BLOCK + 1; k++) {
        const Pair z = pairs_load(&tile->z[k], at);
        re |= (WideBits)z.re;
        im |= (WideBits)z.im;
    }
    return (Mask)((re | im) << 1);
}

/* The first of the block's steps 0 to `steps` at which each lane ends early, or steps + 1. */
SIMD_INLINE Ints find_ends(const Tile *tile, OrbitKind orbit, unsigned at, int steps)
{
    const Real escape = (Real)tile->plan->escape, arrival = (Real)tile->tables->arrival;
    const int first = tile->n > 0; /* step 0 was the last of the block before */
    if (orbit == ORBIT_SPHERE)
        return ints_set(steps + 1);
    Mask going = ~(Mask){0}, survived = first + (Mask){0};
    _Pragma("GCC unroll 4") for (int k = first + 1; k <= steps + 1; k++)
    {
        const Wide norm = pair_norm(pairs_load(&tile->z[k], at));
        going &= norm <= escape;
        if (orbit_arrives(orbit)) {
            const Pair w = pairs_load(&tile->w[k], at);
            const Wide noise = (Real)tile->tables->noise * (norm + arrival);
            going &= ~((w.im <= arrival + noise) & (w.re <= w.im + noise));
        }
        survived -= going;
        if (k % 4 == 0 && !mask_any(going))
            break;
    }
    return to_ints(survived);
}

/* Which orbits are where they were when the block began, and which are at their marks. */
typedef struct Returns {
    Mask to_start, to_mark;
} Returns;

/* Keeps the new state of one vector of the chunk. */
SIMD_INLINE Returns keep_block(const Tile *tile, Chunk *chunk, unsigned at, int steps, bool more)
{
    const Pair z = pairs_load(&tile->z[steps + 1], at);
    Returns returns = {pair_equal(z, pairs_load(&chunk->z, at)),
                       pair_equal(z, pairs_load(&chunk->mark, at))};
    pairs_store(&chunk->z, at, z);
    if (!more)
        return returns;
    if (tile->uses_w)
        pairs_store(&chunk->w, at, pairs_load(&tile->w[steps + 1], at));
    for (int k = 0; k < tile->states; k++) {
        const Pair state = pairs_load(&tile->fresh[steps % 2][k], at);
        if (k < tile->watched) {
            returns.to_start &= pair_equal(state, pairs_load(&chunk->states[k], at));
            returns.to_mark &= pair_equal(state, pairs_load(&chunk->states[tile->states + k], at));
        }
        pairs_store(&chunk->states[k], at, state);
    }
    return returns;
}

/* The vectors of the chunk, a bit for each, in which an orbit may be done. */
SIMD_INLINE uint64_t keep_chunk(const Tile *tile, Chunk *chunk, unsigned length, int steps,
                                Returns *returns)
{
    const bool more = tile->uses_w || tile->states > 0;
    const bool may_skip = tile->tables->orbit == ORBIT_ESCAPE && !tile->tables->keeps_end &&
                          tile->n > 0 && steps == BLOCK && tile->n + steps < tile->tables->steps &&
                          tile->plan->escape >= 8;
    uint64_t eventful = 0;
    for (unsigned at = 0; at < length; at += LANES) {
        const Returns own = returns[at / LANES] = keep_block(tile, chunk, at, steps, more);
        const bool any = !may_skip || mask_any(own.to_start | own.to_mark | grew(tile, at));
        eventful |= (uint64_t)any << at / LANES;
    }
    return eventful;
}

/* Most cycles are short, and show at once as a block that ends where it began. */
SIMD_INLINE void judge_as(const Tile *tile, OrbitKind orbit, Chunk *chunk, unsigned length,
                          int steps, Outcome *outcome)
{
    Returns returns[CHUNK / LANES];
    uint64_t eventful = keep_chunk(tile, chunk, length, steps, returns);
    const int32_t n = tile->n, reached = n + steps, last = tile->tables->steps;
    const int32_t left = tile->tables->keeps_end ? last - reached : 0;
    const Ints stop_by_mark = ints_set(left ? reached + left % (reached - tile->marked) : reached);
    const Ints stop_by_block = ints_set(left ? reached + left % steps : reached),
               at_limit = ints_set(-(reached == last));
    Chosen done = {0, 0};
    for (; eventful; eventful &= eventful - 1) {
        const unsigned vector = (unsigned)__builtin_ctzll(eventful), at = vector * LANES;
        const Ints repeats = to_ints(returns[vector].to_start | returns[vector].to_mark);
        const Ints sooner =
            ints_select(to_ints(returns[vector].to_start), stop_by_block, stop_by_mark);
        Ints stop = ints_load(chunk->stop + at);
        stop = ints_select(repeats & (sooner < stop), sooner, stop);
        ints_store(chunk->stop + at, stop);

        const Ints end = find_ends(tile, orbit, at, steps), early = end <= steps;
        const Ints stopped = stop <= reached;
        ints_store(outcome->taken + at,
                   ints_select(early, end, ints_select(stopped, stop - n, ints_set(steps))));
        ints_store(outcome->count + at, ints_select(early, n + end, COUNT_UNDECIDED + stopped));
        chosen_add(&done, at, mask_bits(to_mask(early | stopped | at_limit)));
    }
    outcome->done = done;
}

static void judge(const Tile *tile, Chunk *chunk, unsigned length, int steps, Outcome *outcome)
{
    if (tile->tables->orbit == ORBIT_ESCAPE)
        judge_as(tile, ORBIT_ESCAPE, chunk, length, steps, outcome);
    else if (tile->tables->orbit == ORBIT_SPHERE)
        judge_as(tile, ORBIT_SPHERE, chunk, length, steps, outcome);
    else
        judge_as(tile, ORBIT_NEWTON, chunk, length, steps, outcome);
}

SIMD_INLINE void move_pairs(Pairs *to, unsigned at, const Pairs *from, unsigned source, bool whole)
{
    if (whole)
        pairs_store(to, at, pairs_load(from, source));
    else
        pairs_copy(to, at, from, source);
}

/* Makes end `at` of one orbit, or with `whole` ends of a vector of orbits that took equally many
 * steps. */
SIMD_INLINE void add_end(const Tile *tile, Ends *ends, unsigned at, const Chunk *chunk,
                         const Outcome *outcome, unsigned orbit, bool whole)
{
    const int32_t taken = outcome->taken[orbit];
    const size_t size = (whole ? LANES : 1) * sizeof(int32_t);
    move_pairs(&ends->z, at, &tile->z[taken + 1], orbit, whole);
    move_pairs(&ends->before, at, &tile->z[taken], orbit, whole);
    if (tile->uses_w) {
        move_pairs(&ends->w, at, &tile->w[taken + 1], orbit, whole);
        move_pairs(&ends->lengths, at, &tile->w[taken], orbit, whole);
    }
    if (tile->gathers) {
        move_pairs(&ends->c, at, &chunk->c, orbit, whole);
        memcpy(ends->gathered + at, chunk->gathered + orbit, (whole ? LANES : 1) * sizeof(Real));
    }
    memcpy(ends->count + at, outcome->count + orbit, size);
    memcpy(ends->place + at, chunk->place + orbit, size);
}

/* Far from the set, neighbors mostly end together. */
static void add_ends(Tile *tile, const Chunk *chunk, const Outcome *outcome, unsigned count)
{
    Ends *ends = &tile->finish->ends;
    if (ends->length + count > CHUNK)
        flush_ends(tile->finish);
    unsigned length = ends->length;
    uint64_t iterations = 0;
    for (unsigned half = 0; half < CHUNK; half += 64)
        for (uint64_t bits = half ? outcome->done.high : outcome->done.low; bits;) {
            const unsigned bit = (unsigned)__builtin_ctzll(bits), orbit = half + bit;
            const uint64_t all = ((uint64_t)1 << LANES) - 1;
            const int32_t taken = outcome->taken[orbit];
            if ((bits >> bit & all) == all &&
                !mask_any(to_mask(ints_load(outcome->taken + orbit) != taken))) {
                add_end(tile, ends, length, chunk, outcome, orbit, true);
                length += LANES;
                iterations += (uint64_t)taken * LANES;
                bits ^= all << bit;
            } else {
                add_end(tile, ends, length++, chunk, outcome, orbit, false);
                iterations += (uint64_t)taken;
                bits &= bits - 1;
            }
        }
    ends->length = length;
    tile->iterations += iterations;
}

/* Moves the orbits that are done to the ends, and the queue's last orbits into their places. */
static void retire(Tile *tile, unsigned first, const Outcome *outcome, unsigned count)
{
    Chunk *chunk = &tile->queue[first / CHUNK];
    add_ends(tile, chunk, outcome, count);
    unsigned last = tile->queued;
    tile->queued -= count;
    if (tile->queued == first)
        return;
    uint8_t list[CHUNK];
    chosen_list(outcome->done, list);
    const bool uses_w = tile->uses_w, own_c = !tile->plan->julia;
    const int carried = tile->states + tile->watched;
    while (count > 0) {
        const Chunk *filler = &tile->queue[--last / CHUNK];
        const unsigned hole = list[--count], source = last % CHUNK;
        pairs_copy(&chunk->z, hole, &filler->z, source);
        pairs_copy(&chunk->mark, hole, &filler->mark, source);
        chunk->stop[hole] = filler->stop[source];
        chunk->place[hole] = filler->place[source];
        if (tile->gathers)
            chunk->gathered[hole] = filler->gathered[source];
        for (int k = 0; k < carried; k++)
            pairs_copy(&chunk->states[k], hole, &filler->states[k], source);
        if (own_c)
            pairs_copy(&chunk->c, hole, &filler->c, source);
        if (uses_w)
            pairs_copy(&chunk->w, hole, &filler->w, source);
    }
}

/* Gathers from the steps of the block that each orbit took. */
SIMD_INLINE void gather_as(GatherLoop loop, const Tile *tile, Chunk *chunk, unsigned length,
                           int steps, const Outcome *outcome)
{
    const Gather gather = tile->plan->gather;
    for (unsigned at = 0; at < length; at += LANES) {
        const Pair c = tile->plan->julia ? pair_set(tile->plan->c) : pairs_load(&chunk->c, at);
        const uint64_t done = (at < 64 ? outcome->done.low : outcome->done.high) >> at % 64;
        Wide sum = wide_load(chunk->gathered + at);
        if (tile->n > 0 && (done & ((1U << LANES) - 1)) == 0) {
            for (int k = 1; k <= steps; k++)
                sum = gather_begun(loop, &gather, sum, pairs_load(&tile->z[k], at),
                                   pairs_load(&tile->z[k + 1], at), c);
        } else {
            const Ints taken = ints_load(outcome->taken + at);
            for (int k = 1; k <= steps; k++)
                sum = wide_select(to_mask(taken >= k),
                                  gather_step(loop, &gather, sum, pairs_load(&tile->z[k], at),
                                              pairs_load(&tile->z[k + 1], at), c),
                                  sum);
        }
        wide_store(chunk->gathered + at, sum);
    }
}

static void gather_block(const Tile *tile, Chunk *chunk, unsigned length, int steps,
                         const Outcome *outcome)
{
    const GatherLoop loop = gather_loop(&tile->plan->gather);
    if (loop == LOOP_FOUR_STRIPES)
        gather_as(LOOP_FOUR_STRIPES, tile, chunk, length, steps, outcome);
    else if (loop == LOOP_CROSS)
        gather_as(LOOP_CROSS, tile, chunk, length, steps, outcome);
    else
        gather_as(LOOP_OTHER, tile, chunk, length, steps, outcome);
}

/* Takes the chunk that begins at `first` through a block. */
static void advance(Tile *tile, unsigned first, int steps)
{
    Chunk *chunk = &tile->queue[first / CHUNK];
    const unsigned length = chunk_length(tile->queued, first);
    for (unsigned at = 0; at < length; at += LANES) {
        pairs_store(&tile->z[1], at, pairs_load(&chunk->z, at));
        if (tile->uses_w)
            pairs_store(&tile->w[1], at, pairs_load(&chunk->w, at));
    }
    if (!tile->plan->julia)
        machine_set_c(&tile->machine, &chunk->c, length);
    for (int k = 1; k <= steps; k++) {
        machine_set_states(&tile->machine, k == 1 ? chunk->states : tile->fresh[1 - k % 2],
                           tile->fresh[k % 2], tile->states);
        machine_step(&tile->machine, &tile->z[k], &tile->w[k], length);
    }

    Outcome outcome;
    judge(tile, chunk, length, steps, &outcome);
    if (tile->gathers)
        gather_block(tile, chunk, length, steps, &outcome);
    const unsigned count = chosen_trim(&outcome.done, length);
    tile->iterations += (uint64_t)(length - count) * (uint64_t)steps;
    if (count > 0)
        retire(tile, first, &outcome, count);
}

static void follow_orbits(Tile *tile, const Control *control)
{
    /* Most orbits end soon, and the rest of their block is wasted: that matters if steps are dear.
     */
    const int32_t brief =
        program_cost(&tile->tables->program) > 2 && tile->tables->orbit != ORBIT_SPHERE ? 2 * BLOCK
                                                                                        : 0;
    while (tile->queued > 0) {
        const int32_t block = tile->n < brief ? BLOCK / 3 : BLOCK;
        const int32_t left = tile->tables->steps - tile->n, steps = left < block ? left : block;
        for (unsigned chunks = (tile->queued + CHUNK - 1) / CHUNK; chunks > 0; chunks--) {
            if (control_cancelled(control))
                return;
            advance(tile, (chunks - 1) * CHUNK, steps);
        }
        tile->n += steps;
        if (tile->n / 2 >= tile->marked) {
            for (unsigned first = 0; first < tile->queued; first += CHUNK)
                set_marks(tile, &tile->queue[first / CHUNK]);
            tile->marked = tile->n;
        }
    }
    flush_ends(tile->finish);
}

/* In a Julia set, what depends on c alone is computed at once. */
static Machine machine_for(const Plan *plan, const Program *program)
{
    const Machine machine = machine_new(program);
    if (plan->julia) {
        Pairs *c = machine.slots[SLOT_C];
        for (unsigned at = 0; at < CHUNK; at += LANES)
            pairs_store(c, at, pair_set(plan->c));
        machine_set_c(&machine, c, CHUNK);
    }
    return machine;
}

/* Returns the memory, to free. */
static Pairs *place_states(Tile *tile)
{
    const size_t each = (size_t)tile->states + (size_t)tile->watched;
    Pairs *memory = allocate_aligned(((QUEUE_CHUNKS + 2) * each + 1) * sizeof(Pairs));
    for (size_t k = 0; k < QUEUE_CHUNKS; k++)
        tile->queue[k].states = memory + k * each;
    for (size_t k = 0; k < 2; k++)
        tile->fresh[k] = memory + (QUEUE_CHUNKS + k) * each;
    return memory;
}

static uint64_t iterate_plain(Finish *finish, const Region *region, const Control *control)
{
    const Plan *plan = finish->plan;
    const FormulaTables *tables = formula_tables(plan);
    Tile *tile = allocate_aligned(sizeof *tile);
    memset(tile, 0, offsetof(Tile, queue));
    tile->plan = plan;
    tile->tables = tables;
    tile->finish = finish;
    tile->machine = machine_for(plan, &tables->program);
    if (tables->begin.code)
        tile->begin = machine_for(plan, &tables->begin);
    tile->uses_w = program_uses_w(&tables->program);
    tile->gathers = plan->gather.kind != GATHER_NOTHING;
    tile->states = tables->program.states;
    tile->watched = tables->watched;
    Pairs *states = place_states(tile);
    for (; finish->start <= tables->paired && !control_cancelled(control); finish->start++) {
        start_orbits(tile, region);
        follow_orbits(tile, control);
    }
    const uint64_t iterations = tile->iterations;
    machine_free(&tile->machine);
    machine_free(&tile->begin);
    free(states);
    free(tile);
    return iterations;
}

static uint64_t iterate_tile(const Plan *plan, const Region *region, const Field *field,
                             const Control *control)
{
    assert(field_fits_queue(field));
    const unsigned mode = flush_denormals();
    Finish finish;
    memset(&finish, 0, offsetof(Finish, firsts));
    finish.plan = plan;
    finish.field = *field;
#if REAL_BITS == 64
    const uint64_t iterations =
        (plan_is_wide(plan) ? iterate_wide : iterate_plain)(&finish, region, control);
#else
    const uint64_t iterations = iterate_plain(&finish, region, control);
#endif
    restore_denormals(mode);
    return iterations;
}

const CpuKernel CPU_KERNEL = {.kernel = KERNEL_FORMULA, .tile = iterate_tile};
