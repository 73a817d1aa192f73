/* From a type or a formula of Fractint's to our function, with the same counts. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formula/expr.h"
#include "io/formats/location.h"
#include "io/formats/par.h"
#include "number/number.h"
#include "number/spelling.h"

static Complex parameter(const Par *par, int index)
{
    return (Complex){number_at(&par->params, 2 * index), number_at(&par->params, 2 * index + 1)};
}

static bool is_julia(const Par *par)
{
    return !par->type->origin && *par->type->step;
}

static void read_functions(Reader *reader, FrmSource *source)
{
    static const char *const usual[FRM_FUNCTIONS] = {"sin", "sqr", "sinh", "cosh"};
    const Item *item = reader_find(reader, "function");
    char *list = duplicate(item ? item->value : ""), *rest = list;
    for (int k = 0; k < FRM_FUNCTIONS; k++) {
        const char *name = strsep(&rest, "/");
        source->functions[k] = frm_function(name && *name ? name : usual[k]);
        if (item && !source->functions[k])
            reader_fail(reader, item->line, "function: Fractint has no function '%s'",
                        excerpt(name).text);
    }
    free(list);
}

static const char *read_test(Reader *reader)
{
    static const char *const names[] = {"mod", "real", "imag", "or", "and", "manh", "manr", NULL};
    static const char *const tests[] = {"|z| < limit",
                                        "real(z)^2 < limit",
                                        "imag(z)^2 < limit",
                                        "real(z)^2 < limit && imag(z)^2 < limit",
                                        "real(z)^2 < limit || imag(z)^2 < limit",
                                        "(cabs(real(z)) + cabs(imag(z)))^2 < limit",
                                        "(real(z) + imag(z))^2 < limit"};
    return tests[reader_choice(reader, "bailoutest", names)];
}

/* The type in the formula language, for the caller to free. */
static char *write_type(const Par *par, Complex *orbit)
{
    Reader *reader = par->reader;
    const ParType *type = par->type;
    const char *origin = type->origin, *given = reader_text(reader, "initorbit", NULL);
    if (given && origin && starts_with_word(given, "p")) {
        origin = "pixel";
    } else if (given && origin) {
        Numbers numbers = read_numbers(reader, "initorbit", "");
        *orbit = (Complex){number_at(&numbers, 0), number_at(&numbers, 1)};
        numbers_free(&numbers);
        origin = "initorbit";
    }
    Buffer text = {0};
    if (origin)
        buffer_printf(&text, "z = %s + p1, ", par->first == 0 ? "0" : origin);
    else if (same_word(type->name, "julia") && par->first == 1)
        buffer_printf(&text, "%s, ", type->step);
    const char *test = read_test(reader);
    buffer_printf(&text, "%s: %s, %s", type->start, type->step, type->tests ? "" : test);
    return buffer_take(&text);
}

static void translate(const Par *par, const char *formula, Iteration *iteration)
{
    Reader *reader = par->reader;
    Complex orbit = {0, 0};
    char *own = formula ? NULL : write_type(par, &orbit);
    const bool mandelbrot = !starts_with_word(reader_text(reader, "ismand", "y"), "n");
    const FrmName names[] = {
        {"p1", term_of(parameter(par, 0))},
        {"p2", term_of(parameter(par, 1))},
        {"p3", term_of(parameter(par, 2))},
        {"p4", term_of(parameter(par, 3))},
        {"p5", term_of(parameter(par, 4))},
        {"pixel", term_name("c")},
        {"pi", term_constant(M_PI, 0)},
        {"e", term_constant(M_E, 0)},
        {"maxit", term_constant((double)par->most, 0)},
        {"ismand", term_constant(mandelbrot, 0)},
        {formula ? NULL : "seed", term_name("c")}, /* the rest are for the types alone */
        {"limit", term_constant(par->limit, 0)},
        {"release", term_constant(par->release, 0)},
        {"initorbit", term_of(orbit)},
        {0},
    };
    FrmSource source = {formula ? formula : own, names, .julia = is_julia(par)};
    read_functions(reader, &source);
    const Item *item = reader_find(reader, formula ? "formulaname" : "type");
    Error error;
    *iteration = (Iteration){0};
    if (reader_ok(reader) && !frm_translate(&source, iteration, &error))
        reader_fail(reader, item ? item->line : NO_LINE, "the formula '%s': %s",
                    excerpt(item ? item->value : "mandel").text, error.message);
    free(own);
}

