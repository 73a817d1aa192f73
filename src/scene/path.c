/* The text of a path; curve.c has its geometry. */
#include "scene/path.h"

#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "number/number.h"
#include "number/spelling.h"
#include "scene/bulb.h"
#include "scene/curve.h"

enum { CIRCLE, CARDIOID, BULB, LINE, SPLINE, CLOSED };

const char *const path_shapes[] = {"circle", "cardioid", "bulb", "line", "spline", "closed", NULL};

/* Whether the space that `at` points to lies within a number, as in "1 + 2i" or "0.5, 1". */
static bool joins(const char *at)
{
    return strchr("+-,;", at[-1]) || (strchr("+-", at[1]) && at[2] == ' ') || strchr(",;", at[1]);
}

/* Cuts the next word off a text of plain spacing; NULL at its end. */
static char *next_word(char **rest)
{
    char *word = *rest, *at = word;
    if (!*word)
        return NULL;
    for (int depth = 0; *at && (*at != ' ' || depth > 0 || joins(at)); at++)
        depth += (strchr("([{", *at) != NULL) - (strchr(")]}", *at) != NULL);
    *rest = *at ? at + 1 : at;
    *at = '\0';
    return word;
}

static bool parse_point(const char *word, Complex *point, Error *error)
{
    return parse_complex(word, point, error) &&
           (complex_abs(*point) <= 1e50 ||
            fail_input(error, "'%s' is too large; the limit is 1e50", excerpt(word).text));
}

static bool parse_modulus(const char *word, double *modulus, Error *error)
{
    static const char *const sides[] = {"inside", "on", "outside", NULL};
    static const double moduli[] = {0.98, 1, 1.02};
    int side = 0;
    if (word && strchr("0123456789.+-", *word))
        return parse_real(word, 0.001, 1.5, modulus, error);
    if (word && !parse_choice(word, sides, &side, error))
        return false;
    *modulus = moduli[side];
    return true;
}

static Path *parse_circle(char **rest, Complex anchor, Error *error)
{
    /* About 0, Newton's plain omega of 1 would mostly pass where nothing converges. */
    Complex center = {anchor.re == 1 && anchor.im == 0, 0};
    const char *word = next_word(rest);
    if (word && !parse_point(word, &center, error))
        return NULL;
    const Complex arm = complex_sub(anchor, center);
    double radius = complex_abs(arm) > 0 ? complex_abs(arm) : 0.4;
    word = next_word(rest);
    if (word && !parse_real(word, 1e-300, 1e50, &radius, error))
        return NULL;
    return curve_rim((Complex[]){center, complex_polar(radius, atan2(arm.im, arm.re))}, 2, 1);
}

static Path *parse_cardioid(char **rest, Error *error)
{
    /* The fixed point of multiplier m is m/2, so c = m/2 - m^2/4. */
    static const Complex terms[] = {{0, 0}, {0.5, 0}, {-0.25, 0}};
    double modulus;
    if (!parse_modulus(next_word(rest), &modulus, error))
        return NULL;
    return curve_rim(terms, COUNT_OF(terms), modulus);
}

/* Reads P/Q, and reduces it to lowest terms. */
static bool parse_fraction(char *word, int64_t *p, int64_t *q, Error *error)
{
    char *slash = word ? strchr(word, '/') : NULL;
    if (!slash)
        return fail_input(error, "a bulb needs its fraction, as in 'bulb 1/3'");
    *slash = '\0';
    if (!parse_count(slash + 1, 2, BULB_MAX_PERIOD, q, error) ||
        !parse_count(word, 1, *q - 1, p, error)) {
        error_prefix(error, "in bulb %s/%s, ", excerpt(word).text, excerpt(slash + 1).text);
        return false;
    }
    for (int64_t factor = *p; factor > 1; factor--) {
        if (*p % factor == 0 && *q % factor == 0) {
            *p /= factor;
            *q /= factor;
        }
    }
    return true;
}

