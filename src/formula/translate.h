/* From the tree of a function to instructions for its value and its derivatives. */
#pragma once

#include "formula/expr.h"
#include "formula/program.h"

typedef struct Translation {
    Program *program;
    const Expr *function;
    int values[EXPR_MAX_NODES]; /* the instruction of each node */
} Translation;

/*
 * Adds the function of OP_Z and OP_C to the program, and returns its instruction. Its lasting
 * variables become the program's first states.
 */
int translate_value(Translation *translation);

/*
 * After translate_value: the change in the function when z changes by instruction `dz` and c by
 * `dc`. It is linear over the reals, and so also serves functions that are not holomorphic.
 */
int translate_change(Translation *translation, int dz, int dc);

/*
 * The same along an orbit, where the variables change too: their changes become further states. A
 * function and its start get the same states from the same calls.
 */
int translate_orbit_change(Translation *translation, int dz, int dc);

/*
 * What stands for the orbit's change where the function has no complex derivative. The changes x
 * and y of z along the plane's two axes become further states; in a start they come from dz, and
 * dc is that of c along the first axis. Returns the w for which z / w is g / |g|^2, where g = (re
 * x/z, re y/z) is the gradient of ln |z|.
 */
int translate_orbit_gradient(Translation *translation, bool is_start, int dz, int dc);

/* After translate_value: the step that Newton's method subtracts from z. */
int translate_newton(Translation *translation);
