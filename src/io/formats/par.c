/* Fractint's .par: the formula and the view. par_colors.c has the colors. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formula/expr.h"
#include "io/formats/entries.h"
#include "io/formats/formats.h"
#include "io/formats/location.h"
#include "number/number.h"
#include "number/spelling.h"

enum { MAX_NUMBERS = 10 };

static const double screen_aspect = 4.0 / 3;

/* The numbers of a value such as "1/2/3"; those that are left out are 0. */
typedef struct Numbers {
    const Item *item;
    Decimal at[MAX_NUMBERS];
    int count;
} Numbers;

static Numbers read_numbers(Reader *reader, const char *key, const char *absent)
{
    Numbers numbers = {.item = reader_find(reader, key)};
    char *list = duplicate(numbers.item ? numbers.item->value : absent);
    for (char *rest = *list ? list : NULL; rest && numbers.count < MAX_NUMBERS; numbers.count++) {
        const char *word = strsep(&rest, "/");
        Error error;
        if (*word && !decimal_parse(&numbers.at[numbers.count], word, &error))
            reader_blame(reader, numbers.item, &error);
    }
    free(list);
    return numbers;
}

static void numbers_free(Numbers *numbers)
{
    for (int i = 0; i < numbers->count; i++)
        decimal_free(&numbers->at[i]);
}

static double bounded(const Decimal *number)
{
    return fmax(-1e100, fmin(1e100, decimal_to_double(number)));
}

static void read_parameters(Reader *reader)
{
    const Fractal fractal = reader->scene->fractal;
    Numbers params = read_numbers(reader, "params", fractal == FRACTAL_JULIA ? "0.3/0.6" : "");
    const Complex value = {bounded(&params.at[0]), bounded(&params.at[1])};
    if (fractal == FRACTAL_JULIA)
        reader_set_pair(reader, params.item, "c", decimal_text(&params.at[0]),
                        decimal_text(&params.at[1]));
    else if (fractal == FRACTAL_MANDELBROT)
        set_shifted_start(reader, params.item, value);
    else if (value.re < POLYNOMIAL_MAX_DEGREE + 1)
        set_power(reader, params.item, value.re < 2 ? 3 : (int)value.re, true);
    else
        reader_fail(reader, params.item->line,
                    "Newton's method of a degree above %d is not supported", POLYNOMIAL_MAX_DEGREE);
    if (fractal == FRACTAL_NEWTON && value.im != 0)
        reader_ignore(reader, "stripes");
    numbers_free(&params);
}

static void read_type(Reader *reader)
{
    static const struct {
        const char *name, *fractal;
        int power;
    } types[] = {
        {"mandel", "mandelbrot", 2}, {"mandelfp", "mandelbrot", 2}, {"mandel4", "mandelbrot", 4},
        {"julia", "julia", 2},       {"juliafp", "julia", 2},       {"julia4", "julia", 4},
        {"newton", "newton", 2},     {"newtbasin", "newton", 2},
    };
    const Item *type = reader_find(reader, "type"), *formula = reader_find(reader, "formulaname");
    for (int i = 0; i < COUNT_OF(types); i++) {
        if (same_word(type ? type->value : "mandel", types[i].name)) {
            reader_set(reader, type, "fractal", types[i].fractal);
            set_power(reader, type, types[i].power, false);
            read_parameters(reader);
            return;
        }
    }
    reader_fail(reader, type ? type->line : NO_LINE,
                "the Fractint type '%s'%s%s%s is not supported",
                excerpt(reader_text(reader, "type", "")).text, formula ? " (" : "",
                formula ? excerpt(formula->value).text : "", formula ? ")" : "");
}

static void refuse_transforms(Reader *reader)
{
    static const char *const keys[] = {"invert", "3d"};
    for (int i = 0; i < COUNT_OF(keys); i++) {
        const Item *item = reader_find(reader, keys[i]);
        if (item && !same_word(item->value, "0") && !starts_with_word(item->value, "0/") &&
            !starts_with_word(item->value, "n"))
            reader_fail(reader, item->line, "the transform '%s' is not supported", keys[i]);
    }
}

/* `half` reaches from the center to the right and bottom edges, in units of the scene's radius. */
static void set_frame(Reader *reader, const Item *source, ViewAxes half)
{
    /* Nearly the screen's shape is taken as that shape, and can then be widened undistorted. */
    const double aspect = complex_abs(half.right) / complex_abs(half.down);
    const bool usual = fabs(aspect / screen_aspect - 1) < 0.02;
    half.right = complex_scale(half.right, 1 / (usual ? screen_aspect : aspect));
    const Orientation orientation = orientation_of(half);
    if (!(orientation.scale > 0) || !isfinite(orientation.scale)) {
        reader_fail(reader, source->line, "%s: the view has no area", source->key);
        return;
    }
    if (!usual)
        reader_set_real(reader, source, "aspect", aspect);
    set_orientation(reader, source, orientation);
    decimal_scale(&reader->scene->radius, orientation.scale);
    reader_set(reader, source, "radius", decimal_text(&reader->scene->radius));
}

