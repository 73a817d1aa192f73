/* Whether samples ran into the most iterations that fatou can count, where higher limits are held.
 */
#pragma once

#include "backend/backend.h"

/* Such a plan's counts must be looked at, so it is not painted in one pass. */
static inline bool overrun_is_possible(const Plan *plan)
{
    return plan->iterations == SCENE_MAX_ITERATIONS && plan->kernel != KERNEL_POINTS &&
           plan->scene.method != METHOD_FINAL && plan->scene.method != METHOD_SENSITIVITY;
}

/* Sets backend->overran if any did in a tile that was just iterated into the surface. */
bool overrun_look(Backend *backend, const Plan *plan, Region tile, const Surface *surface,
                  Error *error);
