/* Complex numbers as pairs of decimals, and the ways that people write them. */
#include "number/decimal.h"

#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "number/spelling.h"

static bool is_unit(char c)
{
    return lower_case(c) == 'i' || lower_case(c) == 'j';
}

static bool parse_span(Decimal *number, const char *start, const char *end, Error *error)
{
    Buffer text = {0};
    buffer_add_bytes(&text, start, (size_t)(end - start));
    const bool ok = decimal_parse(number, text.text, error);
    buffer_free(&text);
    return ok;
}

/* A term such as "-i", "+ 2j", "0.5*i" or "- i 0.5". */
static bool parse_multiple(Decimal *number, const char *start, const char *end, Error *error)
{
    const bool negative = *start == '-';
    start += negative || *start == '+';
    start += start < end && *start == ' ';
    end -= start < end && end[-1] == ' ';
    if (start < end && is_unit(end[-1])) {
        for (end--; start < end && strchr(" *", end[-1]);)
            end--;
    } else if (start < end && is_unit(*start)) {
        for (start++; start < end && strchr(" *", *start);)
            start++;
    } else {
        return false;
    }
    if (start == end)
        return decimal_parse(number, negative ? "-1" : "1", error);
    if (!parse_span(number, start, end, error))
        return false;
    if (negative)
        decimal_sub(number, &(Decimal){0}, number);
    return true;
}

/* The same, or with the unit before a slash, as in "i/2" or "-2i/3". */
static bool parse_imaginary(Decimal *number, const char *start, const char *end, Error *error)
{
    const char *slash = memchr(start, '/', (size_t)(end - start));
    if (!slash || !parse_multiple(number, start, slash, error))
        return parse_multiple(number, start, end, error);
    Buffer text = {0};
    buffer_add(&text, decimal_text(number));
    buffer_add_bytes(&text, slash, (size_t)(end - slash));
    const bool ok = decimal_parse(number, text.text, error);
    buffer_free(&text);
    return ok;
}

/* An imaginary term and at most one real term, in either order. */
static bool parse_sum(DecimalComplex *number, const char *text, Error *error)
{
    const char *end = text + strlen(text), *second = text + 1;
    while (second < end && !(strchr("+-", *second) && lower_case(second[-1]) != 'e'))
        second++;
    if (second == end)
        return parse_imaginary(&number->im, text, end, error);
    if (strpbrk(second, "ijIJ"))
        return parse_span(&number->re, text, second, error) &&
               parse_imaginary(&number->im, second, end, error);
    return parse_imaginary(&number->im, text, second, error) &&
           parse_span(&number->re, second, end, error);
}

/* RE and IM on either side of `separator`; IM may carry its i. */
static bool parse_pair(DecimalComplex *number, const char *text, const char *separator,
                       Error *error)
{
    const char *im = separator + 1 + (separator[1] == ' '), *end = im + strlen(im);
    return parse_span(&number->re, text, separator, error) &&
           (strpbrk(im, "ijIJ") ? parse_imaginary(&number->im, im, end, error)
                                : parse_span(&number->im, im, end, error));
}

/* The different numbers that a text can mean. */
typedef struct Readings {
    DecimalComplex values[2];
    int count;
    Error failure;
} Readings;

/* Reads the text as a pair split at `separator`, or with NULL as one number. */
static void try_reading(Readings *readings, const char *text, const char *separator)
{
    DecimalComplex value = {0};
    bool ok;
    if (separator)
        ok = parse_pair(&value, text, separator, &readings->failure);
    else if (strpbrk(text, "ijIJ"))
        ok = parse_sum(&value, text, &readings->failure);
    else
        ok = decimal_parse(&value.re, text, &readings->failure);
    if (ok && (readings->count == 0 ||
               (readings->count == 1 && !decimal_complex_equal(&value, &readings->values[0]))))
        decimal_complex_copy(&readings->values[readings->count++], &value);
    decimal_complex_free(&value);
}

static void find_readings(Readings *readings, const char *text)
{
    const char *semicolon = strchr(text, ';');
    try_reading(readings, text, semicolon);
    /* An i settles the matter: nobody means the pair 0 and 5i by "0,5i". */
    if (semicolon || (readings->count > 0 && strpbrk(text, "ijIJ")) || count_char(text, ',') > 3)
        return;
    for (const char *comma = strchr(text, ','); comma; comma = strchr(comma + 1, ','))
        try_reading(readings, text, comma);
}

static void refuse(const Readings *readings, const char *text, Error *error)
{
    if (readings->count > 1) {
        char *one = decimal_complex_text(&readings->values[0]);
        char *other = decimal_complex_text(&readings->values[1]);
        error_set(error, ERROR_INPUT, "'%s' can mean two things: write %s or %s",
                  excerpt(text).text, excerpt(one).text, excerpt(other).text);
        free(one);
        free(other);
    } else if (strstr(readings->failure.message, "' is past the limit") ||
               strstr(readings->failure.message, "' divides by zero")) {
        *error = readings->failure;
    } else {
        error_set(error, ERROR_INPUT,
                  "'%s' is not a complex number such as -0.8+0.156i or -0.8,0.156",
                  excerpt(text).text);
    }
}

bool decimal_complex_parse(DecimalComplex *number, const char *text, Error *error)
{
    char *plain = plain_spacing(text);
    strip_brackets(plain);
    Readings readings = {0};
    find_readings(&readings, plain);
    if (readings.count == 1)
        decimal_complex_copy(number, &readings.values[0]);
    else
        refuse(&readings, text, error);
    for (int i = 0; i < COUNT_OF(readings.values); i++)
        decimal_complex_free(&readings.values[i]);
    free(plain);
    return readings.count == 1;
}

void decimal_complex_copy(DecimalComplex *to, const DecimalComplex *from)
{
    decimal_copy(&to->re, &from->re);
    decimal_copy(&to->im, &from->im);
}

void decimal_complex_free(DecimalComplex *number)
{
    decimal_free(&number->re);
    decimal_free(&number->im);
}

void decimal_complex_from_complex(DecimalComplex *number, Complex value)
{
    decimal_from_double(&number->re, value.re);
    decimal_from_double(&number->im, value.im);
}

bool decimal_complex_equal(const DecimalComplex *a, const DecimalComplex *b)
{
    return decimal_equal(&a->re, &b->re) && decimal_equal(&a->im, &b->im);
}

Complex decimal_complex_to_complex(const DecimalComplex *number)
{
    return (Complex){decimal_to_double(&number->re), decimal_to_double(&number->im)};
}

void decimal_complex_to_mpc(mpc_ptr value, const DecimalComplex *number)
{
    decimal_to_mpfr(mpc_realref(value), &number->re);
    decimal_to_mpfr(mpc_imagref(value), &number->im);
}

char *decimal_complex_text(const DecimalComplex *number)
{
    Buffer text = {0};
    buffer_add(&text, decimal_text(&number->re));
    if (decimal_sign(&number->im) != 0)
        buffer_printf(&text, "%s%si", decimal_sign(&number->im) > 0 ? "+" : "",
                      decimal_text(&number->im));
    return buffer_take(&text);
}
