/* How a function behaves far from the origin, and the escape radius that suits it. */
#pragma once

#include "formula/expr.h"

typedef enum InfinityKind {
    INFINITY_ATTRACTS,  /* as for a polynomial: beyond some radius every orbit grows */
    INFINITY_ESSENTIAL, /* as for exp and sin: vast in some directions, and small in others */
    INFINITY_ORDINARY,  /* as for 1/z and tan: orbits that come near go on */
} InfinityKind;

typedef struct Infinity {
    InfinityKind kind;
    double degree;  /* where it attracts, |f| grows like |z|^degree; else 0 */
    double peak;    /* no power of z higher than this, at least 1, arises while f is evaluated */
    double bailout; /* the default */
} Infinity;

/* Whether infinity is a critical point whose image is finite, as for z^-2 + c. */
bool infinity_is_critical(const Expr *function);

/*
 * For one c, or with NULL for the parameter plane, where it attracts if it does for some c, and in
 * some turn. A function with `until` counts as essential: only a vast number ends it otherwise.
 */
Infinity infinity_of(const Expr *function, const Complex *c);
