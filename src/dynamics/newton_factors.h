/*
 * Newton's map of a polynomial f of degree d, in lowest terms. With R distinct roots,
 *
 *     f / f' = P / (d Q),    P = (z - root 1) ... (z - root R),    Q = (z - pole 1) ...
 *
 * where Q has R - 1 factors, of which some may be equal. Neither form below cancels at a multiple
 * root, as f and f' do.
 */
#pragma once

#include "dynamics/roots.h"

/* Immutable, and shared by the plans of one function. */
typedef struct NewtonFactors {
    atomic_int owners;
    int degree;
    Roots roots;
    mpc_t centroid; /* of the roots, each as often as its order */

    /* In powers of x = z - centroid: x Q - P, which has degree R - 2 at most, and Q. */
    Scaled top[POLYNOMIAL_MAX_DEGREE], bottom[POLYNOMIAL_MAX_DEGREE];

    /*
     * From each point to each anchor, as anchor - point, at [anchor * 2R + point]. The points are
     * the R roots, the R - 1 poles and the centroid; the anchors are the roots and the centroid.
     */
    Scaled *offsets;
} NewtonFactors;

/* The degree must be at least 1. NULL if cancelled, or if the roots cannot be found. */
NewtonFactors *newton_factors_new(const Polynomial *polynomial, const Control *control);

/* Both accept NULL. */
NewtonFactors *newton_factors_share(NewtonFactors *factors);
void newton_factors_release(NewtonFactors *factors);

static inline mpc_srcptr newton_anchor(const NewtonFactors *factors, int anchor)
{
    return anchor < factors->roots.count ? factors->roots.exact[anchor] : factors->centroid;
}
