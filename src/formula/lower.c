/*
 * The methods are those of cpu/elementary.h, for any number of bits. C leaves the order of a call's
 * arguments open, so instructions may be listed in another order by another compiler; no value
 * depends on that.
 */
#include "formula/lower.h"

#include <float.h>
#include <stdlib.h>

#include "base/memory.h"
#include "formula/series.h"

static int unary(Routine *r, RealOp op, int a)
{
    return routine_apply(r, op, a, 0, 0);
}

static int negate(Routine *r, int a)
{
    return unary(r, REAL_NEGATE, a);
}

static int sub(Routine *r, int a, int b)
{
    return routine_apply(r, REAL_SUB, a, b, 0);
}

static int shift(Routine *r, int a, int exponent)
{
    return routine_apply(r, REAL_SHIFT, a, exponent, 0);
}

static int times(Routine *r, int a, double factor)
{
    return real_mul(r, a, routine_number(r, factor));
}

/* x < 0 ? yes : no */
static int if_negative(Routine *r, int x, int yes, int no)
{
    return real_if_at_most(r, routine_number(r, 0), x, no, yes);
}

/* NaN stays NaN. */
static int held(Routine *r, int x, double limit)
{
    const int high = routine_number(r, limit), low = routine_number(r, -limit);
    return real_if_at_most(r, high, x, high, real_if_at_most(r, x, low, low, x));
}

static int named_constant(Routine *r, int (*compute)(mpfr_ptr, mpfr_rnd_t))
{
    mpfr_t value;
    mpfr_init2(value, routine_precision(r));
    compute(value, MPFR_RNDN);
    const int index = routine_constant(r, value);
    mpfr_clear(value);
    return index;
}

/*
 * 1 / a, or 1 / sqrt a, from a guess y with e = 1 - a y, or 1 - a y^2. A round of the series of
 * (1 - e)^-1, or of its root, doubles the bits with one term and triples them with two.
 */
static int refine(Routine *r, RealOp guess, int a)
{
    const bool root = guess == REAL_INVERSE_ROOT;
    int y = unary(r, guess, a);
    for (int bits = r->guess_bits; bits < r->bits && r->code[a].op != REAL_CONSTANT;) {
        const int product = real_mul(r, a, y);
        const int e = sub(r, routine_number(r, 1), root ? real_mul(r, product, y) : product);
        const bool cubic = 2 * bits < r->bits;
        const int second = times(r, real_mul(r, e, e), !cubic ? 0 : root ? 0.375 : 1);
        y = real_add(r, y, real_mul(r, y, real_add(r, times(r, e, root ? 0.5 : 1), second)));
        bits *= cubic ? 3 : 2;
    }
    return y;
}

static int inverse(Routine *r, int a)
{
    return refine(r, REAL_INVERSE, a);
}

/* `value`, or 0 where a is. */
static int unless_zero(Routine *r, int a, int value)
{
    return real_if_at_most(r, a, routine_number(r, 0), routine_number(r, 0), value);
}

typedef enum SeriesUse {
    EXP_EVEN,
    EXP_ODD,
    CIRCLE_EVEN,
    CIRCLE_ODD,
    LOG_RATIO,
    ANGLE_RATIO
} SeriesUse;

static void exact_coefficient(mpfr_ptr value, Series series, int k)
{
    if (series == SERIES_RATIO)
        mpfr_set_si(value, 2 * k + 1, MPFR_RNDN);
    else
        mpfr_fac_ui(value, 2UL * (unsigned)k + (series == SERIES_ODD), MPFR_RNDN);
    mpfr_ui_div(value, 1, value, MPFR_RNDN);
}

