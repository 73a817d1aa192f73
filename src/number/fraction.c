#include "number/fraction.h"

#include <stdlib.h>

#include "base/buffer.h"
#include "base/memory.h"

/* A point that is further left stays in the numerator, so that 1e-5000/3 is short. */
enum { MOST_CLEARED_PLACES = 18 };

Fraction fraction_of(const Decimal *number)
{
    Fraction fraction = {{duplicate(number->text)}, {0}};
    char *slash = number->text ? strchr(fraction.top.text, '/') : NULL;
    fraction.bottom.text = duplicate(slash ? slash + 1 : "1");
    if (slash)
        *slash = '\0';
    return fraction;
}

void fraction_free(Fraction *fraction)
{
    decimal_free(&fraction->top);
    decimal_free(&fraction->bottom);
}

/* Moves the factors 2 and 5 of the bottom into the top, and returns the power of 10 for that. */
static long clear_tens(mpz_ptr top, mpz_ptr bottom)
{
    mpz_t factor;
    mpz_init_set_ui(factor, 5);
    const mp_bitcnt_t fives = mpz_remove(bottom, bottom, factor), twos = mpz_scan1(bottom, 0);
    mpz_tdiv_q_2exp(bottom, bottom, twos);
    mpz_pow_ui(factor, factor, twos);
    mpz_mul(top, top, factor);
    mpz_mul_2exp(top, top, fives);
    mpz_set_ui(factor, 10);
    const long tens = (long)mpz_remove(top, top, factor);
    mpz_clear(factor);
    return tens - (long)fives - (long)twos;
}

/* Writes the canonical text of a fraction, which it frees. */
static void reduce(Decimal *number, Fraction fraction)
{
    mpq_t ratio;
    mpz_ptr top = mpq_numref(ratio), bottom = mpq_denref(ratio);
    long exponent = decimal_to_integer(top, &fraction.top);
    exponent -= decimal_to_integer(bottom, &fraction.bottom);
    mpq_canonicalize(ratio);
    if (mpz_sgn(top) != 0)
        exponent += clear_tens(top, bottom);
    const bool ends = mpz_cmp_ui(bottom, 1) == 0;
    if (!ends && exponent < 0 && exponent >= -MOST_CLEARED_PLACES) {
        for (; exponent < 0; exponent++)
            mpz_mul_ui(bottom, bottom, 10);
        mpq_canonicalize(ratio);
    }
    decimal_from_integer(number, top, exponent);
    if (!ends) {
        Buffer text = {0};
        decimal_from_integer(&fraction.bottom, bottom, 0);
        buffer_printf(&text, "%s/%s", number->text, fraction.bottom.text);
        decimal_free(number);
        number->text = buffer_take(&text);
    }
    mpq_clear(ratio);
    fraction_free(&fraction);
}

static void multiply(Decimal *product, Fraction a, Fraction b)
{
    decimal_mul(&a.top, &a.top, &b.top);
    decimal_mul(&a.bottom, &a.bottom, &b.bottom);
    fraction_free(&b);
    reduce(product, a);
}

void fraction_mul(Decimal *product, const Decimal *a, const Decimal *b)
{
    multiply(product, fraction_of(a), fraction_of(b));
}

void decimal_div(Decimal *quotient, const Decimal *a, const Decimal *b)
{
    const Fraction divisor = fraction_of(b);
    multiply(quotient, fraction_of(a), (Fraction){divisor.bottom, divisor.top});
}

void fraction_add(Decimal *sum, const Decimal *a, const Decimal *b,
                  void (*combine)(Decimal *, const Decimal *, const Decimal *))
{
    Fraction x = fraction_of(a), y = fraction_of(b);
    decimal_mul(&x.top, &x.top, &y.bottom);
    decimal_mul(&y.top, &y.top, &x.bottom);
    combine(&x.top, &x.top, &y.top);
    decimal_mul(&x.bottom, &x.bottom, &y.bottom);
    fraction_free(&y);
    reduce(sum, x);
}

/* Reads the quotient back as a check that it is within the limits. */
static bool divide_within_limits(Decimal *number, Fraction typed, Error *error)
{
    Decimal quotient = {0};
    decimal_div(&quotient, &typed.top, &typed.bottom);
    Fraction reduced = fraction_of(&quotient);
    const bool ok = decimal_parse(&reduced.top, decimal_text(&reduced.top), error);
    if (ok)
        decimal_copy(number, &quotient);
    fraction_free(&reduced);
    decimal_free(&quotient);
    return ok;
}

/* There is no decimal comma here, so that 0,1/4 is a pair. */
bool fraction_parse(Decimal *number, const char *text, Error *error)
{
    char *top = duplicate(text), *bottom = strchr(top, '/');
    *bottom++ = '\0';
    Fraction typed = {0};
    bool ok = false;
    if (strlen(bottom) > FRACTION_MAX_DIGITS)
        error_set(error, ERROR_INPUT, "'%s' is past the limit: a denominator has at most %d digits",
                  excerpt(text).text, FRACTION_MAX_DIGITS);
    else if (strchr(bottom, '/') || strchr(text, ',') || !decimal_parse(&typed.top, top, error) ||
             !decimal_parse(&typed.bottom, bottom, error))
        error_set(error, ERROR_INPUT, "'%s' is not a number, or a fraction such as 1/3",
                  excerpt(text).text);
    else if (decimal_sign(&typed.bottom) == 0)
        error_set(error, ERROR_INPUT, "'%s' divides by zero", excerpt(text).text);
    else
        ok = divide_within_limits(number, typed, error);
    fraction_free(&typed);
    free(top);
    return ok;
}

bool decimal_digits_to_mpfr(mpfr_ptr value, const char *digits)
{
    enum { GUARD_BITS = 64 };
    const char *slash = strchr(digits, '/');
    if (!slash)
        return mpfr_strtofr(value, digits, NULL, 10, MPFR_RNDN) == 0;
    mpfr_t top, bottom;
    mpfr_inits2(mpfr_get_prec(value) + GUARD_BITS, top, bottom, (mpfr_ptr)NULL);
    mpfr_strtofr(top, digits, NULL, 10, MPFR_RNDN);
    mpfr_strtofr(bottom, slash + 1, NULL, 10, MPFR_RNDN);
    mpfr_div(value, top, bottom, MPFR_RNDN);
    mpfr_clears(top, bottom, (mpfr_ptr)NULL);
    return false;
}

void decimal_spell_out(Decimal *number, size_t digits)
{
    if (!is_fraction(number))
        return;
    mpfr_t value;
    mpfr_init2(value, 4 * (mpfr_prec_t)digits + 64);
    decimal_to_mpfr(value, number);
    decimal_from_mpfr(number, value, digits);
    mpfr_clear(value);
}
