/* A plan's step as nodes of a graph, for those that follow its orbits by values alone. */
#pragma once

#include "dynamics/graph.h"
#include "plan/plan.h"

/* `f` is the node of the plan's function. Where orbits do not arrive, `step` is the next z too. */
NewtonNodes formula_nodes(Graph *graph, int f, const Plan *plan);
