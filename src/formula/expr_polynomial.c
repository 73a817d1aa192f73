/* The tree multiplied out as a polynomial in z, at any precision. */
#include "formula/expr.h"

#include <stdlib.h>

#include "base/memory.h"

/* MPC takes time in proportion to the gaps between exponents, so these are bounded. */
enum { MAX_BINARY_EXPONENT = 1 << 20, MAX_ARGUMENT_EXPONENT = 10, MIN_ARGUMENT_EXPONENT = -4096 };

/* `terms` is NULL for what is no polynomial. */
typedef struct Polynomial {
    int degree;
    mpc_t *terms;
} Polynomial;

static Polynomial polynomial_new(int degree, mpfr_prec_t bits)
{
    if (degree > POLYNOMIAL_MAX_DEGREE)
        return (Polynomial){0};
    const Polynomial p = {degree, allocate((size_t)degree + 1, sizeof(mpc_t))};
    for (int k = 0; k <= degree; k++) {
        mpc_init2(p.terms[k], bits);
        mpc_set_ui(p.terms[k], 0, MPC_RNDNN);
    }
    return p;
}

static void polynomial_free(Polynomial *p)
{
    for (int k = 0; p->terms && k <= p->degree; k++)
        mpc_clear(p->terms[k]);
    free(p->terms);
    *p = (Polynomial){0};
}

static bool part_within(mpfr_srcptr x, long low, long high)
{
    return mpfr_zero_p(x) ||
           (mpfr_regular_p(x) && mpfr_get_exp(x) >= low && mpfr_get_exp(x) <= high);
}

static bool within(mpc_srcptr x, long low, long high)
{
    return part_within(mpc_realref(x), low, high) && part_within(mpc_imagref(x), low, high);
}

/* Drops leading zeros, and the whole polynomial if a coefficient is out of range. */
static Polynomial checked(Polynomial p)
{
    for (int k = 0; p.terms && k <= p.degree; k++)
        if (!within(p.terms[k], -MAX_BINARY_EXPONENT, MAX_BINARY_EXPONENT))
            polynomial_free(&p);
    while (p.degree > 0 && mpc_cmp_si(p.terms[p.degree], 0) == 0)
        mpc_clear(p.terms[p.degree--]);
    return p;
}

static Polynomial sum(Polynomial a, Polynomial b, bool subtract, mpfr_prec_t bits)
{
    const Polynomial p = polynomial_new(a.degree > b.degree ? a.degree : b.degree, bits);
    for (int k = 0; a.terms && k <= a.degree; k++)
        mpc_set(p.terms[k], a.terms[k], MPC_RNDNN);
    for (int k = 0; k <= b.degree; k++)
        (subtract ? mpc_sub : mpc_add)(p.terms[k], p.terms[k], b.terms[k], MPC_RNDNN);
    return p;
}

static Polynomial product(Polynomial a, Polynomial b, mpfr_prec_t bits)
{
    const Polynomial p = polynomial_new(a.degree + b.degree, bits);
    for (int i = 0; p.terms && i <= a.degree; i++)
        for (int j = 0; j <= b.degree && mpc_cmp_si(a.terms[i], 0) != 0; j++)
            mpc_fma(p.terms[i + j], a.terms[i], b.terms[j], p.terms[i + j], MPC_RNDNN);
    return checked(p);
}

static Polynomial quotient(Polynomial a, Polynomial b, mpfr_prec_t bits)
{
    if (b.degree > 0)
        return (Polynomial){0};
    const Polynomial p = polynomial_new(a.degree, bits);
    for (int k = 0; k <= a.degree; k++)
        mpc_div(p.terms[k], a.terms[k], b.terms[0], MPC_RNDNN);
    return p;
}

static void multiply_by(Polynomial *p, Polynomial factor, mpfr_prec_t bits)
{
    const Polynomial result = p->terms ? product(*p, factor, bits) : *p;
    polynomial_free(p);
    *p = result;
}

static Polynomial whole_power(Polynomial a, int exponent, mpfr_prec_t bits)
{
    Polynomial p = polynomial_new(0, bits);
    mpc_set_ui(p.terms[0], 1, MPC_RNDNN);
    for (int bit = EXPR_MAX_EXPONENT; bit > 0; bit /= 2) {
        if (2 * bit <= abs(exponent))
            multiply_by(&p, p, bits);
        if (abs(exponent) & bit)
            multiply_by(&p, a, bits);
    }
    if (exponent < 0 && p.degree > 0)
        polynomial_free(&p);
    if (exponent < 0 && p.terms)
        mpc_ui_div(p.terms[0], 1, p.terms[0], MPC_RNDNN);
    return p;
}

