/* Critical points, where f' is 0. Their orbits find the attracting cycles of a function. */
#pragma once

#include "formula/expr.h"

enum { CRITICAL_SEEDS = 24 };

/* Point k of a spiral from near the origin out to about 6, to start searches from. */
Complex critical_seed(int k);

/* Writes those that a search from each seed finds, nearest the origin first; returns how many. */
int critical_points(const Expr *function, Complex c, Complex points[CRITICAL_SEEDS]);

/* Whether f'' is about 0 at this critical point too, which then is known only roughly. */
bool critical_is_multiple(const Expr *function, Complex point, Complex c);

/* False where the orbit of `start` is the same for every c, as from a pole or a fixed point. */
bool start_serves(const Expr *function, Complex start);

/*
 * A start that serves the parameter plane: a point that is critical for every c, in which case the
 * result is true, or else a plain one.
 */
bool start_suggest(const Expr *function, Complex *start);
