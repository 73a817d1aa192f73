/* A graph evaluated in MPFR, with its numbers read from their digits. */
#pragma once

#include "dynamics/graph.h"
#include "number/big.h"

typedef struct BigGraph {
    const Graph *graph;
    mpc_t z, c;    /* the caller sets these */
    mpc_t *values; /* of each node */
    mpc_t spare;
    BigScratch scratch;
} BigGraph;

void big_graph_init(BigGraph *big, const Graph *graph, long bits);
void big_graph_free(BigGraph *big);

/*
 * Evaluates the nodes that depend on exactly c (after c is set), or on z (after each change of z).
 * As in every back end, 1/0 is vast, 0/0 is 0, and a point on a branch cut is on its upper side.
 */
void big_graph_evaluate(BigGraph *big, int variable);

/* The nearest double, with an infinite part where that is out of range. */
Complex big_graph_value(const BigGraph *big, int node);
