/* The orbit of a parameter plane's start in MPFR, with its derivative by c. */
#pragma once

#include "base/control.h"
#include "deep/atom.h"
#include "dynamics/graph.h"
#include "number/big.h"
#include "scene/scene.h"

/* A step with its rates along 1 and I. A rate along I that the other implies is GRAPH_ZERO. */
typedef struct FamilyStep {
    Expr *tree;
    Graph graph;
    int value, by_z[2], by_c[2];
} FamilyStep;

/* The maps of one parameter plane. */
typedef struct Family {
    Germ germ;
    bool power; /* z^d + c from 0, which needs nothing below */
    int turns;
    FamilyStep steps[EXPR_MAX_TURNS + 1]; /* the turns, and then what makes the start */
    DecimalComplex start;
} Family;

/* Refuses a scene that has no miniature sets, or none that a critical orbit can find. */
bool family_init(Family *family, const Scene *scene, Control *control, Error *error);
void family_free(Family *family);

/* Sets the germ of a family that is no power to that at this c. */
bool family_measure(Family *family, const DecimalComplex *center, Error *error);

typedef struct CriticalOrbit CriticalOrbit;

/* At the precision of c. The derivative has at least `slope_bits`. */
CriticalOrbit *critical_orbit_new(const Family *family, mpc_srcptr c, long slope_bits);
void critical_orbit_free(CriticalOrbit *orbit);

/* Takes one step, and the atom with it. */
void critical_orbit_step(CriticalOrbit *orbit, Atom *atom);

/* Moves c by Newton's step towards where the orbit is back at its start. */
void critical_orbit_correct(CriticalOrbit *orbit, mpc_ptr c);
