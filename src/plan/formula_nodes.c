#include "plan/formula_nodes.h"

NewtonNodes formula_nodes(Graph *graph, int f, const Plan *plan)
{
    if (plan->scene.fractal == FRACTAL_NEWTON)
        return graph_newton(graph, f, expr_is_holomorphic(plan->function, USES_Z),
                            &plan->scene.omega);
    return (NewtonNodes){plan->basins.arrives ? graph_settling_step(graph, f, &plan->basins) : f,
                         f};
}
