/* The centers of the hyperbolic components of z^d + c: values of c for which 0 is periodic. */
#pragma once

#include "base/control.h"
#include "number/big.h"

/* What the orbit of 0 has shown, up to its point n, of a component of period n near c. */
typedef struct Atom {
    int32_t period;
    Scaled z, slope;   /* z_n and its derivative by c */
    Scaled multiplier; /* the derivative of z_n by z_1 */
    Scaled drift;      /* the derivative of the multiplier's logarithm by c */
} Atom;

/* Takes an atom one step on, to the point z. Start from {0}. */
void atom_advance(Atom *atom, Scaled z, int degree);

/* Newton's estimate of how far c is from the nucleus. */
Scaled atom_distance(const Atom *atom);

/* The whole set, multiplied by this and moved to the nucleus, is the miniature. */
Scaled atom_size(const Atom *atom, int degree);

/* At a nucleus: whether the component is a bulb on another, and no miniature's own body. */
bool atom_is_bulb(const Atom *atom, int degree);

/*
 * Moves c, by Newton's method and at a precision that grows as needed, to a nucleus whose period
 * divides `period`, and describes it. False if none is found within `range` of where c began,
 * or before the iterations that it takes from `budget` run out.
 */
bool nucleus_find(mpc_ptr c, int degree, int32_t period, Scaled range, Atom *atom, int64_t *budget,
                  Control *control);
