/* The attractors besides infinity at which the orbits of a scene end. */
#pragma once

#include "formula/expr.h"
#include "scene/scene.h"

/* A point of an attracting cycle. */
typedef struct Sink {
    Complex point;
    int attractor; /* the number of its cycle */
    double reach;  /* an orbit that has arrived is no farther from the point than this */
    /* Orbits arrive within this many tolerances; 0 at a fixed point, where their steps tell. */
    double weight;
    Complex multiplier; /* of its cycle */
} Sink;

typedef struct Basins {
    bool arrives; /* orbits that settle have ended */
    bool alike;   /* colors would tell nothing apart: orbits share one fate, or each has its own */
    int attractors; /* known beforehand: none in the parameter plane, where they move with c */
    int count;
    Sink sinks[POLYNOMIAL_MAX_DEGREE];
} Basins;

/* Whether orbits of this julia or mandelbrot scene arrive, by its option `ending`, and where. */
bool basins_find(Basins *basins, const Scene *scene, const Expr *function, Error *error);

static inline bool basins_have_cycles(const Basins *basins)
{
    return basins->count > basins->attractors;
}
