/* From the operations of a program to those of a routine, right to the routine's bits. */
#pragma once

#include "formula/expr.h"
#include "formula/program.h"
#include "formula/routine.h"

/* A complex number, as two instructions of a routine. */
typedef struct Parts {
    int re, im;
} Parts;

enum { LOWERING_SERIES = 6 };

typedef struct Lowering {
    Routine *routine;
    double exp_limit, least_divisor, log_of_zero; /* as in plan/formula.h */
    struct {
        int first, terms;
    } series[LOWERING_SERIES]; /* those that the routine holds so far */
} Lowering;

Parts lower_setting(const Lowering *lowering, mpc_srcptr value);
Parts lower_operation(Lowering *lowering, Op op, Parts a, Parts b, Parts c);

/*
 * Takes the routine's outputs z, w and the states through one step of an exact program of this
 * function. Fails where a constant of the function cannot be computed to so many bits.
 */
bool lower_program(Lowering *lowering, const Program *program, const Expr *function, Parts c,
                   mpc_srcptr parameter, Error *error);

static inline void lower_output(Routine *routine, int port, Parts value)
{
    routine->outputs[port] = value.re;
    routine->outputs[port + 1] = value.im;
}

/* Real operations, for short. */
static inline int real_add(Routine *routine, int a, int b)
{
    return routine_apply(routine, REAL_ADD, a, b, 0);
}

static inline int real_mul(Routine *routine, int a, int b)
{
    return routine_apply(routine, REAL_MUL, a, b, 0);
}

/* a <= b ? yes : no */
static inline int real_if_at_most(Routine *routine, int a, int b, int yes, int no)
{
    return routine_apply(routine, REAL_CHOOSE, routine_apply(routine, REAL_AT_MOST, a, b, 0), yes,
                         no);
}

static inline int real_norm(Routine *routine, Parts a)
{
    return real_add(routine, real_mul(routine, a.re, a.re), real_mul(routine, a.im, a.im));
}
