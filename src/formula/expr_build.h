/* Making trees: nodes are added to a heap, and a step is then cut out of it. */
#pragma once

#include "formula/expr.h"

/* With no nodes, no variables and no turns. */
Expr *expr_new(void);

/*
 * Appends a node, works out what it uses, and computes it if it is constant. The tree takes its
 * digits. Returns its index, or -1 if the tree is full.
 */
int expr_append(Expr *expr, ExprNode node);

/* Marks every node that a marked one needs. With `slopes`, only those that its derivative needs. */
void expr_mark_operands(const Expr *expr, bool *marked, bool slopes);

/*
 * A tree of only the nodes that `z` and the results of `heap` need, with `z` last. NULL if that
 * would be too long.
 */
Expr *expr_cut(const Expr *heap, int z);

/* A start that does what having none does, for a function with so many variables. */
Expr *expr_idle_start(int variables);
