/* Fitting a palette to the counts in view. */
#pragma once

#include "color/coloring.h"

/* From a field that samples the whole view evenly. */
Tone tone_of_field(const Field *field, const Plan *plan);
