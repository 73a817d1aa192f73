#include "scene/scene.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "formula/expr.h"
#include "number/number.h"
#include "number/spelling.h"
#include "scene/function.h"
#include "scene/table.h"
#include "scene/versions.h"

enum { DEFAULT_WIDTH = 1920, DEFAULT_HEIGHT = 1080 };

static_assert(sizeof(DecimalComplex) == 2 * sizeof(char *), "decimals are handled as their texts");

/* How many texts an option's member owns, side by side. */
static int text_count(const Option *option)
{
    return option->type->holds == HOLDS_TEXTS ? (int)(option->size / sizeof(char *)) : 0;
}

static void clear_member(const Option *option, Scene *scene)
{
    char **texts = option_member(option, scene);
    for (int i = 0; i < text_count(option); i++)
        free(texts[i]);
    memset(option_member(option, scene), 0, option->size);
}

static bool same_member(const Option *option, const Scene *a, const Scene *b)
{
    const void *x = option_value(option, a), *y = option_value(option, b);
    if (option->type->holds == HOLDS_BYTES)
        return memcmp(x, y, option->size) == 0;
    if (option->type->holds == HOLDS_REAL)
        return *(const double *)x == *(const double *)y;
    for (int i = 0; i < text_count(option); i++) {
        const char *one = ((char *const *)x)[i], *other = ((char *const *)y)[i];
        if (one && other ? strcmp(one, other) != 0 : one != other)
            return false;
    }
    return true;
}

static uint64_t bit_of(const char *name)
{
    const int index = option_index(name);
    return index < 0 ? 0 : UINT64_C(1) << index;
}

bool scene_given(const Scene *scene, const char *name)
{
    return scene->given & bit_of(name);
}

/* Whether the option stands at its "auto" or "none". 0 is a center to zoom to, if it was given. */
static bool is_unset(const Option *option, const Scene *scene)
{
    static const Scene zero;
    if (option->type == &start_type)
        return scene_seeks_start(scene);
    return option->unset && same_member(option, scene, &zero) &&
           !(option->type == &complex_type && scene_given(scene, option->info.name));
}

static bool same_option(const Option *option, const Scene *a, const Scene *b)
{
    return same_member(option, a, b) && is_unset(option, a) == is_unset(option, b);
}

typedef struct Home {
    double center, radius;
} Home;

static Home home_of(const Scene *scene)
{
    if (scene->fractal == FRACTAL_NEWTON)
        return (Home){0, 1.5};
    if (scene->fractal != FRACTAL_MANDELBROT && scene->fractal != FRACTAL_JULIA)
        return (Home){0, 1.25};
    if (scene->finder != FINDER_AUTO)
        return (Home){0, scene->fractal == FRACTAL_JULIA ? 1.5 : 2.5};
    int degree = 2;
    if (scene->function) {
        Error error;
        Expr *expr = expr_parse(scene->function, &error);
        degree = expr ? expr_power_degree(expr) : 0;
        if (expr)
            expr_free(expr);
    }
    if (degree == 2)
        return (Home){scene->fractal == FRACTAL_MANDELBROT ? -0.5 : 0, 1.25};
    return (Home){0, degree ? 1.5 : 2};
}

void scene_home(Scene *scene)
{
    const Home home = home_of(scene);
    decimal_complex_from_complex(&scene->center, (Complex){home.center, 0});
    decimal_from_double(&scene->radius, home.radius);
    scene->aspect = scene->rotate = scene->stretch_angle = 0;
    scene->stretch = 1;
    scene->flip = false;
    scene->given &= ~(bit_of("center") | bit_of("radius") | bit_of("bounds") | bit_of("aspect"));
}

/* Moves what is still at the old home, and was not asked to be there, to the new one. */
static void follow_home(Scene *scene, Home old)
{
    const Home home = home_of(scene);
    DecimalComplex center = {0};
    decimal_from_double(&center.re, old.center);
    if (!scene_given(scene, "center") && decimal_complex_equal(&scene->center, &center))
        decimal_from_double(&scene->center.re, home.center);
    decimal_complex_free(&center);
    if (!scene_given(scene, "radius") && decimal_to_double(&scene->radius) == old.radius)
        decimal_from_double(&scene->radius, home.radius);
}

void scene_init(Scene *scene)
{
    *scene = (Scene){
        .seed = 1,
        .trap_size = 0.5,
        .width = DEFAULT_WIDTH,
        .height = DEFAULT_HEIGHT,
        .samples = 1,
        .color_density = 1,
        .light = 135,
        .duration = 20,
    };
    decimal_complex_from_complex(&scene->c, (Complex){-0.8, 0.156});
    decimal_from_double(&scene->omega.re, 1);
    scene_home(scene);
}

void scene_clone(Scene *uninitialized, const Scene *from)
{
    *uninitialized = *from;
    for (int i = 0; i < scene_option_count(); i++) {
        char **texts = option_member(option_at(i), uninitialized);
        for (int k = 0; k < text_count(option_at(i)); k++)
            texts[k] = duplicate(texts[k]);
    }
}

