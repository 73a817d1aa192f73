/* Polynomials that are hard for Newton's method in some way, in views that show it. */
#pragma once

#include "support/deep.h"

/* Ends with a view without a name. */
extern const DeepView hard_newton_views[];
