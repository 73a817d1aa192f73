/*
 * A round takes a crowd once along a route, leg by leg. Where a leg begins, the samples that can
 * take a skip take it and wait at its end, and the others catch up. Skips nest, so the groups that
 * wait form a stack, and merging two of them moves nothing.
 */
#pragma once

#include "cpu/deep_gather.h"
#include "cpu/deep_walk.h"
#include "deep/legs.h"

enum { EXPIRE_EVERY = 4 }; /* legs */

/* The samples from `first` up to the next group's, at the start of a leg. */
typedef struct Group {
    int first;
    int32_t leg;
} Group;

typedef struct Round {
    Group waiting[LEGS_DEEPEST + 2];
    int depth;
    Group active; /* it reaches to the end of the crowd */
} Round;

/* The active samples up to `end` wait at a later leg. */
static inline void round_park(Round *round, int end, int32_t leg)
{
    if (end > round->active.first &&
        (round->depth == 0 || round->waiting[round->depth - 1].leg != leg))
        round->waiting[round->depth++] = (Group){round->active.first, leg};
    round->active.first = end;
}

/* Gives up the samples from `first` on that are past the limit at point `at`. */
static __attribute__((noinline)) void sweep_expire(Sweep *sweep, int first, int32_t at)
{
    const Crowd *crowd = &sweep->crowd;
    for (int slot = first; slot < crowd->count; slot++) {
        if (sweep->base[crowd->id[slot]] + at > sweep->course.limit) {
            sweep->course.outcomes->count[crowd->id[slot]] = COUNT_UNDECIDED;
            holes_add(&sweep->holes, slot, 1);
        }
    }
    sweep_close(sweep, crowd->count);
}

/* Where the samples from `first` on are split so that those below an exponent come first. */
SIMD_INLINE int sweep_split(Sweep *sweep, int first, Extremes *extremes, double bound)
{
    if (bound <= extremes->lowest)
        return first;
    extremes->lowest = bound;
    return bound > extremes->highest
               ? sweep->crowd.count
               : crowd_partition(sweep->course.carry, &sweep->crowd, first, bound);
}

/* Sends each active sample over the longest skip that reaches it, or else through the leg. */
static void cross_leg(Sweep *sweep, Round *round)
{
    const SkipTable *table = &sweep->course.tables->skips;
    const Leg *leg = &table->legs[round->active.leg++];
    const Crowd *crowd = &sweep->crowd;
    Extremes extremes = crowd_extremes(crowd, round->active.first);
    for (int k = leg->count - 1; k >= 0; k--) {
        const Skip *skip = &table->skips[leg->first + k];
        const int first = round->active.first;
        int end = sweep_split(sweep, first, &extremes, skip->reach >> 1);
        if (end == first)
            continue;
        skip_group(sweep, skip, first, end);
        if (skip->leg != sweep->route->last_leg)
            end = step_group(sweep, leg->start + skip->length, first, end);
        round_park(round, end, skip->leg);
        if (end == crowd->count)
            return;
    }
    const int first = round->active.first;
    int tiny = sweep_split(sweep, first, &extremes, leg->plain);
    if (tiny < crowd->count)
        move_walk(sweep, leg, tiny);
    for (int32_t at = leg->start; at < leg[1].start && tiny > first; at++)
        tiny = step_group(sweep, at, first, tiny);
}

static void follow_route(Sweep *sweep)
{
    const Route *route = sweep->route;
    Round round;
    round.depth = 0;
    round.active = (Group){0, route->first_leg};
    round_park(&round, sweep->loopers, route->again_leg);
    while (!control_cancelled(sweep->course.control)) {
        const bool empty = round.active.first == sweep->crowd.count;
        const int32_t at = sweep->course.tables->skips.legs[round.active.leg].start;
        if (round.depth > 0 && (empty || round.waiting[round.depth - 1].leg == round.active.leg)) {
            round.active = round.waiting[--round.depth];
        } else if (empty || round.active.leg == route->last_leg) {
            move_arrive(sweep);
            return;
        } else {
            if (at > sweep->check && round.active.leg % EXPIRE_EVERY == 0)
                sweep_expire(sweep, round.active.first, at);
            if (round.active.first < sweep->crowd.count)
                cross_leg(sweep, &round);
        }
    }
}

/* Those that rebased on the way join those that did so at the end. */
static void sweep_gather(Sweep *sweep)
{
    Crowd *crowd = &sweep->crowd, *rebased = &sweep->rebased;
    const int count = rebased->count, first = crowd->count;
    if (count == 0)
        return;
    crowd_pad(rebased);
    for (int at = 0; at < count; at += LANES) {
        const int to = first + at;
        column_store(&crowd->delta, to, to + LANES, column_load(&rebased->delta, at));
        if (sweep->course.carry != CARRY_NOTHING)
            column_store(&crowd->carried, to, to + LANES, column_load(&rebased->carried, at));
        wide_store(crowd->dc_re + to, wide_load(rebased->dc_re + at));
        wide_store(crowd->dc_im + to, wide_load(rebased->dc_im + at));
        ints_store(crowd->id + to, ints_load(rebased->id + at));
    }
    crowd->count += count;
    rebased->count = 0;
}

/*
 * Takes a round and lines the crowd up for the next. Samples stay on a first orbit that loops for
 * as long as they can, and only then do any go on along the orbit of 0.
 */
static void sweep_round(Sweep *sweep)
{
    follow_route(sweep);
    sweep->loopers = sweep->route->again >= 0 ? sweep->crowd.count : 0;
    if (sweep->loopers == 0)
        sweep->route = &sweep->course.tables->routes[0];
    if (sweep->route == &sweep->course.tables->routes[0])
        sweep_gather(sweep);
}
