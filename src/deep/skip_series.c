#include "deep/skip_series.h"

#include "base/integer.h"

/* Of exponents: that of one step's derivative, and of a product of them, that doubles can cube. */
enum { STEP_RANGE = 60, PRODUCT_RANGE = 120 };

typedef Scaled Cubic[SERIES_ORDER + 1][SERIES_ORDER + 1];

static SkipSeries series_zero(void)
{
    SkipSeries series = {.alpha = SCALED_ZERO, .beta = SCALED_ZERO};
    for (int i = 0; i <= SERIES_ORDER; i++)
        for (int j = 0; j <= SERIES_ORDER; j++)
            series.terms[i][j] = SCALED_ZERO;
    return series;
}

/* By the binomial theorem, whose terms fall by (d - 1) / 2 |delta / Z| or more. */
SkipSeries series_of_step(const SeriesMap *map, int32_t at)
{
    const int degree = map->degree;
    const Scaled z = orbit_z(map->orbit, at), gap = orbit_gap(map->orbit, at);
    SkipSeries step = series_zero();
    step.terms[0][1] = SCALED_ONE;
    double binomial = 1;
    for (int i = 1; i <= SERIES_ORDER && i <= degree; i++) {
        binomial = binomial * (degree + 1 - i) / i;
        step.terms[i][0] =
            scaled_scale(i < degree ? scaled_power(z, degree - i) : SCALED_ONE, binomial);
    }
    step.alpha = gap.re > 0 ? scaled_max(scaled_div(scaled_real(0.5 * (degree - 1)), scaled_abs(z)),
                                         scaled_div(scaled_real(map->escape_cost), gap))
                            : SCALED_HUGE;
    return step;
}

/* sum = sum x + row(dc), up to the terms of `order`. x has no constant term. */
static void horner_round(Cubic sum, const SkipSeries *x, const Scaled *row, int order)
{
    for (int total = order; total >= 0; total--) {
        for (int i = 0, j = total; j >= 0; i++, j--) {
            Scaled term = i == 0 ? row[j] : SCALED_ZERO;
            for (int k = 0; k <= i; k++)
                for (int l = k == 0; l <= j; l++)
                    if (!scaled_is_zero(sum[i - k][j - l]))
                        term = scaled_add(term, scaled_mul(sum[i - k][j - l], x->terms[k][l]));
            sum[i][j] = term;
        }
    }
}

SkipSeries series_compose(const SkipSeries *first, const SkipSeries *then)
{
    SkipSeries both = series_zero();
    for (int i = SERIES_ORDER; i >= 0; i--)
        horner_round(both.terms, first, then->terms[i], SERIES_ORDER - i);
    both.alpha = scaled_add(first->alpha, scaled_mul(then->alpha, scaled_abs(first->terms[1][0])));
    both.beta = scaled_add(scaled_add(first->beta, then->beta),
                           scaled_mul(then->alpha, scaled_abs(first->terms[0][1])));
    return both;
}

/* A SkipSeries in doubles. Each letter of a name is a factor: a is delta, and b is dc. */
typedef struct PlainSeries {
    Complex a, b, aa, ab, bb, aaa, aab, abb, bbb;
    double alpha, beta;
    double gain, least_gain; /* |a|, now and at its lowest */
} PlainSeries;

static inline Complex mul_add(Complex a, Complex b, Complex c)
{
    return complex_add(complex_mul(a, b), c);
}

/* x <- linear x + square x^2 + cube x^3 + dc. For degree 2, square is 1 and cube is 0. */
static inline void plain_step(PlainSeries *x, int degree, Complex linear, Complex square,
                              Complex cube)
{
    const Complex a = x->a, b = x->b, a2 = complex_add(a, a), b2 = complex_add(b, b);
    PlainSeries higher = {
        .aa = complex_mul(a, a),
        .ab = complex_mul(a2, b),
        .bb = complex_mul(b, b),
        .aaa = complex_mul(a2, x->aa),
        .aab = mul_add(a2, x->ab, complex_mul(b2, x->aa)),
        .abb = mul_add(a2, x->bb, complex_mul(b2, x->ab)),
        .bbb = complex_mul(b2, x->bb),
    };
    if (degree > 2) {
        const Complex aa = complex_mul(cube, higher.aa), bb = complex_mul(cube, higher.bb);
        higher.aaa = mul_add(square, higher.aaa, complex_mul(aa, a));
        higher.aab = mul_add(square, higher.aab, complex_mul(aa, complex_add(b2, b)));
        higher.abb = mul_add(square, higher.abb, complex_mul(bb, complex_add(a2, a)));
        higher.bbb = mul_add(square, higher.bbb, complex_mul(bb, b));
        higher.aa = complex_mul(square, higher.aa);
        higher.ab = complex_mul(square, higher.ab);
        higher.bb = complex_mul(square, higher.bb);
    }
    x->a = complex_mul(linear, a);
    x->b = mul_add(linear, b, (Complex){1, 0});
    x->aa = mul_add(linear, x->aa, higher.aa);
    x->ab = mul_add(linear, x->ab, higher.ab);
    x->bb = mul_add(linear, x->bb, higher.bb);
    x->aaa = mul_add(linear, x->aaa, higher.aaa);
    x->aab = mul_add(linear, x->aab, higher.aab);
    x->abb = mul_add(linear, x->abb, higher.abb);
    x->bbb = mul_add(linear, x->bbb, higher.bbb);
}

