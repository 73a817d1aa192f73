#include "dynamics/ratio_fit.h"

#include <stdlib.h>

#include "base/memory.h"
#include "number/big.h"

#define NEAR MPC_RNDNN

enum { TERMS = FIT_SAMPLES, BRIEF_DIGITS = 9, MOST_DENOMINATOR = 1000000 };

void fit_samples_init(FitSamples *samples, long bits)
{
    for (int k = 0; k < FIT_SAMPLES; k++) {
        mpc_init2(samples->at[k], bits);
        mpc_set_ui(samples->at[k], 0, NEAR);
    }
}

void fit_samples_free(FitSamples *samples)
{
    for (int k = 0; k < FIT_SAMPLES; k++)
        mpc_clear(samples->at[k]);
}

Complex fit_place(int k)
{
    return (Complex){0.7137 + k / 64.0, 0.4291};
}

void spelling_add(Spelling *spelling, const char *text)
{
    buffer_add(&spelling->exact, text);
    buffer_add(&spelling->brief, text);
}

void spelling_free(Spelling *spelling)
{
    buffer_free(&spelling->exact);
    buffer_free(&spelling->brief);
}

static long trusted_bits(mpfr_srcptr x)
{
    return mpfr_get_prec(x) - FIT_GUARD_BITS / 2;
}

/* Beside a number of size 1, or of 2^octave if that is more. */
static bool is_noise(mpfr_srcptr x, long octave)
{
    return mpfr_zero_p(x) ||
           (mpfr_regular_p(x) && mpfr_get_exp(x) < (octave > 0 ? octave : 0) - trusted_bits(x));
}

static long octave_of(mpc_srcptr z)
{
    return big_to_scaled(z).exponent;
}

static bool vanishes(mpc_srcptr z, long octave)
{
    return is_noise(mpc_realref(z), octave) && is_noise(mpc_imagref(z), octave);
}

bool fit_samples_agree(mpc_srcptr a, mpc_srcptr b)
{
    mpc_t gap;
    mpc_init2(gap, mpc_get_prec(a));
    mpc_sub(gap, a, b, NEAR);
    const bool agree = vanishes(gap, octave_of(a));
    mpc_clear(gap);
    return agree;
}

/* The denominator of the simple fraction that x is, from its continued fraction; or 0. */
static long denominator_of(mpfr_srcptr x)
{
    double rest = fabs(mpfr_get_d(x, MPFR_RNDN)), denominator = 1, before = 0;
    if (!(rest < MOST_DENOMINATOR))
        return 0;
    mpfr_t miss;
    mpfr_init2(miss, mpfr_get_prec(x));
    while (denominator <= MOST_DENOMINATOR) {
        mpfr_mul_d(miss, x, denominator, MPFR_RNDN);
        mpfr_sub_d(miss, miss, round(mpfr_get_d(miss, MPFR_RNDN)), MPFR_RNDN);
        if (is_noise(miss, 0))
            break;
        rest = 1 / (rest - floor(rest));
        const double next = floor(rest) * denominator + before;
        before = denominator;
        denominator = next;
    }
    mpfr_clear(miss);
    return denominator <= MOST_DENOMINATOR ? (long)denominator : 0;
}

static void add_digits(Buffer *text, mpfr_srcptr x, size_t digits)
{
    Decimal decimal = {0};
    decimal_from_mpfr(&decimal, x, digits);
    buffer_add(text, decimal_text(&decimal) + (mpfr_sgn(x) < 0));
    decimal_free(&decimal);
}

/* Adds x times `factor`, which may be empty, to a sum; `first` says whether that has no term yet.
 */
static void add_term(Spelling *spelling, mpfr_srcptr x, const char *factor, bool *first)
{
    if (is_noise(x, 0))
        return;
    spelling_add(spelling, mpfr_sgn(x) < 0 ? "-" : *first ? "" : "+");
    *first = false;
    const long denominator = denominator_of(x);
    const double numerator = round(fabs(mpfr_get_d(x, MPFR_RNDN)) * (double)denominator);
    Buffer rest = {0};
    if (denominator == 0) {
        add_digits(&spelling->exact, x, (size_t)(0.3 * (double)trusted_bits(x)));
        add_digits(&spelling->brief, x, BRIEF_DIGITS);
    } else if (numerator != 1 || !*factor) {
        buffer_printf(&rest, "%.0f", numerator);
    }
    buffer_add(&rest, factor);
    if (denominator > 1)
        buffer_printf(&rest, "/%ld", denominator);
    spelling_add(spelling, buffer_text(&rest));
    buffer_free(&rest);
}

static void add_monomial(Spelling *spelling, mpc_srcptr coefficient, int power, bool *first)
{
    Buffer factor = {0};
    buffer_add(&factor, power > 0 ? "ic" : "i");
    if (power > 1)
        buffer_printf(&factor, "^%d", power);
    add_term(spelling, mpc_realref(coefficient), factor.text + 1, first);
    add_term(spelling, mpc_imagref(coefficient), factor.text, first);
    buffer_free(&factor);
}

void spelling_add_number(Spelling *spelling, mpc_srcptr value)
{
    bool first = true;
    add_monomial(spelling, value, 0, &first);
    spelling_add(spelling, first ? "0" : "");
}

/* A polynomial is held as FitSamples too: at[k] is its coefficient of c^k. */
static void add_polynomial(Spelling *spelling, const FitSamples *polynomial)
{
    bool first = true;
    for (int k = TERMS - 1; k >= 0; k--)
        add_monomial(spelling, polynomial->at[k], k, &first);
    spelling_add(spelling, first ? "0" : "");
}

