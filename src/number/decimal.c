#include "number/decimal.h"

#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "number/fraction.h"
#include "number/spelling.h"

/* The integer `digits`, which it owns, times 10^exponent. */
typedef struct Scaled {
    bool negative;
    char *digits;
    long length, exponent;
} Scaled;

/* Drops zeros from both ends; zero has no digits left. */
static void trim(Scaled *number)
{
    for (; number->length > 0 && number->digits[number->length - 1] == '0'; number->length--)
        number->exponent++;
    number->digits[number->length] = '\0';
    const long zeros = (long)strspn(number->digits, "0");
    number->length -= zeros;
    memmove(number->digits, number->digits + zeros, (size_t)number->length + 1);
    if (number->length == 0)
        number->exponent = 0;
}

static bool scan_sign(const char **text)
{
    const bool negative = **text == '-';
    *text += negative || **text == '+';
    return negative;
}

/* Saturates far beyond the limit, so that any number of digits is safe. */
static bool scan_exponent(const char **text, long *exponent)
{
    const bool negative = scan_sign(text);
    if (!is_digit(**text))
        return false;
    long value = 0;
    for (; is_digit(**text); ++*text)
        if (value < 10L * DECIMAL_MAX_PLACES)
            value = 10 * value + (**text - '0');
    *exponent += negative ? -value : value;
    return true;
}

/* Whether the text is a number. The digits are the caller's to free either way. */
static bool scan(const char *text, Scaled *number)
{
    *number = (Scaled){.digits = allocate(strlen(text) + 1, 1)};
    number->negative = scan_sign(&text);
    text += *text == ' ';
    bool fraction = false;
    for (;; text++) {
        /* A comma without a digit on each side is more likely what is left of a pair. */
        const bool comma = *text == ',' && number->length > 0 && is_digit(text[1]);
        if (is_digit(*text)) {
            number->digits[number->length++] = *text;
            number->exponent -= fraction;
        } else if (!fraction && (*text == '.' || comma)) {
            fraction = true;
        } else {
            break;
        }
    }
    bool valid = number->length > 0;
    if (valid && lower_case(*text) == 'e') {
        text++;
        valid = scan_exponent(&text, &number->exponent);
    }
    trim(number);
    return valid && !*text;
}

static Scaled unpack(const Decimal *number)
{
    Scaled scaled;
    scan(decimal_text(number), &scaled);
    return scaled;
}

/* Writes the canonical text, and frees the digits. */
static void pack(Decimal *number, Scaled scaled)
{
    trim(&scaled);
    const char *digits = scaled.digits;
    const long whole = scaled.length + scaled.exponent; /* digits before the point */
    Buffer text = {0};
    buffer_add(&text, scaled.negative ? "-" : "");
    if (whole < -4 || whole > 15) {
        buffer_printf(&text, "%c%s%se%ld", digits[0], digits[1] ? "." : "", digits + 1, whole - 1);
    } else if (whole <= 0) {
        buffer_printf(&text, "0.%.*s%s", (int)-whole, "0000", digits);
    } else if (scaled.exponent >= 0) {
        buffer_printf(&text, "%s%.*s", digits, (int)scaled.exponent, "000000000000000");
    } else {
        buffer_printf(&text, "%.*s.%s", (int)whole, digits, digits + whole);
    }
    decimal_free(number);
    if (scaled.length > 0)
        number->text = buffer_take(&text);
    buffer_free(&text);
    free(scaled.digits);
}

bool decimal_parse(Decimal *number, const char *text, Error *error)
{
    if (strchr(text, '/'))
        return fraction_parse(number, text, error);
    char *plain = plain_spacing(text);
    Scaled scaled;
    const bool valid = scan(plain, &scaled);
    free(plain);
    if (valid && scaled.exponent >= -DECIMAL_MAX_PLACES &&
        scaled.exponent + scaled.length - 1 <= DECIMAL_MAX_PLACES) {
        pack(number, scaled);
        return true;
    }
    free(scaled.digits);
    if (!valid)
        return fail_input(error, "'%s' is not a number", excerpt(text).text);
    return fail_input(error, "'%s' is past the limit: digits must lie between 1e-%d and 1e%d",
                      excerpt(text).text, DECIMAL_MAX_PLACES, DECIMAL_MAX_PLACES);
}

