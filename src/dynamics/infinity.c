#include "dynamics/infinity.h"

#include "base/memory.h"

enum { DIRECTIONS = 7 };

/*
 * |exp z| passes this where Re z > 34.5, and |sin z| where |Im z| > 35.2. So the usual test on the
 * modulus is, one step later, the test on a half plane that suits the function, and an orbit that
 * is merely far out along a direction in which the function is small comes back.
 */
#define ESSENTIAL_BAILOUT 1e15

/* Nothing escapes from an ordinary infinity: the count then shows when an orbit first comes near.
 */
#define ORDINARY_BAILOUT 8.0

/* The power of |z| that a node grows like, unless leading terms cancel. */
static double node_degree(const ExprNode *node, const ExprNode *right, double a, double b)
{
    switch (node->op) {
    case EXPR_Z:
        return 1;
    case EXPR_ADD:
    case EXPR_SUB:
        return fmax(a, b);
    case EXPR_MUL:
        return a + b;
    case EXPR_DIV:
        return a - b;
    case EXPR_POWI:
        return a * node->exponent;
    case EXPR_POW:
        return a * (right->uses ? 1 : right->value.re);
    case EXPR_SQRT:
        return a / 2;
    case EXPR_SIN:
    case EXPR_SINH:
    case EXPR_TAN:
    case EXPR_TANH:
        return fmin(a, 0);
    default:
        return node->op == EXPR_NEG || node->op >= EXPR_CONJ ? a : 0;
    }
}

static bool grows_exponentially(ExprOp op, double a, double b)
{
    if (op == EXPR_POW)
        return b > 0;
    return a > 0 && (op == EXPR_EXP || op == EXPR_SIN || op == EXPR_COS || op == EXPR_SINH ||
                     op == EXPR_COSH);
}

/* `follows` tells which variables grow with z, and gets those that do so a step later. */
static Infinity read_step(const Expr *function, bool *follows)
{
    Infinity infinity = {INFINITY_ORDINARY, 0, 1, ORDINARY_BAILOUT};
    double degrees[EXPR_MAX_NODES];
    for (int k = 0; k < function->count; k++) {
        const ExprNode *node = &function->nodes[k];
        const double a = node->left < 0 ? 0 : degrees[node->left];
        const double b = node->right < 0 ? 0 : degrees[node->right];
        const ExprNode *right = node->right < 0 ? node : &function->nodes[node->right];
        degrees[k] =
            node->op == EXPR_VARIABLE ? follows[node->exponent] : node_degree(node, right, a, b);
        infinity.peak = fmin(fmax(infinity.peak, fabs(degrees[k])), 1e6);
        if (grows_exponentially(node->op, a, b) || function->until) {
            infinity.kind = INFINITY_ESSENTIAL;
            infinity.bailout = ESSENTIAL_BAILOUT;
        }
    }
    for (int k = 0; k < function->variables; k++)
        follows[k] |= degrees[function->next[k]] > 0;
    return infinity;
}

/* What the tree alone tells: the peak, and whether infinity is essential. */
static Infinity read_tree(const Expr *function)
{
    bool follows[EXPR_MAX_VARIABLES] = {0};
    for (int k = 0; k < function->variables; k++)
        read_step(function, follows);
    return read_step(function, follows);
}

/* |f| at z, where the rest of an orbit's state is as given. */
static double size_after(const Expr *function, ExprState state, Complex z)
{
    state.z = z;
    expr_advance(function, &state);
    return complex_abs(state.z);
}

/* The least and the greatest, over several directions, of how |f| grows from radius / ratio. */
typedef struct Growth {
    double low, high;
    bool outward; /* |f| > |z| at both radii */
} Growth;

static Growth measure_growth(const Expr *function, const ExprState *state, double radius,
                             double ratio)
{
    Growth growth = {INFINITY, -INFINITY, true};
    for (int k = 0; k < DIRECTIONS; k++) {
        const Complex z = complex_polar(radius, 0.3 + 2 * M_PI * k / DIRECTIONS);
        const double outer = size_after(function, *state, z);
        const double inner = size_after(function, *state, complex_scale(z, 1 / ratio));
        const double degree = log(outer / inner) / log(ratio);
        growth.low = fmin(growth.low, degree);
        growth.high = fmax(growth.high, degree);
        growth.outward &= outer > radius * 1.000001 && inner * ratio > radius * 1.000001;
    }
    return growth;
}

/* Comes in from afar for as long as the leading term rules, but no nearer than smooth color wants.
 */
static void probe(const Expr *function, const ExprState *state, Infinity *infinity)
{
    const double range = fmin(40, 900 / infinity->peak), ratio = exp2(fmin(1, range / 2));
    double radius = exp2(floor(range) > 0 ? floor(range) : range);
    const Growth far = measure_growth(function, state, radius, ratio);
    if (!far.outward || far.low < 0.999)
        return;
    const double degree = round(far.low * 64) / 64;
    const double usual = exp2(fmax(2, fmin(8, floor(60 / fmax(degree, 2)))));
    for (Growth near = far; radius > usual && near.outward; radius /= ratio) {
        if (near.low < far.low - 0.4 || near.high > far.high + 0.4)
            break;
        near = measure_growth(function, state, radius / ratio, ratio);
    }
    const double bailout = radius > usual ? 4 * radius : usual;
    if (infinity->kind != INFINITY_ATTRACTS)
        *infinity = (Infinity){INFINITY_ATTRACTS, degree, infinity->peak, bailout};
    if (function->phase >= 0)
        infinity->degree = fmax(infinity->degree, degree);
    infinity->bailout = fmax(infinity->bailout, bailout);
}

Infinity infinity_of(const Expr *function, const Complex *c)
{
    static const Complex typical[] = {{-2.1, 1.7}, {0.31, 0.23}};
    Infinity infinity = read_tree(function);
    for (int k = 0; k < (c ? 1 : COUNT_OF(typical)) && infinity.kind != INFINITY_ESSENTIAL; k++) {
        ExprState state = expr_begin(function, typical[1], c ? *c : typical[k]);
        probe(function, &state, &infinity);
        for (int turn = 1; function->phase >= 0 && turn < function->turn_count; turn++) {
            state.variables[function->phase].re = turn;
            probe(function, &state, &infinity);
        }
    }
    return infinity;
}

/* The function then nears its limit like 1/z^2 or faster, and not like 1/z. */
bool infinity_is_critical(const Expr *function)
{
    const Complex c = {0.31, 0.23};
    Complex near, far;
    expr_evaluate(function, complex_polar(1e3, 0.3), c, &near);
    expr_evaluate(function, complex_polar(2e3, 0.3), c, &far);
    for (int k = 0; k < function->count; k++)
        if (function->nodes[k].uses & USES_Z && function->nodes[k].op > EXPR_NEG)
            return false;
    return complex_abs(far) <= complex_abs(near) / 6 || complex_abs(far) < 1e-15;
}