/* In brackets if it is a sum. A monic denominator needs none otherwise. */
static void add_factor(Spelling *spelling, const FitSamples *polynomial)
{
    int terms = 0;
    for (int k = 0; k < TERMS; k++)
        terms += !is_noise(mpc_realref(polynomial->at[k]), 0) +
                 !is_noise(mpc_imagref(polynomial->at[k]), 0);
    spelling_add(spelling, terms > 1 ? "(" : "");
    add_polynomial(spelling, polynomial);
    spelling_add(spelling, terms > 1 ? ")" : "");
}

/* The last two convergents of Thiele's continued fraction, each as numerator and denominator. */
typedef struct Convergents {
    FitSamples now[2], before[2];
    mpc_t place, term, sum[2];
    BigScratch scratch;
} Convergents;

static void set_place(Convergents *fit, int k)
{
    mpc_set_d_d(fit->place, fit_place(k).re, fit_place(k).im, NEAR);
}

/* The next convergent is b now + (c - the place of sample k) before. */
static void extend(Convergents *fit, mpc_srcptr b, int k)
{
    set_place(fit, k);
    for (int side = 0; side < 2; side++) {
        mpc_t *now = fit->now[side].at, *next = fit->before[side].at;
        for (int power = TERMS - 1; power >= 0; power--) {
            big_mul(next[power], fit->place, &fit->scratch);
            mpc_set(fit->term, now[power], NEAR);
            big_mul(fit->term, b, &fit->scratch);
            mpc_sub(next[power], fit->term, next[power], NEAR);
            if (power > 0)
                mpc_add(next[power], next[power], next[power - 1], NEAR);
        }
        for (int power = 0; power < TERMS; power++)
            mpc_swap(now[power], next[power]);
    }
}

static bool predicts(Convergents *fit, const FitSamples *values, int k)
{
    set_place(fit, k);
    for (int side = 0; side < 2; side++) {
        mpc_set_ui(fit->sum[side], 0, NEAR);
        for (int power = TERMS - 1; power >= 0; power--) {
            big_mul(fit->sum[side], fit->place, &fit->scratch);
            mpc_add(fit->sum[side], fit->sum[side], fit->now[side].at[power], NEAR);
        }
    }
    big_div(fit->sum[0], fit->sum[1], &fit->scratch);
    return fit_samples_agree(values->at[k], fit->sum[0]);
}

/* Takes in one sample after another, until the fraction gives the last without having seen it. */
static bool interpolate(Convergents *fit, const FitSamples *values, FitSamples *differences)
{
    mpc_t *t = differences->at;
    for (int k = 0; k < FIT_SAMPLES; k++)
        mpc_set(t[k], values->at[k], NEAR);
    mpc_set(fit->now[0].at[0], t[0], NEAR);
    mpc_set_ui(fit->now[1].at[0], 1, NEAR);
    mpc_set_ui(fit->before[0].at[0], 1, NEAR);
    for (int k = 0; !predicts(fit, values, FIT_SAMPLES - 1); k++) {
        if (k + 2 == FIT_SAMPLES)
            return false;
        for (int j = k + 1; j + 1 < FIT_SAMPLES; j++) {
            mpc_sub(fit->term, t[j], t[k], NEAR);
            set_place(fit, k);
            mpc_set_d_d(t[j], fit_place(j).re, fit_place(j).im, NEAR);
            mpc_sub(t[j], t[j], fit->place, NEAR);
            big_div(t[j], fit->term, &fit->scratch);
        }
        extend(fit, t[k + 1], k);
    }
    return true;
}

/* Divides through by the denominator's leading coefficient, and returns that one's power. */
static int make_monic(Convergents *fit)
{
    mpc_t *bottom = fit->now[1].at;
    int largest = 0, degree = 0;
    for (int k = 1; k < TERMS; k++)
        if (scaled_less(scaled_abs(big_to_scaled(bottom[largest])),
                        scaled_abs(big_to_scaled(bottom[k]))))
            largest = k;
    for (int pass = 0; pass < 2; pass++) {
        mpc_set(fit->term, bottom[pass ? degree : largest], NEAR);
        for (int k = 0; k < TERMS; k++) {
            big_div(fit->now[0].at[k], fit->term, &fit->scratch);
            big_div(bottom[k], fit->term, &fit->scratch);
            degree = pass || vanishes(bottom[k], 0) ? degree : k;
        }
    }
    return degree;
}

bool ratio_fit(const FitSamples *values, Spelling *spelling)
{
    const long bits = mpc_get_prec(values->at[0]);
    Convergents fit;
    FitSamples differences;
    FitSamples *const tables[] = {fit.now, fit.now + 1, fit.before, fit.before + 1, &differences};
    mpc_ptr const numbers[] = {fit.place, fit.term, fit.sum[0], fit.sum[1]};
    for (int k = 0; k < COUNT_OF(tables); k++)
        fit_samples_init(tables[k], bits);
    for (int k = 0; k < COUNT_OF(numbers); k++)
        mpc_init2(numbers[k], bits);
    big_scratch_init(&fit.scratch, bits);

    const bool found = interpolate(&fit, values, &differences);
    if (found && make_monic(&fit) == 0) {
        add_polynomial(spelling, &fit.now[0]);
    } else if (found) {
        add_factor(spelling, &fit.now[0]);
        spelling_add(spelling, "/");
        add_factor(spelling, &fit.now[1]);
    }

    big_scratch_free(&fit.scratch);
    for (int k = 0; k < COUNT_OF(numbers); k++)
        mpc_clear(numbers[k]);
    for (int k = 0; k < COUNT_OF(tables); k++)
        fit_samples_free(tables[k]);
    return found;
}
