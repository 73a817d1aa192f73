/* The samples of a tile of a deep map: where they wait between batches, and how they end. */
#pragma once

#include "cpu/gather.h"
#include "cpu/kernel.h"
#include "cpu/map_machine.h"

enum { NOBODY = -1 };

/* z, c and the tangents, in the order of a program's inputs. */
enum { MOST_QUANTITIES = MAP_DZ + 2 };

typedef struct Walker {
    Scaled values[MOST_QUANTITIES]; /* once it has left the routes, z is no longer a difference */
    double gathered;
    int64_t n;
    int32_t point; /* where it left them */
    int next;      /* in the list that it waits in */

    /* Its state at an earlier rebasing, for Brent's test. */
    Scaled mark;
    int32_t mark_route;
    int64_t marked;
} Walker;

typedef struct MapTile {
    const Plan *plan;
    const DeepMap *map;
    const Control *control;
    Field field;
    MapMachine machine;
    int quantities;
    const Gather *gather; /* or NULL */
    uint64_t iterations;
    Walker *walkers;
    int at_route[MAP_MOST_ROUTES], at_turn[MAP_MOST_TURNS]; /* the first of each list */
} MapTile;

static inline void wait_in(MapTile *tile, int *list, int id)
{
    tile->walkers[id].next = *list;
    *list = id;
}

static inline void end_with(const MapTile *tile, int id, Sample sample)
{
    field_set(&tile->field, id % tile->field.width, id / tile->field.width, sample);
}

/* With `z` as its last point, which the field may keep, unless the orbit has escaped. */
static void end_at(const MapTile *tile, int id, Sample sample, Complex z, bool escaped)
{
    const Walker *walker = &tile->walkers[id];
    if (tile->gather && sample.count >= 0)
        sample.fraction =
            gather_finish(tile->gather, sample, walker->gathered, z,
                          scaled_to_complex(scaled_add(tile->map->c, walker->values[MAP_C])));
    if (tile->plan->detail == DETAIL_POINT) {
        const bool held = !escaped && fabs(z.re) < POINT_INFINITY && fabs(z.im) < POINT_INFINITY;
        sample.a = held ? (float)z.re : POINT_INFINITY;
        sample.b = held ? (float)z.im : 0;
    }
    end_with(tile, id, sample);
}

/* The walker's z has passed the bailout, from |z|^2 = `before`. */
static void end_beyond(const MapTile *tile, int id, double before)
{
    const Plan *plan = tile->plan;
    const Walker *walker = &tile->walkers[id];
    const Complex z = scaled_to_complex(walker->values[MAP_Z]);
    const float log_norm = log2_double(fmin(complex_norm(z), DBL_MAX));
    Sample sample = {.count = COUNT_UNDECIDED};
    if (walker->n <= plan->iterations && orbit_escapes(formula_tables(plan)->orbit))
        sample = (Sample){.count = (int32_t)walker->n,
                          .fraction = formula_fraction(plan, log2_double(before), log_norm)};
    if (sample.count >= 0 && tile->map->tangents > 0) {
        /* |z| over the gradient of |z|, which for an analytic map is z over its derivative. */
        const Scaled end = walker->values[MAP_Z], x = walker->values[MAP_DZ];
        const Scaled y = tile->map->tangents > 1 ? walker->values[MAP_DZ + 1] : scaled_turned(x);
        const Scaled slope = scaled_sub(scaled_dot(end, x), scaled_turned(scaled_dot(end, y)));
        const Complex away = complex_scale(scaled_to_complex(scaled_div(scaled_norm(end), slope)),
                                           log_norm * M_LN2 / 2);
        if (fabs(away.re) + fabs(away.im) < 1e18) {
            sample.a = (float)away.re;
            sample.b = (float)away.im;
        }
    }
    end_at(tile, id, sample, z, sample.count >= 0);
}
