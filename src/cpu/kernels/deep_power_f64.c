/*
 * z^d + c by perturbation. A tile's samples sweep along the reference orbit together, so that all
 * lanes of a vector share one point or one skip. Each sample still decides for itself which moves
 * it takes, and each lane rounds alone, so no result depends on a sample's neighbors.
 */
#include <stdlib.h>

#include "base/memory.h"
#include "cpu/deep_inside.h"

typedef struct Tile {
    _Alignas(64) Sweep sweep;
    _Alignas(64) Watch watch;
} Tile;

/* A Sweep is too large to clear. */
static void sweep_init(Sweep *sweep, const Plan *plan, Carry carry, const Field *field,
                       const Control *control)
{
    sweep->crowd.count = sweep->rebased.count = sweep->holes.count = 0;
    sweep->plan = plan;
    sweep->tables = deep_power_tables(plan);
    sweep->field = field;
    sweep->control = control;
    sweep->carry = carry;
    sweep->route = &sweep->tables->routes[sweep->tables->start > 0];
    sweep->loopers = 0;
    sweep->check = INT64_MAX;
    sweep->moves = 0;
}

/* Samples enter as if they had rebased, which normalizes them. */
static void start_samples(Tile *tile, const Region *region)
{
    Sweep *sweep = &tile->sweep;
    Crowd *crowd = &sweep->rebased;
    const DeepGrid *grid = &sweep->tables->grid;
    const bool julia = sweep->plan->julia;
    int id = 0;
    for (int j = 0; j < region->height; j++) {
        for (int i = 0; i < region->width; i++, id++) {
            const Complex offset = deep_offset(sweep->plan, grid, region, i, j), zero = {0, 0};
            const Complex delta = julia ? offset : zero, dc = julia ? zero : offset;
            column_put(&crowd->delta, id, (Entry){delta.re, delta.im, grid->exponent});
            if (sweep->carry == CARRY_SLOPE)
                column_put(&crowd->carried, id,
                           (Entry){julia ? grid->pixel : 0, 0, grid->exponent});
            crowd->dc_re[id] = dc.re;
            crowd->dc_im[id] = dc.im;
            crowd->id[id] = id;
            sweep->base[id] = -sweep->route->first;
            sweep->spot[id] = (size_t)j * sweep->field->stride + (size_t)i;
            tile->watch.marks[id] = (Mark){.near = (float)FIRST_NEAR, .at = -1};
        }
    }
    crowd->count = id;
    sweep_gather(sweep);
    crowd_pad(&sweep->crowd);
}

static uint64_t iterate_tile(const Plan *plan, const Region *region, const Field *field,
                             const Control *control)
{
    Tile *tile = allocate_aligned(sizeof *tile);
    Sweep *sweep = &tile->sweep;
    Watch *watch = &tile->watch;
    sweep_init(sweep, plan, plan->detail == DETAIL_DISTANCE ? CARRY_SLOPE : CARRY_NOTHING, field,
               control);
    sweep_init(&watch->trial, plan, CARRY_DISC, NULL, control);
    start_samples(tile, region);
    watch->round = watch->marked = 0;
    while (sweep->crowd.count + sweep->rebased.count > 0) {
        const Route *route = sweep->route;
        sweep_round(sweep);
        if (control_cancelled(control))
            break;
        if (sweep->route != route)
            watch->round = watch->marked = 0;
        watch_round(watch, sweep);
    }
    const uint64_t moves = sweep->moves + watch->trial.moves;
    free(tile);
    return moves;
}

const CpuKernel CPU_KERNEL = {.kernel = KERNEL_DEEP_POWER, .tile = iterate_tile};
