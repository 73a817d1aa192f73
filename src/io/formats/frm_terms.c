#include "io/formats/frm_terms.h"

#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "formula/expr.h"
#include "number/number.h"
#include "number/spelling.h"

void terms_free(Terms *terms)
{
    for (int k = 0; k < terms->count; k++)
        free(terms->texts[k]);
    free(terms->texts);
}

/* Takes the buffer's text. */
static const char *keep(Terms *terms, Buffer *text)
{
    if (text->length > EXPR_MAX_LENGTH) {
        terms->too_long = true;
        buffer_free(text);
        return "0";
    }
    if (terms->count % 64 == 0)
        terms->texts = reallocate(terms->texts, (size_t)terms->count + 64, sizeof *terms->texts);
    return terms->texts[terms->count++] = buffer_take(text);
}

static const char *joined(Terms *terms, const char *first, const char *second, const char *third)
{
    Buffer text = {0};
    buffer_printf(&text, "%s%s%s", first, second, third);
    return keep(terms, &text);
}

Term term_numbered(Terms *terms, const char *name, int number)
{
    Buffer text = {0};
    buffer_printf(&text, "%s%d", name, number);
    return term_name(keep(terms, &text));
}

static bool is_finite(Complex value)
{
    return isfinite(value.re) && isfinite(value.im);
}

const char *term_text(Terms *terms, Term term, Binding binding)
{
    if (!term.text) {
        terms->infinite |= !is_finite(term.value);
        const Complex value = {term.value.re + 0.0, term.value.im + 0.0}; /* no -0 */
        char *digits = is_finite(value) ? complex_text(value) : duplicate("0");
        term.text = joined(terms, digits, "", "");
        term.binding = value.im != 0 || value.re < 0 ? BINDS_SUM : BINDS_ATOM;
        free(digits);
    }
    return term.binding < binding ? joined(terms, "(", term.text, ")") : term.text;
}

static bool equals(Term term, double value)
{
    return !term.text && term.value.re == value && term.value.im == 0;
}

static Complex logarithm(Complex x)
{
    return complex_abs(x) == 0 ? x : (Complex){log(complex_abs(x)), atan2(x.im, x.re)};
}

static Complex power(Complex x, Complex y)
{
    const Complex exponent = complex_mul(logarithm(x), y);
    return complex_polar(exp(exponent.re), exponent.im);
}

static Complex quotient(Complex x, Complex y)
{
    const double norm = complex_norm(y);
    return y.im == 0 && x.im == 0 && y.re != 0
               ? (Complex){x.re / y.re, x.re * (-y.im / norm) + x.im * (y.re / norm)}
               : complex_mul(x, (Complex){y.re / norm, -y.im / norm});
}

static Term written(Terms *terms, Term left, const char *operation, Term right, Binding binding)
{
    const Binding tighter = (Binding)(binding + 1);
    const bool chains = binding == BINDS_SUM || binding == BINDS_PRODUCT;
    const char *first = term_text(terms, left, chains ? binding : tighter);
    return (Term){joined(terms, first, operation, term_text(terms, right, tighter)),
                  .binding = binding, .real = left.real && right.real && binding != BINDS_POWER};
}

static Term sum(Terms *terms, bool minus, Term left, Term right)
{
    if (!left.text && !right.text)
        return term_of((minus ? complex_sub : complex_add)(left.value, right.value));
    if (equals(right, 0) || (equals(left, 0) && !minus))
        return equals(right, 0) ? left : right;
    return written(terms, left, minus ? "-" : "+", right, BINDS_SUM);
}

static Term product(Terms *terms, bool divides, Term left, Term right)
{
    if (!left.text && !right.text)
        return term_of((divides ? quotient : complex_mul)(left.value, right.value));
    if (equals(left, 0) || equals(right, 0))
        return term_constant(divides && equals(right, 0) ? INFINITY : 0, 0);
    if (equals(right, 1) || (equals(left, 1) && !divides))
        return equals(right, 1) ? left : right;
    return written(terms, left, divides ? "/" : "*", right, BINDS_PRODUCT);
}

static Term raised(Terms *terms, Term base, Term exponent)
{
    terms->zero_power |= equals(base, 0) && (exponent.text || exponent.value.re <= 0);
    if (equals(base, 0) || equals(exponent, 1))
        return base;
    if (equals(exponent, 0))
        return term_constant(1, 0);
    if (!base.text && !exponent.text)
        return term_of(power(base.value, exponent.value));
    return written(terms, base, "^", exponent, BINDS_POWER);
}

static bool holds(const char *relation, double left, double right)
{
    if (*relation == '!')
        return left != right;
    return (*relation == '<' && left < right) || (*relation == '>' && left > right) ||
           (relation[1] == '=' && left == right);
}

/* Of real parts. */
static Term compared(Terms *terms, const char *relation, Term left, Term right)
{
    left = left.text && strchr("<>", *relation) ? left : term_real(terms, left);
    right = right.text && strchr("<>", *relation) ? right : term_real(terms, right);
    if (!left.text && !right.text)
        return term_constant(holds(relation, left.value.re, right.value.re), 0);
    Term result = written(terms, left, joined(terms, " ", relation, " "), right, BINDS_RELATION);
    const Term low = *relation == '<' ? left : right, high = *relation == '<' ? right : left;
    result.limit = strchr("<>", *relation) && low.measures_z && !high.text ? high.value.re : 0;
    result.real = true;
    return result;
}