void scene_copy(Scene *to, const Scene *from)
{
    Scene copy;
    scene_clone(&copy, from);
    scene_free(to);
    *to = copy;
}

void scene_free(Scene *scene)
{
    for (int i = 0; i < scene_option_count(); i++)
        clear_member(option_at(i), scene);
}

bool scene_equal(const Scene *a, const Scene *b)
{
    for (int i = 0; i < scene_option_count(); i++)
        if (!same_option(option_at(i), a, b))
            return false;
    return true;
}

/* The largest picture within the default size whose pixels are square. */
static void fit_size(Scene *scene)
{
    const double aspect =
        scene->aspect > 0 ? scene->aspect : (double)DEFAULT_WIDTH / DEFAULT_HEIGHT;
    scene->width = (int)fmax(1, round(fmin(DEFAULT_WIDTH, DEFAULT_HEIGHT * aspect)));
    scene->height = (int)fmax(1, round(fmin(DEFAULT_HEIGHT, DEFAULT_WIDTH / aspect)));
}

/* What setting one option means for the others. */
static void apply_consequences(Scene *scene, const char *name)
{
    if (same_word(name, "bounds")) {
        scene->given = (scene->given | bit_of("center") | bit_of("radius")) & ~bit_of("aspect");
        if (!scene_given(scene, "size"))
            fit_size(scene);
    } else if (same_word(name, "radius") && scene_given(scene, "bounds")) {
        /* A radius starts a new view, with square pixels; a center only moves the rectangle. */
        scene->given &= ~bit_of("bounds");
        if (!scene_given(scene, "aspect"))
            scene->aspect = 0;
    }
}

static bool refuse_unknown(const char *name, Error *error)
{
    const char *names[65] = {0};
    for (int i = 0; i < scene_option_count(); i++)
        names[i] = scene_option(i)->name;
    const char *nearest = nearest_word(name, names);
    if (nearest)
        return fail_input(error, "unknown option '%s'; did you mean %s?", excerpt(name).text,
                          nearest);
    return fail_input(error, "unknown option '%s'", excerpt(name).text);
}

static bool set_plain(Scene *scene, const Option *option, const char *value, Error *error)
{
    const char *name = option->info.name;
    if (!*value)
        return fail_input(error, "the value is empty");
    const bool moves_home =
        same_word(name, "fractal") || same_word(name, "function") || same_word(name, "finder");
    const Home old = moves_home ? home_of(scene) : (Home){0, 0};
    if (option->unset && same_word(value, option->unset)) {
        clear_member(option, scene);
        scene->given &= ~bit_of(name);
    } else if (option->type->parse(option, scene, value, error)) {
        scene->given |= bit_of(name);
    } else {
        return false;
    }
    if (moves_home)
        follow_home(scene, old);
    apply_consequences(scene, name);
    return true;
}

bool scene_set(Scene *scene, const char *name, const char *value, Error *error)
{
    const int index = option_index(name);
    if (index < 0)
        return refuse_unknown(name, error);
    char *plain = plain_spacing(value);
    const bool unsets = scene->set && index == option_index("function");
    Scene earlier = {.fractal = scene->fractal};
    if (unsets)
        scene_copy_function(&earlier, scene);
    const bool ok = set_plain(scene, option_at(index), plain, error);
    if (unsets) {
        scene_drop_parameters(scene, &earlier);
        scene_free(&earlier);
    }
    free(plain);
    if (!ok)
        error_prefix(error, "%s: ", scene_option(index)->name);
    return ok;
}

char *scene_get(const Scene *scene, const char *name)
{
    const int index = option_index(name);
    if (index < 0)
        return NULL;
    const Option *option = option_at(index);
    return is_unset(option, scene) ? duplicate(option->unset) : option->type->text(option, scene);
}

const char *scene_function(const Scene *scene)
{
    if (scene->function)
        return scene->function;
    if (scene->fractal == FRACTAL_NEWTON)
        return "z^3-1";
    return scene->finder == FINDER_AUTO ? "z^2+c" : "z^3+(c-1)z-c";
}

const DecimalComplex *scene_zoom_center(const Scene *scene)
{
    const Option *option = option_at(option_index("zoom-center"));
    return is_unset(option, scene) ? &scene->center : &scene->zoom_center;
}

char *scene_to_text(const Scene *scene)
{
    /* These are written even at their defaults: readers look for them, and the view's vary. */
    const uint64_t always = bit_of("fractal") | bit_of("center") | bit_of("radius") |
                            bit_of("size") | (scene->fractal == FRACTAL_JULIA ? bit_of("c") : 0) |
                            (scene_could_seek_start(scene) ? bit_of("start") : 0);
    Scene plain;
    scene_init(&plain);
    Buffer text = {0};
    buffer_printf(&text, "version = %d\n", scene_version(scene));
    for (int i = 0; i < scene_option_count(); i++) {
        if (!(always >> i & 1) && same_option(option_at(i), scene, &plain))
            continue;
        char *value = scene_get(scene, scene_option(i)->name);
        buffer_printf(&text, "%s = %s\n", scene_option(i)->name, value);
        free(value);
    }
    scene_free(&plain);
    return buffer_take(&text);
}
