/*
 * One step of a reference orbit in MPFR. Only the next z needs all the bits: the Jacobian and the
 * other known values end up in doubles, and are taken in short numbers unless they cancel.
 */
#pragma once

#include "deep/linear.h"
#include "deep/map_derive.h"
#include "dynamics/graph_big.h"

typedef struct MapStepper {
    const MapForm *form;
    BigGraph fine, rough;
    const BigGraph *helpers; /* whichever has the nodes after the step's own */
    long bits;               /* of `fine` now */
    long *lost;              /* for each rough node, the bits that have cancelled */
} MapStepper;

/* No step will have more bits than c has. */
void map_stepper_init(MapStepper *stepper, const MapForm *form, mpc_srcptr c);
void map_stepper_free(MapStepper *stepper);

void map_stepper_evaluate(MapStepper *stepper, mpc_srcptr z, long bits);

/* Results of the last evaluation. */
mpc_srcptr map_stepper_next(const MapStepper *stepper);
Scaled map_stepper_value(const MapStepper *stepper, int node);
Linear map_stepper_slopes(const MapStepper *stepper, SlopeNodes nodes);
void map_stepper_read_known(const MapStepper *stepper, const MapProgram *program, Scaled *known);