static int sum_series(Lowering *lowering, SeriesUse use, int t)
{
    static const struct {
        Series series;
        double reach; /* the greatest |x| */
    } uses[LOWERING_SERIES] = {{SERIES_EVEN, 0.347}, {SERIES_ODD, 0.347},   {SERIES_EVEN, 0.786},
                               {SERIES_ODD, 0.786},  {SERIES_RATIO, 0.172}, {SERIES_RATIO, 0.415}};
    Routine *r = lowering->routine;
    int *terms = &lowering->series[use].terms;
    if (*terms == 0) {
        mpfr_t value;
        mpfr_init2(value, routine_precision(r));
        do
            exact_coefficient(value, uses[use].series, ++*terms);
        while ((double)mpfr_get_exp(value) + 2 * *terms * log2(uses[use].reach) > -r->bits - 1);
        lowering->series[use].first = r->length;
        for (int k = *terms - 1; k >= 0; k--) {
            exact_coefficient(value, uses[use].series, k);
            routine_coefficient(r, value);
        }
        mpfr_clear(value);
    }
    return routine_series(r, t, lowering->series[use].first, *terms);
}

/* x = k ln 2 + y, as cosh y, sinh y and k. */
typedef struct Exponential {
    int even, odd, k;
} Exponential;

static Exponential exponential(Lowering *lowering, int x)
{
    Routine *r = lowering->routine;
    x = held(r, x, lowering->exp_limit);
    const int k = unary(r, REAL_ROUND, times(r, x, (float)M_LOG2E));
    const int y = sub(r, x, real_mul(r, k, named_constant(r, mpfr_const_log2)));
    const int t = real_mul(r, y, y), even = sum_series(lowering, EXP_EVEN, t);
    return (Exponential){even, real_mul(r, y, sum_series(lowering, EXP_ODD, t)), k};
}

static Parts grow(Lowering *lowering, int x)
{
    Routine *r = lowering->routine;
    const Exponential e = exponential(lowering, x);
    const int value = shift(r, real_add(r, e.even, e.odd), e.k);
    return (Parts){value, value};
}

/* sinh y itself serves for k = 0, where the difference would cancel. */
static Parts hyperbola(Lowering *lowering, int x)
{
    Routine *r = lowering->routine;
    const Exponential e = exponential(lowering, x);
    const int up = shift(r, real_add(r, e.even, e.odd), e.k);
    const int down = shift(r, sub(r, e.even, e.odd), negate(r, e.k));
    return (Parts){times(r, real_add(r, up, down), 0.5),
                   routine_apply(r, REAL_CHOOSE, e.k, times(r, sub(r, up, down), 0.5), e.odd)};
}

/* Whole turns are taken off a guess at a time, for angles as large as any bailout. */
static Parts circle(Lowering *lowering, int x)
{
    Routine *r = lowering->routine;
    const int pi = named_constant(r, mpfr_const_pi);
    int turns = real_mul(r, x, inverse(r, times(r, pi, 2)));
    for (int bits = 3; bits < r->bits && bits < 64; bits += r->guess_bits)
        turns = sub(r, turns, unary(r, REAL_ROUND, turns));
    const int quarters = times(r, turns, 4), whole = unary(r, REAL_ROUND, quarters);
    const int y = held(r, real_mul(r, sub(r, quarters, whole), times(r, pi, 0.5)), 1);
    const int t = negate(r, real_mul(r, y, y)), cosine = sum_series(lowering, CIRCLE_EVEN, t);
    const int sine = real_mul(r, y, sum_series(lowering, CIRCLE_ODD, t));

    const Parts minus = {negate(r, sine), negate(r, cosine)};
    const Parts quarter = {if_negative(r, whole, minus.im, cosine),
                           if_negative(r, whole, sine, minus.re)};
    const int two = routine_number(r, 2), size = unary(r, REAL_ABS, whole);
    return (Parts){real_if_at_most(r, two, size, minus.re,
                                   routine_apply(r, REAL_CHOOSE, whole, quarter.re, sine)),
                   real_if_at_most(r, two, size, minus.im,
                                   routine_apply(r, REAL_CHOOSE, whole, quarter.im, cosine))};
}