void decimal_copy(Decimal *to, const Decimal *from)
{
    char *text = duplicate(from->text);
    free(to->text);
    to->text = text;
}

void decimal_free(Decimal *number)
{
    free(number->text);
    number->text = NULL;
}

void decimal_from_double(Decimal *number, double value)
{
    assert(isfinite(value));
    /* Any decimal of up to 15 digits survives a normal double, and 17 identify every double. */
    for (int digits = isnormal(value) ? 15 : 1; digits <= 17; digits++) {
        Buffer text = {0};
        buffer_printf(&text, "%.*e", digits - 1, value);
        pack(number, unpack(&(Decimal){text.text}));
        buffer_free(&text);
        if (decimal_to_double(number) == value)
            return;
    }
}

/* From a signed string of digits, which it takes over. */
static Scaled from_integer(char *integer, long exponent)
{
    const bool negative = integer[0] == '-';
    if (negative)
        integer[0] = '0';
    return (Scaled){negative, integer, (long)strlen(integer), exponent};
}

void decimal_from_mpfr(Decimal *number, mpfr_srcptr value, size_t digits)
{
    assert(mpfr_number_p(value));
    mpfr_exp_t whole;
    char *text = mpfr_get_str(NULL, &whole, 10, digits, value, MPFR_RNDN);
    const long length = (long)strlen(text) - (text[0] == '-');
    pack(number, from_integer(duplicate(text), whole - length));
    mpfr_free_str(text);
}

/* The digits of a number from the place 10^(high - 1) down to 10^low. */
static char *aligned(const Scaled *number, long low, long high)
{
    char *digits = allocate((size_t)(high - low) + 1, 1);
    memset(digits, '0', (size_t)(high - low));
    memcpy(digits + (high - number->exponent - number->length), number->digits,
           (size_t)number->length);
    return digits;
}

/* Digit by digit, in linear time: a change of base would cost far more than the sum. */
static void add_scaled(Decimal *sum, Scaled a, Scaled b)
{
    const long low = a.exponent < b.exponent ? a.exponent : b.exponent;
    const long a_top = a.exponent + a.length, b_top = b.exponent + b.length;
    const long high = (a_top > b_top ? a_top : b_top) + 1;
    char *x = aligned(&a, low, high), *y = aligned(&b, low, high);
    const bool a_leads = strcmp(x, y) >= 0;
    char *larger = a_leads ? x : y, *smaller = a_leads ? y : x;
    const int sign = a.negative == b.negative ? 1 : -1;
    int carry = 0;
    for (long i = high - low - 1; i >= 0; i--) {
        const int digit = larger[i] - '0' + sign * (smaller[i] - '0') + carry;
        carry = (digit > 9) - (digit < 0);
        larger[i] = (char)('0' + digit - 10 * carry);
    }
    pack(sum, (Scaled){a_leads ? a.negative : b.negative, larger, high - low, low});
    free(smaller);
    free(a.digits);
    free(b.digits);
}

void decimal_add(Decimal *sum, const Decimal *a, const Decimal *b)
{
    if (is_fraction(a) || is_fraction(b))
        fraction_add(sum, a, b, decimal_add);
    else
        add_scaled(sum, unpack(a), unpack(b));
}

void decimal_sub(Decimal *difference, const Decimal *a, const Decimal *b)
{
    if (is_fraction(a) || is_fraction(b)) {
        fraction_add(difference, a, b, decimal_sub);
        return;
    }
    Scaled negated = unpack(b);
    negated.negative = !negated.negative;
    add_scaled(difference, unpack(a), negated);
}

long decimal_to_integer(mpz_ptr uninitialized, const Decimal *number)
{
    const Scaled scaled = unpack(number);
    mpz_init_set_str(uninitialized, scaled.length ? scaled.digits : "0", 10);
    if (scaled.negative)
        mpz_neg(uninitialized, uninitialized);
    free(scaled.digits);
    return scaled.exponent;
}

