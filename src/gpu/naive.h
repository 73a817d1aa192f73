/* The yardstick of the gpu kernels: shaders/naive.comp. */
#pragma once

#include "backend/backend.h"

/*
 * Fills the top left of a surface with the counts of a whole picture of z^2 + c, or of Newton on
 * z^3 - 1, with a limit of some thousands at most. `backend` is a gpu back end.
 */
bool gpu_iterate_naively(Backend *backend, const Plan *plan, Surface *surface, Error *error);
