/*
 * The samples of a deep map that are on one route go along it together, so that all lanes share a
 * point or a skip. At each skip the crowd divides: those that it reaches move to the front and wait
 * at its end, while the others go through its parts.
 */
#pragma once

#include <assert.h>

#include "cpu/map_tile.h"

/* ROW_BASE is a sample's n less the index of its point. Each quantity then has three rows. */
enum { ROW_ID, ROW_BASE, ROW_VALUES, MOST_ROWS = ROW_VALUES + 3 * MOST_QUANTITIES };

typedef struct Crowd {
    MapTile *tile;
    double *rows[MOST_ROWS]; /* with room for a batch beyond the last sample */
    int row_count, count;
} Crowd;

SIMD_INLINE Ranged crowd_load(const Crowd *crowd, int quantity, int at)
{
    double *const *rows = crowd->rows + ROW_VALUES + (ptrdiff_t)3 * quantity;
    return (Ranged){{wide_load(rows[0] + at), wide_load(rows[1] + at)}, wide_load(rows[2] + at)};
}

SIMD_INLINE void crowd_store(const Crowd *crowd, int quantity, int at, Ranged a)
{
    double *const *rows = crowd->rows + ROW_VALUES + (ptrdiff_t)3 * quantity;
    wide_store(rows[0] + at, a.value.re);
    wide_store(rows[1] + at, a.value.im);
    wide_store(rows[2] + at, a.exponent);
}

static inline Walker *walker_at(const Crowd *crowd, int at)
{
    return &crowd->tile->walkers[(int)crowd->rows[ROW_ID][at]];
}

static void crowd_swap(const Crowd *crowd, int a, int b)
{
    for (int k = 0; k < crowd->row_count; k++) {
        const double kept = crowd->rows[k][a];
        crowd->rows[k][a] = crowd->rows[k][b];
        crowd->rows[k][b] = kept;
    }
}

/* Moves the samples from `first` on that are within `limit` to the front, and returns their end. */
static int crowd_divide(const Crowd *crowd, int first, int32_t limit)
{
    const double *exponents = crowd->rows[ROW_VALUES + 2];
    const unsigned all = (1U << LANES) - 1;
    for (int end = crowd->count;; crowd_swap(crowd, first++, --end)) {
        while (first + LANES <= end && mask_bits(wide_load(exponents + first) < limit) == all)
            first += LANES;
        while (first < end && exponents[first] < limit)
            first++;
        while (first + LANES <= end && !mask_any(wide_load(exponents + end - LANES) < limit))
            end -= LANES;
        while (first < end && exponents[end - 1] >= limit)
            end--;
        if (first == end)
            return first;
    }
}

/* A Linear whose columns share an exponent. */
typedef struct Matrix {
    Pair x, y;
    Wide exponent;
} Matrix;

SIMD_INLINE Matrix matrix_of(Linear m)
{
    const int32_t top = scaled_max(m.x, m.y).exponent;
    return (Matrix){pair_set(scaled_in_units(m.x, top)), pair_set(scaled_in_units(m.y, top)),
                    wide_set(top)};
}

SIMD_INLINE Ranged matrix_apply(const Matrix *m, Ranged v)
{
    return (Ranged){pair_add(pair_scale(m->x, v.value.re), pair_scale(m->y, v.value.im)),
                    m->exponent + v.exponent};
}

static void take_skip(const Crowd *crowd, const MapSkip *skip, int first, int end)
{
    const DeepMap *map = crowd->tile->map;
    const Matrix by_z = matrix_of(skip->by_z), by_c = matrix_of(skip->by_c);
    for (int k = 0; k < crowd->tile->quantities; k += k == MAP_Z ? 2 : 1) {
        const Ranged rate = ranged_set(
            k == MAP_Z ? SCALED_ZERO : linear_apply(map->to_c, map_pixel(map, k - MAP_DZ)));
        const Ranged beyond = crowd_load(crowd, k, end);
        for (int at = first; at < end; at += LANES)
            crowd_store(
                crowd, k, at,
                ranged_add(matrix_apply(&by_z, crowd_load(crowd, k, at)),
                           matrix_apply(&by_c, k == MAP_Z ? crowd_load(crowd, MAP_C, at) : rate)));
        crowd_store(crowd, k, end, beyond);
    }
    for (int at = first; crowd->tile->gather && at < end; at++) {
        double *sum = &walker_at(crowd, at)->gathered;
        *sum = gather_join(crowd->tile->gather, *sum, skip->gathered);
    }
    crowd->tile->iterations += (uint64_t)(end - first);
}