/* The larger of |re| and |im|. */
static int extent(Routine *r, Parts a)
{
    const int x = unary(r, REAL_ABS, a.re), y = unary(r, REAL_ABS, a.im);
    return real_if_at_most(r, x, y, y, x);
}

/* a over 2^exponent, whose square neither overflows nor vanishes. */
static Parts scaled(Routine *r, Parts a, int exponent)
{
    const int down = negate(r, exponent);
    return (Parts){shift(r, a.re, down), shift(r, a.im, down)};
}

static int modulus(Routine *r, Parts a)
{
    const int exponent = unary(r, REAL_EXPONENT, extent(r, a));
    const int norm = real_norm(r, scaled(r, a, exponent));
    const int root = real_mul(r, norm, refine(r, REAL_INVERSE_ROOT, norm));
    return unless_zero(r, norm, shift(r, root, exponent));
}

static Parts square_root(Routine *r, Parts a)
{
    const int mean = times(r, real_add(r, modulus(r, a), unary(r, REAL_ABS, a.re)), 0.5);
    const int y = unless_zero(r, mean, refine(r, REAL_INVERSE_ROOT, mean));
    const int larger = real_mul(r, mean, y);
    const int smaller = times(r, real_mul(r, unary(r, REAL_ABS, a.im), y), 0.5);
    const int im = if_negative(r, a.re, larger, smaller);
    return (Parts){if_negative(r, a.re, smaller, larger), if_negative(r, a.im, negate(r, im), im)};
}

/* Of a scaled number. Above tan(pi / 8), the ratio of its parts is turned back by pi / 4. */
static int argument(Lowering *lowering, Parts a)
{
    Routine *r = lowering->routine;
    const int x = unary(r, REAL_ABS, a.re), y = unary(r, REAL_ABS, a.im);
    const int larger = extent(r, a), smaller = real_if_at_most(r, x, y, x, y);
    const int pi = named_constant(r, mpfr_const_pi), edge = times(r, larger, (float)(M_SQRT2 - 1));
    const int rise = real_if_at_most(r, smaller, edge, smaller, sub(r, smaller, larger));
    const int run = real_if_at_most(r, smaller, edge, larger, real_add(r, smaller, larger));
    const int u = real_mul(r, rise, unless_zero(r, run, inverse(r, run)));
    int angle = real_mul(r, u, sum_series(lowering, ANGLE_RATIO, negate(r, real_mul(r, u, u))));
    angle = real_if_at_most(r, smaller, edge, angle, real_add(r, angle, times(r, pi, 0.25)));
    angle = real_if_at_most(r, y, x, angle, sub(r, times(r, pi, 0.5), angle));
    angle = if_negative(r, a.re, sub(r, pi, angle), angle);
    return if_negative(r, a.im, negate(r, angle), angle);
}

/* ln |a| is half the logarithm of the norm, and ln m = 2 artanh((m - 1) / (m + 1)). */
static Parts logarithm(Lowering *lowering, Parts a)
{
    Routine *r = lowering->routine;
    const int outer = unary(r, REAL_EXPONENT, extent(r, a)), one = routine_number(r, 1);
    const Parts unit = scaled(r, a, outer);
    const int norm = real_norm(r, unit);
    const int inner = unary(r, REAL_EXPONENT, times(r, norm, (float)M_SQRT2));
    const int m = shift(r, norm, negate(r, inner));
    const int s = real_mul(r, sub(r, m, one), inverse(r, real_add(r, m, one)));
    const int octaves = real_add(r, outer, times(r, inner, 0.5));
    const int rest = real_mul(r, s, sum_series(lowering, LOG_RATIO, real_mul(r, s, s)));
    const int re = real_add(r, real_mul(r, octaves, named_constant(r, mpfr_const_log2)), rest);
    return (Parts){real_if_at_most(r, norm, routine_number(r, 0),
                                   routine_number(r, lowering->log_of_zero), re),
                   argument(lowering, unit)};
}

