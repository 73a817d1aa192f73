/* What a critical orbit shows, up to its point n, of a component of period n near c. */
#pragma once

#include "deep/linear.h"

/* Near its critical point a map's first step is lead z^degree, perhaps after a fold. */
typedef struct Germ {
    int degree;
    Scaled lead;
    bool analytic; /* the whole map, in z and c */
} Germ;

typedef struct Atom {
    int32_t period;
    Scaled z;          /* z_n less the critical point */
    Linear slope;      /* its derivative by c */
    Linear multiplier; /* the derivative of z_n by z_1, times the germ's lead */
    Linear drift;      /* the derivative of the multiplier's logarithm by c */
} Atom;

/* Takes an atom one step on, to z. The step has the derivative `by_z`. Start from {0}. */
void atom_advance(Atom *atom, const Germ *germ, Scaled z, Linear by_z, Linear slope);

/* The same for z^d + c, whose derivatives follow from its points. */
void atom_advance_power(Atom *atom, const Germ *germ, Scaled z);

/* Newton's estimate of the way from the nucleus to c. */
Scaled atom_offset(const Atom *atom);

/* The whole set, taken through this and moved to the nucleus, is the miniature. */
Linear atom_shape(const Atom *atom, const Germ *germ);

/* The root of the area that the shape gives to a unit square. */
Scaled atom_size(const Atom *atom, const Germ *germ);

/* At a nucleus: whether the component is a bulb on another, and no miniature's own body. */
bool atom_is_bulb(const Atom *atom, const Germ *germ);
