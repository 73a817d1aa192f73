/*
 * z^d + c in three stages.
 *   start    takes the first steps in the order of the picture, testing each. Most samples of a
 *            wide view end here; the rest join the queue.
 *   advance  takes a block of steps blind, and then tests for escape and for an exact cycle.
 *            Now and then the last steps of a block are tested for a Julia set's trap.
 *   settle   repeats the last block of the orbits that escaped, testing each step, to find the
 * count.
 */
#include "cpu/power_start.h"

enum { FIRST_STEPS = 24, SCOUTS = 16, SCOUT_BLOCK = 48, LONGEST_BLOCK = 840 };

/* Steps that are taken together, from step n. The last `trapping` of them look for the trap. */
typedef struct Block {
    int32_t n, steps, trapping;
} Block;

/* The orbits of a chunk that ended in a block, and those of them that are inside the set. */
typedef struct Outcome {
    Chosen done, inside;
} Outcome;

SIMD_INLINE void settle_as(Shape shape, Tile *tile, int32_t *counts, Endings *ended)
{
    const Power power = tile->power;
    const unsigned leaving = tile->leaving;
    Mask taken = {0};
    pad_orbits(tile, shape, LEFT + leaving, WATCHED_LANES);
    for (unsigned first = 0; first < leaving; first += WATCHED_LANES) {
        Orbit orbits[WATCHED_VECTORS];
        Ending endings[WATCHED_VECTORS] = {0};
        UNROLL
        for (int k = 0; k < WATCHED_VECTORS; k++)
            orbits[k] = load_orbit(tile, shape, LEFT + first + k * LANES);
        watch_orbits(&power, shape, orbits, endings, INT32_MAX, false);
        UNROLL
        for (int k = 0; k < WATCHED_VECTORS; k++) {
            const unsigned at = first + k * LANES;
            ints_store(counts + at, ints_load(tile->left_at + at) + to_ints(endings[k].steps));
            endings_store(ended, shape, at, &endings[k]);
            taken += endings[k].steps;
        }
    }
    tile->iterations += ints_sum(to_ints(taken));
}

static __attribute__((noinline)) void settle(Tile *tile)
{
    const unsigned leaving = tile->leaving;
    SampleRun run;
    Endings ended;
    uint32_t places[CHUNK] = {0};
    const Field row = run_row(&run);
    SPECIALIZED(settle_as, tile->plan, tile, run.count, &ended);
    endings_finish(&ended, tile->plan, &row, leaving);
    for (unsigned at = 0; at < leaving; at += LANES) {
        Mask some;
        memcpy(&some, tile->orbits.place + LEFT + at, sizeof some);
        ints_store((int32_t *)places + at, to_ints(some));
    }
    run_scatter(&run, leaving, tile->field, places);
    tile->leaving = 0;
}

/* Steps the vectors from orbit `first` of the chunk at `chunk`, and keeps what they were. */
SIMD_INLINE void advance_group(Tile *tile, Shape shape, unsigned chunk, unsigned first, int vectors,
                               Block block, Outcome *outcome)
{
    const Power power = tile->power;
    Orbit orbits[BLIND_VECTORS];
    Wide gaps[BLIND_VECTORS];
    UNROLL
    for (int k = 0; k < vectors; k++) {
        orbits[k] = load_orbit(tile, shape, chunk + first + k * LANES);
        store_orbit(tile, shape, BEFORE + first + k * LANES, &orbits[k]);
    }
    for (int32_t n = block.trapping; n < block.steps; n++)
        step_orbits(&power, shape, orbits, vectors);
    UNROLL
    for (int k = 0; k < vectors; k++)
        gaps[k] = wide_set(INFINITY);
    for (int32_t n = 0; shape.julia && n < block.trapping; n++) {
        step_orbits(&power, shape, orbits, vectors);
        UNROLL
        for (int k = 0; k < vectors; k++)
            gaps[k] = wide_min(trap_gap(&power, orbits[k].z), gaps[k]);
    }
    Mask inside[BLIND_VECTORS], any = {0};
    UNROLL
    for (int k = 0; k < vectors; k++) {
        const unsigned at = first + k * LANES;
        const Pair z = orbits[k].z;
        store_orbit(tile, shape, chunk + at, &orbits[k]);
        inside[k] = pair_equal(z, column_load(&tile->orbits.mark, chunk + at)) |
                    (gaps[k] < power.trap_norm);
        any |= inside[k];
        chosen_add(&outcome->done, at, mask_bits(inside[k] | ~(pair_norm(z) <= power.escape)));
    }
    if (!mask_any(any))
        return;
    UNROLL
    for (int k = 0; k < vectors; k++)
        chosen_add(&outcome->inside, first + k * LANES, mask_bits(inside[k]));
}

