/*
 * The samples of a deep map that have left the routes, iterated directly. All lanes of the batch
 * are at the same turn, and a waiting sample fills a free lane when its turn comes.
 */
#pragma once

#include "cpu/map_tile.h"

typedef struct Batch {
    int length;
    int64_t steps; /* that it has taken */
    int ids[BATCH];
    int64_t begun[BATCH]; /* the batch's steps when the walker was at its n */
    double due[BATCH];    /* and when its mark is to be moved, or it reaches the limit */
    Column marks;
    Column from; /* z before the step in hand, where the plan gathers */
    double gathered[BATCH];
    double norms[2][BATCH];   /* |z|^2 by the parity of `steps` */
    double lengths[3][BATCH]; /* the last squared residuals, by `steps` modulo 3 */
} Batch;

static void set_mark(const MapTile *tile, Batch *batch, int lane)
{
    Walker *walker = &tile->walkers[batch->ids[lane]];
    const int64_t taken = batch->steps - batch->begun[lane];
    const int64_t left = formula_tables(tile->plan)->steps - walker->n - taken;
    batch->marks.re[lane] = tile->machine.slots[MAP_Z]->re[lane];
    batch->marks.im[lane] = tile->machine.slots[MAP_Z]->im[lane];
    walker->marked = taken;
    batch->due[lane] = (double)(batch->steps + least(left, taken + 64));
}

static void join_batch(const MapTile *tile, Batch *batch, int id)
{
    const Walker *walker = &tile->walkers[id];
    const int lane = batch->length++;
    for (int k = 0; k < tile->quantities; k++) {
        const Complex value = scaled_to_complex(
            k == MAP_C ? scaled_add(tile->map->c, walker->values[k]) : walker->values[k]);
        tile->machine.slots[k]->re[lane] = value.re;
        tile->machine.slots[k]->im[lane] = value.im;
    }
    batch->ids[lane] = id;
    batch->gathered[lane] = walker->gathered;
    batch->begun[lane] = batch->steps;
    batch->norms[batch->steps % 2][lane] = complex_norm(scaled_to_complex(walker->values[MAP_Z]));
    batch->lengths[batch->steps % 3][lane] = tile->map->points[walker->point].step;
    set_mark(tile, batch, lane);
}

static void leave_batch(const MapTile *tile, Batch *batch, int lane)
{
    const int last = --batch->length;
    for (int k = 0; k <= tile->quantities; k++) {
        Column *column = k < tile->quantities ? tile->machine.slots[k] : &batch->marks;
        column->re[lane] = column->re[last];
        column->im[lane] = column->im[last];
    }
    batch->ids[lane] = batch->ids[last];
    batch->begun[lane] = batch->begun[last];
    batch->due[lane] = batch->due[last];
    batch->gathered[lane] = batch->gathered[last];
    for (int k = 0; k < 3; k++) {
        batch->norms[k % 2][lane] = batch->norms[k % 2][last];
        batch->lengths[k][lane] = batch->lengths[k][last];
    }
}

/* The lanes that need a closer look, and in `arrived` those of them that have arrived. */
static uint64_t watch_batch(const MapTile *tile, Batch *batch, const Column *residual,
                            uint64_t *arrived)
{
    const FormulaTables *tables = formula_tables(tile->plan);
    uint64_t lanes = *arrived = 0;
    for (size_t at = 0; at < (size_t)batch->length; at += LANES) {
        const Pair z = column_pair(tile->machine.slots[MAP_Z], at);
        const Wide norm = pair_norm(z);
        wide_store(batch->norms[batch->steps % 2] + at, norm);
        const Mask notable = ~(norm <= tile->plan->escape) |
                             pair_equal(z, column_pair(&batch->marks, at)) |
                             (wide_load(batch->due + at) <= (double)batch->steps);
        lanes |= (uint64_t)mask_bits(notable) << at;
        if (!residual)
            continue;
        const Wide length = pair_norm(column_pair(residual, at));
        const Wide last = wide_load(batch->lengths[(batch->steps + 2) % 3] + at);
        const Wide noise = tables->noise * (norm + tables->arrival);
        wide_store(batch->lengths[batch->steps % 3] + at, length);
        *arrived |=
            (uint64_t)mask_bits((last <= tables->arrival + noise) & (length <= last + noise)) << at;
    }
    return (lanes | *arrived) & (~0ULL >> (64 - batch->length));
}

