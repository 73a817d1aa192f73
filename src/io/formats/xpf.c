/* XaoS's .xpf: commands in parentheses. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formula/expr.h"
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

/* Reads a command's `count` numbers, for the caller to free; they stay as they are without it. */
static const Item *read_numbers(Reader *reader, const char *name, Decimal *numbers, int count)
{
    const Item *item = reader_find(reader, name);
    if (!item)
        return NULL;
    char *text = duplicate(item->value), *rest = text;
    if (count_char(text, ' ') != count - 1)
        reader_fail(reader, item->line, "%s needs %d numbers", name, count);
    for (int i = 0; i < count && reader_ok(reader); i++) {
        Error error;
        if (!decimal_parse(&numbers[i], cut_word(&rest, " "), &error))
            reader_blame(reader, item, &error);
    }
    free(text);
    return item;
}

/* Appends our spelling of the name at `at`, and returns the length of what it stands for. */
static size_t translate_name(Buffer *function, const char *at, const char **closing)
{
    static const struct {
        const char *theirs, *opening, *closing;
    } names[] = {
        {"powi(", "((", "))"}, {"rabs(", "abs(re(", "))"}, {"re(", "re(", ")"}, {"im(", "im(", ")"},
        {"(", "(", ")"},       {"z", "z", NULL},           {"c", "c", NULL},    {"i", "i", NULL}};
    for (int i = 0; i < COUNT_OF(names); i++) {
        const size_t length = strlen(names[i].theirs);
        if (starts_with_word(at, names[i].theirs) &&
            (names[i].closing || lower_case(at[length]) < 'a' || lower_case(at[length]) > 'z')) {
            buffer_add(function, names[i].opening);
            *closing = names[i].closing;
            return length;
        }
    }
    return 0;
}

/* Only algebra: the other functions have their own branches and escape tests in XaoS. */
static bool translate(Buffer *function, const char *at)
{
    const char *closings[READER_MAX_NESTING];
    int depth = 0;
    while (*at) {
        const char *closing = NULL;
        const size_t length = translate_name(function, at, &closing);
        if (closing && depth < READER_MAX_NESTING)
            closings[depth++] = closing;
        else if (*at == ')' && depth > 0)
            buffer_add(function, closings[--depth]);
        else if (*at == ';' && depth > 0 && closings[depth - 1][1])
            buffer_add(function, ")^(");
        else if (is_digit(*at) || strchr("+-*^. ", *at))
            buffer_add_bytes(function, at, 1);
        else if (closing || length == 0)
            return false;
        at += length ? length : 1;
    }
    return function->length > 0;
}

/* XaoS starts at c, and we at 0: the same, if 0 goes to c. */
static bool starts_at_c(const char *function)
{
    Error error;
    Expr *expr = expr_parse(function, &error);
    if (!expr)
        return false;
    const Complex c = {-0.3, -0.7}, first = expr_evaluate(expr, (Complex){0, 0}, c, NULL);
    expr_free(expr);
    return complex_abs(complex_sub(first, c)) < 1e-12;
}

static void read_user_formula(Reader *reader, const Item *formula)
{
    const Item *text = reader_find(reader, "usrform"), *start = reader_find(reader, "usrformInit");
    Buffer function = {0};
    if (!text || !translate(&function, text->value) || !starts_at_c(function.text))
        reader_fail(reader, (text ? text : formula)->line, "the user formula '%s' is not supported",
                    excerpt(text ? text->value : "").text);
    else if (start && *start->value)
        reader_fail(reader, start->line, "the starting formula '%s' is not supported",
                    excerpt(start->value).text);
    else
        reader_set(reader, text, "function", function.text);
    buffer_free(&function);
}

static void read_formula(Reader *reader)
{
    static const struct {
        const char *name;
        int degree;
    } formulas[] = {{"mandel", 2},  {"mandel3", 3}, {"mandel4", 4}, {"mandel5", 5},
                    {"mandel6", 6}, {"mandel9", 9}, {"newton", 3},  {"newton4", 4}};
    const Item *item = reader_find(reader, "formula");
    if (!item)
        return;
    for (int i = 0; i < COUNT_OF(formulas); i++) {
        if (same_word(item->value, formulas[i].name)) {
            set_power(reader, item, formulas[i].degree, starts_with_word(item->value, "newton"));
            return;
        }
    }
    if (same_word(item->value, "user"))
        read_user_formula(reader, item);
    else
        reader_fail(reader, item->line, "the XaoS formula '%s' is not supported",
                    excerpt(item->value).text);
}

