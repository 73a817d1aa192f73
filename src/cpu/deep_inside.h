/*
 * Between rounds: the samples that have met the limit, and those that can be shown never to escape.
 * Each is compared with a mark, its own state some rounds ago. If it is exactly there again, it
 * would go round for ever. If it is near, the rounds since the mark are taken once more with a disc
 * about it. A disc that lands within itself holds the orbit for ever.
 */
#pragma once

#include "cpu/deep_round.h"

/* Relative to delta: how near a first trial needs a sample to come, and the least that counts. */
#define FIRST_NEAR 0x1p-6
#define LEAST_NEAR 0x1p-22

typedef struct Mark {
    Entry delta;
    float near;
    int32_t at; /* -1 before the first mark */
} Mark;

typedef struct Candidate {
    int slot;
    double radius; /* in units of its mark's exponent */
} Candidate;

typedef struct Watch {
    Sweep trial;
    Candidate candidates[CROWD_SAMPLES]; /* by their id in the trial */
    Mark marks[CROWD_SAMPLES];           /* by id */
    int64_t round, marked; /* rounds on the present route: so far, and up to the marks */
    bool settled;          /* some sample is, and has the id -1 */
} Watch;

static inline void watch_settle(Watch *watch, Sweep *sweep, int slot, int32_t count)
{
    sweep->course.outcomes->count[sweep->crowd.id[slot]] = count;
    sweep->crowd.id[slot] = -1;
    watch->settled = true;
}

static inline double mark_distance(const Mark *mark, Entry delta)
{
    return sqrt(complex_norm((Complex){delta.re - mark->delta.re, delta.im - mark->delta.im}));
}

/*
 * The disc must be wide enough to shrink by more than its middle moves, and narrow enough for the
 * map to be nearly linear on it: the geometric mean of the distance and of delta suits both.
 */
static inline void trial_enter(Watch *watch, const Sweep *sweep, int slot, Mark *mark,
                               double distance)
{
    Crowd *crowd = &watch->trial.crowd;
    const int id = crowd->count++;
    const double radius = sqrt(distance > LEAST_NEAR ? distance : LEAST_NEAR);
    watch->candidates[id] = (Candidate){slot, radius};
    column_put(&crowd->delta, id, mark->delta);
    column_put(&crowd->carried, id, (Entry){radius, 0, mark->delta.exponent});
    crowd->dc_re[id] = sweep->crowd.dc_re[slot];
    crowd->dc_im[id] = sweep->crowd.dc_im[slot];
    crowd->id[id] = id;
    watch->trial.base[id] = 0;
    watch->trial.loopers += slot < sweep->loopers;
    mark->near = distance > LEAST_NEAR ? (float)(distance / 4) : 0;
}

static void trial_run(Watch *watch, Sweep *sweep)
{
    Sweep *trial = &watch->trial;
    const Crowd *crowd = &trial->crowd;
    trial->route = sweep->route;
    trial->rebased.count = 0;
    crowd_pad(&trial->crowd);
    for (int64_t round = watch->marked; round < watch->round; round++) {
        sweep_round(trial);
        if (control_cancelled(trial->course.control))
            return;
    }
    for (int at = 0; at < crowd->count; at++) {
        const Candidate *candidate = &watch->candidates[crowd->id[at]];
        const Mark *mark = &watch->marks[sweep->crowd.id[candidate->slot]];
        const Entry delta = column_get(&crowd->delta, at);
        Entry radius = column_get(&crowd->carried, at);
        radius.exponent -= mark->delta.exponent;
        const double image = scaled_to_complex(entry_scaled(radius)).re;
        if ((at < trial->loopers ? trial->route->again : 0) == mark->at &&
            delta.exponent == mark->delta.exponent &&
            mark_distance(mark, delta) + LEAST_NEAR + image < candidate->radius)
            watch_settle(watch, sweep, candidate->slot, COUNT_CYCLE);
    }
}

/* For the slots from `first` to `end`, at point `at`. Returns the most steps that one has taken. */
static int64_t watch_compare(Watch *watch, Sweep *sweep, int first, int end, int32_t at)
{
    Crowd *crowd = &sweep->crowd;
    /* A trial costs as much as a few times its rounds. Beyond a small bailout, orbits come back. */
    const bool may_try =
        sweep->course.monotone && 3 * (watch->round - watch->marked) <= watch->round;
    const int64_t limit = sweep->course.limit;
    const double floor = sweep->course.tables->floor;
    int64_t most = 0;
    for (int slot = first; slot < end; slot++) {
        const int64_t steps = sweep->base[crowd->id[slot]] + at;
        Mark *mark = &watch->marks[crowd->id[slot]];
        most = steps > most ? steps : most;
        if (crowd->delta.exponent[slot] < floor)
            column_put(&crowd->delta, slot, (Entry){0, 0, SCALED_LEAST});
        const Entry delta = column_get(&crowd->delta, slot);
        const Complex apart = {delta.re - mark->delta.re, delta.im - mark->delta.im};
        if (steps >= limit) {
            watch_settle(watch, sweep, slot, COUNT_UNDECIDED);
        } else if (complex_extent(apart) <= mark->near && mark->at == at &&
                   delta.exponent == mark->delta.exponent) {
            if (complex_extent(apart) == 0)
                watch_settle(watch, sweep, slot, COUNT_CYCLE);
            else if (may_try)
                trial_enter(watch, sweep, slot, mark, complex_extent(apart));
        }
    }
    return most;
}

/* Removes the settled samples of the group that ends at `end`, and returns its new end. */
static int watch_close(Sweep *sweep, int first, int end)
{
    for (int slot = first; slot < end; slot++)
        holes_add(&sweep->holes, slot, sweep->crowd.id[slot] < 0);
    return sweep_close(sweep, end);
}

/* Brent's marks, half as far apart as they are from the start, so that they are never very old. */
static void watch_mark(Watch *watch, const Sweep *sweep)
{
    if (2 * (watch->round - watch->marked) < watch->marked)
        return;
    watch->marked = watch->round;
    for (int slot = 0; slot < sweep->crowd.count; slot++) {
        Mark *mark = &watch->marks[sweep->crowd.id[slot]];
        mark->delta = column_get(&sweep->crowd.delta, slot);
        mark->at = slot < sweep->loopers ? sweep->route->again : 0;
    }
}

/* For samples with ids below `count`, that are new to their route. */
static void watch_begin(Watch *watch, int count)
{
    watch->round = watch->marked = 0;
    for (int id = 0; id < count; id++)
        watch->marks[id] = (Mark){.near = (float)FIRST_NEAR, .at = -1};
}

static void watch_round(Watch *watch, Sweep *sweep)
{
    const int32_t again = sweep->route->again;
    watch->round++;
    watch->settled = false;
    watch->trial.crowd.count = watch->trial.loopers = 0;
    const int64_t looping = watch_compare(watch, sweep, 0, sweep->loopers, again) - again;
    const int64_t rebased = watch_compare(watch, sweep, sweep->loopers, sweep->crowd.count, 0);
    sweep->check = sweep->course.limit - (looping > rebased ? looping : rebased);
    if (watch->trial.crowd.count > 0)
        trial_run(watch, sweep);
    if (watch->settled) {
        watch_close(sweep, sweep->loopers, sweep->crowd.count);
        sweep->loopers = watch_close(sweep, 0, sweep->loopers);
    }
    watch_mark(watch, sweep);
}
