/* What perturbation, and the direct steps after it, lose on a sample of a deep map. */
#pragma once

#include "plan/kind.h"

Probe map_probe(const Plan *plan, double x, double y, const Control *control);
