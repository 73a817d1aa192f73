/* Where the reference orbit of a deep map begins, and how a sample's beginning differs from it. */
#pragma once

#include "deep/map.h"

/* Sets z and c, at their own precision, and from the map's grid its `to_z`, `to_c`, `c` and `bent`.
 */
void map_start(DeepMap *map, const Plan *plan, mpc_ptr z, mpc_ptr c);
