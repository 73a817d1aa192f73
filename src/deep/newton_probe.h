/* What rounding does to one sample of Newton's method on a polynomial, at any depth. */
#pragma once

#include "plan/kind.h"

/* PlanKind.probe of both kernels. It follows the sample by factors, in doubles. */
Probe newton_probe(const Plan *plan, double x, double y, const Control *control);
