/* Built on MPFR's real functions: MPC's take unbounded time to round a tiny part correctly. */
#include "dynamics/graph_big.h"

#include <stdlib.h>

#include "base/memory.h"
#include "formula/polynomial.h"

#define NEAR MPFR_RNDN

/* Arguments of exp stop here: beyond any bailout, and with ratios true to any depth of zoom. */
enum { EXP_LIMIT = 100000 };

static bool is_zero(mpc_srcptr a)
{
    return mpfr_zero_p(mpc_realref(a)) && mpfr_zero_p(mpc_imagref(a));
}

static void divide(BigGraph *big, mpc_ptr x, mpc_srcptr divisor)
{
    if (is_zero(divisor))
        mpc_mul_2ui(x, x, 1000, MPC_RNDNN);
    else
        big_div(x, divisor, &big->scratch);
}

static void whole_power(BigGraph *big, mpc_ptr x, int exponent)
{
    if (exponent == 0)
        mpc_set_ui(x, 1, MPC_RNDNN);
    else
        big_power(x, abs(exponent), &big->scratch);
    if (exponent < 0) {
        mpc_swap(x, big->spare);
        mpc_set_ui(x, 1, MPC_RNDNN);
        divide(big, x, big->spare);
    }
}

static void hold(mpfr_ptr x)
{
    if (mpfr_cmpabs_ui(x, EXP_LIMIT) > 0)
        mpfr_set_si(x, mpfr_signbit(x) ? -EXP_LIMIT : EXP_LIMIT, NEAR);
}

/* An angle whose last place is many turns means nothing, and is slow to reduce. */
static void circle(mpfr_ptr sine, mpfr_ptr cosine, mpfr_ptr angle)
{
    if (mpfr_regular_p(angle) && mpfr_get_exp(angle) > mpfr_get_prec(angle) + 64)
        mpfr_set_zero(angle, 1);
    mpfr_sin_cos(sine, cosine, angle, NEAR);
}

static void exponential(BigGraph *big, mpc_ptr x)
{
    mpfr_ptr re = mpc_realref(x), im = mpc_imagref(x);
    circle(big->scratch.first, big->scratch.second, im);
    hold(re);
    mpfr_exp(re, re, NEAR);
    mpfr_mul(im, re, big->scratch.first, NEAR);
    mpfr_mul(re, re, big->scratch.second, NEAR);
}

static void logarithm(BigGraph *big, mpc_ptr x)
{
    mpfr_ptr re = mpc_realref(x), im = mpc_imagref(x), modulus = big->scratch.first;
    if (is_zero(x)) {
        mpc_set_d(x, -1e30, MPC_RNDNN);
        return;
    }
    if (mpfr_zero_p(im))
        mpfr_set_zero(im, 1);
    mpfr_hypot(modulus, re, im, NEAR);
    mpfr_atan2(im, im, re, NEAR);
    mpfr_log(re, modulus, NEAR);
}

/* The larger part is sqrt((|x| + |re|) / 2), in which nothing cancels. */
static void root(BigGraph *big, mpc_ptr x)
{
    mpfr_ptr re = mpc_realref(x), im = mpc_imagref(x), larger = big->scratch.first;
    if (is_zero(x))
        return;
    const bool left = mpfr_sgn(re) < 0, below = mpfr_sgn(im) < 0;
    mpfr_hypot(larger, re, im, NEAR);
    (left ? mpfr_sub : mpfr_add)(larger, larger, re, NEAR);
    mpfr_div_2ui(larger, larger, 1, NEAR);
    mpfr_sqrt(re, larger, NEAR);
    mpfr_div(im, im, re, NEAR);
    mpfr_div_2ui(im, im, 1, NEAR);
    if (left) {
        mpfr_swap(re, im);
        mpfr_abs(re, re, NEAR);
        mpfr_setsign(im, im, below, NEAR);
    }
}