static Term connected(Terms *terms, bool both, Term left, Term right)
{
    left = term_real(terms, left);
    right = term_real(terms, right);
    if (left.text && right.text)
        return written(terms, left, both ? " and " : " or ", right, BINDS_LOGIC);
    const Term known = left.text ? right : left, other = left.text ? left : right;
    if (equals(known, 0) == both)
        return term_constant(!both, 0);
    return other.text && other.binding <= BINDS_RELATION
               ? other
               : compared(terms, "!=", other, term_constant(0, 0));
}

Term term_binary(Terms *terms, const char *operation, Term left, Term right)
{
    if (strchr("+-", *operation))
        return sum(terms, *operation == '-', left, right);
    if (strchr("*/", *operation))
        return product(terms, *operation == '/', left, right);
    if (strchr("&|", *operation))
        return connected(terms, *operation == '&', left, right);
    return *operation == '^' ? raised(terms, left, right) : compared(terms, operation, left, right);
}

Term term_negative(Terms *terms, Term term)
{
    if (!term.text)
        return term_constant(-term.value.re, -term.value.im);
    return (Term){joined(terms, "-", term_text(terms, term, BINDS_POWER), ""), .binding = BINDS_SUM,
                  .real = term.real};
}

Term term_real(Terms *terms, Term term)
{
    if (!term.text)
        return term_constant(term.value.re, 0);
    return term.real
               ? term
               : (Term){joined(terms, "re(", term.text, ")"), .binding = BINDS_ATOM, .real = true};
}

Term term_norm(Terms *terms, Term term)
{
    if (!term.text)
        return term_constant(complex_norm(term.value), 0);
    return (Term){joined(terms, "norm(", term.text, ")"), .binding = BINDS_ATOM, .real = true,
                  .measures_z = strcmp(term.text, "z") == 0};
}

const FrmFunction *frm_function(const char *name)
{
    /* Its acos and acosh are not the principal ones. */
    static const FrmFunction functions[] = {
        {"sin", "sin(#)"},     {"cos", "cos(#)"},     {"tan", "tan(#)"},
        {"sinh", "sinh(#)"},   {"cosh", "cosh(#)"},   {"tanh", "tanh(#)"},
        {"cotan", "cot(#)"},   {"cotanh", "coth(#)"}, {"cosxx", "conj(cos(#))"},
        {"asin", "asin(#)"},   {"asinh", "asinh(#)"}, {"acos", "(-i*log(#+sqrt(#^2-1)))"},
        {"atan", "atan(#)"},   {"atanh", "atanh(#)"}, {"acosh", "log(#+sqrt(#^2-1))"},
        {"exp", "exp(#)"},     {"log", "log(#)"},     {"sqrt", "sqrt(#)"},
        {"abs", "fold(#)"},    {"cabs", "abs(#)"},    {"conj", "conj(#)"},
        {"real", "re(#)"},     {"imag", "im(#)"},     {"flip", "flip(#)"},
        {"floor", "floor(#)"}, {"ceil", "ceil(#)"},   {"trunc", "trunc(#)"},
        {"round", "round(#)"}, {"sqr", "sqr(#)"},     {"recip", "1/#"},
        {"ident", "#"},        {"zero", "0"},         {"one", "1"},
    };
    for (int k = 0; k < COUNT_OF(functions); k++)
        if (same_word(name, functions[k].name))
            return &functions[k];
    return NULL;
}

static const char *filled(Terms *terms, const char *pattern, const char *argument)
{
    Buffer text = {0};
    for (; *pattern; pattern++)
        buffer_add_bytes(&text, *pattern == '#' ? argument : pattern,
                         *pattern == '#' ? strlen(argument) : 1);
    return keep(terms, &text);
}

/* Ours know no -0, so those functions whose zeros have signs are spelled out. */
static Complex evaluated(Terms *terms, const FrmFunction *function, Complex x)
{
    const char *name = function->name;
    if (same_word(name, "log")) {
        terms->zero_power |= complex_abs(x) == 0;
        return logarithm(x);
    }
    if (same_word(name, "sqrt") && x.re < 0 && x.im == 0)
        return (Complex){0, copysign(sqrt(-x.re), x.im)};
    if (same_word(name, "conj") || same_word(name, "flip"))
        return same_word(name, "conj") ? (Complex){x.re, -x.im} : (Complex){x.im, x.re};
    if (same_word(name, "sqr"))
        return complex_mul(x, x);
    Error unused;
    Expr *expr = expr_parse(filled(terms, function->pattern, "z"), &unused);
    const Complex value = expr ? expr_evaluate(expr, x, x, NULL) : (Complex){NAN, NAN};
    expr_free(expr);
    return (Complex){value.re + 0.0, value.im + 0.0};
}

Term term_call(Terms *terms, const FrmFunction *function, Term argument)
{
    const char *name = function->name;
    if (same_word(name, "ident"))
        return argument;
    if (same_word(name, "recip"))
        return product(terms, true, term_constant(1, 0), argument);
    if (!argument.text || !strchr(function->pattern, '#'))
        return term_of(
            evaluated(terms, function, argument.text ? (Complex){0, 0} : argument.value));
    const bool real = same_word(name, "real") || same_word(name, "imag") || same_word(name, "cabs");
    const Binding binding = count_char(function->pattern, '#') > 1 ? BINDS_ATOM : BINDS_LOGIC;
    return (Term){filled(terms, function->pattern, term_text(terms, argument, binding)),
                  .binding = BINDS_ATOM, .real = real};
}
