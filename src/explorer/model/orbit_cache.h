/* What the explorer says about orbits. Each answer is kept until its question changes. */
#pragma once

#include "dynamics/orbit.h"
#include "explorer/model/navigate.h"

enum { ORBIT_CACHE_MAX_POINTS = 600 };

/* Start from {0}. */
typedef struct OrbitCache {
    char *orbit_question, *julia_question;
    Buffer fate; /* such as "escapes at step 12" */
    int count, cycle_count;
    Complex points[ORBIT_CACHE_MAX_POINTS];
    Complex cycle[ORBIT_CACHE_MAX_POINTS];
    Connectivity connectivity;
    bool decidable;
} OrbitCache;

/* Follows the orbit of the point at a position: of that c over a Mandelbrot set. */
void orbit_cache_follow(OrbitCache *orbits, const Scene *still, Point at, int64_t limit);

/* Of a Julia scene. False where the function is not z^d + c, which one orbit decides it for. */
bool orbit_cache_connectivity(OrbitCache *orbits, const Scene *still, int64_t limit,
                              Connectivity *answer);

void orbit_cache_free(OrbitCache *orbits);
