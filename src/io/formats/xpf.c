/* XaoS's .xpf: commands in parentheses. */
#include "io/formats/xpf.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "io/formats/formats.h"
#include "io/formats/location.h"
#include "number/number.h"
#include "number/spelling.h"

/* Adds the command that starts at `at`, without its quotes, and returns where it ends. */
static const char *take_command(Reader *reader, const char *at, int *line)
{
    const int first_line = *line;
    Buffer text = {0};
    bool quoted = false;
    for (at++; *at && (quoted || !strchr("()", *at)); at++) {
        if (!quoted && *at == ';')
            at += strcspn(at, "\n");
        at += quoted && *at == '\\';
        *line += *at == '\n';
        if (*at == '"' && at[-1] != '\\')
            quoted = !quoted;
        else if (quoted || *at != '\'')
            buffer_add_bytes(&text, at, 1);
    }
    char *command = buffer_take(&text), *arguments = command;
    const char *name = cut_word(&arguments, " \n");
    if (*at != ')')
        reader_fail(reader, first_line, "the command '%s' is never closed",
                    excerpt(name ? name : "").text);
    else if (name)
        reader_add(reader, name, arguments, first_line);
    free(command);
    return at + (*at != '\0');
}

static void read_commands(Reader *reader)
{
    char *whole = text_join(&reader->text);
    int line = 0;
    for (const char *at = whole; *at && reader_ok(reader);) {
        if (*at == '(')
            at = take_command(reader, at, &line);
        else if (is_space(*at))
            line += *at++ == '\n';
        else if (*at == ';' || reader->count == 0)
            at += strcspn(at, "\n"); /* a comment or a title */
        else
            reader_fail(reader, line, "text stands outside a command");
    }
    free(whole);
    if (!reader_find(reader, "view") && !reader_find(reader, "formula") &&
        !reader_find(reader, "initstate"))
        reader_fail(reader, NO_LINE, "no XaoS position was found: it has no view or formula");
}

/* A command takes back those before it that set the same things. */
static void drop_earlier(Reader *reader, const char *command, const char *undone)
{
    const Item *last = reader_find(reader, command);
    for (Item *item = reader->items; last && item < last; item++)
        if (!undone || is_listed(undone, item->key)) {
            item->key[0] = '\0';
            item->used = true;
        }
}

const Item *read_arguments(Reader *reader, const char *name, Decimal *numbers, int count)
{
    const Item *item = reader_find(reader, name);
    if (!item)
        return NULL;
    char *text = duplicate(item->value), *rest = text;
    if (!*text || count_char(text, ' ') != count - 1)
        reader_fail(reader, item->line, "%s needs %d number%s", name, count, count > 1 ? "s" : "");
    for (int i = 0; i < count && reader_ok(reader); i++) {
        Error error;
        if (!decimal_parse(&numbers[i], cut_word(&rest, " "), &error))
            reader_blame(reader, item, &error);
    }
    free(text);
    return item;
}

/* A command's two numbers as one of ours, for the caller to free. */
static char *read_point(Reader *reader, const char *name, Complex usual)
{
    DecimalComplex point = {0};
    decimal_complex_from_complex(&point, usual);
    Decimal parts[2] = {point.re, point.im};
    read_arguments(reader, name, parts, COUNT_OF(parts));
    point = (DecimalComplex){parts[0], parts[1]};
    char *text = decimal_complex_text(&point);
    decimal_complex_free(&point);
    return text;
}

