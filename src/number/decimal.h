/*
 * Exact decimal numbers of any length and exponent. Coordinates are kept this way so that no digit
 * a user gave is lost, and are rounded only to the precision that a computation asks for.
 * A fraction that has no such form, such as 1/3, is kept as the quotient of two.
 */
#pragma once

#include <mpc.h>

#include "base/complex.h"
#include "base/error.h"

/* No digit that is read lies further than this from the point, which bounds every exact sum. */
enum { DECIMAL_MAX_PLACES = 10000000 };

/* Owns its text, which is canonical: equal numbers have equal text. {0} is zero. */
typedef struct Decimal {
    char *text;
} Decimal;

typedef struct DecimalComplex {
    Decimal re, im;
} DecimalComplex;

/* Functions that write a Decimal free what it held. One that fails leaves it as it was. */
bool decimal_parse(Decimal *number, const char *text, Error *error);
void decimal_copy(Decimal *to, const Decimal *from);
void decimal_free(Decimal *number);

/* The shortest decimal that reads back as this finite double. */
void decimal_from_double(Decimal *number, double value);

/* `value` rounded to `digits` significant digits; 0 takes enough to read back exactly. */
void decimal_from_mpfr(Decimal *number, mpfr_srcptr value, size_t digits);

/* Exact. The result may be one of the operands. */
void decimal_add(Decimal *sum, const Decimal *a, const Decimal *b);
void decimal_sub(Decimal *difference, const Decimal *a, const Decimal *b);
void decimal_mul(Decimal *product, const Decimal *a, const Decimal *b);

/* Exact, and so perhaps a fraction. The divisor is not 0. */
void decimal_div(Decimal *quotient, const Decimal *a, const Decimal *b);

/* Rounds a fraction to this many digits, for a format that has none. Leaves other numbers alone. */
void decimal_spell_out(Decimal *number, size_t digits);

/* Multiplies exactly by the shortest decimal of a finite factor. */
void decimal_scale(Decimal *number, double factor);

/* a / b, right even where neither fits a double. */
double decimal_ratio(const Decimal *a, const Decimal *b);

const char *decimal_text(const Decimal *number);
bool decimal_equal(const Decimal *a, const Decimal *b);
int decimal_sign(const Decimal *number);
double decimal_to_double(const Decimal *number);

/* log2 of the magnitude, whatever the exponent; -INFINITY for zero. */
double decimal_log2(const Decimal *number);

/* Rounds to nearest at the precision that `value` already has. */
void decimal_to_mpfr(mpfr_ptr value, const Decimal *number);

/* The same for the text of a Decimal, or one that strtod reads. True if nothing was rounded. */
bool decimal_digits_to_mpfr(mpfr_ptr value, const char *digits);

bool decimal_complex_parse(DecimalComplex *number, const char *text, Error *error);
void decimal_complex_copy(DecimalComplex *to, const DecimalComplex *from);
void decimal_complex_free(DecimalComplex *number);
void decimal_complex_from_complex(DecimalComplex *number, Complex value);
bool decimal_complex_equal(const DecimalComplex *a, const DecimalComplex *b);
Complex decimal_complex_to_complex(const DecimalComplex *number);
void decimal_complex_to_mpc(mpc_ptr value, const DecimalComplex *number);

/* Such as "-0.8+0.156i", for the caller to free. */
char *decimal_complex_text(const DecimalComplex *number);
