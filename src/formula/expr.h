/* Functions of z and c as users type them: one parser and one tree. docs/functions.md has both. */
#pragma once

#include <mpc.h>

#include "base/complex.h"
#include "base/error.h"

enum {
    POLYNOMIAL_MAX_DEGREE = 64,
    EXPR_MAX_LENGTH = 8000, /* bytes */
    EXPR_MAX_NODES = 800,
    EXPR_MAX_NESTING = 50,
    EXPR_MAX_EXPONENT = 1024, /* of a power that is multiplied out */
};

typedef enum ExprOp {
    EXPR_NUMBER,
    EXPR_I,
    EXPR_PI,
    EXPR_E,
    EXPR_Z,
    EXPR_C,
    EXPR_ADD,
    EXPR_SUB,
    EXPR_MUL,
    EXPR_DIV,
    EXPR_POW,  /* exp(right * log(left)) */
    EXPR_POWI, /* left to the whole number `exponent` */
    EXPR_NEG,
    EXPR_EXP,
    EXPR_LOG,
    EXPR_SQRT,
    EXPR_SIN,
    EXPR_COS,
    EXPR_TAN,
    EXPR_SINH,
    EXPR_COSH,
    EXPR_TANH,
    EXPR_CONJ, /* from here on, functions without a complex derivative */
    EXPR_ABS,
    EXPR_RE,
    EXPR_IM,
} ExprOp;

/* Bits for the variables that a value depends on. */
enum { USES_Z = 1, USES_C = 2 };

typedef struct ExprNode {
    ExprOp op;
    int left, right; /* earlier nodes; -1 where there is none */
    int uses;
    int exponent;
    Complex value; /* where `uses` is 0; always finite */
    bool whole;    /* `value` is a whole number, and exact */
    char *digits;  /* EXPR_NUMBER: exact, as mpfr_set_str reads it */
} ExprNode;

/* Operands come before their operation, and the last node is the function. Only read it. */
typedef struct Expr {
    ExprNode *nodes;
    int count;
} Expr;

/* A syntax error names its column. */
Expr *expr_parse(const char *text, Error *error);
void expr_free(Expr *expr);

static inline int expr_uses(const Expr *expr)
{
    return expr->nodes[expr->count - 1].uses;
}

/* False where conj, abs, re or im is applied to anything that uses one of `variables`. */
bool expr_is_holomorphic(const Expr *expr, int variables);

/* One operation in double. `right` is ignored by those that have one operand. */
Complex expr_apply(const ExprNode *node, Complex left, Complex right);

/* A value, and the rate at which it changes. */
typedef struct Dual {
    Complex value, slope;
} Dual;

/* The rate for one operation, which has `value` at these operands: the chain rule. */
Complex expr_chain(const ExprNode *node, Complex value, Dual left, Dual right);

/*
 * f(z, c) in double; not finite at a pole or on overflow. `slope` may be NULL, and gets df/dz,
 * which for a function that is not holomorphic is taken along the real axis.
 */
Complex expr_evaluate(const Expr *expr, Complex z, Complex c, Complex *slope);

/* The same, with the rate at which f changes when z changes at the rate dz and c at the rate dc. */
Complex expr_evaluate_along(const Expr *expr, Complex z, Complex c, Complex dz, Complex dc,
                            Complex *slope);

/* d where the function is z^d + c, however it is spelled, with 2 <= d <= 64; else 0. */
int expr_power_degree(const Expr *expr);

/* A node that uses no variable, at the precision of `value`. False where it is too extreme. */
bool expr_constant(const Expr *expr, int node, mpc_ptr value);

/*
 * Expands the function as a polynomial in z, for the given c. coefficients[k], of z^k, must be
 * initialized for every k up to POLYNOMIAL_MAX_DEGREE, and all are computed at the precision that
 * the first has. Returns the degree, or -1 where the function is no such polynomial.
 */
int expr_polynomial(const Expr *expr, mpc_srcptr c, mpc_t *coefficients);
