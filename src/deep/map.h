/*
 * Any map by perturbation: what a plan of KERNEL_FORMULA has besides, in the types deep and deep32.
 *
 * A sample begins on route 0, as a difference from that reference orbit, and walks the route's tree
 * of skips in the order of the table. It takes a skip that reaches it and goes on `after` that.
 * Else it goes on to the next entry, in a leaf by plain steps. Before each of those, if the point's
 * alarm is reached, map_exit says whether it rebases onto another route or leaves the routes. One
 * that leaves is iterated directly until it ends: by then it has drawn so far from its neighbors
 * that the type resolves it, or so near its end that nothing can part them. The probe checks both.
 */
#pragma once

#include "deep/deep.h"
#include "deep/linear.h"
#include "deep/map_program.h"

enum { MAP_MOST_TURNS = EXPR_MAX_TURNS, MAP_MOST_ROUTES = MAP_MOST_TURNS + 16 };

/* Limits on a difference are exponents: it is within one that its own exponent is below. */
typedef struct MapPoint {
    Scaled z;
    Scaled gap;     /* z less the start of route `target` */
    Scaled room;    /* on the rim: bailout^2 - |z|^2 */
    double before;  /* |z|^2 a step earlier */
    double step;    /* the squared residual a step earlier */
    int32_t alarm;  /* within this a sample stays */
    int32_t open;   /* beyond this it leaves the routes */
    int32_t target; /* a route that starts nearby, or -1 */
    int32_t turn;
    bool rim; /* it lies on the bailout circle, or nearly */
    bool last;
} MapPoint;

/* The steps from point `first` to point `end` as dz <- by_z dz + by_c dc. */
typedef struct MapSkip {
    Linear by_z, by_c;
    int32_t reach;
    int32_t first, end;
    int32_t after; /* the entry that follows its own parts; the very next for a leaf */
    int32_t plain; /* of a leaf: its steps need no exponents, for differences not within this */
    float spent;   /* the share of the tolerance that dc takes */
    Gathered gathered;
} MapSkip;

typedef struct MapRoute {
    int32_t point, skip; /* its first */
} MapRoute;

/* One of the steps that take turns. */
typedef struct MapTurn {
    MapProgram perturbed, direct;
    MapProgram probed[2]; /* the same two with three tangents */
    Scaled *constants;    /* the known values of `direct` */
    int shape;            /* the first turn whose programs differ only in their known values */
} MapTurn;

typedef struct DeepMap {
    DeepGrid grid;
    Linear to_z, to_c; /* from a sample's offset to its first differences */
    Scaled bent;       /* the most by which to_z misses */
    Scaled c;
    double tolerance; /* the relative error of a skip at its reach */
    bool arrives;     /* orbits end by their residual too */
    int tangents;     /* for distances: none; dz/dx; or, if the map is not analytic, also dz/dy */

    MapTurn turns[MAP_MOST_TURNS];
    int turn_count;
    MapRoute routes[MAP_MOST_ROUTES];
    int route_count;

    MapPoint *points;
    Scaled *known; /* for each point, `columns` values for the perturbed program of its turn */
    int columns;
    int32_t point_count;
    MapSkip *skips;
    int32_t skip_count;
} DeepMap;

typedef enum MapExit { MAP_STAYS, MAP_REBASES, MAP_LEAVES, MAP_ESCAPES } MapExit;

/* On rebasing, `delta` becomes the difference from the target. On leaving, it becomes z itself. */
static inline MapExit map_exit(const Plan *plan, const MapPoint *point, Scaled *delta)
{
    const bool open = delta->exponent >= point->open;
    if (point->target >= 0 && !open) {
        const Scaled near = scaled_add(point->gap, *delta);
        if (point->last || scaled_less(near, *delta)) {
            *delta = near;
            return MAP_REBASES;
        }
    }
    if (!open && !point->last && !point->rim)
        return MAP_STAYS;
    const Scaled z = scaled_add(point->z, *delta);
    const bool escapes =
        point->rim ? scaled_sub(scaled_dot(scaled_add(point->z, z), *delta), point->room).re > 0
                   : !(complex_norm(scaled_to_complex(z)) <= plan->escape);
    if (!open && !point->last && !escapes)
        return MAP_STAYS;
    *delta = z;
    return escapes ? MAP_ESCAPES : MAP_LEAVES;
}

static inline const Scaled *map_known_at(const DeepMap *map, int32_t point)
{
    return map->known + (size_t)point * (size_t)map->columns;
}

/* A move of one pixel along the real axis of the plane, or with `axis` 1 the imaginary. */
static inline Scaled map_pixel(const DeepMap *map, int axis)
{
    return scaled_make((Complex){map->grid.pixel * !axis, map->grid.pixel * axis},
                       map->grid.exponent);
}

/* The limit that keeps a difference below `radius`. */
static inline int32_t map_limit(Scaled radius)
{
    return scaled_is_zero(radius) ? SCALED_LEAST : radius.exponent - 1;
}
