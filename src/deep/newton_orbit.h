/*
 * A reference orbit of Newton's map: iterated in MPFR, kept in doubles. Its steps depend on the
 * map, the start and the bits alone, and an orbit with several owners is never changed.
 */
#pragma once

#include <stdatomic.h>

#include "dynamics/newton_map.h"

/* Every so many points are kept at full precision, so that any can be had again. */
enum { NEWTON_CHECKPOINT = 256 };

typedef struct NewtonOrbit {
    atomic_int owners;
    DecimalComplex start;
    long bits;
    NewtonStep *steps;
    mpc_t *checkpoints;
    int32_t count, capacity;
    mpc_t next; /* the point after the last step */
} NewtonOrbit;

/* With no step yet. */
NewtonOrbit *newton_orbit_new(const DecimalComplex *start, long bits);
NewtonOrbit *newton_orbit_share(NewtonOrbit *orbit);
void newton_orbit_release(NewtonOrbit *orbit);

/* Adds a step. A shared orbit is first replaced by a copy. False when memory is gone. */
bool newton_orbit_grow(NewtonOrbit **orbit, NewtonMap *map);

/* A point of an orbit at full precision. Start with n at -1. */
typedef struct NewtonCursor {
    int32_t n;
    mpc_t z;
} NewtonCursor;

/* Moves forward to point n, which is below the orbit's count. */
void newton_orbit_seek(const NewtonOrbit *orbit, NewtonMap *map, NewtonCursor *cursor, int32_t n);