static Parts sum(Routine *r, Parts a, Parts b)
{
    return (Parts){real_add(r, a.re, b.re), real_add(r, a.im, b.im)};
}

static Parts product(Routine *r, Parts a, Parts b)
{
    return (Parts){sub(r, real_mul(r, a.re, b.re), real_mul(r, a.im, b.im)),
                   real_add(r, real_mul(r, a.re, b.im), real_mul(r, a.im, b.re))};
}

static Parts quotient(const Lowering *lowering, Parts a, Parts b)
{
    Routine *r = lowering->routine;
    const int size = extent(r, b), least = routine_number(r, lowering->least_divisor);
    const int exponent = unary(r, REAL_EXPONENT, real_if_at_most(r, size, least, least, size));
    b.re = real_if_at_most(r, size, least, least, b.re);
    const Parts unit = scaled(r, b, exponent);
    const int norm = real_norm(r, unit), factor = inverse(r, norm), zero = routine_number(r, 0);
    /* Only a divisor that has overflowed stays large, or is NaN. Its inverse is 0. */
    const int most = routine_number(r, 0x1p20);
    const Parts turned = {
        real_if_at_most(r, norm, most, real_mul(r, unit.re, factor), zero),
        real_if_at_most(r, norm, most, negate(r, real_mul(r, unit.im, factor)), zero)};
    return scaled(r, product(r, a, turned), exponent);
}

static Parts on_sphere(Routine *r, Parts a, Parts far)
{
    /* In this order, so that NaN in either part is far. */
    const int re_near = routine_apply(r, REAL_AT_MOST, unary(r, REAL_ABS, a.re), far.re, 0);
    const int near =
        real_if_at_most(r, unary(r, REAL_ABS, a.im), far.re, re_near, routine_number(r, 0));
    return (Parts){routine_apply(r, REAL_CHOOSE, near, a.re, far.re),
                   routine_apply(r, REAL_CHOOSE, near, a.im, far.im)};
}

/* The whole part is gathered a guess at a time. What is too large for that counts as whole. */
static int whole_below(Routine *r, int x)
{
    const int one = routine_number(r, 1);
    int whole = routine_number(r, 0), rest = x;
    for (int bits = 0; bits < r->bits && bits < 84; bits += r->guess_bits) {
        const int more = unary(r, REAL_ROUND, rest);
        whole = real_add(r, whole, more);
        rest = sub(r, rest, more);
    }
    return real_if_at_most(r, unary(r, REAL_ABS, rest), one,
                           if_negative(r, rest, sub(r, whole, one), whole), x);
}

static Parts when_positive(Routine *r, Parts a, int test)
{
    const int zero = routine_number(r, 0);
    const int holds =
        real_if_at_most(r, test, zero, zero, routine_apply(r, REAL_AT_MOST, zero, test, 0));
    return (Parts){routine_apply(r, REAL_CHOOSE, holds, a.re, zero),
                   routine_apply(r, REAL_CHOOSE, holds, a.im, zero)};
}