/* x becomes sinh x, and `spare` cosh x. */
static void hyperbolic_pair(BigGraph *big, mpc_ptr x)
{
    mpfr_ptr sine = big->scratch.first, cosine = big->scratch.second;
    mpfr_ptr odd = mpc_realref(big->scratch.base), even = mpc_imagref(big->scratch.base);
    circle(sine, cosine, mpc_imagref(x));
    hold(mpc_realref(x));
    mpfr_sinh(odd, mpc_realref(x), NEAR);
    mpfr_sqr(even, odd, NEAR);
    mpfr_add_ui(even, even, 1, NEAR);
    mpfr_sqrt(even, even, NEAR);
    mpfr_mul(mpc_realref(x), odd, cosine, NEAR);
    mpfr_mul(mpc_imagref(x), even, sine, NEAR);
    mpfr_mul(mpc_realref(big->spare), even, cosine, NEAR);
    mpfr_mul(mpc_imagref(big->spare), odd, sine, NEAR);
}

/* sin x = -i sinh ix, cos x = cosh ix, and tan likewise. */
static void trigonometric(BigGraph *big, ExprOp op, mpc_ptr x)
{
    const bool circular = op == EXPR_SIN || op == EXPR_COS || op == EXPR_TAN;
    if (circular)
        mpc_mul_i(x, x, 1, MPC_RNDNN);
    hyperbolic_pair(big, x);
    if (op == EXPR_COS || op == EXPR_COSH) {
        mpc_swap(x, big->spare);
        return;
    }
    if (op == EXPR_TAN || op == EXPR_TANH)
        divide(big, x, big->spare);
    if (circular)
        mpc_mul_i(x, x, -1, MPC_RNDNN);
}

static void real_part(ExprOp op, mpc_ptr x)
{
    if (op == EXPR_ABS)
        mpfr_hypot(mpc_realref(x), mpc_realref(x), mpc_imagref(x), NEAR);
    if (op == EXPR_IM)
        mpfr_swap(mpc_realref(x), mpc_imagref(x));
    mpfr_set_zero(mpc_imagref(x), 1);
}

static void jump(ExprOp op, mpc_ptr x, mpc_srcptr test)
{
    if (op == EXPR_FLOOR) {
        mpfr_floor(mpc_realref(x), mpc_realref(x));
        mpfr_floor(mpc_imagref(x), mpc_imagref(x));
    } else if (mpfr_sgn(mpc_realref(test)) <= 0) {
        mpc_set_ui(x, 0, MPC_RNDNN);
    }
}

static void operate(BigGraph *big, const ExprNode *node, mpc_ptr x)
{
    mpc_srcptr a = big->values[node->left];
    mpc_srcptr b = big->values[node->right < 0 ? node->left : node->right];
    if (node->op == EXPR_ADD || node->op == EXPR_SUB) {
        (node->op == EXPR_ADD ? mpc_add : mpc_sub)(x, a, b, MPC_RNDNN);
        return;
    }
    (node->op == EXPR_NEG ? mpc_neg : node->op == EXPR_CONJ ? mpc_conj : mpc_set)(x, a, MPC_RNDNN);
    if (node->op == EXPR_LOG || node->op == EXPR_POW)
        logarithm(big, x);
    if (node->op == EXPR_MUL && a == b)
        big_power(x, 2, &big->scratch);
    else if (node->op == EXPR_MUL || node->op == EXPR_POW)
        big_mul(x, b, &big->scratch);
    if (node->op == EXPR_EXP || node->op == EXPR_POW)
        exponential(big, x);
    else if (node->op == EXPR_DIV)
        divide(big, x, b);
    else if (node->op == EXPR_POWI)
        whole_power(big, x, node->exponent);
    else if (node->op == EXPR_SQRT)
        root(big, x);
    else if (node->op >= EXPR_SIN && node->op <= EXPR_TANH)
        trigonometric(big, node->op, x);
    else if (node->op >= EXPR_FLOOR)
        jump(node->op, x, b);
    else if (node->op > EXPR_CONJ)
        real_part(node->op, x);
}

