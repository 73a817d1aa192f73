/* Making the tables of deep/map.h for a plan that has those of KERNEL_FORMULA. */
#pragma once

#include "deep/map.h"

enum { MAP_GRADES = 2 }; /* the second takes shorter skips, and keeps to the routes for longer */

/* Sets plan->map, also on failure. What cannot be perturbed is bad input. */
bool map_build(Plan *plan, const PlanOptions *options, Control *control, Error *error);
void map_free_tables(DeepMap *map);