/* The map of the plane that `invert` asks for, or an empty text, for the caller to free. */
static char *read_inversion(const Par *par)
{
    Reader *reader = par->reader;
    Buffer text = {0};
    if (starts_with_word(reader_text(reader, "invert", "n"), "n"))
        return buffer_take(&text);
    Numbers numbers = read_numbers(reader, "invert", "");
    const double height = 2 * decimal_to_double(&reader->scene->radius);
    const double radius = number_at(&numbers, 0);
    Complex center = decimal_complex_to_complex(&reader->scene->center);
    center.re = fabs(center.re) < height * 4 / 300 ? 0 : center.re;
    center.im = fabs(center.im) < height / 100 ? 0 : center.im;
    center.re = numbers.count > 1 ? number_at(&numbers, 1) : center.re;
    center.im = numbers.count > 2 ? number_at(&numbers, 2) : center.im;
    char *middle = complex_text(center), *factor = real_text(radius);
    if (radius != 0)
        buffer_printf(&text, "%s+%s/conj(c-(%s))", middle, factor, middle);
    free(middle);
    free(factor);
    numbers_free(&numbers);
    return buffer_take(&text);
}

/* The degree, where our z^d + c gives the same counts but for a shift; else 0. */
static int plain_power(const Par *par, const Iteration *iteration)
{
    const Complex given = parameter(par, 1);
    const bool whole = given.im == 0 && given.re >= 2 && given.re <= POLYNOMIAL_MAX_DEGREE &&
                       given.re == floor(given.re);
    /* A start that is moved from c, or is nearer than c, may come back from beyond the bailout. */
    const double moved = complex_norm(parameter(par, 0));
    if (par->by_value || iteration->fixed || iteration->limit < 4 || iteration->limit > 1e60 ||
        moved > (is_julia(par) ? iteration->limit : 0))
        return 0;
    return par->type->power >= 0 ? par->type->power : whole ? (int)given.re : 0;
}

/*
 * Fractint takes a step before it first tests. Where the start may be beyond the bailout, and yet
 * come back, that step becomes a part of our start.
 */
static void set_iteration(Par *par, const Item *source, const Iteration *iteration,
                          const ParModes *modes, const char *plane)
{
    Reader *reader = par->reader;
    const double most = modes->until.length ? FAR_BAILOUT * FAR_BAILOUT : 1e60;
    const bool by_bailout = iteration->limit >= 1 && iteration->limit <= most;
    if (iteration->limit > most)
        reader_doubt(reader, "a bailout beyond 1e18");
    const bool begins_within = iteration->fixed && complex_norm(iteration->z) < iteration->limit;
    const bool steps_first = iteration->zero_power || (by_bailout && !begins_within);
    Buffer start = {0}, step = {0}, until = {0};
    buffer_printf(&start, "%s%s", buffer_text(&iteration->start), buffer_text(&modes->start));
    buffer_printf(&step, "%s%s", buffer_text(&iteration->step), buffer_text(&modes->step));
    buffer_add(&until, by_bailout ? "" : buffer_text(&iteration->until));
    buffer_printf(&until, "%s%s", until.length && modes->until.length ? " or " : "",
                  buffer_text(&modes->until));
    if (steps_first) {
        buffer_printf(&start, "%s%s", buffer_text(&iteration->first), buffer_text(&modes->step));
        add_ending(&start, by_bailout ? "" : buffer_text(&iteration->first_until));
        add_ending(&start, buffer_text(&modes->until));
    }
    set_statements(reader, source, (Statements){plane, start.text, step.text, until.text});
    char *first = complex_text(iteration->fixed ? iteration->z : (Complex){0, 0});
    if (!is_julia(par))
        reader_set(reader, source, "start", first);
    reader_set_real(reader, source, "bailout", by_bailout ? sqrt(iteration->limit) : FAR_BAILOUT);
    par->shift = par->first - 1 + steps_first;
    free(first);
    buffer_free(&start);
    buffer_free(&step);
    buffer_free(&until);
}

void read_par_function(Par *par, const char *formula)
{
    Reader *reader = par->reader;
    const Item *source = reader_find(reader, formula ? "formulaname" : "type");
    /* The type julia does not count its first step; with some modes, it does not test it either. */
    par->first = same_word(par->type->name, "julia")
                     ? par_shows_last_alone(par)
                     : !(par->type->restarts && par_shows_nearest(par));
    if (is_julia(par)) {
        reader_set(reader, source, "fractal", "julia");
        reader_set_pair(reader, par->params.item, "c", decimal_text(&par->params.at[0]),
                        decimal_text(&par->params.at[1]));
    }
    Iteration iteration;
    translate(par, formula, &iteration);
    ParModes modes = read_par_modes(par, buffer_text(&iteration.until));
    par->by_value = modes.step.length > 0;
    char *plane = read_inversion(par);
    const int power = *plane ? 0 : plain_power(par, &iteration);
    if (power > 0 && reader_ok(reader)) {
        set_power(reader, source, power);
        reader_set_real(reader, source, "bailout", sqrt(iteration.limit));
        par->shift = par->first - 1 - !is_julia(par); /* it does not count the step from 0 to c */
    } else if (reader_ok(reader)) {
        set_iteration(par, source, &iteration, &modes, plane);
    }
    const double limit = (double)(par->most - 1 - par->shift);
    reader_set_real(reader, reader_find(reader, "maxiter"), "iterations", fmax(limit, 1));
    free(plane);
    par_modes_free(&modes);
    iteration_free(&iteration);
}
