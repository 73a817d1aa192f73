/* The functions that have names. */
#pragma once

#include "formula/expr.h"

/* An operation of the tree, or a definition that the parser writes out where it is used. */
typedef struct ExprFunction {
    const char *name;
    const char *definition; /* in the arguments x and y; r and s may be assigned on the way */
    ExprOp op;
    bool binary;
} ExprFunction;

/* The last has no name. */
extern const ExprFunction expr_functions[];
