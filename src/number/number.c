#include "number/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/integer.h"
#include "base/memory.h"
#include "number/decimal.h"
#include "number/spelling.h"

/* Refuses "10,000", which is ten in one country and ten thousand in the next. */
static bool check_grouping(const char *text, const char *marks, Error *error)
{
    const size_t whole = strspn(text, "0123456789");
    if (whole < 1 || whole > 3 || text[0] == '0' || !text[whole] || !strchr(marks, text[whole]) ||
        strcmp(text + whole + 1, "000") != 0)
        return true;
    return fail_input(error, "'%s' can mean two things: write %.*s or %.*s000", text, (int)whole,
                      text, (int)whole, text);
}

bool parse_real(const char *text, double low, double high, double *value, Error *error)
{
    Decimal number = {0};
    if (!check_grouping(text, ",", error) || !decimal_parse(&number, text, error))
        return false;
    const double real = decimal_to_double(&number);
    decimal_free(&number);
    if (!isfinite(real) || real < low || real > high) {
        Buffer range = {0};
        buffer_printf(&range, "%g to %g", low, high);
        error_set(error, ERROR_INPUT, "'%s' is outside the range %s", excerpt(text).text,
                  range.text);
        buffer_free(&range);
        return false;
    }
    *value = real;
    return true;
}

static bool parse_whole(const char *text, int64_t low, int64_t high, bool held, int64_t *value,
                        Error *error)
{
    Decimal number = {0};
    if (!check_grouping(text, ",.", error) || !decimal_parse(&number, text, error))
        return false;
    MPFR_DECL_INIT(exact, 64);
    const bool whole =
        decimal_digits_to_mpfr(exact, decimal_text(&number)) && mpfr_integer_p(exact);
    decimal_free(&number);
    const long double count = mpfr_get_ld(exact, MPFR_RNDN);
    if (held && count > (long double)high) {
        *value = high;
        return true;
    }
    if (count < (long double)low || count > (long double)high)
        return fail_input(error, "'%s' is outside the range %" PRId64 " to %" PRId64,
                          excerpt(text).text, low, high);
    if (!whole)
        return fail_input(error, "'%s' is not a whole number", excerpt(text).text);
    *value = (int64_t)count;
    return true;
}

bool parse_count(const char *text, int64_t low, int64_t high, int64_t *value, Error *error)
{
    return parse_whole(text, low, high, false, value, error);
}

bool parse_limit(const char *text, int64_t low, int64_t high, int64_t *value, Error *error)
{
    return parse_whole(text, low, high, true, value, error);
}

bool parse_complex(const char *text, Complex *value, Error *error)
{
    DecimalComplex number = {0};
    if (!decimal_complex_parse(&number, text, error))
        return false;
    const Complex rounded = decimal_complex_to_complex(&number);
    decimal_complex_free(&number);
    if (!isfinite(rounded.re) || !isfinite(rounded.im))
        return fail_input(error, "'%s' is too large; the limit is 1e308", excerpt(text).text);
    *value = rounded;
    return true;
}

char *real_text(double value)
{
    return complex_text((Complex){value, 0});
}

char *complex_text(Complex value)
{
    DecimalComplex number = {0};
    decimal_complex_from_complex(&number, value);
    char *text = decimal_complex_text(&number);
    decimal_complex_free(&number);
    return text;
}

bool parse_choice(const char *text, const char *const *choices, int *index, Error *error)
{
    for (int i = 0; choices[i]; i++) {
        if (same_word(text, choices[i])) {
            *index = i;
            return true;
        }
    }
    Buffer list = {0};
    for (int i = 0; choices[i]; i++)
        buffer_printf(&list, "%s%s", i ? ", " : "", choices[i]);
    const char *nearest = nearest_word(text, choices);
    if (nearest)
        buffer_printf(&list, "; did you mean %s?", nearest);
    error_set(error, ERROR_INPUT, "'%s' is not one of %s", excerpt(text).text, list.text);
    buffer_free(&list);
    return false;
}

enum { MAX_WORD = 40 };

/* Insertions, deletions, changes and swaps of neighbors that turn one word into the other. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length)
{
    int cost[MAX_WORD + 1][MAX_WORD + 1] = {{0}};
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const char x = lower_case(a[i - 1]), y = lower_case(b[j - 1]);
            cost[i][j] =
                least(least(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + (x != y));
            if (i > 1 && j > 1 && x == lower_case(b[j - 2]) && y == lower_case(a[i - 2]))
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

const char *nearest_word(const char *text, const char *const *words)
{
    const int length = (int)strnlen(text, MAX_WORD);
    const char *nearest = NULL;
    int best = length / 3 + 1 + (length == 2); /* one slip in every three letters */
    for (; *words; words++) {
        int distance = edit_distance(text, length, *words, (int)strnlen(*words, MAX_WORD));
        if (length >= 3 && starts_with_word(*words, text))
            distance = least(distance, 1);
        if (distance < best) {
            best = distance;
            nearest = *words;
        }
    }
    return nearest;
}
