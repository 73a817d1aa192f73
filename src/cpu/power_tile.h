/* What the kernel of z^d + c keeps while it works on a tile. */
#pragma once

#include "cpu/power_step.h"

enum { BLIND_LANES = BLIND_VECTORS * LANES };

/* Where each kind of orbit begins in Orbits. There is room for padding after each. */
enum {
    BEFORE = 0,            /* a chunk of the queue, as it was before its last block */
    LEFT = BEFORE + CHUNK, /* those that escaped in a block, as they were before it; or scouts */
    QUEUE = LEFT + CHUNK + 80, /* an odd multiple of 16, so that arrays share no cache sets */
    ORBITS = QUEUE + CPU_TILE_SAMPLES + CHUNK,
};

typedef struct Column {
    _Alignas(64) Real re[ORBITS];
    Real im[ORBITS];
} Column;

typedef struct Orbits {
    Column z, c, slope;
    Column mark;           /* z at an earlier step, for Brent's test */
    RealInt place[ORBITS]; /* in the field */
} Orbits;

typedef struct Tile {
    const Plan *plan;
    const Control *control;
    Field field;
    Power power;
    uint64_t iterations;

    unsigned queued, leaving;
    int32_t left_at[CHUNK + 1]; /* the step at which the last block of each began */
    Orbits orbits;
} Tile;

SIMD_INLINE Pair column_load(const Column *column, unsigned at)
{
    return (Pair){wide_load(column->re + at), wide_load(column->im + at)};
}

SIMD_INLINE void column_store(Column *column, unsigned at, Pair value)
{
    wide_store(column->re + at, value.re);
    wide_store(column->im + at, value.im);
}

SIMD_INLINE void column_copy(Column *column, size_t to, size_t from)
{
    column->re[to] = column->re[from];
    column->im[to] = column->im[from];
}

SIMD_INLINE Orbit load_orbit(const Tile *tile, Shape shape, unsigned at)
{
    const Orbits *orbits = &tile->orbits;
    return (Orbit){column_load(&orbits->z, at),
                   shape.julia ? pair_set(tile->plan->c) : column_load(&orbits->c, at),
                   shape.distance ? column_load(&orbits->slope, at) : pair_set((Complex){0, 0})};
}

SIMD_INLINE void store_orbit(Tile *tile, Shape shape, unsigned at, const Orbit *orbit)
{
    column_store(&tile->orbits.z, at, orbit->z);
    if (shape.distance)
        column_store(&tile->orbits.slope, at, orbit->slope);
}

/* Copies an orbit but for its mark, with the z and slope that are at `state`. */
SIMD_INLINE void copy_orbit(Tile *tile, Shape shape, size_t to, size_t from, size_t state)
{
    Orbits *orbits = &tile->orbits;
    column_copy(&orbits->z, to, state);
    if (shape.distance)
        column_copy(&orbits->slope, to, state);
    if (!shape.julia)
        column_copy(&orbits->c, to, from);
    orbits->place[to] = orbits->place[from];
}

/*
 * Fills the lanes that share vectors with the orbits before `first`. NaN costs nothing to iterate,
 * whereas an orbit that was left there could sink into the denormals.
 */
SIMD_INLINE void pad_orbits(Tile *tile, Shape shape, unsigned first, unsigned length)
{
    const Pair none = pair_set((Complex){NAN, NAN});
    for (unsigned at = first; at < first + length; at += LANES) {
        store_orbit(tile, shape, at, &(Orbit){.z = none, .slope = none});
        if (!shape.julia)
            column_store(&tile->orbits.c, at, none);
    }
}
