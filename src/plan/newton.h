/*
 * The tables of KERNEL_NEWTON. reference/newton.inc defines the iteration.
 *
 * An orbit's point is held as its offset from an anchor, in units of 2^unit, about the size of the
 * set of roots. With P and Q as in dynamics/newton_factors.h, a step has one of two forms:
 *
 *   Coefficients. The anchor is the centroid, and z becomes shrink z + top(z) / bottom(z). This is
 *   quick, and serves where those sums do not cancel and the type resolves the tolerance.
 *
 *   Factors. z becomes z + pull P / Q, from products that have exponents of their own, and the
 *   nearest root becomes the anchor. Nothing cancels, at any cluster of roots or poles.
 *
 * Far out, a step only multiplies z by `shrink`. An orbit that factors throw there leaps back by
 * powers of it, so it need not fit the type's range.
 */
#pragma once

#include "dynamics/newton_factors.h"
#include "plan/kind.h"

enum {
    NEWTON_LEAPS = 31,
    NEWTON_FIRST_MARK = 8, /* Brent's test marks the points after 8, 16, 32, ... steps */
    NEWTON_LONG_STEP = 2,  /* exponents beyond `far_exponent`: of a step that starts a leap, */
    NEWTON_TOO_FAR = 8,    /* and of an orbit that has not come back from one */
};

/* (...(terms[0] z^powers[0] + terms[1]) z^powers[1] + ...) z^powers[count - 1]; the last may be 0.
 */
typedef struct NewtonSum {
    int count;
    Complex terms[POLYNOMIAL_MAX_DEGREE];
    int powers[POLYNOMIAL_MAX_DEGREE];
} NewtonSum;

/* The roots that the test for arrival needs, once z has lost the signs that make no difference. */
typedef struct NewtonWatch {
    bool fold_re, fold_im;
    int count;
    Complex roots[POLYNOMIAL_MAX_DEGREE];
} NewtonWatch;

typedef struct NewtonTables {
    bool factored;
    int32_t unit;
    Grid grid; /* gives a sample's offset from `anchor` */
    int anchor;
    double arrival;   /* the tolerance, squared */
    double before;    /* the squared distance to the nearest root, a step before the start */
    float log_square; /* log2 of a unit squared: plan/smooth.h takes plain distances */

    Complex shrink;        /* 1 - 1 / (omega d) */
    NewtonSum top, bottom; /* (z Q - P) / (omega d), and Q */
    bool real;             /* all three */
    double far;   /* beyond it top / bottom is negligible: each part of z is clamped to it */
    double tiny;  /* a norm of `bottom` below this leaves the orbit undecided, ... */
    bool careful; /* ... or, where that could hit a stable pixel, takes a factored step */
    NewtonWatch watch;

    Scaled pull;      /* -1 / (omega d) */
    Complex *offsets; /* those of NewtonFactors, in units */
    int32_t far_exponent;
    int leap_count;             /* 0 where far orbits never come back */
    Scaled leaps[NEWTON_LEAPS]; /* shrink to the powers 1, 2, 4, ... */
} NewtonTables;

static inline const NewtonTables *newton_tables(const Plan *plan)
{
    return plan->tables;
}

/* anchor - point, for each root, then each pole, and last the centroid. */
static inline const Complex *newton_offsets(const Plan *plan, int anchor)
{
    return newton_tables(plan)->offsets + (size_t)anchor * 2 * (size_t)plan->anchor_count;
}

/* The bits of the type that a device iterates the plan in. */
static inline int newton_bits(const Plan *plan)
{
    if (plan->precision == PRECISION_F32 || plan->precision == PRECISION_DELTA32)
        return 24;
    return plan->precision == PRECISION_DEEP32 ? 45 : 53;
}

/*
 * For the outline of any Newton scene: sets the degree, and for a polynomial the factors and
 * anchors. Puts the default in place of an automatic tolerance, in plan->scene.
 */
bool newton_outline(Plan *plan, const PlanOptions *options, Control *control, Error *error);

/* For smooth color: how far from its root a sample that starts within the tolerance came from. */
double newton_start_distance(const Plan *plan);

/* Fills plan->tables, which are cleared, but for the grid; to be freed also after a failure. */
bool newton_tables_init(Plan *plan, const PlanOptions *options, Error *error);
void newton_tables_free(Plan *plan);

/* Sets the members for coefficients. False where that form is out of range or cannot serve. */
bool newton_set_coefficients(Plan *plan);

/* What a sum would come to at this modulus if none of its terms cancelled. */
double newton_sum_magnitude(const NewtonSum *sum, double modulus);