/* A sample that is where it was before, with the same difference, would repeat for ever. */
static void rebase(MapTile *tile, int id, int route)
{
    Walker *walker = &tile->walkers[id];
    const Scaled z = walker->values[MAP_Z];
    if (route == walker->mark_route && walker->n > walker->marked && z.re == walker->mark.re &&
        z.im == walker->mark.im && z.exponent == walker->mark.exponent) {
        end_with(tile, id, (Sample){.count = COUNT_CYCLE});
        return;
    }
    if (walker->n >= 2 * walker->marked) {
        walker->mark = z;
        walker->mark_route = route;
        walker->marked = walker->n;
    }
    wait_in(tile, &tile->at_route[route], id);
}

/* A batch of the crowd that is in the machine. */
typedef struct Party {
    int first, length;
    bool ranged;
    uint64_t live;
    double gathered[BATCH]; /* only where the plan gathers */
} Party;

/* Returns whether the lane's sample stays on the route. */
static bool answer_alarm(const Crowd *crowd, const Party *party, int lane, int32_t at)
{
    MapTile *tile = crowd->tile;
    const MapPoint *point = &tile->map->points[at];
    Scaled z = column_get(tile->machine.slots[MAP_Z], lane, party->ranged);
    const MapExit exit = map_exit(tile->plan, point, &z);
    if (exit == MAP_STAYS)
        return true;
    const int id = (int)crowd->rows[ROW_ID][party->first + lane];
    Walker *walker = &tile->walkers[id];
    walker->n = (int64_t)crowd->rows[ROW_BASE][party->first + lane] + at;
    walker->point = at;
    walker->gathered = tile->gather ? party->gathered[lane] : 0;
    walker->values[MAP_Z] = z;
    for (int k = MAP_DZ; k < tile->quantities; k++)
        walker->values[k] = column_get(tile->machine.slots[k], lane, party->ranged);
    if (exit == MAP_ESCAPES)
        end_beyond(tile, id, point->before);
    else if (walker->n >= formula_tables(tile->plan)->steps)
        end_with(tile, id, (Sample){.count = COUNT_UNDECIDED});
    else if (exit == MAP_REBASES)
        rebase(tile, id, point->target);
    else
        wait_in(tile, &tile->at_turn[point->turn], id);
    return false;
}

static uint64_t alarmed_lanes(const Column *z, const Party *party, int32_t alarm)
{
    const double size = power_of_two(alarm);
    uint64_t calm = 0;
    for (size_t at = 0; at < (size_t)party->length; at += LANES)
        calm |= (uint64_t)mask_bits(party->ranged ? wide_load(z->exponent + at) < alarm
                                                  : pair_extent(column_pair(z, at)) < size)
                << at;
    return party->live & ~calm;
}

static Party load_party(const Crowd *crowd, int first, int32_t plain)
{
    Party party;
    party.first = first;
    party.length = (int)least(BATCH, crowd->count - first);
    for (int lane = 0; crowd->tile->gather && lane < BATCH; lane++)
        party.gathered[lane] = lane < party.length ? walker_at(crowd, first + lane)->gathered : 0;
    party.live = ~0ULL >> (64 - party.length);
    uint64_t small = 0;
    for (int at = 0; at < party.length; at += LANES)
        small |= (uint64_t)mask_bits(crowd_load(crowd, MAP_Z, first + at).exponent < plain) << at;
    party.ranged = (small & party.live) != 0;
    for (int k = 0; k < crowd->tile->quantities; k++)
        for (int at = 0; at < party.length; at += LANES) {
            Ranged value = crowd_load(crowd, k, first + at);
            if (!party.ranged)
                value.value = ranged_in_units(value, wide_set(0));
            column_store(crowd->tile->machine.slots[k], (size_t)at, value, party.ranged);
        }
    map_machine_set_rates(&crowd->tile->machine, crowd->tile->map, party.ranged);
    return party;
}

/* Samples that have left, or passed the limit, get the id NOBODY. Returns whether any has. */
static bool store_party(const Crowd *crowd, const Party *party, int32_t end)
{
    const MapTile *tile = crowd->tile;
    for (int k = 0; party->live && k < tile->quantities; k += k == MAP_Z ? 2 : 1)
        for (int at = 0; at < party->length; at += LANES) {
            const Ranged value = column_load(tile->machine.slots[k], (size_t)at);
            crowd_store(crowd, k, party->first + at,
                        party->ranged ? value : ranged_make(value.value, wide_set(0)));
        }
    for (uint64_t lanes = tile->gather ? party->live : 0; lanes != 0; lanes &= lanes - 1)
        walker_at(crowd, party->first + __builtin_ctzll(lanes))->gathered =
            party->gathered[__builtin_ctzll(lanes)];
    uint64_t late = 0;
    for (int at = 0; at < party->length; at += LANES)
        late |= (uint64_t)mask_bits(wide_load(crowd->rows[ROW_BASE] + party->first + at) >
                                    (double)tile->plan->iterations - end)
                << at;
    const uint64_t gone = (late | ~party->live) & (~0ULL >> (64 - party->length));
    for (uint64_t lanes = gone; lanes != 0; lanes &= lanes - 1) {
        const int lane = __builtin_ctzll(lanes);
        double *id = &crowd->rows[ROW_ID][party->first + lane];
        if (party->live >> lane & 1)
            end_with(tile, (int)*id, (Sample){.count = COUNT_UNDECIDED});
        *id = NOBODY;
    }
    return gone != 0;
}

