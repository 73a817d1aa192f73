/* Which reference orbits a view of z^d + c takes, and how far it follows them. */
#pragma once

#include "deep/power.h"

/*
 * Fills in the tables' grid, orbits and ends, sharing the previous plan's orbits where they serve.
 * It stops while there is still memory for further tables of `table_bytes` a point.
 */
bool follow_orbits(const Plan *plan, const PlanOptions *options, double table_bytes,
                   DeepPowerTables *tables, Control *control, Error *error);