static bool is_within(double x, int range)
{
    return x > power_of_two(-range) && x < power_of_two(range);
}

/* Takes the steps from `at` towards `to` that doubles hold, and returns the point reached. */
static int32_t plain_range(const SeriesMap *map, int32_t at, int32_t to, PlainSeries *result)
{
    const int degree = map->degree, range = 2 * STEP_RANGE / (degree - 1) + 1;
    const double escape = scaled_to_complex(map->orbit->escape).re;
    PlainSeries x = {.a = {1, 0}, .gain = 1, .least_gain = 1};
    for (; at < to && is_within(x.gain, PRODUCT_RANGE); at++) {
        const Complex z = map->orbit->z[at];
        const double norm = complex_norm(z), gap = escape - norm, b = sqrt(complex_norm(x.b));
        if (!is_within(norm, range) || gap < 0x1p-30 * escape || b > power_of_two(PRODUCT_RANGE))
            break;
        const double modulus = sqrt(norm), bend = 0.5 * (degree - 1) / modulus;
        const double alpha = bend * gap > map->escape_cost ? bend : map->escape_cost / gap;
        x.alpha += alpha * x.gain;
        x.beta += alpha * b;
        if (degree == 2) {
            plain_step(&x, 2, complex_add(z, z), (Complex){1, 0}, (Complex){0, 0});
            x.gain *= 2 * modulus;
        } else {
            const Scaled power =
                degree > 3 ? scaled_power(scaled_make(z, 0), degree - 3) : SCALED_ONE;
            const Complex third = complex_scale(scaled_to_complex(power), degree);
            const Complex second = complex_mul(third, z), first = complex_mul(second, z);
            plain_step(&x, degree, first, complex_scale(second, (degree - 1) / 2.0),
                       complex_scale(third, (degree - 1) * (degree - 2) / 6.0));
            x.gain *= sqrt(complex_norm(first));
        }
        x.least_gain = x.gain < x.least_gain ? x.gain : x.least_gain;
    }
    *result = x;
    return at;
}

static SkipSeries series_of_plain(const PlainSeries *x)
{
    const Complex terms[][SERIES_ORDER + 1] = {
        {{0, 0}, x->b, x->bb, x->bbb}, {x->a, x->ab, x->abb}, {x->aa, x->aab}, {x->aaa}};
    SkipSeries series = {.alpha = scaled_real(x->alpha), .beta = scaled_real(x->beta)};
    for (int i = 0; i <= SERIES_ORDER; i++)
        for (int j = 0; j <= SERIES_ORDER; j++)
            series.terms[i][j] = scaled_make(terms[i][j], 0);
    return series;
}

SkipSeries series_of_range(const SeriesMap *map, int32_t from, int32_t to, int32_t *lowest)
{
    PlainSeries plain;
    int32_t at = plain_range(map, from, to, &plain);
    SkipSeries series = series_of_plain(&plain);
    *lowest = exponent_of(plain.least_gain);
    while (at < to) {
        const int32_t reached = plain_range(map, at, to, &plain);
        const SkipSeries next = reached > at ? series_of_plain(&plain) : series_of_step(map, at);
        *lowest = least(*lowest, series.terms[1][0].exponent + exponent_of(plain.least_gain));
        series = series_compose(&series, &next);
        *lowest = least(*lowest, series.terms[1][0].exponent);
        at = reached > at ? reached : at + 1;
    }
    return series;
}
