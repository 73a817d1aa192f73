/* The function that a scene iterates, in double: its own, or Newton's map of it. */
#pragma once

#include "formula/expr.h"
#include "scene/scene.h"

/* A caller may change `c` and `bailout` between orbits, as when c follows the cursor. */
typedef struct Map {
    Expr *function;
    Complex c;
    Complex start; /* of orbits in the parameter plane, before map_begin: as in the picture */
    int degree;    /* d where the map is z^d + c; else 0 */
    bool holomorphic;
    double bailout; /* the scene's; 0 lets each orbit take the default */
    double usual_bailout;
    double far; /* where infinity is an ordinary point, the modulus that stands for it; else 0 */
    bool newton;
    Complex relax;    /* 1 / omega */
    double tolerance; /* how near a root counts as arrived */
    ExprState first;  /* holds the variables with which orbits begin */
} Map;

/* Refuses the fractals that iterate no function. A map that failed needs no freeing. */
bool map_init(Map *map, const Scene *scene, Error *error);
void map_free(Map *map);

/* The z_0 that the function's own start makes of a point, for the present c. Sets `first`. */
static inline Complex map_begin(Map *map, Complex z)
{
    map->first = expr_begin(map->function, z, map->c);
    return map->first.z;
}

typedef struct MapStep {
    Complex value, slope;
} MapStep;

static inline MapStep power_step(int degree, Complex c, Complex z)
{
    Complex lower = z; /* z^(d - 1) */
    for (int k = 2; k < degree; k++)
        lower = complex_mul(lower, z);
    return (MapStep){complex_add(complex_mul(lower, z), c), complex_scale(lower, degree)};
}

MapStep map_step(const Map *map, Complex z);

/* Infinite where nothing escapes. */
double map_bailout(const Map *map);
bool map_escaped(const Map *map, Complex z);

/* Whether Newton's method is within its tolerance of a root, which it then gives. */
bool map_arrived(const Map *map, Complex z, Complex *root);
