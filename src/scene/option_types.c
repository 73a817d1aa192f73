/* How each kind of option is read from text and written back. */
#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "formula/expr.h"
#include "number/number.h"
#include "number/spelling.h"
#include "scene/palette.h"
#include "scene/settings.h"
#include "scene/table.h"

static_assert(sizeof(Fractal) == sizeof(int), "a choice is stored as an int");

static bool read_choice(const Option *option, Scene *scene, const char *text, Error *error)
{
    return parse_choice(text, option->info.choices, option_member(option, scene), error);
}

static char *write_choice(const Option *option, const Scene *scene)
{
    return duplicate(option->info.choices[*(const int *)option_value(option, scene)]);
}

static bool read_switch(const Option *option, Scene *scene, const char *text, Error *error)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    int index;
    if (!parse_choice(text, words, &index, error))
        return false;
    *(bool *)option_member(option, scene) = index % 2;
    return true;
}

static char *write_switch(const Option *option, const Scene *scene)
{
    return duplicate(*(const bool *)option_value(option, scene) ? "true" : "false");
}

static bool read_count(const Option *option, Scene *scene, const char *text, Error *error)
{
    int64_t count;
    if (!parse_count(text, (int64_t)option->low, (int64_t)option->high, &count, error))
        return false;
    if (option->size == sizeof count)
        *(int64_t *)option_member(option, scene) = count;
    else
        *(int *)option_member(option, scene) = (int)count;
    return true;
}

static bool read_limit(const Option *option, Scene *scene, const char *text, Error *error)
{
    return parse_limit(text, (int64_t)option->low, (int64_t)option->high,
                       option_member(option, scene), error);
}

static char *write_count(const Option *option, const Scene *scene)
{
    const void *value = option_value(option, scene);
    Buffer text = {0};
    buffer_printf(&text, "%" PRId64,
                  option->size == sizeof(int64_t) ? *(const int64_t *)value : *(const int *)value);
    return buffer_take(&text);
}

/* This `auto` is a value like any other, not the default that an unset option falls back to. */
static bool read_samples(const Option *option, Scene *scene, const char *text, Error *error)
{
    if (!same_word(text, "auto"))
        return read_count(option, scene, text, error);
    scene->samples = SAMPLES_AUTO;
    return true;
}

static char *write_samples(const Option *option, const Scene *scene)
{
    return scene->samples == SAMPLES_AUTO ? duplicate("auto") : write_count(option, scene);
}

static bool read_real(const Option *option, Scene *scene, const char *text, Error *error)
{
    return parse_real(text, option->low, option->high, option_member(option, scene), error);
}

static char *write_real(const Option *option, const Scene *scene)
{
    return real_text(*(const double *)option_value(option, scene));
}

/* Coordinates stay where a double can still square them. */
static bool check_magnitude(const Decimal *number, const char *text, Error *error)
{
    return fabs(decimal_to_double(number)) <= 1e100 ||
           fail_input(error, "'%s' is too large; the limit is 1e100", excerpt(text).text);
}

static bool read_length(const Option *option, Scene *scene, const char *text, Error *error)
{
    Decimal length = {0};
    const bool ok = decimal_parse(&length, text, error) && check_magnitude(&length, text, error) &&
                    (decimal_sign(&length) > 0 ||
                     fail_input(error, "'%s' is not greater than 0", excerpt(text).text));
    if (ok)
        decimal_copy(option_member(option, scene), &length);
    decimal_free(&length);
    return ok;
}

static char *write_length(const Option *option, const Scene *scene)
{
    return duplicate(decimal_text(option_value(option, scene)));
}

static bool read_complex(const Option *option, Scene *scene, const char *text, Error *error)
{
    DecimalComplex number = {0};
    const bool ok =
        decimal_complex_parse(&number, text, error) && check_magnitude(&number.re, text, error) &&
        check_magnitude(&number.im, text, error) &&
        (complex_abs(decimal_complex_to_complex(&number)) >= option->low ||
         fail_input(error, "'%s' is 0, or too near it to divide by", excerpt(text).text));
    if (ok)
        decimal_complex_copy(option_member(option, scene), &number);
    decimal_complex_free(&number);
    return ok;
}

