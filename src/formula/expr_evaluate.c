/* The tree evaluated in double by the C library, with its derivative carried alongside. */
#include "formula/expr.h"

#include <complex.h>

/* Adding zero turns -0 into +0: a point on a branch cut belongs to its upper side. */
static Complex call(double complex (*function)(double complex), Complex a)
{
    const union {
        double parts[2];
        double complex number;
    } argument = {{a.re, a.im + 0.0}};
    const double complex result = function(argument.number);
    return (Complex){creal(result), cimag(result)};
}

static bool is_zero(Complex a)
{
    return a.re == 0 && a.im == 0;
}

static Complex whole_power(Complex base, int exponent)
{
    const Complex one = {1, 0};
    if (exponent < 0)
        return complex_div(one, whole_power(base, -exponent));
    if (exponent <= 1)
        return exponent == 1 ? base : one;
    const Complex half = whole_power(base, exponent / 2), square = complex_mul(half, half);
    return exponent % 2 ? complex_mul(square, base) : square;
}

static Complex power(Complex base, Complex exponent)
{
    if (is_zero(base))
        return (Complex){pow(0, exponent.re), 0};
    return call(cexp, complex_mul(exponent, call(clog, base)));
}

Complex expr_apply(const ExprNode *node, Complex left, Complex right)
{
    static double complex (*const library[])(double complex) = {
        [EXPR_EXP] = cexp,   [EXPR_LOG] = clog,   [EXPR_SQRT] = csqrt,
        [EXPR_SIN] = csin,   [EXPR_COS] = ccos,   [EXPR_TAN] = ctan,
        [EXPR_SINH] = csinh, [EXPR_COSH] = ccosh, [EXPR_TANH] = ctanh,
    };
    switch (node->op) {
    case EXPR_NUMBER:
    case EXPR_Z:
    case EXPR_C:
    case EXPR_VARIABLE:
        return node->value;
    case EXPR_I:
        return (Complex){0, 1};
    case EXPR_PI:
        return (Complex){M_PI, 0};
    case EXPR_E:
        return (Complex){M_E, 0};
    case EXPR_ADD:
        return complex_add(left, right);
    case EXPR_SUB:
        return complex_sub(left, right);
    case EXPR_MUL:
        return complex_mul(left, right);
    case EXPR_DIV:
        return right.im == 0 ? (Complex){left.re / right.re, left.im / right.re}
                             : complex_div(left, right);
    case EXPR_POW:
        return power(left, right);
    case EXPR_POWI:
        return whole_power(left, node->exponent);
    case EXPR_NEG:
        return complex_scale(left, -1);
    case EXPR_CONJ:
        return (Complex){left.re, -left.im};
    case EXPR_ABS:
        return (Complex){complex_abs(left), 0};
    case EXPR_RE:
        return (Complex){left.re, 0};
    case EXPR_IM:
        return (Complex){left.im, 0};
    case EXPR_FLOOR:
        return (Complex){floor(left.re), floor(left.im)};
    case EXPR_WHEN:
        return right.re > 0 ? left : (Complex){0, 0};
    default:
        return call(library[node->op], left);
    }
}

static Complex power_slope(Complex value, Dual a, Dual b)
{
    const Complex lower = is_zero(a.value) ? power(a.value, (Complex){b.value.re - 1, b.value.im})
                                           : complex_div(value, a.value);
    const Complex by_base = complex_mul(complex_mul(b.value, lower), a.slope);
    if (is_zero(b.slope))
        return by_base;
    return complex_add(by_base, complex_mul(complex_mul(value, call(clog, a.value)), b.slope));
}

/* The derivative of tan is 1 / cos^2. As 1 + tan^2 it would cancel far from the real axis. */
static Complex inverse_square(Complex a)
{
    return isfinite(a.re) && isfinite(a.im) ? whole_power(whole_power(a, -1), 2) : (Complex){0, 0};
}

