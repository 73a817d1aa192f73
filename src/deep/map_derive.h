/* From the graph of one step to its programs, and to the graph that the reference orbit follows. */
#pragma once

#include "deep/map_program.h"
#include "dynamics/graph.h"

/* Where the derivatives along 1 and along I are. In an analytic map the second is -1. */
typedef struct SlopeNodes {
    int x, y;
} SlopeNodes;

typedef struct StepNodes {
    int next;
    int residual;    /* by which arrival is told; or -1 */
    int distrusted;  /* a value that is added to it, or -1 ... */
    double distrust; /* ... times this */
} StepNodes;

typedef struct MapForm {
    Graph graph;
    int next, residual; /* nodes; the latter is -1 where orbits do not arrive */
    int step_count;     /* the first nodes, of which `next` is made */
    SlopeNodes by_z, by_c;
    MapProgram perturbed; /* from the differences of z and c to that of the next z */
    MapProgram direct;    /* from z and c themselves to the next z and the residual */

    /* Of an analytic map, for finding critical points: f' and f''. */
    Graph search;
    int slope, curvature;
} MapForm;

/*
 * The step's nodes are those of `source`, which grows by derivatives, and whose digits the form
 * borrows. `varies` has the variables that differ between samples. Returns what keeps the step from
 * being perturbed, or NULL. The form is to be freed either way.
 */
const char *map_form_init(MapForm *form, Graph *source, StepNodes step, int varies);
void map_form_free(MapForm *form);
