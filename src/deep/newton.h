/*
 * The tables of KERNEL_DEEP_NEWTON, and how a sample uses them.
 *
 * Newton's map has no parameter that differs between samples, so the whole view travels along the
 * reference orbit as one small patch, until it is too large for a short series. That journey is a
 * list of stages, the same for every sample and mostly just one, scaled to keep |w| within 1.
 *
 *   1 w = DeepGrid's offset, without its exponent. `plain.grid` gives the same.
 *   2 For each stage, w = top(w) / bottom(w), by Horner's rule; most have no bottom. If
 *     extent(bottom) is below DEEP_NEWTON_POLE, the count is COUNT_UNDECIDED.
 *   3 The sample is at w 2^exponent from `plain.anchor`, after `steps` steps. Where that is far
 *     out, it leaps back as after a long step.
 *   4 reference/newton.inc goes on from there.
 *
 * PRECISION_DELTA32 does all this in floats. PRECISION_DEEP32 does it in pairs of floats with
 * exponents of their own, and always by factors.
 */
#pragma once

#include "deep/deep.h"
#include "deep/newton_orbit.h"
#include "plan/newton.h"

#define DEEP_NEWTON_POLE 0x1p-900

/* From terms[first] on: `top` terms and then `bottom` terms, each from its highest power down. */
typedef struct NewtonStage {
    int32_t first, top, bottom;
} NewtonStage;

typedef struct DeepNewtonTables {
    NewtonTables plain; /* first, so that newton_tables finds it; all there is with `direct` */
    DeepGrid grid;
    NewtonStage *stages;
    Complex *terms;
    int32_t stage_count, term_count;
    int32_t steps, exponent;

    NewtonOrbit *orbit; /* kept for later plans */
} DeepNewtonTables;

static inline const DeepNewtonTables *deep_newton_tables(const Plan *plan)
{
    return plan->tables;
}