/* A function of constants, in place. False where an argument is too large or small for MPC. */
static bool apply(ExprOp op, mpc_ptr x, mpc_srcptr right)
{
    static int (*const library[])(mpc_ptr, mpc_srcptr, mpc_rnd_t) = {
        [EXPR_EXP] = mpc_exp,   [EXPR_LOG] = mpc_log,   [EXPR_SQRT] = mpc_sqrt,
        [EXPR_SIN] = mpc_sin,   [EXPR_COS] = mpc_cos,   [EXPR_TAN] = mpc_tan,
        [EXPR_SINH] = mpc_sinh, [EXPR_COSH] = mpc_cosh, [EXPR_TANH] = mpc_tanh,
        [EXPR_CONJ] = mpc_conj,
    };
    if (op == EXPR_POW) {
        if (!apply(EXPR_LOG, x, NULL))
            return false;
        mpc_mul(x, x, right, MPC_RNDNN);
        return apply(EXPR_EXP, x, NULL);
    }
    if (op == EXPR_WHEN) {
        if (mpfr_sgn(mpc_realref(right)) <= 0)
            mpc_set_ui(x, 0, MPC_RNDNN);
        return true;
    }
    if (op == EXPR_FLOOR) {
        mpfr_floor(mpc_realref(x), mpc_realref(x));
        mpfr_floor(mpc_imagref(x), mpc_imagref(x));
        return true;
    }
    if (op > EXPR_CONJ) {
        if (op == EXPR_ABS)
            mpfr_hypot(mpc_realref(x), mpc_realref(x), mpc_imagref(x), MPFR_RNDN);
        if (op == EXPR_IM)
            mpfr_swap(mpc_realref(x), mpc_imagref(x));
        mpfr_set_zero(mpc_imagref(x), 1);
        return true;
    }
    const bool tame = op == EXPR_LOG || op == EXPR_SQRT || op == EXPR_CONJ;
    if (!within(x, MIN_ARGUMENT_EXPONENT, tame ? -MIN_ARGUMENT_EXPONENT : MAX_ARGUMENT_EXPONENT))
        return false;
    if (mpfr_zero_p(mpc_imagref(x)))
        mpfr_set_zero(mpc_imagref(x), 1); /* the upper side of a branch cut */
    library[op](x, x, MPC_RNDNN);
    return true;
}

static Polynomial function_of_constants(ExprOp op, Polynomial a, Polynomial b, mpfr_prec_t bits)
{
    if (a.degree > 0 || b.degree > 0)
        return (Polynomial){0};
    Polynomial p = polynomial_new(0, bits);
    mpc_set(p.terms[0], a.terms[0], MPC_RNDNN);
    if (!apply(op, p.terms[0], b.terms[0]))
        polynomial_free(&p);
    return p;
}

static Polynomial leaf(const ExprNode *node, mpc_srcptr c, mpfr_prec_t bits)
{
    const Polynomial p = polynomial_new(node->op == EXPR_Z, bits);
    mpc_ptr x = p.terms[p.degree];
    if (node->op == EXPR_NUMBER)
        decimal_digits_to_mpfr(mpc_realref(x), node->digits);
    else if (node->op == EXPR_PI)
        mpfr_const_pi(mpc_realref(x), MPFR_RNDN);
    else if (node->op == EXPR_C)
        mpc_set(x, c, MPC_RNDNN);
    else
        mpc_set_ui_ui(x, node->op != EXPR_I, node->op == EXPR_I, MPC_RNDNN);
    if (node->op == EXPR_E)
        mpc_exp(x, x, MPC_RNDNN);
    return p;
}

static Polynomial combine(const ExprNode *node, Polynomial a, Polynomial b, mpfr_prec_t bits)
{
    switch (node->op) {
    case EXPR_ADD:
    case EXPR_SUB:
        return sum(a, b, node->op == EXPR_SUB, bits);
    case EXPR_NEG:
        return sum((Polynomial){0}, a, true, bits);
    case EXPR_MUL:
        return product(a, b, bits);
    case EXPR_DIV:
        return quotient(a, b, bits);
    case EXPR_POWI:
        return whole_power(a, node->exponent, bits);
    default:
        return function_of_constants(node->op, a, b, bits);
    }
}