/* The derivative of a holomorphic function of one operand, which has `value` at `a`. */
static Complex outer_slope(const ExprNode *node, Complex value, Complex a)
{
    const Complex one = {1, 0};
    switch (node->op) {
    case EXPR_POWI:
        if (node->exponent < 0)
            return complex_scale(complex_div(value, a), node->exponent);
        return complex_scale(whole_power(a, node->exponent - (node->exponent > 0)), node->exponent);
    case EXPR_EXP:
        return value;
    case EXPR_LOG:
        return complex_div(one, a);
    case EXPR_SQRT:
        return complex_div((Complex){0.5, 0}, value);
    case EXPR_SIN:
        return call(ccos, a);
    case EXPR_COS:
        return complex_scale(call(csin, a), -1);
    case EXPR_TAN:
        return inverse_square(call(ccos, a));
    case EXPR_SINH:
        return call(ccosh, a);
    case EXPR_COSH:
        return call(csinh, a);
    default:
        return inverse_square(call(ccosh, a));
    }
}

Complex expr_chain(const ExprNode *node, Complex value, Dual left, Dual right)
{
    const Dual a = left, b = right;
    if (is_zero(a.slope) && is_zero(b.slope))
        return a.slope; /* also where the operation has no derivative, as sqrt at 0 */
    switch (node->op) {
    case EXPR_ADD:
    case EXPR_SUB:
    case EXPR_NEG:
    case EXPR_CONJ:
    case EXPR_RE:
    case EXPR_IM:
        return expr_apply(node, a.slope, b.slope);
    case EXPR_MUL:
        return complex_add(complex_mul(a.slope, b.value), complex_mul(a.value, b.slope));
    case EXPR_DIV:
        return complex_div(complex_sub(a.slope, complex_mul(value, b.slope)), b.value);
    case EXPR_FLOOR:
        return (Complex){0, 0};
    case EXPR_WHEN:
        return expr_apply(node, a.slope, b.value);
    case EXPR_POW:
        return power_slope(value, a, b);
    case EXPR_ABS:
        if (value.re == 0)
            return value;
        return (Complex){(a.value.re * a.slope.re + a.value.im * a.slope.im) / value.re, 0};
    default:
        return complex_mul(outer_slope(node, value, a.value), a.slope);
    }
}

Complex expr_evaluate_along(const Expr *expr, Complex z, Complex c, Complex dz, Complex dc,
                            Complex *slope)
{
    Dual duals[EXPR_MAX_NODES], result = {{0, 0}, {0, 0}};
    const Dual none = result;
    for (int k = 0; k < expr->count; k++) {
        const ExprNode *node = &expr->nodes[k];
        result = node->op == EXPR_Z   ? (Dual){z, dz}
                 : node->op == EXPR_C ? (Dual){c, dc}
                                      : (Dual){.value = node->value};
        if (node->uses && node->left >= 0) {
            const Dual a = duals[node->left], b = node->right < 0 ? none : duals[node->right];
            result.value = expr_apply(node, a.value, b.value);
            if (slope)
                result.slope = expr_chain(node, result.value, a, b);
        }
        duals[k] = result;
    }
    if (slope)
        *slope = result.slope;
    return result.value;
}

Complex expr_evaluate(const Expr *expr, Complex z, Complex c, Complex *slope)
{
    return expr_evaluate_along(expr, z, c, (Complex){1, 0}, (Complex){0, 0}, slope);
}

void expr_advance(const Expr *expr, ExprState *state)
{
    Complex values[EXPR_MAX_NODES], value = state->z;
    for (int k = 0; k < expr->count; k++) {
        const ExprNode *node = &expr->nodes[k];
        if (!node->uses)
            value = node->value;
        else if (node->left >= 0)
            value = expr_apply(node, values[node->left],
                               values[node->right < 0 ? node->left : node->right]);
        else if (node->op == EXPR_VARIABLE)
            value = state->variables[node->exponent];
        else
            value = node->op == EXPR_Z ? state->z : state->c;
        values[k] = value;
    }
    state->z = value;
    for (int k = 0; k < expr->variables; k++)
        state->variables[k] = values[expr->next[k]];
}

ExprState expr_begin(const Expr *expr, Complex z, Complex c)
{
    ExprState state = {.z = z, .c = c};
    if (expr->start)
        expr_advance(expr->start, &state);
    return state;
}
