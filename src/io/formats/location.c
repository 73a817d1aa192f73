#include "io/formats/location.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/formats/hybrid.h"
#include "number/number.h"

enum { RADIUS_DIGITS = 20 };

/* Above our own highest limit by more than any program's counts differ from ours. */
enum { MOST_MAXITER = SCENE_MAX_ITERATIONS + 8 };

/* Checks one part by itself, so that a refusal names its own line. */
static const char *read_part(Reader *reader, const char *key)
{
    const Item *item = reader_find(reader, key);
    Decimal part = {0};
    Error error;
    if (item && !decimal_parse(&part, item->value, &error))
        reader_blame(reader, item, &error);
    decimal_free(&part);
    return item ? item->value : "0";
}

void read_zoomed_view(Reader *reader, const char *re, const char *im, const char *zoom)
{
    const char *real = read_part(reader, re), *imaginary = read_part(reader, im);
    reader_set_pair(reader, reader_find(reader, re), "center", real, imaginary);
    const Item *item = reader_find(reader, zoom);
    set_magnification(reader, item, 2, item ? item->value : "1");
}

void invert_decimal(Decimal *number, unsigned dividend, size_t digits)
{
    MPFR_DECL_INIT(value, 192);
    decimal_to_mpfr(value, number);
    mpfr_ui_div(value, dividend, value, MPFR_RNDN);
    decimal_from_mpfr(number, value, digits);
}

void set_magnification(Reader *reader, const Item *source, unsigned dividend, const char *text)
{
    Decimal number = {0};
    Error error;
    if (decimal_parse(&number, text, &error) &&
        (decimal_sign(&number) > 0 ||
         fail_input(&error, "'%s' is not greater than 0", excerpt(text).text))) {
        invert_decimal(&number, dividend, RADIUS_DIGITS);
        reader_set(reader, source, "radius", decimal_text(&number));
    } else {
        reader_blame(reader, source, &error);
    }
    decimal_free(&number);
}

/* Drops the last digits, which are rounding error, so that a turn by 30 degrees reads as 30. */
static double tidy(double value)
{
    return round(value * 1e13) / 1e13;
}

static double degrees(Complex direction)
{
    return atan2(direction.im, direction.re) * (180 / M_PI);
}

Orientation orientation_of(ViewAxes axes)
{
    const double area = axes.right.im * axes.down.re - axes.right.re * axes.down.im;
    if (area < 0) {
        axes.right.im = -axes.right.im;
        axes.down.im = -axes.down.im;
    }
    /* The map from the picture to the plane is v -> a v + b conj(v): a turns, and b stretches. */
    const Complex across = {-axes.down.im, axes.down.re};
    const Complex a = complex_add(axes.right, across), b = complex_sub(axes.right, across);
    const double scale = sqrt(fabs(area));
    const double stretch = tidy((complex_abs(a) + complex_abs(b)) / (2 * scale));
    return (Orientation){
        .rotate = tidy(degrees(a)),
        .stretch = stretch,
        .stretch_angle = stretch == 1 ? 0 : tidy((degrees(a) + degrees(b)) / 2),
        .scale = tidy(scale),
        .flip = area < 0,
    };
}

void set_orientation(Reader *reader, const Item *source, Orientation orientation)
{
    reader_set_real(reader, source, "rotate", orientation.rotate);
    reader_set_real(reader, source, "stretch", orientation.stretch);
    if (orientation.stretch != 1)
        reader_set_real(reader, source, "stretch-angle", orientation.stretch_angle);
    reader_set(reader, source, "flip", orientation.flip ? "true" : "false");
}

void set_power(Reader *reader, const Item *source, int degree)
{
    set_folds(reader, source, &(Fold){.power = degree}, 1);
}

static void add_lines(Buffer *text, const char *prefix, const char *lines)
{
    while (lines && *lines) {
        const size_t length = strcspn(lines, "\n");
        buffer_printf(text, "%s%s%.*s", text->length ? "; " : "", prefix, (int)length, lines);
        lines += length + (lines[length] != '\0');
    }
}

void set_statements(Reader *reader, const Item *source, Statements statements)
{
    Buffer text = {0};
    add_lines(&text, "plane ", statements.plane);
    add_lines(&text, "init ", statements.start);
    add_lines(&text, "", statements.step && *statements.step ? statements.step : "z");
    if (statements.until && *statements.until)
        buffer_printf(&text, " until %s", statements.until);
    reader_set(reader, source, "function", text.text);
    buffer_free(&text);
}

int64_t read_maxiter(Reader *reader, int64_t absent, int64_t least)
{
    const Item *item = reader_find(reader, "maxiter");
    int64_t most = absent;
    Error error;
    if (item && !parse_limit(item->value, least, MOST_MAXITER, &most, &error))
        reader_blame(reader, item, &error);
    return most;
}

void add_ending(Buffer *start, const char *condition)
{
    if (*condition)
        buffer_printf(start, "z = %s ? 2^60 : z\n", condition);
}
