/* Machine numbers as users write them, in every locale. A refusal names the value. */
#pragma once

#include <stdint.h>

#include "base/complex.h"
#include "base/error.h"

/* A finite number from `low` to `high`. */
bool parse_real(const char *text, double low, double high, double *value, Error *error);

/* A whole number from `low` to `high`; "1e6" is one. */
bool parse_count(const char *text, int64_t low, int64_t high, int64_t *value, Error *error);

/* The same, but any number above `high` is held there. */
bool parse_limit(const char *text, int64_t low, int64_t high, int64_t *value, Error *error);

bool parse_complex(const char *text, Complex *value, Error *error);

/* The shortest text that reads back as this finite number, for the caller to free. */
char *real_text(double value);
char *complex_text(Complex value);

/* The index of `text` in a NULL-terminated list, in any letter case. A refusal lists them. */
bool parse_choice(const char *text, const char *const *choices, int *index, Error *error);

/* The word of a NULL-terminated list that `text` probably misspells, or NULL. */
const char *nearest_word(const char *text, const char *const *words);
