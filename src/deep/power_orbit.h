/*
 * A reference orbit of z^d + c, kept in doubles. No step errs by more than a change of 2^-bits in c
 * would move its result, or by more than 2^-bits if that is larger. Its points depend on its key
 * alone, never on how it was grown, and an orbit with several owners is never changed.
 */
#pragma once

#include <stdatomic.h>

#include "base/pool.h"
#include "deep/orbit_points.h"
#include "number/big.h"
#include "number/decimal.h"

typedef struct PowerOrbitKey {
    DecimalComplex start, c;
    int degree;
    long bits;
    double bailout;
} PowerOrbitKey;

typedef struct OrbitHead OrbitHead;

typedef struct PowerOrbit {
    atomic_int owners;
    PowerOrbitKey key;
    OrbitPoints points;
    int32_t period; /* above 0 once the last point has repeated the one this far before it */
    bool escaped;   /* the last point is well beyond the bailout */
    OrbitHead *head;
} PowerOrbit;

/* With its first point. It copies the key. */
PowerOrbit *power_orbit_new(const PowerOrbitKey *key);
PowerOrbit *power_orbit_share(PowerOrbit *orbit);
void power_orbit_release(PowerOrbit *orbit);

bool power_orbit_has_key(const PowerOrbit *orbit, const PowerOrbitKey *key);

/*
 * Adds a moment's worth of points, but none beyond `last`, to an orbit that has neither escaped nor
 * repeated. A shared orbit is first replaced by a copy. The pool may be NULL. False when memory is
 * gone, after which the orbit can only be released.
 */
bool power_orbit_grow(PowerOrbit **orbit, int32_t last, Pool *pool);

/* Where point n is kept, which in an orbit with a period may lie beyond the last. */
static inline int32_t power_orbit_index(const PowerOrbit *orbit, int32_t n)
{
    const int32_t count = orbit->points.count;
    return n < count ? n : count - orbit->period + (n - count) % orbit->period;
}

static inline Scaled power_orbit_z(const PowerOrbit *orbit, int32_t n)
{
    return orbit_z(&orbit->points, power_orbit_index(orbit, n));
}

/* Adds points 0 to `last` of the orbit to others. False when memory is gone. */
bool power_orbit_copy_points(const PowerOrbit *orbit, int32_t last, OrbitPoints *to);