static char *write_complex(const Option *option, const Scene *scene)
{
    return decimal_complex_text(option_value(option, scene));
}

static_assert(offsetof(Scene, start_formula) == offsetof(Scene, start) + sizeof(DecimalComplex),
              "the option start owns both");

/* What is neither a number nor an expression is refused as the one that it looks more like. */
static bool read_start(const Option *option, Scene *scene, const char *text, Error *error)
{
    DecimalComplex number = {0};
    const bool plain = decimal_complex_parse(&number, text, error);
    decimal_complex_free(&number);
    if (plain && !read_complex(option, scene, text, error))
        return false;
    if (!plain) {
        Error unused;
        Expr *expr = expr_parse_in("z", &(ExprContext){.start = text, .lenient = true},
                                   strpbrk(text, "cCzZ(*^") ? error : &unused);
        if (!expr)
            return false;
        expr_free(expr);
        decimal_complex_free(&scene->start);
    }
    char *formula = plain ? NULL : duplicate(text);
    free(scene->start_formula);
    scene->start_formula = formula;
    return true;
}

static char *write_start(const Option *option, const Scene *scene)
{
    return scene->start_formula ? plain_spacing(scene->start_formula)
                                : write_complex(option, scene);
}

/* Adds to what is set already. */
static bool read_settings(const Option *option, Scene *scene, const char *text, Error *error)
{
    char **member = option_member(option, scene);
    Settings settings = {0};
    const bool ok =
        settings_read(&settings, *member, error) && settings_read(&settings, text, error);
    if (ok) {
        free(*member);
        *member = settings_take_text(&settings);
    }
    settings_free(&settings);
    return ok;
}

static bool read_text(const Option *option, Scene *scene, const char *text, Error *error)
{
    if (!option->check(text, error))
        return false;
    char **member = option_member(option, scene);
    free(*member);
    *member = duplicate(text);
    return true;
}

static char *write_text(const Option *option, const Scene *scene)
{
    return plain_spacing(*(char *const *)option_value(option, scene));
}

static bool read_color(const Option *option, Scene *scene, const char *text, Error *error)
{
    uint32_t color;
    if (!color_parse(text, &color, error))
        return false;
    *(uint32_t *)option_member(option, scene) = color;
    return true;
}

static char *write_color(const Option *option, const Scene *scene)
{
    Buffer text = {0};
    buffer_printf(&text, "%06" PRIx32, *(const uint32_t *)option_value(option, scene));
    return buffer_take(&text);
}

static bool read_size(const Option *option, Scene *scene, const char *text, Error *error)
{
    static const char times[] = "\u00D7";
    const char *sign = strstr(text, times);
    const char *cross = sign ? sign : strpbrk(text, "xX*");
    if (!cross)
        return fail_input(error, "'%s' is not a size such as 1920x1080", excerpt(text).text);
    char *first = duplicate(text);
    first[cross - text] = '\0';
    int64_t width, height;
    const bool ok =
        parse_count(first, 1, SCENE_MAX_SIDE, &width, error) &&
        parse_count(cross + (sign ? strlen(times) : 1), 1, SCENE_MAX_SIDE, &height, error);
    free(first);
    if (!ok) {
        error_prefix(error, "in '%s', ", excerpt(text).text);
        return false;
    }
    const int sides[] = {(int)width, (int)height};
    memcpy(option_member(option, scene), sides, sizeof sides);
    return true;
}

static char *write_size(const Option *option, const Scene *scene)
{
    int sides[2];
    memcpy(sides, option_value(option, scene), sizeof sides);
    Buffer text = {0};
    buffer_printf(&text, "%dx%d", sides[0], sides[1]);
    return buffer_take(&text);
}

