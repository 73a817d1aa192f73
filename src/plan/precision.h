/* What can be said of a number type and a view without following an orbit. */
#pragma once

#include "plan/plan.h"

/* Whether it is a type that the hardware has. */
static inline bool precision_is_plain(Precision precision)
{
    return precision == PRECISION_F32 || precision == PRECISION_F64;
}

/* Whether samples are iterated as differences from a reference orbit. */
static inline bool precision_perturbs(Precision precision)
{
    return precision == PRECISION_DEEP || precision == PRECISION_DEEP32 ||
           precision == PRECISION_DELTA32;
}

/* False, with the reason, where f32 or f64 would draw blocks. */
bool precision_resolves(const Plan *outline, Precision precision, Error *error);

/* The bits that it takes to tell one pixel from the next, among numbers as large as an orbit's. */
double view_bits_needed(const Scene *scene);

/* The greatest modulus of a point in view. */
double view_reach(const Scene *scene);
