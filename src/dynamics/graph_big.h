/* A graph evaluated in MPFR, with its numbers read from their digits. */
#pragma once

#include "dynamics/graph.h"
#include "number/big.h"

typedef struct BigGraph {
    const Graph *graph;
    mpc_t z, c;       /* the caller sets these */
    mpc_t *variables; /* 0 at first */
    mpc_t *values;    /* of each node */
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
void big_graph_evaluate_part(BigGraph *big, int variable, int first, int end); /* of the nodes */

/* Gives z and all that depends on it another length, and so loses their values. */
void big_graph_set_bits(BigGraph *big, long bits);

/* After evaluating for z: z becomes the value of this node, and the variables their next values. */
void big_graph_advance(BigGraph *big, int next);

/* Takes z and the variables through the graph of a function's start, after z and c are set. */
void big_graph_begin(BigGraph *big, const Graph *start);

/* Takes z, c and the variables from another, which has as many. */
void big_graph_copy_state(BigGraph *to, const BigGraph *from);

/* The nearest double, with an infinite part where that is out of range. */
Complex big_graph_value(const BigGraph *big, int node);