/* Sets which plane is drawn, and c or the start. Returns whether the start was moved from c. */
static bool read_mode(Reader *reader, const XaosFormula *formula)
{
    const Item *mode = reader_find(reader, "julia"), *moved = reader_find(reader, "perturbation");
    const bool julia = mode ? reader_switch(reader, "julia") : formula->julia;
    char *seed = read_point(reader, "juliaseed", formula->seed);
    char *shift = read_point(reader, "perturbation", (Complex){0, 0});
    const bool shifted = strcmp(shift, "0") != 0;
    Buffer start = {0};
    if (julia || formula->from_zero) {
        const bool fixed_c = julia != formula->swapped;
        reader_set(reader, mode, "fractal", fixed_c ? "julia" : "mandelbrot");
        reader_set(reader, julia ? reader_find(reader, "juliaseed") : moved,
                   fixed_c ? "c" : "start", julia ? seed : shift);
    } else if (formula->swapped && shifted) {
        reader_fail(reader, moved->line, "a perturbation of %s is not supported", formula->name);
    } else {
        buffer_printf(&start, shifted ? "c+(%s)" : "c", shift);
        reader_set(reader, moved, "start", start.text);
    }
    buffer_free(&start);
    free(seed);
    free(shift);
    return shifted && !julia;
}

/* Adds the user's formula that a command holds, between two texts. False if it has none. */
static bool add_user_formula(Reader *reader, Buffer *out, const char *command, const char *before,
                             const char *after)
{
    const Item *item = reader_find(reader, command);
    if (!item || !*item->value)
        return false;
    Error error;
    char *text = translate_user_formula(item->value, &error);
    if (text)
        buffer_printf(out, "%s%s%s\n", before, text, after);
    else
        reader_fail(reader, item->line, "the user formula '%s': %s", excerpt(item->value).text,
                    error.message);
    free(text);
    return true;
}

/* Puts numbers for B and M. */
static void fill_in(Buffer *text, double bailout, int64_t most)
{
    char *pattern = buffer_take(text);
    for (const char *at = pattern; *at; at++)
        if (*at == 'B' || *at == 'M')
            buffer_printf(text, "%.15g", *at == 'B' ? bailout : (double)most);
        else
            buffer_add_bytes(text, at, 1);
    free(pattern);
}

static void set_function(Reader *reader, const XaosFormula *formula, const XaosModes *modes,
                         const char *plane, const char *values)
{
    const double bailout = reader_real(reader, "bailout", 4, 1, 1e30);
    const bool own = same_word(formula->name, "user");
    Buffer start = {0}, step = {0}, until = {0};
    /* Its first test is of the pixel, whatever the user's start. */
    if (own)
        add_user_formula(reader, &start, "usrformInit", "z = norm(z) < B ? ", " : z");
    if (!own || !add_user_formula(reader, &step, "usrform", "", ""))
        buffer_printf(&step, "%s\n", formula->step);
    if (*values || strstr(buffer_text(&step), "steps") || strstr(buffer_text(&start), "steps"))
        buffer_printf(&step, "steps = steps+1\n%s", values);
    buffer_printf(&start, "%s%s%s", formula->start ? formula->start : "",
                  formula->start ? "\n" : "", values);
    buffer_add(&until, formula->until ? formula->until : "");
    if (!strstr(until.text, "prev"))
        add_ending(&start, until.text);
    fill_in(&start, bailout, modes->most);
    fill_in(&step, bailout, modes->most);
    fill_in(&until, bailout, modes->most);
    const Item *source = reader_find(reader, own ? "usrform" : "formula");
    set_statements(reader, source, (Statements){plane, start.text, step.text, until.text});
    reader_set_real(reader, NULL, "bailout", formula->until ? FAR_BAILOUT : sqrt(bailout));
    buffer_free(&start);
    buffer_free(&step);
    buffer_free(&until);
}

