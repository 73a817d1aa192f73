/* Functions of z and c as users type them: one parser and one tree. docs/functions.md has both. */
#pragma once

#include <mpc.h>

#include "base/complex.h"
#include "base/error.h"
#include "number/decimal.h"

enum {
    POLYNOMIAL_MAX_DEGREE = 64,
    EXPR_MAX_LENGTH = 8000, /* bytes */
    EXPR_MAX_NODES = 2000,
    EXPR_MAX_NESTING = 50,
    EXPR_MAX_EXPONENT = 1024, /* of a power that is multiplied out */
    EXPR_MAX_NAME = 31,       /* letters */
    EXPR_MAX_NAMES = 64,      /* of variables and parameters */
    EXPR_MAX_VARIABLES = 16,  /* that last; turns take one */
    EXPR_MAX_TURNS = 64,
};

/* What z becomes once the condition of `until` is met, so that the orbit has escaped: 2^60. */
#define EXPR_ENDED 1152921504606846976

typedef enum ExprOp {
    EXPR_NUMBER,
    EXPR_I,
    EXPR_PI,
    EXPR_E,
    EXPR_Z,
    EXPR_C,
    EXPR_VARIABLE, /* the lasting variable with the number `exponent` */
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
    EXPR_FLOOR, /* of each part */
    EXPR_WHEN,  /* left where the real part of right is above 0, and else 0 */
} ExprOp;

/* Bits for the variables that a value depends on. Lasting variables count as z. */
enum { USES_Z = 1, USES_C = 2 };

typedef struct ExprNode {
    ExprOp op;
    int left, right; /* earlier nodes; -1 where there is none */
    int uses;
    int exponent;
    Complex value; /* where `uses` is 0; always finite */
    bool whole;    /* its value is a whole number, and exact */
    bool tunable;  /* a constant that depends on a parameter, and so must shape no shader */
    char *digits;  /* EXPR_NUMBER: exact, as decimal_digits_to_mpfr reads it */
} ExprNode;

/* The variables `outside` and `inside`, which coloring indexed shows where an orbit ends. */
typedef enum Shown { SHOWN_OUTSIDE, SHOWN_INSIDE, SHOWN_COUNT } Shown;

typedef struct ExprParameter {
    char name[EXPR_MAX_NAME + 1]; /* in lower case */
    Complex value;
} ExprParameter;

/*
 * One step of an orbit. Operands come before their operation, a node may be the operand of many,
 * and the last node is the next z. Only read it.
 */
typedef struct Expr {
    ExprNode *nodes;
    int count;
    int uses; /* of all its nodes, and those of its start */

    int variables;                /* that last from step to step */
    int next[EXPR_MAX_VARIABLES]; /* the node of each one's next value */
    int phase;                    /* the variable that counts the turns from 0; or -1 */
    int shown[SHOWN_COUNT];       /* a variable's number, with ExprContext.shows; or -1 */
    int unwatched;                /* the last variables, on which only `outside` depends */
    int turn_count;
    int turns[EXPR_MAX_TURNS]; /* the next z in each turn; the last node chooses by the phase */
    bool until;                /* the last node also chooses EXPR_ENDED */

    /*
     * A step that is taken once, before the count begins, from the z that the scene gives. NULL
     * where it would leave z alone, and set every variable to 0.
     */
    struct Expr *start;
    bool moves_z; /* the start does */

    int parameter_count;
    ExprParameter *parameters;
} Expr;

typedef struct ExprSetting {
    const char *name;
    const DecimalComplex *value;
} ExprSetting;

/* What a scene adds to the text of its function. */
typedef struct ExprContext {
    bool julia;        /* the sample is z, and not c */
    const char *start; /* in the parameter plane, z0 as an expression in c; or NULL */
    const ExprSetting *settings;
    int setting_count;
    bool lenient;      /* an unknown name is a parameter, whose value is yet to come */
    bool shows;        /* `outside` and `inside` last, even if nothing reads them */
    bool whole_powers; /* a parameter that is a whole exponent is multiplied out, and not tunable */
} ExprContext;

/* A syntax error names its column. */
Expr *expr_parse_in(const char *text, const ExprContext *context, Error *error);
Expr *expr_parse(const char *text, Error *error);
/* Refuses what is no name, or one that the language has. */
bool expr_check_parameter_name(const char *name, Error *error);
void expr_free(Expr *expr);

static inline int expr_uses(const Expr *expr)
{
    return expr->uses;
}

/* Whether orbits are those of one map of z, and begin and end where the scene says. */
static inline bool expr_is_plain(const Expr *expr)
{
    return expr->variables == 0 && !expr->start && !expr->until;
}

static inline bool expr_shows_values(const Expr *expr)
{
    return expr->shown[SHOWN_OUTSIDE] >= 0 || expr->shown[SHOWN_INSIDE] >= 0;
}

/*
 * False where conj, abs, re or im is applied to anything that uses one of `variables`, other than
 * in a condition: between its jumps, such a function has a complex derivative.
 */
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
 * which for a function that is not holomorphic is taken along the real axis. Lasting variables are
 * 0.
 */
Complex expr_evaluate(const Expr *expr, Complex z, Complex c, Complex *slope);

/* The same, with the rate at which f changes when z changes at the rate dz and c at the rate dc. */
Complex expr_evaluate_along(const Expr *expr, Complex z, Complex c, Complex dz, Complex dc,
                            Complex *slope);

/* All that an orbit carries. */
typedef struct ExprState {
    Complex z, c, variables[EXPR_MAX_VARIABLES];
} ExprState;

/* The state at count 0 of an orbit for which the scene gives this z and c. */
ExprState expr_begin(const Expr *expr, Complex z, Complex c);

/* Takes one step in double. */
void expr_advance(const Expr *expr, ExprState *state);

/* d where the function is plain and z^d + c, however it is spelled, with 2 <= d <= 64; else 0. */
int expr_power_degree(const Expr *expr);

/* A node that uses no variable, at the precision of `value`. False where it is too extreme. */
bool expr_constant(const Expr *expr, int node, mpc_ptr value);

/* Whether such a node is a whole number, with nothing rounded on the way. */
bool expr_constant_is_whole(const Expr *expr, int node);

/*
 * Expands the function as a polynomial in z, for the given c. coefficients[k], of z^k, must be
 * initialized for every k up to POLYNOMIAL_MAX_DEGREE, and all are computed at the precision that
 * the first has. Returns the degree, or -1 where the function is no such polynomial, or is not
 * plain.
 */
int expr_polynomial(const Expr *expr, mpc_srcptr c, mpc_t *coefficients);