/* Returns whether the lane's sample has ended. */
static bool judge_lane(const MapTile *tile, Batch *batch, int lane, bool arrived)
{
    const Plan *plan = tile->plan;
    const int id = batch->ids[lane];
    Walker *walker = &tile->walkers[id];
    Column *const *slots = tile->machine.slots;
    const Complex z = {slots[MAP_Z]->re[lane], slots[MAP_Z]->im[lane]};
    const int64_t taken = batch->steps - batch->begun[lane], n = walker->n + taken;
    walker->gathered = batch->gathered[lane];
    if (!(complex_norm(z) <= plan->escape)) {
        walker->n = n;
        for (int k = 0; k < tile->quantities; k += k == MAP_Z ? 2 : 1)
            walker->values[k] = column_get(slots[k], lane, false);
        end_beyond(tile, id, batch->norms[(batch->steps + 1) % 2][lane]);
        return true;
    }
    Sample sample = {.count = COUNT_UNDECIDED};
    if (arrived && taken >= NEWTON_LAG) { /* none has arrived on the routes */
        sample.count = (int32_t)(n - NEWTON_LAG);
        sample.fraction = formula_arrival_fraction(
            plan, log2_double(batch->lengths[(batch->steps + 1) % 3][lane]),
            log2_double(batch->lengths[(batch->steps + 2) % 3][lane]));
    } else if (z.re == batch->marks.re[lane] && z.im == batch->marks.im[lane] &&
               taken - walker->marked > NEWTON_LAG &&
               (taken - walker->marked) % tile->map->turn_count == 0) {
        sample.count = COUNT_CYCLE;
    } else if (n < formula_tables(plan)->steps) {
        if (batch->due[lane] <= (double)batch->steps)
            set_mark(tile, batch, lane);
        return false;
    }
    end_at(tile, id, sample, z, false);
    return true;
}

static void gather_batch(const MapTile *tile, Batch *batch)
{
    Column *const *slots = tile->machine.slots;
    for (size_t at = 0; at < (size_t)batch->length; at += LANES)
        wide_store(batch->gathered + at,
                   gather_step(gather_loop(tile->gather), tile->gather,
                               wide_load(batch->gathered + at), column_pair(&batch->from, at),
                               column_pair(slots[MAP_Z], at), column_pair(slots[MAP_C], at)));
}

static void finish_directly(MapTile *tile)
{
    const DeepMap *map = tile->map;
    Batch batch = {0};
    map_machine_set_rates(&tile->machine, map, false);
    for (int idle = 0; idle < map->turn_count && !control_cancelled(tile->control);) {
        const MapTurn *turn = &map->turns[batch.steps % map->turn_count];
        int *list = &tile->at_turn[turn - map->turns];
        for (; *list != NOBODY && batch.length < BATCH; *list = tile->walkers[*list].next)
            join_batch(tile, &batch, *list);
        batch.steps++;
        idle = batch.length > 0 ? 0 : idle + 1;
        if (idle > 0)
            continue;
        const Commands *step = &tile->machine.turns[turn - map->turns].direct;
        if (tile->gather)
            batch.from = *tile->machine.slots[MAP_Z];
        map_machine_step(&tile->machine, step, turn->constants, (size_t)batch.length);
        if (tile->gather)
            gather_batch(tile, &batch);
        tile->iterations += (uint64_t)batch.length;

        const Column *residual =
            map->arrives ? tile->machine.slots[step->results[MAP_RESIDUAL]] : NULL;
        uint64_t arrived;
        for (uint64_t lanes = watch_batch(tile, &batch, residual, &arrived); lanes != 0;) {
            const int lane = 63 - __builtin_clzll(lanes);
            lanes ^= 1ULL << lane;
            if (judge_lane(tile, &batch, lane, arrived >> lane & 1))
                leave_batch(tile, &batch, lane);
        }
    }
}
