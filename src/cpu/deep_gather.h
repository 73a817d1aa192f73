/* The skips and single steps of cpu/deep_moves.h, with what a plan gathers along them. */
#pragma once

#include "cpu/deep_moves.h"

static void skip_group(Sweep *sweep, const Skip *skip, int first, int end)
{
    const Course *course = &sweep->course;
    move_skip(sweep, skip, first, end);
    if (!course->gather)
        return;
    const Gathered run = course->tables->gathered[skip - course->tables->skips.skips];
    for (int slot = first; slot < end; slot++) {
        double *sum = &course->outcomes->gathered[sweep->crowd.id[slot]];
        *sum = gather_join(course->gather, *sum, run);
    }
}

/* Only the samples that stay have taken the step. Returns the group's new end. */
static int step_group(Sweep *sweep, int32_t at, int first, int end)
{
    const Course *course = &sweep->course;
    if (!course->gather)
        return move_step(sweep, at, first, end);
    const Crowd *crowd = &sweep->crowd;
    Outcomes *outcomes = course->outcomes;
    const Pair base = pair_set(course->tables->orbit.z[at]);
    const Wide unit = wide_set(course->julia ? 0 : power_of_two(course->tables->grid.exponent));
    for (int slot = first; slot < end; slot += LANES) {
        const Pair z = pair_add(base, scaled_pair_value(column_load(&crowd->delta, slot)));
        const Pair c =
            pair_add(pair_set(course->tables->c), pair_scale(crowd_dc(crowd, slot), unit));
        const Wide sums = gather_step(gather_loop(course->gather), course->gather,
                                      sums_load(sweep, slot, end), z, z, c);
        for (int lane = 0; lane < LANES && slot + lane < end; lane++)
            outcomes->pending[crowd->id[slot + lane]] = sums[lane];
    }
    end = move_step(sweep, at, first, end);
    for (int slot = first; slot < end; slot++)
        outcomes->gathered[crowd->id[slot]] = outcomes->pending[crowd->id[slot]];
    return end;
}
