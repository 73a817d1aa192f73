/*
 * What a coloring that watches the orbit gathers from it: one number, in which older steps count
 * ever less, so that it never flattens however long the orbit is. Before each step from z,
 *
 *     a mean:   sum <- keep sum + term(z)          a trap:   sum <- min(keep sum, distance(z))
 *
 * and at the end the last point is taken in by the count's fraction, which closes the seams between
 * bands. An orbit that arrives ends in terms that are all alike, so its mean is taken less the last
 * term. Steps that are skipped join the sum at once, with the terms of the reference orbit.
 * cpu/gather.h and shaders/gather.glsl do the same; reference/gather.c is the definition.
 */
#pragma once

#include "base/complex.h"
#include "base/field.h"
#include "scene/scene.h"

typedef enum GatherKind {
    GATHER_NOTHING,
    GATHER_STRIPES,  /* the mean of sin(stripes arg z) */
    GATHER_TRIANGLE, /* the mean of where |z| lies between its bounds from |z - c| and |c| */
    GATHER_TRAP,
    GATHER_ANGLE, /* no sum: stripes arg z of the last point, in turns */
    /*
     * For orbits that arrive, whose points tell nothing near their end: sin(stripes arg s) of the
     * last step s that is long beside the tolerance. sum <- sum + (term - sum) s^2 / (s^2 + gate).
     * A step near the bailout's length is measured from 0, and the one that escapes is left to the
     * end, where it is taken in like a mean's last point.
     */
    GATHER_HEADING,
} GatherKind;

/* The sum before the start of the parameter plane, which is the same for all and is left out. */
#define GATHER_BLANK (-1e30)

/* A trap's sum before the first point. */
#define GATHER_FAR 1e6

/* A point nearer to 0 than about the root of this has no angle. */
#define GATHER_TINY 1e-30

/* Added to the lesser of |z - c| and |c|, whose direction is rounding noise when it is small. */
#define GATHER_BLUR 1e-3

typedef struct Gather {
    GatherKind kind;
    int stripes;
    bool
        lines; /* stripes are of the cosine, and sharpened: field lines, which go on across bands */
    double keep, gate;
    double neutral, first; /* the sum of no terms, and that which an orbit begins with */
    int32_t lead;          /* an orbit has a term for each step of its count, and so many more */
    double escape;         /* half the plan's; an orbit that ends within it took NEWTON_LAG more */
    TrapShape shape;
    Complex at, turn; /* the trap's place, and the inverse of its direction */
    double size;
} Gather;

/* Steps in a row: sum <- keep sum + own, or the lesser of the two. */
typedef struct Gathered {
    float keep, own;
} Gathered;

/* For the scene of a plan. Orbits that `arrive` do so within its tolerance. */
Gather gather_of(const Scene *scene, bool arrive);

/* The scene's trap, whatever its coloring. */
Gather gather_trap(const Scene *scene);

/* The sum after a step from z. Not for GATHER_HEADING. */
double gather_point(const Gather *gather, double sum, Complex z, Complex c);

/* Of a run of `length` steps, no more than so many of the last matter. */
int32_t gather_reach(const Gather *gather, int32_t length);

/* Of such a run, where `own` is the sum from `neutral` over its last steps. */
Gathered gather_run(const Gather *gather, int32_t length, double own);

static inline double gather_join(const Gather *gather, double sum, Gathered run)
{
    const double kept = (sum <= GATHER_BLANK / 2 ? gather->neutral : sum) * run.keep;
    return gather->kind != GATHER_TRAP ? kept + run.own : kept < run.own ? kept : run.own;
}

/* The fraction of a sample that has a count, with its look. `z` is the last point. */
float gather_finish(const Gather *gather, Sample sample, double sum, Complex z, Complex c);
