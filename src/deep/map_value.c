#include "deep/map_value.h"

#include <complex.h>

#include "plan/formula.h"

static Scaled size_of(Scaled a)
{
    return (Scaled){complex_extent(scaled_mantissa(a)), 0, a.exponent};
}

static double sign_of(Scaled a)
{
    return (a.re > 0) - (a.re < 0);
}

/* a^2/2! + a^4/4! + ..., or from a^3/3! on. */
static Scaled series(Scaled a, int first)
{
    const Complex square = scaled_to_complex(scaled_mul(a, a));
    Complex sum = {1, 0};
    for (int n = first + 2 * (MAP_SERIES_TERMS - 1); n > first; n -= 2)
        sum = complex_add((Complex){1, 0},
                          complex_scale(complex_mul(sum, square), 1.0 / (n * (n - 1))));
    return scaled_mul(scaled_power(a, first),
                      scaled_make(complex_scale(sum, first == 2 ? 0.5 : 1.0 / 6), 0));
}

static Scaled elementary(MapOp op, Scaled a)
{
    const Complex x = scaled_to_complex(a);
    const double complex held = fmax(-EXP_LIMIT_F64, fmin(EXP_LIMIT_F64, x.re)) + x.im * I;
    const double complex y = op == MAP_EXP    ? cexp(held)
                             : op == MAP_SINH ? csinh(held)
                                              : ccosh(held);
    return scaled_make((Complex){creal(y), cimag(y)}, 0);
}

static Scaled operate(MapOp op, Scaled a, Scaled b, Scaled c)
{
    switch (op) {
    case MAP_NEG:
        return (Scaled){-a.re, -a.im, a.exponent};
    case MAP_CONJ:
        return (Scaled){a.re, -a.im, a.exponent};
    case MAP_RE:
    case MAP_IM:
        return scaled_make((Complex){op == MAP_RE ? a.re : a.im, 0}, a.exponent);
    case MAP_EVEN:
    case MAP_ODD:
        return series(a, op == MAP_EVEN ? 2 : 3);
    case MAP_ADD:
        return scaled_add(a, b);
    case MAP_SUB:
        return scaled_sub(a, b);
    case MAP_MUL:
        return scaled_mul(a, b);
    case MAP_MUL_ADD:
        return scaled_add(scaled_mul(a, b), c);
    case MAP_DIV:
        return scaled_div(a, scaled_is_zero(b) ? scaled_real(LEAST_DIVISOR_F64) : b);
    case MAP_KINK:
    case MAP_KINK_SLOPE: {
        const Scaled sum = scaled_add(a, b);
        const double slope = sign_of(sum) - sign_of(a);
        return op == MAP_KINK ? scaled_scale(sum, slope) : scaled_real(slope);
    }
    default:
        return elementary(op, a);
    }
}

static Scaled product_error(MapValue a, MapValue b)
{
    return scaled_add(scaled_mul(size_of(a.value), b.error), scaled_mul(size_of(b.value), a.error));
}

/* What the operands' errors become. */
static Scaled carried_error(MapOp op, Scaled value, MapValue a, MapValue b, MapValue c)
{
    const Scaled size = size_of(a.value);
    switch (op) {
    case MAP_EVEN:
    case MAP_ODD:
        /* Beyond 1, the terms that the series lacks soon pass a rounding. */
        return scaled_add(scaled_mul(scaled_power(size, op == MAP_EVEN ? 1 : 2), a.error),
                          scaled_power(size, 2 * MAP_SERIES_TERMS + 2));
    case MAP_EXP:
        return scaled_mul(size_of(value), a.error);
    case MAP_SINH:
    case MAP_COSH:
        return scaled_mul(scaled_add(size_of(value), SCALED_ONE), a.error);
    case MAP_ADD:
    case MAP_SUB:
        return scaled_add(a.error, b.error);
    case MAP_MUL:
        return product_error(a, b);
    case MAP_MUL_ADD:
        return scaled_add(product_error(a, b), c.error);
    case MAP_DIV:
        return scaled_div(scaled_add(a.error, scaled_mul(size_of(value), b.error)),
                          size_of(b.value));
    case MAP_KINK:
        return scaled_is_zero(value) ? value : scaled_scale(scaled_add(a.error, b.error), 2);
    default:
        return a.error;
    }
}

void map_evaluate(const MapProgram *program, const Scaled *known, MapValue *values)
{
    for (int k = MAP_INPUTS; k < program->length; k++) {
        const MapOrder *order = &program->orders[k];
        if (order->op == MAP_KNOWN) {
            values[k] = (MapValue){known[order->slot], size_of(known[order->slot])};
            continue;
        }
        const MapValue *a = &values[order->operands[0]], *b = &values[order->operands[1]],
                       *c = &values[order->operands[2]];
        const Scaled value = values[k].value = operate(order->op, a->value, b->value, c->value);
        if (k < program->plain_length)
            values[k].error =
                order->op <= MAP_IM
                    ? a->error
                    : scaled_add(carried_error(order->op, value, *a, *b, *c), size_of(value));
    }
}
