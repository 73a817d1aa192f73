/* The centers of hyperbolic components: values of c for which the critical point is periodic. */
#pragma once

#include "deep/critical_orbit.h"

/*
 * Moves c, by Newton's method and at a precision that grows as needed, to a nucleus whose period
 * divides `period`, and describes it. False if none is found within `range` of where c began,
 * or before the iterations that it takes from `budget` run out.
 */
bool nucleus_find(mpc_ptr c, const Family *family, int32_t period, Scaled range, Atom *atom,
                  int64_t *budget, Control *control);
