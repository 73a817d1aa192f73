/*
 * z^d + c in three stages.
 *   start    takes the first steps in the order of the picture, testing each. Most samples of a
 *            wide view end here; the rest join the queue.
 *   advance  takes a block of steps blind, and then tests for escape and for an exact cycle.
 *   settle   repeats the last block of the orbits that left, testing each step, to find the count.
 */
#include "base/integer.h"
#include "cpu/power_start.h"

enum { FIRST_STEPS = 24, SCOUTS = 16, SCOUT_BLOCK = 48, LONGEST_BLOCK = 840 };

/* An orbit that does not escape when its block is repeated had left as a cycle. */
SIMD_INLINE void settle_as(Shape shape, Tile *tile)
{
    const Power power = tile->power;
    const unsigned leaving = tile->leaving;
    Endings ended;
    Mask taken = {0};
    for (unsigned first = 0; first < leaving; first += WATCHED_LANES) {
        Orbit orbits[WATCHED_VECTORS];
        Ending endings[WATCHED_VECTORS];
        UNROLL
        for (int k = 0; k < WATCHED_VECTORS; k++) {
            const unsigned at = first + k * LANES;
            orbits[k] = load_orbit(tile->plan, shape, &tile->left, at);
            endings[k] = (Ending){.live = to_mask(lane_numbers() < (int32_t)(leaving - at))};
        }
        watch_orbits(&power, shape, orbits, endings, tile->longest_block);
        UNROLL
        for (int k = 0; k < WATCHED_VECTORS; k++) {
            const Ending *end = &endings[k];
            const unsigned at = first + k * LANES;
            const Ints count = ints_load(tile->left_at + at) + to_ints(end->steps);
            endings_store(&ended, shape, at, end,
                          ints_select(to_ints(end->live), ints_set(COUNT_CYCLE), count));
            taken += end->steps & ~end->live;
        }
    }
    endings_finish(&ended, tile->plan, leaving);
    run_scatter(&ended.samples, leaving, tile->field, tile->left.place);
    tile->iterations += ints_sum(to_ints(taken));
}

static __attribute__((noinline)) void settle(Tile *tile)
{
    SPECIALIZED(settle_as, tile->plan, tile);
    tile->leaving = 0;
    tile->longest_block = 0;
}

/* Steps a group of vectors, keeps what they were in `before`, and chooses those that are done. */
SIMD_INLINE void advance_group(const Tile *tile, Shape shape, Chunk *chunk, Chunk *before,
                               unsigned first, int vectors, int32_t steps, Chosen *done)
{
    const Power power = tile->power;
    Orbit orbits[BLIND_VECTORS];
    UNROLL
    for (int k = 0; k < vectors; k++) {
        orbits[k] = load_orbit(tile->plan, shape, chunk, first + k * LANES);
        store_orbit(shape, before, first + k * LANES, &orbits[k]);
    }
    do
        step_orbits(&power, shape, orbits, vectors);
    while (--steps > 0);
    UNROLL
    for (int k = 0; k < vectors; k++) {
        const unsigned at = first + k * LANES;
        const Pair z = orbits[k].z;
        store_orbit(shape, chunk, at, &orbits[k]);
        chosen_add(done, at,
                   mask_bits(~(pair_norm(z) <= power.escape) |
                             pair_equal(z, pairs_load(&chunk->mark, at))));
    }
}

SIMD_INLINE Chosen advance_chunk_as(Shape shape, const Tile *tile, Chunk *chunk, Chunk *before,
                                    unsigned length, int32_t steps)
{
    const int vectors = blind_vectors(shape);
    Chosen done = {0, 0};
    unsigned at = 0;
    for (; at + 2 * LANES < length; at += vectors * LANES)
        advance_group(tile, shape, chunk, before, at, vectors, steps, &done);
    if (at < length)
        advance_group(tile, shape, chunk, before, at, 2, steps, &done);
    return done;
}

static __attribute__((noinline)) Chosen advance_chunk(const Tile *tile, Chunk *chunk, Chunk *before,
                                                      unsigned length, int32_t steps)
{
    return SPECIALIZED(advance_chunk_as, tile->plan, tile, chunk, before, length, steps);
}