static void read_plane(Reader *reader)
{
    static const char *const planes[] = {"mu",       "1/mu",         "1/(mu+0.25)",   "lambda",
                                         "1/lambda", "1/(lambda-1)", "1/(mu-1.40115)"};
    const int plane = reader_whole(reader, "plane", 0, 0, COUNT_OF(planes) - 1);
    if (plane != 0)
        reader_fail(reader, reader_find(reader, "plane")->line,
                    "the transform 'plane %d' (%s) is not supported", plane, planes[plane]);
}

/* Sets a complex option from a command's two numbers; to 0 without it. */
static const Item *read_complex(Reader *reader, const char *name, const char *option)
{
    Decimal parts[2] = {{0}};
    const Item *item = read_numbers(reader, name, parts, COUNT_OF(parts));
    reader_set_pair(reader, item, option, decimal_text(&parts[0]), decimal_text(&parts[1]));
    decimal_free(&parts[0]);
    decimal_free(&parts[1]);
    return item;
}

static void read_mode(Reader *reader)
{
    Scene *scene = reader->scene;
    const bool julia = reader_switch(reader, "julia");
    const Item *perturbation = read_complex(reader, "perturbation", "start");
    const Complex shift = decimal_complex_to_complex(&scene->start);
    reader_set(reader, NULL, "start", "0");
    if (scene->fractal == FRACTAL_NEWTON && (julia || complex_abs(shift) > 0)) {
        reader_fail(reader, (julia ? reader_find(reader, "julia") : perturbation)->line,
                    "Newton's formula with a seed or a perturbation is not supported");
    } else if (julia) {
        reader_set(reader, NULL, "fractal", "julia");
        read_complex(reader, "juliaseed", "c");
    } else {
        set_shifted_start(reader, perturbation, shift);
    }
}

static void read_view(Reader *reader)
{
    enum { RE, IM, WIDTH, HEIGHT, NUMBERS };
    Decimal view[NUMBERS] = {{0}};
    const bool user = same_word(reader_text(reader, "formula", ""), "user");
    decimal_from_double(&view[RE], user ? -0.5 : reader->scene->function ? 0 : -0.75);
    decimal_from_double(&view[HEIGHT], user ? 5 : 2.5);
    const Item *item = read_numbers(reader, "view", view, NUMBERS);
    reader_set_pair(reader, item, "center", decimal_text(&view[RE]), decimal_text(&view[IM]));
    /* Pixels are square, and the picture shows at least the width and the height. */
    const double wide = (double)reader->scene->width / reader->scene->height;
    const bool by_width = decimal_ratio(&view[WIDTH], &view[HEIGHT]) > wide;
    Decimal *radius = &view[by_width ? WIDTH : HEIGHT];
    decimal_scale(radius, by_width ? 0.5 / wide : 0.5);
    reader_set(reader, item, "radius", decimal_text(radius));
    const double angle = reader_real(reader, "angle", 0, -1e9, 1e9);
    set_orientation(reader, NULL, (Orientation){.rotate = angle, .stretch = 1, .flip = true});
    for (int i = 0; i < NUMBERS; i++)
        decimal_free(&view[i]);
}

void read_xpf(Reader *reader)
{
    static const char *const harmless[] = {"initstate",   "juliaseed",    "defaultpalette",
                                           "periodicity", "range",        "fast",
                                           "usrform",     "cyclingspeed", NULL};
    reader->last_wins = true;
    read_commands(reader);
    read_formula(reader);
    read_plane(reader);
    read_mode(reader);
    read_view(reader);
    reader_take(reader, "maxiter", "iterations", "170");
    /* Its limit counts the point that an orbit starts at. */
    int64_t *limit = &reader->scene->iterations;
    *limit -=
        reader->scene->fractal == FRACTAL_JULIA && *limit > 1 && *limit < SCENE_MAX_ITERATIONS;
    const double squared = reader_real(reader, "bailout", 4, 1, 1e60);
    if (reader->scene->fractal != FRACTAL_NEWTON)
        reader_set_real(reader, NULL, "bailout", sqrt(squared));
    reader_ignore_unless(reader, "incoloring", 0);
    reader_ignore_unless(reader, "outcoloring", 0);
    reader_ignore_rest(reader, harmless);
}
