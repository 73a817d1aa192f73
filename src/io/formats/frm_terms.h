/*
 * Expressions of Fractint's formula language, as text of ours. What is constant is worked out here,
 * in doubles and with signed zeros as Fractint does it: a start such as (-a*b)^0.5 depends on both.
 */
#pragma once

#include <stdbool.h>

#include "base/complex.h"

typedef enum Binding {
    BINDS_LOGIC,
    BINDS_RELATION,
    BINDS_SUM,
    BINDS_PRODUCT,
    BINDS_POWER,
    BINDS_ATOM
} Binding;

typedef struct Term {
    const char *text; /* NULL for a constant */
    Complex value;    /* of a constant; need not be finite */
    Binding binding;  /* of the text's outermost operation */
    bool real;        /* the imaginary part is 0 */
    bool measures_z;  /* it is |z|, the squared modulus */
    double limit;     /* above 0 where it says that |z| is below this */
} Term;

/* Owns the texts of its terms. Start from {0}. */
typedef struct Terms {
    char **texts;
    int count;
    bool infinite;   /* a constant that is not finite had to be written */
    bool too_long;   /* for a function */
    bool zero_power; /* a power or the logarithm of 0 was taken, which for Fractint are 0 */
} Terms;

void terms_free(Terms *terms);

static inline Term term_constant(double re, double im)
{
    return (Term){.value = {re, im}, .binding = BINDS_ATOM, .real = im == 0};
}

static inline Term term_of(Complex value)
{
    return term_constant(value.re, value.im);
}

/* The name must outlive the term. */
static inline Term term_name(const char *name)
{
    return (Term){name, .binding = BINDS_ATOM};
}

Term term_numbered(Terms *terms, const char *name, int number);

/* In brackets, if it binds less tightly than this. */
const char *term_text(Terms *terms, Term term, Binding binding);

/* `operation` is one of Fractint's operators, such as "^", "<=" or "&&". */
Term term_binary(Terms *terms, const char *operation, Term left, Term right);
Term term_negative(Terms *terms, Term term);
Term term_real(Terms *terms, Term term);
Term term_norm(Terms *terms, Term term);

typedef struct FrmFunction {
    const char *name;
    const char *pattern; /* an expression of ours, with # for the argument */
} FrmFunction;

/* By its name in any letter case, or NULL. */
const FrmFunction *frm_function(const char *name);
Term term_call(Terms *terms, const FrmFunction *function, Term argument);
