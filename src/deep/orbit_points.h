/*
 * The points of a reference orbit, 16 bytes each, in one array of doubles that a kernel can stream
 * along. The rare ones that doubles cannot describe are also in a side table.
 */
#pragma once

#include "number/scaled.h"

enum {
    ORBIT_RANGE = 900,    /* a point whose exponent is beyond this, either way, is rare */
    ORBIT_NEAR_BITS = 10, /* and one whose gap is this many bits below bailout^2 */
};

typedef struct RarePoint {
    Scaled z, gap;
    int32_t at;
} RarePoint;

typedef struct OrbitPoints {
    Complex *z;      /* scaled_to_complex of each point */
    RarePoint *rare; /* in the order of the orbit */
    int32_t count, rare_count;
    int32_t capacity, rare_capacity; /* 0 in a copy that only borrows the arrays */
    Scaled escape;                   /* bailout^2 */
} OrbitPoints;

OrbitPoints orbit_points_new(double bailout);
void orbit_points_free(OrbitPoints *points);

/* These three are false when memory is gone. */
bool orbit_points_add(OrbitPoints *points, Scaled z, Scaled gap);
bool orbit_points_append(OrbitPoints *points, const OrbitPoints *from, int32_t first,
                         int32_t count);
bool orbit_points_reserve(OrbitPoints *points, int32_t count);

/* The first `count` points, valid while `points` is unchanged. */
OrbitPoints orbit_points_borrow(const OrbitPoints *points, int32_t count);

/* The entry of a point that is rare. */
const RarePoint *orbit_rare_point(const OrbitPoints *points, int32_t at);

static inline bool orbit_in_range(int32_t exponent)
{
    return exponent >= -ORBIT_RANGE && exponent <= ORBIT_RANGE;
}

static inline Scaled orbit_rough_gap(const OrbitPoints *points, Scaled z)
{
    return scaled_sub(points->escape, scaled_norm(z));
}

static inline bool orbit_gap_cancels(const OrbitPoints *points, Scaled rough)
{
    return rough.exponent < points->escape.exponent - ORBIT_NEAR_BITS;
}

static inline Scaled orbit_z(const OrbitPoints *points, int32_t at)
{
    const Complex z = points->z[at];
    return orbit_in_range(exponent_of(complex_extent(z))) ? scaled_make(z, 0)
                                                          : orbit_rare_point(points, at)->z;
}

/* bailout^2 - |z|^2, accurate however small it is. */
static inline Scaled orbit_gap(const OrbitPoints *points, int32_t at)
{
    const Scaled rough = orbit_rough_gap(points, orbit_z(points, at));
    return orbit_gap_cancels(points, rough) ? orbit_rare_point(points, at)->gap : rough;
}
