/* What perturbation in floats does to a sample of z^d + c: the probe of plan/kind.h. */
#pragma once

#include "plan/kind.h"

/* For a plan in PRECISION_DELTA32 or PRECISION_DEEP32. */
Probe rounding_probe(const Plan *plan, double x, double y, const Control *control);