Parts lower_operation(Lowering *lowering, Op op, Parts a, Parts b, Parts c)
{
    Routine *r = lowering->routine;
    switch (op) {
    case OP_ADD:
        return sum(r, a, b);
    case OP_SUB:
        return (Parts){sub(r, a.re, b.re), sub(r, a.im, b.im)};
    case OP_MUL:
        return product(r, a, b);
    case OP_MUL_ADD:
        return sum(r, product(r, a, b), c);
    case OP_SQUARE:
        return product(r, a, a);
    case OP_SQUARE_ADD:
        return sum(r, product(r, a, a), b);
    case OP_DIV:
        return quotient(lowering, a, b);
    case OP_PARTS:
        return (Parts){real_mul(r, a.re, b.re), real_mul(r, a.im, b.im)};
    case OP_SWAP:
        return (Parts){a.im, a.re};
    case OP_RE:
    case OP_IM:
        return (Parts){op == OP_RE ? a.re : a.im, routine_number(r, 0)};
    case OP_FOLD:
        return (Parts){unary(r, REAL_ABS, a.re), unary(r, REAL_ABS, a.im)};
    case OP_MODULUS:
        return (Parts){modulus(r, a), routine_number(r, 0)};
    case OP_SQRT:
        return square_root(r, a);
    case OP_LOG:
        return logarithm(lowering, a);
    case OP_GROW:
        return grow(lowering, a.re);
    case OP_CIRCLE:
        return circle(lowering, a.re);
    case OP_HYPERBOLA:
        return hyperbola(lowering, a.im);
    case OP_FLOOR:
        return (Parts){whole_below(r, a.re), whole_below(r, a.im)};
    case OP_WHEN:
        return when_positive(r, a, b.re);
    case OP_SPHERE:
        return on_sphere(r, a, b);
    default:
        return (Parts){real_norm(r, a), b.re};
    }
}

Parts lower_setting(const Lowering *lowering, mpc_srcptr value)
{
    const int re = routine_setting(lowering->routine, mpc_realref(value));
    return (Parts){re, routine_setting(lowering->routine, mpc_imagref(value))};
}

static bool lower_node(const Lowering *lowering, const Expr *function, int node, Parts *parts)
{
    Routine *r = lowering->routine;
    mpc_t value;
    mpc_init2(value, routine_precision(r));
    const bool known = expr_constant(function, node, value);
    if (known && function->nodes[node].tunable)
        *parts = lower_setting(lowering, value);
    else if (known)
        *parts = (Parts){routine_constant(r, mpc_realref(value)),
                         routine_constant(r, mpc_imagref(value))};
    mpc_clear(value);
    return known;
}

static Parts double_setting(Routine *r, Complex value)
{
    MPFR_DECL_INIT(part, DBL_MANT_DIG);
    mpfr_set_d(part, value.re, MPFR_RNDN);
    const int re = routine_setting(r, part);
    mpfr_set_d(part, value.im, MPFR_RNDN);
    return (Parts){re, routine_setting(r, part)};
}

static Parts output_at(const Routine *r, int port)
{
    return (Parts){r->outputs[port], r->outputs[port + 1]};
}

bool lower_program(Lowering *lowering, const Program *program, const Expr *function, Parts c,
                   mpc_srcptr parameter, Error *error)
{
    Routine *r = lowering->routine;
    Parts *values = allocate((size_t)program->length, sizeof *values);
    values[OP_Z] = output_at(r, PORT_Z);
    values[OP_W] = output_at(r, PORT_W);
    values[OP_C] = c;
    bool known = true;
    for (int k = OP_C + 1; k < program->length && known; k++) {
        const Instruction *at = &program->code[k];
        if (at->op == OP_CONSTANT)
            values[k] = (Parts){routine_number(r, at->value.re), routine_number(r, at->value.im)};
        else if (at->op == OP_STATE)
            values[k] = output_at(r, PORT_STATE + 2 * at->node);
        else if (at->op == OP_NODE || (at->op == OP_PARAMETER && at->node >= 0))
            known = lower_node(lowering, function, at->node, &values[k]);
        else if (at->op == OP_PARAMETER)
            values[k] = at->node == PARAMETER_GIVEN ? lower_setting(lowering, parameter)
                                                    : double_setting(r, at->value);
        else
            values[k] =
                lower_operation(lowering, at->op, values[at->a], values[at->b], values[at->c]);
    }
    lower_output(r, PORT_Z, values[program->next_z]);
    lower_output(r, PORT_W, values[program->next_w]);
    for (int k = 0; k < program->states; k++)
        lower_output(r, PORT_STATE + 2 * k, values[program->next_state[k]]);
    free(values);
    return known || fail_input(error, "this view needs the function's constants to more digits "
                                      "than a double has, and one is too extreme for that, as is "
                                      "exp or sin of a number above 1024");
}
