/* The wide types of KERNEL_FORMULA: their grades, and the routines that they run. */
#pragma once

#include "formula/routine.h"
#include "plan/plan.h"

/* A routine's output PORT_ENDING, on the z and w that it gives. */
typedef enum Ending { ENDING_NONE, ENDING_BEYOND, ENDING_ARRIVED } Ending;

enum { WIDE_MOST_BITS = 400 };

static inline bool plan_is_wide(const Plan *plan)
{
    return plan->precision == PRECISION_WIDE || plan->precision == PRECISION_WIDE32;
}

int wide_grades(Precision precision);

/*
 * The bits that an operation gets right. On a gpu grade 0 is the sum of two floats, or for `wide`
 * of two doubles, and the others are floating numbers on limbs of 32 bits. The cpu takes a sum of
 * as many doubles as it needs.
 */
int wide_bits(Precision precision, int grade);

/* Makes FormulaTables.start and .step from the rest of the tables and the scene's decimals. */
bool wide_build(Plan *plan, Error *error);