static void read_center_mag(Reader *reader, const Numbers *view)
{
    const Decimal *at = view->at;
    reader_set_pair(reader, view->item, "center", decimal_text(&at[0]), decimal_text(&at[1]));
    set_magnification(reader, view->item, 1, decimal_text(&at[2]));
    const double x_magnification = bounded(&at[3]) != 0 ? bounded(&at[3]) : 1;
    const Complex turn = complex_polar(1, -bounded(&at[4]) * (M_PI / 180));
    const Complex down = {-tan(bounded(&at[5]) * (M_PI / 180)), -1};
    set_frame(
        reader, view->item,
        (ViewAxes){complex_scale(turn, screen_aspect / x_magnification), complex_mul(turn, down)});
}

static void read_corners(Reader *reader, const Numbers *view)
{
    const Decimal *left = &view->at[0], *right = &view->at[1];
    const Decimal *bottom = &view->at[2], *top = &view->at[3];
    const Decimal *third_re = view->count == 6 ? &view->at[4] : left;
    const Decimal *third_im = view->count == 6 ? &view->at[5] : bottom;
    DecimalComplex middle = {0}, across = {0}, down = {0};
    decimal_add(&middle.re, left, right);
    decimal_add(&middle.im, bottom, top);
    decimal_scale(&middle.re, 0.5);
    decimal_scale(&middle.im, 0.5);
    decimal_sub(&across.re, right, third_re);
    decimal_sub(&across.im, bottom, third_im);
    decimal_sub(&down.re, third_re, left);
    decimal_sub(&down.im, third_im, top);
    reader_set_pair(reader, view->item, "center", decimal_text(&middle.re),
                    decimal_text(&middle.im));

    /* Measured by one of its own sides, a view of any depth fits doubles. */
    Decimal *unit = &reader->scene->radius;
    decimal_copy(unit, decimal_log2(&down.re) > decimal_log2(&down.im) ? &down.re : &down.im);
    decimal_scale(unit, decimal_sign(unit));
    const ViewAxes half = {{decimal_ratio(&across.re, unit), decimal_ratio(&across.im, unit)},
                           {decimal_ratio(&down.re, unit), decimal_ratio(&down.im, unit)}};
    decimal_scale(unit, 0.5);
    set_frame(reader, view->item, half);
    decimal_complex_free(&middle);
    decimal_complex_free(&across);
    decimal_complex_free(&down);
}

static void read_view(Reader *reader)
{
    Numbers corners = read_numbers(reader, "corners", "");
    Numbers center = read_numbers(reader, "center-mag", "");
    const bool shifted = reader->scene->fractal == FRACTAL_MANDELBROT && !reader->scene->function;
    reader_set(reader, NULL, "size", "1440x1080");
    reader_set(reader, NULL, "center", shifted ? "-0.5" : "0");
    reader_set(reader, NULL, "radius", "1.5");
    if (corners.item && center.item)
        reader_fail(reader, center.item->line, "both corners and center-mag give the view");
    else if (corners.item && corners.count != 4 && corners.count != 6)
        reader_fail(reader, corners.item->line, "corners needs 4 or 6 numbers");
    else if (center.item && (center.count < 3 || center.count > 6))
        reader_fail(reader, center.item->line, "center-mag needs 3 to 6 numbers");
    else if (corners.item)
        read_corners(reader, &corners);
    else if (center.item)
        read_center_mag(reader, &center);
    numbers_free(&corners);
    numbers_free(&center);
}

void read_par(Reader *reader)
{
    /* Speed, sound and the screen: none changes the picture. */
    static const char *const harmless[] = {
        "reset",     "float",       "passes", "periodicity", "bfdigits",  "mathtolerance",
        "fillcolor", "sound",       "hertz",  "orbit",       "showorbit", "showdot",
        "video",     "viewwindows", "cycle",  "savename",    "function",  NULL};
    reader->last_wins = true;
    read_entry(reader);
    for (int i = 0; i < reader->count; i++) {
        const Item *item = &reader->items[i];
        if (!*item->value && !same_word(item->key, "reset"))
            reader_fail(reader, item->line, "'%s' is not of the form key=value",
                        excerpt(item->key).text);
    }
    read_type(reader);
    refuse_transforms(reader);
    read_view(reader);
    reader_take(reader, "maxiter", "iterations", "150");
    const double squared = reader_real(reader, "bailout", 4, 0, 1e60);
    if (reader->scene->fractal != FRACTAL_NEWTON)
        reader_set_real(reader, reader_find(reader, "bailout"), "bailout",
                        squared > 0 ? sqrt(squared) : 2);
    read_par_colors(reader);
    reader_ignore_rest(reader, harmless);
}