/* Four numbers. Semicolons, or a comma and a space, part numbers that have decimal commas. */
static bool parse_edges(const char *text, Decimal edges[4], Error *error)
{
    char *list = duplicate(text);
    strip_brackets(list);
    if (!strchr(list, ';')) {
        const int commas = count_char(list, ',');
        const bool spaced = strstr(list, ", ") != NULL;
        int index = 0;
        for (char *comma = strchr(list, ','); comma; comma = strchr(comma + 1, ','), index++)
            if (commas == 3 || (spaced ? comma[1] == ' ' : commas == 7 && index % 2))
                *comma = ';';
    }
    bool ok = count_char(list, ';') == 3 ||
              fail_input(error, "'%s' is not four numbers X0,X1,Y0,Y1", excerpt(text).text);
    char *rest = list;
    for (int i = 0; ok && i < 4; i++) {
        const char *edge = strsep(&rest, ";");
        ok = decimal_parse(&edges[i], edge, error) && check_magnitude(&edges[i], edge, error);
    }
    free(list);
    return ok;
}

static bool set_edges(Scene *scene, const Decimal edges[4], const char *text, Error *error)
{
    Decimal width = {0}, height = {0};
    decimal_sub(&width, &edges[1], &edges[0]);
    decimal_sub(&height, &edges[3], &edges[2]);
    const Option *limits = option_at(option_index("aspect"));
    const double aspect = decimal_ratio(&width, &height);
    bool ok = (decimal_sign(&width) > 0 && decimal_sign(&height) > 0) ||
              fail_input(error, "'%s' needs X0 < X1 and Y0 < Y1", excerpt(text).text);
    if (ok && (aspect < limits->low || aspect > limits->high))
        ok = fail_input(error, "'%s' has one side over 1e6 times the other", excerpt(text).text);
    if (ok) {
        decimal_add(&scene->center.re, &edges[0], &edges[1]);
        decimal_add(&scene->center.im, &edges[2], &edges[3]);
        decimal_copy(&scene->radius, &height);
        decimal_scale(&scene->center.re, 0.5);
        decimal_scale(&scene->center.im, 0.5);
        decimal_scale(&scene->radius, 0.5);
        scene->aspect = aspect;
    }
    decimal_free(&width);
    decimal_free(&height);
    return ok;
}

static bool read_bounds(const Option *option, Scene *scene, const char *text, Error *error)
{
    (void)option;
    Decimal edges[4] = {{0}};
    const bool ok = parse_edges(text, edges, error) && set_edges(scene, edges, text, error);
    for (int i = 0; i < COUNT_OF(edges); i++)
        decimal_free(&edges[i]);
    return ok;
}

static void add_interval(Buffer *text, const Decimal *middle, const Decimal *reach)
{
    Decimal edge = {0};
    decimal_sub(&edge, middle, reach);
    buffer_printf(text, "%s%s", text->length ? "," : "", decimal_text(&edge));
    decimal_add(&edge, middle, reach);
    buffer_printf(text, ",%s", decimal_text(&edge));
    decimal_free(&edge);
}

static char *write_bounds(const Option *option, const Scene *scene)
{
    (void)option;
    Decimal reach = {0};
    decimal_copy(&reach, &scene->radius);
    decimal_scale(&reach, scene->aspect > 0 ? scene->aspect : (double)scene->width / scene->height);
    Buffer text = {0};
    add_interval(&text, &scene->center.re, &reach);
    add_interval(&text, &scene->center.im, &scene->radius);
    decimal_free(&reach);
    return buffer_take(&text);
}

const OptionType choice_type = {read_choice, write_choice, HOLDS_BYTES};
const OptionType switch_type = {read_switch, write_switch, HOLDS_BYTES};
const OptionType count_type = {read_count, write_count, HOLDS_BYTES};
const OptionType samples_type = {read_samples, write_samples, HOLDS_BYTES};
const OptionType limit_type = {read_limit, write_count, HOLDS_BYTES};
const OptionType real_type = {read_real, write_real, HOLDS_REAL};
const OptionType length_type = {read_length, write_length, HOLDS_TEXTS};
const OptionType complex_type = {read_complex, write_complex, HOLDS_TEXTS};
const OptionType start_type = {read_start, write_start, HOLDS_TEXTS};
const OptionType settings_type = {read_settings, write_text, HOLDS_TEXTS};
const OptionType text_type = {read_text, write_text, HOLDS_TEXTS};
const OptionType color_type = {read_color, write_color, HOLDS_BYTES};
const OptionType size_type = {read_size, write_size, HOLDS_BYTES};
const OptionType bounds_type = {read_bounds, write_bounds, HOLDS_NOTHING};
