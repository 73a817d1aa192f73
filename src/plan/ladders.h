/* The number types that each kind of map has. */
#pragma once

#include "plan/plan.h"

/* Cheapest first, and ended by PRECISION_AUTO. `kernel` is the one that iterates directly. */
const Precision *ladder_of(Kernel kernel, bool floats_only);
