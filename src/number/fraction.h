/* For decimal.c: its operations where a number is a fraction. */
#pragma once

#include <string.h>

#include "number/decimal.h"

enum { FRACTION_MAX_DIGITS = 10000 }; /* of a denominator that is read */

static inline bool is_fraction(const Decimal *number)
{
    return number->text && strchr(number->text, '/');
}

/* Two decimals that are no fractions. */
typedef struct Fraction {
    Decimal top, bottom;
} Fraction;

/* The bottom is 1 for a number that is no fraction. */
Fraction fraction_of(const Decimal *number);
void fraction_free(Fraction *fraction);

/* Of a text with a slash. */
bool fraction_parse(Decimal *number, const char *text, Error *error);

/* `combine` is decimal_add or decimal_sub. */
void fraction_add(Decimal *sum, const Decimal *a, const Decimal *b,
                  void (*combine)(Decimal *, const Decimal *, const Decimal *));
void fraction_mul(Decimal *product, const Decimal *a, const Decimal *b);

/* From decimal.c, for a number that is no fraction: it is integer * 10^exponent. */
long decimal_to_integer(mpz_ptr uninitialized, const Decimal *number);
void decimal_from_integer(Decimal *number, mpz_srcptr integer, long exponent);