static Path *parse_bulb(char **rest, Error *error)
{
    int64_t p, q;
    double modulus;
    if (!parse_fraction(next_word(rest), &p, &q, error) ||
        !parse_modulus(next_word(rest), &modulus, error))
        return NULL;
    Complex terms[BULB_TERMS];
    if (!bulb_series((int)p, (int)q, terms)) {
        error_set(error, ERROR_INPUT, "the rim of bulb %d/%d cannot be traced", (int)p, (int)q);
        return NULL;
    }
    return curve_rim(terms, BULB_TERMS, modulus);
}

static bool same_point(Complex a, Complex b)
{
    return a.re == b.re && a.im == b.im;
}

static Path *parse_line(char **rest, Complex anchor, Error *error)
{
    Complex ends[] = {anchor, {anchor.re, anchor.im != 0 ? -anchor.im : 0.5}};
    const char *first = next_word(rest), *second = next_word(rest);
    if ((first && !parse_point(first, &ends[second ? 0 : 1], error)) ||
        (second && !parse_point(second, &ends[1], error)))
        return NULL;
    if (second && same_point(ends[0], ends[1])) {
        error_set(error, ERROR_INPUT, "a line needs two different points");
        return NULL;
    }
    return curve_spline(ends, same_point(ends[0], ends[1]) ? 1 : 2, false);
}

/* Reads up to PATH_MAX_POINTS points, and drops each that repeats the one before. */
static bool parse_points(char **rest, Complex *points, int *count, Error *error)
{
    int seen = 0;
    for (const char *word; (word = next_word(rest));) {
        if (++seen > PATH_MAX_POINTS)
            return fail_input(error, "a path has at most %d points", PATH_MAX_POINTS);
        if (!parse_point(word, &points[*count], error))
            return false;
        *count += *count == 0 || !same_point(points[*count], points[*count - 1]);
    }
    return true;
}

static Path *parse_spline(char **rest, bool closed, Error *error)
{
    Complex *points = allocate((size_t)count_char(*rest, ' ') + 1, sizeof *points);
    int count = 0;
    Path *path = NULL;
    if (parse_points(rest, points, &count, error)) {
        count -= closed && count > 1 && same_point(points[0], points[count - 1]);
        if (count >= 2 + closed)
            path = curve_spline(points, count, closed);
        else
            error_set(error, ERROR_INPUT, "%s spline needs at least %d different points",
                      closed ? "a closed" : "an open", 2 + closed);
    }
    free(points);
    return path;
}

static Path *parse_shape(char **rest, Complex anchor, Error *error)
{
    const char *word = next_word(rest);
    int shape;
    if (!parse_choice(word ? word : "", path_shapes, &shape, error))
        return NULL;
    switch (shape) {
    case CIRCLE:
        return parse_circle(rest, anchor, error);
    case CARDIOID:
        return parse_cardioid(rest, error);
    case BULB:
        return parse_bulb(rest, error);
    case LINE:
        return parse_line(rest, anchor, error);
    default:
        return parse_spline(rest, shape == CLOSED, error);
    }
}

Path *path_parse(const char *text, Complex anchor, Error *error)
{
    char *plain = plain_spacing(text), *rest = plain;
    Path *path = parse_shape(&rest, anchor, error);
    if (path && *rest) {
        error_set(error, ERROR_INPUT, "'%s' is left over at the end", excerpt(rest).text);
        path_free(path);
        path = NULL;
    }
    free(plain);
    return path;
}

char *path_spline_text(const Complex *points, int count, bool closed)
{
    Buffer text = {0};
    buffer_add(&text, path_shapes[closed ? CLOSED : SPLINE]);
    for (int i = 0; i < count; i++) {
        char *point = complex_text(points[i]);
        buffer_printf(&text, " %s", point);
        free(point);
    }
    return buffer_take(&text);
}
