/* Newton's map N(z) = z - f(z) / (omega f'(z)) of a polynomial, in MPFR. */
#pragma once

#include "formula/polynomial.h"
#include "number/big.h"
#include "scene/scene.h"

/* Holds scratch numbers, so it belongs to one thread. */
typedef struct NewtonMap {
    Polynomial f;
    Scaled sizes[POLYNOMIAL_MAX_DEGREE + 1]; /* the moduli of its coefficients */
    mpc_t relax;                             /* 1 / omega */
    mpc_t work[POLYNOMIAL_MAX_DEGREE + 1], term, power;
    BigScratch scratch;
} NewtonMap;

/* What one step does to the neighborhood of a point. */
typedef struct NewtonStep {
    Scaled z, slope; /* the point, and N' there */
    Scaled bend;     /* slope * delta errs by less than bend * |delta| of itself */
    Scaled noise;    /* the next point's rounding error, over 2^-bits */
} NewtonStep;

/* top(delta) / bottom(delta), with the coefficients of delta^k. */
typedef struct Expansion {
    int degree;
    Scaled top[POLYNOMIAL_MAX_DEGREE + 1], bottom[POLYNOMIAL_MAX_DEGREE + 1];
    Scaled noise; /* the rounding error of bottom[0], over 2^-bits */
} Expansion;

/* `function` is the scene's, and a polynomial of degree 1 or more. */
NewtonMap *newton_map_new(const Expr *function, const Scene *scene, long bits);
void newton_map_free(NewtonMap *map);

/* Replaces z by N(z), which at a pole is no number. */
NewtonStep newton_map_step(NewtonMap *map, mpc_ptr z);

/* N(z + delta) - origin, exactly. Away from the poles, an origin of NULL stands for N(z). */
void newton_map_expand(NewtonMap *map, mpc_srcptr z, mpc_srcptr origin, Expansion *expansion);

/* Moves z to the middle of the `order` poles nearest to it, to within `accuracy`. */
void newton_map_center_on_poles(NewtonMap *map, mpc_ptr z, int order, Scaled accuracy);
