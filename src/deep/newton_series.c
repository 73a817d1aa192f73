#include "deep/newton_series.h"

#include <string.h>

static Complex rim_point(int k)
{
    return complex_polar(1, 0.3 + 2 * M_PI * k / SERIES_WITNESSES);
}

static Complex value_at(const Complex *of, int count, Complex w)
{
    Complex sum = {0, 0};
    for (int k = count - 1; k >= 0; k--)
        sum = complex_add(complex_mul(sum, w), of[k]);
    return sum;
}

NewtonSeries newton_series_start(void)
{
    NewtonSeries series = {.of[1].re = 1};
    for (int k = 0; k < SERIES_WITNESSES; k++)
        series.witnesses[k] = rim_point(k);
    return series;
}

/* The first terms of outer(inner(w)), by Horner's rule. inner(0) is 0. */
static void compose(Complex *result, const PowerSum *outer, const Complex *inner)
{
    memset(result, 0, SERIES_TERMS * sizeof *result);
    for (int power = outer->count - 1; power >= 0; power--) {
        for (int k = SERIES_TERMS - 1; k > 0; k--) {
            result[k] = (Complex){0, 0};
            for (int j = 0; j < k; j++)
                result[k] = complex_add(result[k], complex_mul(result[j], inner[k - j]));
        }
        result[0] = outer->of[power];
    }
}

double newton_series_extend(NewtonSeries *series, const PowerSum *top, const PowerSum *bottom,
                            double tolerance)
{
    NewtonSeries next = {.steps = series->steps + 1};
    Complex divisor[SERIES_TERMS];
    compose(next.of, top, series->of);
    compose(divisor, bottom, series->of);
    double bound = 0;
    for (int k = 1; k < SERIES_TERMS; k++) {
        for (int j = 1; j < k; j++)
            next.of[k] = complex_sub(next.of[k], complex_mul(next.of[j], divisor[k - j]));
        next.of[k] = complex_div(next.of[k], divisor[0]);
        bound += complex_abs(next.of[k]);
    }
    for (int k = 0; k < SERIES_TERMS; k++)
        next.of[k] = complex_scale(next.of[k], 1 / bound);

    for (int k = 0; k < SERIES_WITNESSES; k++) {
        const Complex w = series->witnesses[k];
        next.witnesses[k] = complex_scale(
            complex_div(value_at(top->of, top->count, w), value_at(bottom->of, bottom->count, w)),
            1 / bound);
        const Complex guess = value_at(next.of, SERIES_TERMS, rim_point(k));
        if (!(complex_abs(complex_sub(guess, next.witnesses[k])) <= tolerance))
            return 0;
    }
    *series = next;
    return bound;
}

int newton_series_length(const NewtonSeries *series, double tolerance)
{
    int length = SERIES_TERMS;
    while (length > 2 && (tolerance -= complex_abs(series->of[length - 1])) > 0)
        length--;
    return length;
}