/* Takes the chunk that begins at `first` from step n to n + steps. */
SIMD_INLINE void advance(Shape shape, Tile *tile, unsigned first, int32_t n, int32_t steps)
{
    Chunk *chunk = &tile->queue[first / CHUNK], before;
    const unsigned length = chunk_length(tile->queued, first);
    Chosen done = advance_chunk(tile, chunk, &before, length, steps);
    unsigned count = chosen_trim(&done, length);
    tile->iterations += (uint64_t)(length - count) * (uint64_t)steps;
    if (count == 0)
        return;
    if (tile->leaving + count > CHUNK)
        settle(tile);
    tile->longest_block = steps > tile->longest_block ? steps : tile->longest_block;

    uint8_t list[CHUNK];
    chosen_list(done, list);
    unsigned leaving = tile->leaving, last = tile->queued;
    for (; count > 0; leaving++) {
        const unsigned hole = list[--count];
        const Chunk *filler = &tile->queue[--last / CHUNK];
        copy_orbit(shape, &tile->left, leaving, &before, chunk, hole);
        tile->left_at[leaving] = n;
        copy_orbit(shape, chunk, hole, filler, filler, last % CHUNK);
        pairs_copy(&chunk->mark, hole, &filler->mark, last % CHUNK);
    }
    tile->leaving = leaving;
    tile->queued = last;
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

static void advance_queue(Tile *tile, int32_t n, int32_t steps)
{
    unsigned chunks = (tile->queued + CHUNK - 1) / CHUNK;
    for (; chunks > 0 && !control_cancelled(tile->control); chunks--)
        SPECIALIZED(advance, tile->plan, tile, (chunks - 1) * CHUNK, n, steps);
}

static void mark_queue(Tile *tile)
{
    for (unsigned first = 0; first < tile->queued; first += CHUNK)
        tile->queue[first / CHUNK].mark = tile->queue[first / CHUNK].z;
}

/* The step up to which none of a few orbits, taken from all over the queue at step n, is done. */
static int32_t scout(const Tile *tile, int32_t n)
{
    const Shape shape = shape_of(tile->plan);
    Chunk scouts, before;
    clear_orbits(&scouts, 0);
    for (unsigned k = 0; k < SCOUTS; k++) {
        const unsigned at = k * (tile->queued - 1) / (SCOUTS - 1);
        const Chunk *chunk = &tile->queue[at / CHUNK];
        copy_orbit(shape, &scouts, k, chunk, chunk, at % CHUNK);
    }
    for (int64_t next_mark = n; n < tile->plan->iterations; n += SCOUT_BLOCK) {
        if (n >= next_mark) {
            scouts.mark = scouts.z;
            next_mark = 2 * (int64_t)n;
        }
        Chosen done = advance_chunk(tile, &scouts, &before, SCOUTS, SCOUT_BLOCK);
        if (chosen_trim(&done, SCOUTS) > 0 || control_cancelled(tile->control))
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
    mark_queue(tile);
    while (quiet - n >= 2 * SCOUT_BLOCK && !control_cancelled(tile->control)) {
        const int32_t steps = (int32_t)least(2 * (int64_t)(quiet - n) / 3, LONGEST_BLOCK);
        advance_queue(tile, n, steps);
        n += steps;
    }
    return n;
}

/* Runs the queue from step `from` to the limit. Brent's marks are set at doubling intervals. */
static void run_queue(Tile *tile, int32_t from)
{
    const int32_t limit = tile->plan->iterations;
    int64_t next_mark = from;
    for (int32_t n = from, block = 0; tile->queued > 0 && n < limit; n += block) {
        if (control_cancelled(tile->control))
            return;
        if (n >= next_mark) {
            mark_queue(tile);
            next_mark = (int64_t)n + (n - from) + FIRST_STEPS;
            /* Orbits that have leapt are near their ends, as young ones are. */
            block = block_length(tile->plan, n - from + from / 4);
        }
        block = least(block, limit - n);
        advance_queue(tile, n, block);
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
    tile.longest_block = 0;
    clear_orbits(&tile.left, 0);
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