SIMD_INLINE Outcome advance_chunk_as(Shape shape, Tile *tile, unsigned chunk, unsigned length,
                                     Block block)
{
    const int vectors = blind_vectors(shape);
    Outcome outcome = {{0, 0}, {0, 0}};
    unsigned at = 0;
    for (; at + 2 * LANES < length; at += vectors * LANES)
        advance_group(tile, shape, chunk, at, vectors, block, &outcome);
    if (at < length)
        advance_group(tile, shape, chunk, at, 2, block, &outcome);
    return outcome;
}

static __attribute__((noinline)) Outcome advance_chunk(Tile *tile, unsigned chunk, unsigned length,
                                                       Block block)
{
    return SPECIALIZED(advance_chunk_as, tile->plan, tile, chunk, length, block);
}

static void count_inside(Tile *tile, unsigned chunk, Chosen inside, unsigned count)
{
    const int32_t value = power_trap(tile->plan)->count;
    uint8_t list[CHUNK] = {0};
    chosen_list(inside, list);
    for (unsigned k = 0; k < count; k++)
        tile->field.count[(uint32_t)tile->orbits.place[chunk + list[k]]] = value;
}

/* Takes the chunk of the queue that begins at `first` through a block. */
SIMD_INLINE void advance(Shape shape, Tile *tile, unsigned first, Block block)
{
    const unsigned chunk = QUEUE + first, length = chunk_length(tile->queued, first);
    Outcome outcome = advance_chunk(tile, chunk, length, block);
    const unsigned done = chosen_trim(&outcome.done, length);
    tile->iterations += (uint64_t)(length - done) * (uint64_t)block.steps;
    if (done == 0)
        return;
    const unsigned inside = chosen_trim(&outcome.inside, length);
    if (inside > 0)
        count_inside(tile, chunk, outcome.inside, inside);
    if (tile->leaving + done - inside > CHUNK)
        settle(tile);

    size_t leaving = tile->leaving, last = QUEUE + tile->queued;
    for (int half = 1; half >= 0; half--) {
        const uint64_t escaped = ~(half ? outcome.inside.high : outcome.inside.low);
        for (uint64_t bits = half ? outcome.done.high : outcome.done.low; bits;) {
            const size_t bit = 63 - (size_t)__builtin_clzll(bits), at = 64 * (size_t)half + bit;
            bits ^= (uint64_t)1 << bit;
            copy_orbit(tile, shape, LEFT + leaving, chunk + at, BEFORE + at);
            tile->left_at[leaving] = block.n;
            leaving += escaped >> bit & 1;
            last--;
            copy_orbit(tile, shape, chunk + at, last, last);
            column_copy(&tile->orbits.mark, chunk + at, last);
            tile->orbits.z.re[last] = NAN; /* as pad_orbits does */
        }
    }
    tile->leaving = (unsigned)leaving;
    tile->queued -= done;
}

/*
 * Half a block is wasted on each orbit and a test is paid for each block, so blocks grow like the
 * root of n. A cycle shows once a whole number of blocks is a multiple of its period, so their
 * lengths have many divisors. Where an orbit could come back, every step is tested.
 */
static int32_t block_length(const Plan *plan, int32_t n)
{
    if (!plan->monotone)
        return 1;
    return n < 160 ? 12 : n < 768 ? 24 : n < 3072 ? 48 : n < 49152 ? 120 : LONGEST_BLOCK;
}

static void advance_queue(Tile *tile, Block block)
{
    unsigned chunks = (tile->queued + CHUNK - 1) / CHUNK;
    for (; chunks > 0 && !control_cancelled(tile->control); chunks--)
        SPECIALIZED(advance, tile->plan, tile, (chunks - 1) * CHUNK, block);
}

/* In whole groups of vectors. */
static void mark_orbits(Tile *tile, unsigned first, unsigned length)
{
    const unsigned end = first + (unsigned)divide_up(length, BLIND_LANES) * BLIND_LANES;
    for (unsigned at = first; at < end; at += LANES)
        column_store(&tile->orbits.mark, at, column_load(&tile->orbits.z, at));
}

