/* Functions that a tuned kernel can draw, once they are written otherwise. */
#pragma once

#include "plan/plan.h"

/*
 * In a Julia set, z^d plus anything without z is z^d + c for another c. Rewrites the plan's scene,
 * function and c so, with digits enough for the view and for `orbit_bits`, and keeps the bailout.
 */
void recast_as_power(Plan *plan, long orbit_bits);