static void set_leaf(BigGraph *big, const ExprNode *node, mpc_ptr x)
{
    if (node->op == EXPR_VARIABLE) {
        mpc_set(x, big->variables[node->exponent], MPC_RNDNN);
        return;
    }
    if (node->uses) {
        mpc_set(x, node->op == EXPR_Z ? big->z : big->c, MPC_RNDNN);
        return;
    }
    mpc_set_d_d(x, node->value.re, node->value.im, MPC_RNDNN);
    if (node->op == EXPR_NUMBER && node->digits) {
        decimal_digits_to_mpfr(mpc_realref(x), node->digits);
    } else if (node->op == EXPR_PI) {
        mpfr_const_pi(mpc_realref(x), NEAR);
    } else if (node->op == EXPR_E) {
        mpc_set_ui(x, 1, MPC_RNDNN);
        exponential(big, x);
    }
}

void big_graph_evaluate_part(BigGraph *big, int variable, int first, int end)
{
    for (int k = first; k < end; k++) {
        const ExprNode *node = &big->graph->nodes[k];
        if ((node->uses & USES_Z ? USES_Z : node->uses) == variable)
            (node->left < 0 ? set_leaf : operate)(big, node, big->values[k]);
    }
}

void big_graph_evaluate(BigGraph *big, int variable)
{
    big_graph_evaluate_part(big, variable, 0, big->graph->count);
}

void big_graph_set_bits(BigGraph *big, long bits)
{
    for (int k = 0; k < big->graph->count; k++)
        if (big->graph->nodes[k].uses & USES_Z)
            mpc_set_prec(big->values[k], bits);
    mpc_set_prec(big->z, bits);
    mpc_set_prec(big->spare, bits);
    big_scratch_set_bits(&big->scratch, bits);
}

void big_graph_advance(BigGraph *big, int next)
{
    mpc_set(big->z, big->values[next], MPC_RNDNN);
    for (int k = 0; k < big->graph->variables; k++)
        mpc_set(big->variables[k], big->values[big->graph->next[k]], MPC_RNDNN);
}

void big_graph_copy_state(BigGraph *to, const BigGraph *from)
{
    mpc_set(to->z, from->z, MPC_RNDNN);
    mpc_set(to->c, from->c, MPC_RNDNN);
    for (int k = 0; k < to->graph->variables; k++)
        mpc_set(to->variables[k], from->variables[k], MPC_RNDNN);
}

void big_graph_begin(BigGraph *big, const Graph *start)
{
    BigGraph first;
    big_graph_init(&first, start, mpfr_get_prec(mpc_realref(big->z)));
    big_graph_copy_state(&first, big);
    big_graph_evaluate(&first, USES_C);
    big_graph_evaluate(&first, USES_Z);
    big_graph_advance(&first, start->f);
    big_graph_copy_state(big, &first);
    big_graph_free(&first);
}

void big_graph_init(BigGraph *big, const Graph *graph, long bits)
{
    big->graph = graph;
    big->values = allocate((size_t)graph->count + (size_t)graph->variables, sizeof *big->values);
    big->variables = big->values + graph->count;
    for (int k = 0; k < graph->count + graph->variables; k++)
        mpc_init2(big->values[k], bits);
    for (int k = 0; k < graph->variables; k++)
        mpc_set_ui(big->variables[k], 0, MPC_RNDNN);
    mpc_init2(big->z, bits);
    mpc_init2(big->c, bits);
    mpc_init2(big->spare, bits);
    big_scratch_init(&big->scratch, bits);
    big_graph_evaluate(big, 0);
}

void big_graph_free(BigGraph *big)
{
    for (int k = 0; k < big->graph->count + big->graph->variables; k++)
        mpc_clear(big->values[k]);
    free(big->values);
    mpc_clear(big->z);
    mpc_clear(big->c);
    mpc_clear(big->spare);
    big_scratch_free(&big->scratch);
}

Complex big_graph_value(const BigGraph *big, int node)
{
    return complex_from_mpc(big->values[node]);
}
