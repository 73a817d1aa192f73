/* Many steps of a small patch as one short power series S(w), for |w| <= 1. */
#pragma once

#include "base/complex.h"
#include "formula/expr.h"

enum { SERIES_TERMS = 13, SERIES_WITNESSES = 7 };

/* Coefficients of w^k. */
typedef struct PowerSum {
    int count;
    Complex of[POLYNOMIAL_MAX_DEGREE + 1];
} PowerSum;

typedef struct NewtonSeries {
    Complex of[SERIES_TERMS];
    /* Where the steps really take some points of the rim, on which the error is largest. */
    Complex witnesses[SERIES_WITNESSES];
    int steps;
} NewtonSeries;

/* S(w) = w. */
NewtonSeries newton_series_start(void);

/*
 * Makes S into top(S) / bottom(S) over its bound, which is returned; top(0) must be 0. Returns 0,
 * and changes nothing, if the series would then be off by more than `tolerance`.
 */
double newton_series_extend(NewtonSeries *series, const PowerSum *top, const PowerSum *bottom,
                            double tolerance);

/* How many terms count, if those left out may come to `tolerance`. */
int newton_series_length(const NewtonSeries *series, double tolerance);
