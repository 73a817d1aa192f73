/* Any map by perturbation, as deep/map.h describes it. */
#include "cpu/denormals.h"
#include "cpu/map_direct.h"
#include "cpu/map_sweep.h"

static void start_walkers(MapTile *tile, const Region *region)
{
    const DeepMap *map = tile->map;
    for (int k = 0; k < MAP_MOST_ROUTES; k++)
        tile->at_route[k] = tile->at_turn[k % MAP_MOST_TURNS] = NOBODY;
    Walker walker = {.gathered = tile->plan->gather.first, .mark_route = NOBODY};
    for (int k = 0; k < map->tangents; k++)
        walker.values[MAP_DZ + k] = linear_apply(map->to_z, map_pixel(map, k));
    for (int id = 0; id < region->width * region->height; id++) {
        const Scaled offset = scaled_make(
            deep_offset(tile->plan, &map->grid, region, id % region->width, id / region->width),
            map->grid.exponent);
        walker.values[MAP_Z] = linear_apply(map->to_z, offset);
        walker.values[MAP_C] = linear_apply(map->to_c, offset);
        tile->walkers[id] = walker;
        wait_in(tile, &tile->at_route[0], id);
    }
}

static void sweep_routes(MapTile *tile, size_t samples)
{
    const size_t stride = samples + BATCH + 8;
    Crowd crowd = {.tile = tile, .row_count = ROW_VALUES + 3 * tile->quantities};
    double *memory = allocate(stride * (size_t)crowd.row_count, sizeof *memory);
    for (int k = 0; k < crowd.row_count; k++)
        crowd.rows[k] = memory + stride * (size_t)k;
    for (bool busy = true; busy && !control_cancelled(tile->control);) {
        busy = false;
        for (int route = 0; route < tile->map->route_count; route++)
            if (tile->at_route[route] != NOBODY) {
                sweep_route(&crowd, route);
                busy = true;
            }
    }
    free(memory);
}

static uint64_t iterate_tile(const Plan *plan, const Region *region, const Field *field,
                             const Control *control)
{
    const unsigned mode = flush_denormals();
    const size_t samples = (size_t)region->width * (size_t)region->height;
    MapTile tile = {plan,
                    plan->map,
                    control,
                    *field,
                    map_machine_new(plan->map),
                    .quantities = MAP_DZ + plan->map->tangents,
                    .gather = plan->gather.kind == GATHER_NOTHING ? NULL : &plan->gather,
                    .walkers = reallocate(NULL, samples, sizeof(Walker))};
    start_walkers(&tile, region);
    sweep_routes(&tile, samples);
    finish_directly(&tile);
    map_machine_free(&tile.machine);
    free(tile.walkers);
    restore_denormals(mode);
    return tile.iterations;
}

const CpuKernel CPU_KERNEL = {.kernel = KERNEL_DEEP_MAP, .tile = iterate_tile};
