/* A critical point as a formula in c. */
#pragma once

#include "dynamics/ratio_fit.h"
#include "formula/expr.h"

typedef struct CriticalFormula {
    Spelling text;
    bool fixed;           /* it is the same for every c ... */
    DecimalComplex point; /* ... namely this */
} CriticalFormula;

/*
 * For the critical point that is near points[which] at c = fit_place(0); one with an infinite
 * part stands for the limit of the function in that direction. Its numbers are right to `bits`. The
 * forms are a constant, R, a root of R, and R + sqrt(S), for rational functions R and S. False
 * where it has none of them.
 */
bool critical_formula(CriticalFormula *formula, const Expr *function, const Complex *points,
                      int count, int which, long bits);
void critical_formula_free(CriticalFormula *formula);