void decimal_from_integer(Decimal *number, mpz_srcptr integer, long exponent)
{
    char *digits = allocate(mpz_sizeinbase(integer, 10) + 2, 1);
    pack(number, from_integer(mpz_get_str(digits, 10, integer), exponent));
}

void decimal_mul(Decimal *product, const Decimal *a, const Decimal *b)
{
    if (is_fraction(a) || is_fraction(b)) {
        fraction_mul(product, a, b);
        return;
    }
    mpz_t x, y;
    const long exponent = decimal_to_integer(x, a) + decimal_to_integer(y, b);
    mpz_mul(x, x, y);
    decimal_from_integer(product, x, exponent);
    mpz_clears(x, y, NULL);
}

/* In linear time, since the factor's 17 digits fit a word. */
void decimal_scale(Decimal *number, double factor)
{
    Decimal exact = {0};
    decimal_from_double(&exact, factor);
    if (is_fraction(number)) {
        fraction_mul(number, number, &exact);
        decimal_free(&exact);
        return;
    }
    const Scaled a = unpack(number), b = unpack(&exact);
    const uint64_t multiplier = strtoull(b.digits, NULL, 10);
    const long length = a.length + b.length;
    char *digits = aligned(&a, a.exponent, a.exponent + length);
    uint64_t carry = 0;
    for (long i = length - 1; i >= 0; i--, carry /= 10) {
        carry += (uint64_t)(digits[i] - '0') * multiplier;
        digits[i] = (char)('0' + carry % 10);
    }
    pack(number, (Scaled){a.negative != b.negative, digits, length, a.exponent + b.exponent});
    free(a.digits);
    free(b.digits);
    decimal_free(&exact);
}

/* From the first 50 digits: rounding a long number correctly can take all of its digits. */
static void approximate(mpfr_ptr value, const Decimal *number)
{
    if (is_fraction(number)) {
        decimal_to_mpfr(value, number);
        return;
    }
    const Scaled scaled = unpack(number);
    const long kept = scaled.length < 50 ? scaled.length : 50;
    Buffer text = {0};
    buffer_printf(&text, "%s0%.*se%ld", scaled.negative ? "-" : "", (int)kept, scaled.digits,
                  scaled.exponent + scaled.length - kept);
    mpfr_set_str(value, text.text, 10, MPFR_RNDN);
    buffer_free(&text);
    free(scaled.digits);
}

double decimal_ratio(const Decimal *a, const Decimal *b)
{
    MPFR_DECL_INIT(x, 128);
    MPFR_DECL_INIT(y, 128);
    approximate(x, a);
    approximate(y, b);
    mpfr_div(x, x, y, MPFR_RNDN);
    return mpfr_get_d(x, MPFR_RNDN);
}

const char *decimal_text(const Decimal *number)
{
    return number->text ? number->text : "0";
}

bool decimal_equal(const Decimal *a, const Decimal *b)
{
    return strcmp(decimal_text(a), decimal_text(b)) == 0;
}

int decimal_sign(const Decimal *number)
{
    if (!number->text)
        return 0;
    return number->text[0] == '-' ? -1 : 1;
}

double decimal_to_double(const Decimal *number)
{
    if (is_fraction(number)) {
        MPFR_DECL_INIT(value, 128);
        decimal_to_mpfr(value, number);
        return mpfr_get_d(value, MPFR_RNDN);
    }
    /* Written without a point, which is all that the locale changes in strtod. */
    const Scaled scaled = unpack(number);
    Buffer text = {0};
    buffer_printf(&text, "%s0%se%ld", scaled.negative ? "-" : "", scaled.digits, scaled.exponent);
    const double value = strtod(text.text, NULL);
    buffer_free(&text);
    free(scaled.digits);
    return value;
}

double decimal_log2(const Decimal *number)
{
    if (!number->text)
        return -INFINITY;
    MPFR_DECL_INIT(value, 64);
    approximate(value, number);
    long exponent;
    const double fraction = mpfr_get_d_2exp(&exponent, value, MPFR_RNDN);
    return log2(2 * fabs(fraction)) + (double)(exponent - 1);
}

void decimal_to_mpfr(mpfr_ptr value, const Decimal *number)
{
    decimal_digits_to_mpfr(value, decimal_text(number));
}
