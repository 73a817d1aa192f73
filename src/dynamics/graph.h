/* A function's tree with its derivatives written out as further nodes, so that values are all. */
#pragma once

#include "dynamics/basins.h"
#include "formula/expr.h"
#include "number/decimal.h"

/* In place of a node: the number 0. */
enum { GRAPH_ZERO = -1 };

/* The function's own, and room for the rates of those and of z in two directions. */
enum { GRAPH_MAX_VARIABLES = 3 * EXPR_MAX_VARIABLES + 2 };

/* As an Expr, with further nodes after its last. It borrows the digits of its numbers. */
typedef struct Graph {
    ExprNode *nodes;
    int count, capacity;
    int z, f;           /* a node that is z, and the function's */
    int variables, own; /* how many there are, and how many of them the function has */
    int next[GRAPH_MAX_VARIABLES];
} Graph;

/* Returns the function's node. */
int graph_init(Graph *graph, const Expr *function);
void graph_free(Graph *graph);

/* The node of the rate at which node `of` changes as `variable`, z or c, moves along 1 or I. */
int graph_derive(Graph *graph, int of, ExprOp variable, bool along_i);

/*
 * The same for several nodes, and for z, c or the variable with the number `which`. A
 * rate may be GRAPH_ZERO.
 */
void graph_derive_each(Graph *graph, ExprOp op, int which, bool along_i, const int *of, int *rates,
                       int count);

/*
 * Adds variables that carry rates along an orbit, while c changes at the rate dc: that of z, whose
 * number is returned, and then one for each of the function's own. A function and its start get the
 * same variables from the same calls.
 */
int graph_carry_rates(Graph *graph, Complex dc);

/*
 * Copies node `of` and its operands to a heap of formula/expr_build.h, with the heap's node `z` in
 * place of z. Returns the copy, or -1 if the heap is full.
 */
int graph_export(const Graph *graph, int of, Expr *heap, int z);

typedef struct NewtonNodes {
    int step; /* f / f', or without a complex derivative the solution of the real system */
    int next; /* z - step / omega */
} NewtonNodes;

NewtonNodes graph_newton(Graph *graph, int f, bool holomorphic, const DecimalComplex *omega);

/* What stands for Newton's step where the orbits of the map `next` settle: see ORBIT_SETTLE. */
int graph_settling_step(Graph *graph, int next, const Basins *basins);