static void read_fractal(Reader *reader, const XaosFormula *formula)
{
    static const char *const planes[] = {
        "", "1/c", "1/c+0.25", "c/2-c^2/4", "(2c-1)/(4c^2)", "(1-1/c^2)/4", "1/c-1.40115"};
    const char *plane = planes[reader_whole(reader, "plane", 0, 0, COUNT_OF(planes) - 1)];
    const XaosModes modes = read_xaos_modes(reader, formula);
    Buffer values = {0};
    add_xaos_values(&values, &modes, formula);
    set_function(reader, formula, &modes, plane, buffer_text(&values));
    const bool shifted = read_mode(reader, formula);
    /* z^d + c takes 0 to c, and from there it has a kernel of its own. */
    const bool from_zero = formula->power > 0 && values.length == 0 && !shifted &&
                           reader->scene->fractal == FRACTAL_MANDELBROT;
    if (from_zero)
        reader_set(reader, NULL, "start", "0");
    if (formula->power == 2 && values.length == 0 && !*plane)
        reader_set(reader, NULL, "function", "auto");
    const double limit = (double)modes.most - (modes.inside == 0) + from_zero;
    reader_set_real(reader, NULL, "iterations", fmax(limit, 1));
    read_xaos_colors(reader, &modes, values.length > 0, -from_zero);
    buffer_free(&values);
}

static void read_view(Reader *reader, const XaosFormula *formula)
{
    enum { RE, IM, WIDTH, HEIGHT, NUMBERS };
    Decimal view[NUMBERS] = {{0}};
    decimal_from_double(&view[RE], formula->center.re);
    decimal_from_double(&view[IM], formula->center.im);
    decimal_from_double(&view[WIDTH], formula->width > 0 ? formula->width : 2.5);
    decimal_from_double(&view[HEIGHT], formula->height > 0 ? formula->height : 2.5);
    const Item *item = read_arguments(reader, "view", view, NUMBERS);
    reader_set_pair(reader, item, "center", decimal_text(&view[RE]), decimal_text(&view[IM]));
    /* Pixels are square, and the picture shows at least the width and the height. */
    const double wide = (double)reader->scene->width / reader->scene->height;
    const bool by_width = fabs(decimal_ratio(&view[WIDTH], &view[HEIGHT])) > wide;
    Decimal *radius = &view[by_width ? WIDTH : HEIGHT];
    decimal_scale(radius, decimal_sign(radius) * (by_width ? 0.5 / wide : 0.5));
    reader_set(reader, item, "radius", decimal_text(radius));
    const double angle = reader_real(reader, "angle", 0, -1e9, 1e9);
    set_orientation(reader, NULL, (Orientation){.rotate = angle, .stretch = 1, .flip = true});
    for (int i = 0; i < NUMBERS; i++)
        decimal_free(&view[i]);
}

static void read_filters(Reader *reader)
{
    for (int i = 0; i < reader->count; i++) {
        const Item *item = &reader->items[i];
        if (!same_word(item->key, "filter") ||
            !(strstr(item->value, "#t") || strstr(item->value, "#T")))
            continue;
        Buffer name = {0};
        buffer_printf(&name, "filter %.*s", (int)strcspn(item->value, " "), item->value);
        if (same_word(name.text, "filter anti"))
            reader_set(reader, item, "samples", "4");
        else if (!same_word(name.text, "filter truecolor"))
            reader_ignore(reader, name.text);
        buffer_free(&name);
    }
}

void read_xpf(Reader *reader)
{
    /* Speed, timing and the screen; and what this formula or mode has no use for. */
    static const char harmless[] =
        "filter periodicity range fastmode fastrotate fastjulia cyclingspeed letterspersec usleep "
        "wait textsleep usrform usrformInit intcoloring outtcoloring maxstep speedup rotationspeed";
    reader->last_wins = true;
    read_commands(reader);
    drop_earlier(reader, "initstate", NULL);
    drop_earlier(reader, "formula", "view angle julia juliaseed");
    const Item *name = reader_find(reader, "formula");
    const XaosFormula *formula = xaos_formula(name ? name->value : "mandel");
    if (name && !formula)
        reader_fail(reader, name->line, "the XaoS formula '%s' is not supported",
                    excerpt(name->value).text);
    if (!formula || !reader_ok(reader))
        return;
    read_fractal(reader, formula);
    read_view(reader, formula);
    read_filters(reader);
    reader_sort_rest(reader, harmless,
                     "cycling rcycling palettecolors text* color line* clearline* clearscreen");
}