/* Each node that is needed is expanded once, and kept until its last use. */
static Polynomial expand(const Expr *expr, int index, mpc_srcptr c, mpfr_prec_t bits)
{
    int *needs = allocate((size_t)index + 1, sizeof *needs);
    Polynomial *values = allocate((size_t)index + 1, sizeof *values);
    Polynomial zero = polynomial_new(0, bits);
    needs[index] = 1;
    for (int k = index; k >= 0; k--) {
        const ExprNode *node = &expr->nodes[k];
        if (needs[k] && node->left >= 0)
            needs[node->left]++;
        if (needs[k] && node->right >= 0)
            needs[node->right]++;
    }
    for (int k = 0; k <= index; k++) {
        const ExprNode *node = &expr->nodes[k];
        if (!needs[k])
            continue;
        const Polynomial right = node->right < 0 ? zero : values[node->right];
        values[k] = checked(node->left < 0 ? leaf(node, c, bits)
                                           : combine(node, values[node->left], right, bits));
        if (!values[k].terms)
            break;
        if (node->left >= 0 && --needs[node->left] == 0)
            polynomial_free(&values[node->left]);
        if (node->right >= 0 && --needs[node->right] == 0)
            polynomial_free(&values[node->right]);
    }
    const Polynomial result = values[index];
    for (int k = 0; k < index; k++)
        polynomial_free(&values[k]);
    polynomial_free(&zero);
    free(values);
    free(needs);
    return result;
}

bool expr_constant(const Expr *expr, int node, mpc_ptr value)
{
    /* Twice the bits, for terms that cancel. */
    Polynomial p = expand(expr, node, NULL, 2 * mpfr_get_prec(mpc_realref(value)));
    const bool known = p.terms != NULL;
    if (known)
        mpc_set(value, p.terms[0], MPC_RNDNN);
    polynomial_free(&p);
    return known;
}

bool expr_constant_is_whole(const Expr *expr, int node)
{
    mpfr_clear_inexflag();
    Polynomial p = expand(expr, node, NULL, 128);
    const bool whole = p.terms && !mpfr_inexflag_p() && mpfr_integer_p(mpc_realref(p.terms[0])) &&
                       mpfr_zero_p(mpc_imagref(p.terms[0]));
    polynomial_free(&p);
    return whole;
}

int expr_polynomial(const Expr *expr, mpc_srcptr c, mpc_t *coefficients)
{
    if (!expr_is_plain(expr))
        return -1;
    Polynomial p = expand(expr, expr->count - 1, c, mpfr_get_prec(mpc_realref(coefficients[0])));
    if (!p.terms)
        return -1;
    const int degree = p.degree;
    for (int k = 0; k <= POLYNOMIAL_MAX_DEGREE; k++)
        if (k <= degree)
            mpc_set(coefficients[k], p.terms[k], MPC_RNDNN);
        else
            mpc_set_ui(coefficients[k], 0, MPC_RNDNN);
    polynomial_free(&p);
    return degree;
}

/* d where the expansion at this c is z^d + c with nothing rounded on the way; else 0. */
static int power_degree_at(const Expr *expr, Complex value)
{
    enum { BITS = 512 };
    mpc_t c;
    mpc_init2(c, BITS);
    mpc_set_d_d(c, value.re, value.im, MPC_RNDNN);
    mpfr_clear_inexflag();
    Polynomial p = expand(expr, expr->count - 1, c, BITS);
    bool matches = !mpfr_inexflag_p() && p.degree >= 2 && mpc_cmp(p.terms[0], c) == 0;
    for (int k = 1; matches && k <= p.degree; k++)
        matches = mpc_cmp_si(p.terms[k], k == p.degree) == 0;
    const int degree = matches ? p.degree : 0;
    polynomial_free(&p);
    mpc_clear(c);
    return degree;
}

/* Coefficients are rational in c, and two such that agree at arbitrary points are the same. */
int expr_power_degree(const Expr *expr)
{
    if (!expr_is_plain(expr))
        return 0;
    for (int k = 0; k < expr->count; k++) {
        const ExprNode *node = &expr->nodes[k];
        if (node->tunable || (node->uses && (node->op == EXPR_POW || node->op > EXPR_NEG)))
            return 0;
    }
    const int degree = power_degree_at(expr, (Complex){0x1.6A09E667p0, -0x1.BB67AE85p-1});
    if (degree == 0 || degree != power_degree_at(expr, (Complex){-0x1.3C6EF372p2, 0x1.A54FF53Ap1}))
        return 0;
    return degree;
}