/* The step up to which none of a few orbits, taken from all over the queue at step n, is done. */
static int32_t scout(Tile *tile, int32_t n)
{
    const Shape shape = shape_of(tile->plan);
    const Block block = {.steps = SCOUT_BLOCK,
                         .trapping = tile->power.trap_norm > 0 ? SCOUT_BLOCK : 0};
    pad_orbits(tile, shape, LEFT, BLIND_LANES);
    for (unsigned k = 0; k < SCOUTS; k++) {
        const unsigned at = QUEUE + k * (tile->queued - 1) / (SCOUTS - 1);
        copy_orbit(tile, shape, LEFT + k, at, at);
    }
    for (int64_t next_mark = n; n < tile->plan->iterations; n += SCOUT_BLOCK) {
        if (n >= next_mark) {
            mark_orbits(tile, LEFT, SCOUTS);
            next_mark = 2 * (int64_t)n;
        }
        Outcome outcome = advance_chunk(tile, LEFT, SCOUTS, block);
        if (chosen_trim(&outcome.done, SCOUTS) > 0 || control_cancelled(tile->control))
            return n;
    }
    return tile->plan->iterations;
}

/*
 * In a close view no orbit ends for hundreds of steps. Crosses that stretch in long blocks, which
 * shrink towards its end, where orbits that the scouts missed are likeliest to leave.
 */
static int32_t leap(Tile *tile, int32_t n)
{
    if (tile->queued < 16 * SCOUTS || !tile->plan->monotone)
        return n;
    const int32_t quiet = scout(tile, n);
    if (quiet - n >= 2 * SCOUT_BLOCK)
        mark_orbits(tile, QUEUE, tile->queued);
    while (quiet - n >= 2 * SCOUT_BLOCK && !control_cancelled(tile->control)) {
        const int32_t steps = (int32_t)least(2 * (int64_t)(quiet - n) / 3, LONGEST_BLOCK);
        advance_queue(tile, (Block){n, steps, 0});
        n += steps;
    }
    return n;
}

/*
 * Runs the queue from step `from` to the limit. Brent's marks are set at doubling intervals. A look
 * for the trap lasts a whole period; looks grow rarer, so that long orbits outside pay little.
 */
static void run_queue(Tile *tile, int32_t from)
{
    const Plan *plan = tile->plan;
    const Trap *trap = power_trap(plan);
    const int32_t look = trap_look(trap);
    int64_t next_mark = from, next_look = trap->norm > 0 ? from : INT64_MAX;
    for (int32_t n = from, steps = 0; tile->queued > 0 && n < plan->iterations;) {
        if (control_cancelled(tile->control))
            return;
        if (n >= next_mark) {
            mark_orbits(tile, QUEUE, tile->queued);
            next_mark = (int64_t)n + (n - from) + FIRST_STEPS;
            /* Orbits that have leapt are near their ends, as young ones are. */
            steps = block_length(plan, n - from + from / 4);
        }
        Block block = {n, least(steps, plan->iterations - n), 0};
        if (n >= next_look) {
            if (look > steps && plan->monotone)
                block.steps = least(look, plan->iterations - n);
            block.trapping = least(block.steps, look);
            next_look = (int64_t)n + 2 * block.trapping + (n - from) / 8;
        }
        advance_queue(tile, block);
        n += block.steps;
    }
    settle(tile);
}

static uint64_t iterate_tile(const Plan *plan, const Region *region, const Field *field,
                             const Control *control)
{
    assert(field_fits_queue(field));
    Tile tile; /* too large to clear */
    tile.plan = plan;
    tile.control = control;
    tile.field = *field;
    tile.power = power_of(plan);
    tile.iterations = 0;
    tile.queued = tile.leaving = 0;
    memset(tile.left_at, 0, sizeof tile.left_at);

    const int32_t first_steps = least(plan->iterations, FIRST_STEPS);
    start_tile(&tile, region, first_steps);
    run_queue(&tile, leap(&tile, first_steps));
    return tile.iterations;
}

static uint64_t ceiling(const Plan *plan, int32_t steps)
{
    return SPECIALIZED(bare_steps, plan, power_of(plan), steps);
}

const CpuKernel CPU_KERNEL = {.kernel = KERNEL_POWER, .tile = iterate_tile, .ceiling = ceiling};
