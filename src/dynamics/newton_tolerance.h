/* The default tolerance of Newton's method. It depends on the function alone, never on the view. */
#pragma once

#include "dynamics/roots.h"

/* For roots that are neither very close together nor very far apart. */
#define USUAL_TOLERANCE 0.001

/* The finest tolerance that any type resolves at a root, as a share of the gap to the next. */
#define FINEST_TOLERANCE 0x1p-78

/* 1 for a gap between roots from 1/32 to 32, the gap itself beyond 1/1024 and 1024; continuous. */
double gap_scale(Scaled gap);

/*
 * A factor for the tolerance: 1, but more where the real part of omega is near 1/2. A simple root
 * is then neutral, and an orbit needs about 1/t^2 steps to come within t of it.
 */
double omega_slack(Complex omega);

double tolerance_of_roots(const Roots *roots);

/* For a function that is no polynomial, from the few roots that a search finds. */
double tolerance_of_function(const Expr *function, Complex c);

/* Either of the two. */
double default_tolerance(const Expr *function, const DecimalComplex *c);