SIMD_INLINE Pair whole_values(const Column *differences, size_t at, Scaled base, bool ranged)
{
    const Ranged own = column_load(differences, at);
    return pair_add(pair_set(scaled_to_complex(base)),
                    ranged ? ranged_in_units(own, wide_set(0)) : own.value);
}

/* Before the step from a point. Headings are left to the direct steps, with which orbits arrive. */
static void gather_party(const MapTile *tile, Party *party, const MapPoint *point)
{
    Column *const *slots = tile->machine.slots;
    for (size_t at = 0; at < (size_t)party->length; at += LANES) {
        const Pair z = whole_values(slots[MAP_Z], at, point->z, party->ranged);
        const Pair c = whole_values(slots[MAP_C], at, tile->map->c, party->ranged);
        wide_store(party->gathered + at, gather_step(gather_loop(tile->gather), tile->gather,
                                                     wide_load(party->gathered + at), z, z, c));
    }
}

static bool step_party(const Crowd *crowd, const MapSkip *leaf, int first)
{
    MapTile *tile = crowd->tile;
    const DeepMap *map = tile->map;
    Party party = load_party(crowd, first, leaf->plain);
    for (int32_t at = leaf->first; at < leaf->end; at++) {
        const MapPoint *point = &map->points[at];
        for (uint64_t lanes = alarmed_lanes(tile->machine.slots[MAP_Z], &party, point->alarm);
             lanes != 0; lanes &= lanes - 1)
            if (!answer_alarm(crowd, &party, __builtin_ctzll(lanes), at))
                party.live ^= lanes & -lanes;
        if (party.live == 0)
            break;
        if (tile->gather)
            gather_party(tile, &party, point);
        map_machine_step(&tile->machine, &tile->machine.turns[point->turn].perturbed[party.ranged],
                         map_known_at(map, at), (size_t)party.length);
        tile->iterations += (uint64_t)__builtin_popcountll(party.live);
    }
    return store_party(crowd, &party, leaf->end);
}

static void step_leaf(Crowd *crowd, const MapSkip *leaf, int first)
{
    int thinned = crowd->count;
    for (int at = first; at < crowd->count; at += BATCH)
        if (step_party(crowd, leaf, at) && at < thinned)
            thinned = at;
    for (int at = crowd->count - 1; at >= thinned; at--)
        if (crowd->rows[ROW_ID][at] == NOBODY && at < --crowd->count)
            crowd_swap(crowd, at, crowd->count);
}

/* Takes the samples from `first` on through the steps of a skip, in one way or another. */
static void sweep(Crowd *crowd, int32_t index, int first)
{
    const MapSkip *skips = crowd->tile->map->skips, *skip = &skips[index];
    const int rest = skip->reach == SCALED_LEAST ? first : crowd_divide(crowd, first, skip->reach);
    if (rest > first)
        take_skip(crowd, skip, first, rest);
    if (rest == crowd->count || control_cancelled(crowd->tile->control))
        return;
    if (skip->after == index + 1)
        step_leaf(crowd, skip, rest);
    for (int32_t part = index + 1; part < skip->after && rest < crowd->count;
         part = skips[part].after)
        sweep(crowd, part, rest);
}

/* Takes all that wait at the start of a route until they have left it. */
static void sweep_route(Crowd *crowd, int route)
{
    MapTile *tile = crowd->tile;
    assert(crowd->row_count > ROW_VALUES);
    crowd->count = 0;
    for (int id = tile->at_route[route]; id != NOBODY; id = tile->walkers[id].next) {
        const Walker *walker = &tile->walkers[id];
        const int at = crowd->count++;
        crowd->rows[ROW_ID][at] = id;
        crowd->rows[ROW_BASE][at] = (double)(walker->n - tile->map->routes[route].point);
        for (int k = 0; k < tile->quantities; k++) {
            double *const *rows = crowd->rows + ROW_VALUES + (ptrdiff_t)3 * k;
            rows[0][at] = walker->values[k].re;
            rows[1][at] = walker->values[k].im;
            rows[2][at] = walker->values[k].exponent;
        }
    }
    tile->at_route[route] = NOBODY;
    sweep(crowd, tile->map->routes[route].skip, 0);
}
