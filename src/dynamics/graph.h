/* A function's tree with its derivatives written out as further nodes, so that values are all. */
#pragma once

#include "dynamics/basins.h"
#include "formula/expr.h"
#include "number/decimal.h"

/* In place of a node: the number 0. */
enum { GRAPH_ZERO = -1 };

/* As an Expr, but a node may be the operand of many. It borrows the digits of its numbers. */
typedef struct Graph {
    ExprNode *nodes;
    int count, capacity;
    int z; /* a node that is z */
} Graph;

/* Returns the function's node. */
int graph_init(Graph *graph, const Expr *function);
void graph_free(Graph *graph);

/* The node of the rate at which node `of` changes as `variable`, z or c, moves along 1 or I. */
int graph_derive(Graph *graph, int of, ExprOp variable, bool along_i);

typedef struct NewtonNodes {
    int step; /* f / f', or without a complex derivative the solution of the real system */
    int next; /* z - step / omega */
} NewtonNodes;

NewtonNodes graph_newton(Graph *graph, int f, bool holomorphic, const DecimalComplex *omega);

/* What stands for Newton's step where the orbits of the map `next` settle: see ORBIT_SETTLE. */
int graph_settling_step(Graph *graph, int next, const Basins *basins);
