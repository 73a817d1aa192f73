/* Symmetries of a function that rounding keeps exactly, as far as its tree shows them. */
#pragma once

#include "formula/expr.h"

typedef struct Symmetry {
    bool conjugate; /* f(conj z, conj c) = conj f(z, c) */
    bool opposite;  /* f(-z, c) = f(z, c), or -f(z, c), for all z */
} Symmetry;

Symmetry symmetry_of(const Expr *function);
